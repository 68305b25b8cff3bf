"""From intervals to rounds."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellnet.core.programme.calendar import occasions

SHARED = [1, 2, 3, 4, 6, 12, 24, 36]


@given(st.lists(st.sampled_from([*SHARED, 0.5, 7, 18, 60, np.nan]), min_size=1, max_size=12))
def test_the_rounds_visit_each_well_as_often_as_its_interval_says(intervals):
    months, visits = np.array(intervals), np.zeros(len(intervals))
    for occasion in occasions(months):
        visits[occasion.wells] += occasion.per_year
    assert visits == pytest.approx(np.nan_to_num(12 / months))


def months_meant(when):
    """Read a round's wording as a crew would, over six years. Months count from 0."""
    months = set()
    for clause in when.lower().split(", and "):
        of_year, years, *cycle = (re.findall(r"\d+", part) for part in clause.split(" of "))
        for year in range(6):
            if not years or str(year % int(cycle[0][0]) + 1) in years:
                months |= {12 * year + int(month) - 1 for month in of_year}
    return months


@given(st.sets(st.sampled_from(SHARED), min_size=1))
def test_a_crew_that_follows_the_wording_keeps_every_interval(intervals):
    months = np.array(sorted(intervals), dtype=float)
    visited = [[] for _ in months]
    for occasion in occasions(months):
        for well in occasion.wells:
            visited[well] += months_meant(occasion.when)
    assert list(map(sorted, visited)) == [list(range(0, 72, int(each))) for each in months]
