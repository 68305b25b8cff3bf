"""Advice beside a standard. All records are synthetic."""

import numpy as np
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.breaches import advise, random_wells, unseen_months
from support.records import long_table, named_wells, rows_of
from wellnet.core.jobs.frequency import FrequencySettings, recommend_frequency
from wellnet.core.network.standards import parse_standards
from wellnet.core.progress import Progress
from wellnet.core.reports.frequency import decision
from wellnet.core.series.settings import MeasurementSettings

STEPS = np.arange(40)
WOBBLE = np.random.default_rng(1).normal(0, 0.01, 40)
DOUBLING = 3 * 2 ** ((STEPS - 39) / 8)


def run(rows, standard="5", header=("well", "date", "result")):
    wells = named_wells(dict.fromkeys(row[0] for row in rows))
    measurements = MeasurementSettings(long_table(rows, header))
    chosen = FrequencySettings(wells, measurements, parse_standards(standard))
    result = recommend_frequency(chosen, Progress())
    columns = {name: cells.tolist() for name, cells in result.columns().items()}
    return result, pandas.DataFrame(columns, wells.ids)


def well_with(results, standard="5", months=3, name="result"):
    return run(rows_of("A", results, months), standard, ("well", "date", name))[1].loc["A"]


@pytest.mark.parametrize(
    ("results", "standard", "months", "words"),
    [
        (DOUBLING, "5", 3, "rising by 41% a year"),
        (DOUBLING / 4, "5", 3, "rising by 41% a year"),
        (["<0.1"] * 36 + [0.2, 0.4, 0.8, 1.6], "5", 3, "would reach the standard"),
        ([*np.geomspace(4, 0.1, 35), 0.15, 0.3, 0.5, 0.9, 1.5], "5", 3, "would reach the standard"),
        (["<0.1"] * 39 + [0.4], "5", 3, "stands out"),
        ([*(0.5 + WOBBLE[1:]), 2.0], "5", 3, "stands out"),
        (["<50"] * 40, "5", 3, "detection limit"),
        (["<0.5"] * 39 + ["<50"], "5", 3, "detection limit"),
        (["<50"] * 38 + ["<0.5"] * 2, "5", 3, "detection limit"),
        ([">1"] * 40, "5", 3, "cannot show"),
        (["<8"] * 40, "min 5", 3, "detection limit"),
        (["<5"] * 40, "5", 6, "near the standard of 5"),
        ([4.5] * 40, "5", 6, "near the standard of 5"),
        (4.5 + WOBBLE, "0 to 5", 6, "near the standard of 5"),
        (5.5 + WOBBLE, "min 5", 6, "near the minimum of 5"),
        (6.6 + WOBBLE, "6.5 to 8.5", 6, "near the minimum of 6.5"),
        (8.4 + WOBBLE, "6.5 to 8.5", 6, "near the standard of 8.5"),
        (-3.2 + WOBBLE, "-3", 6, "near the standard of -3"),
        (np.tile([1, 4.6, 2, 1], 10) + WOBBLE, "5", 3, "season"),
        ([0.5] * 20 + [9] + [0.5] * 19, "5", 12, "could come back"),
        ([3] * 40, "5", 12, "little room"),
    ],
)
def test_a_record_that_may_break_the_standard_is_watched(results, standard, months, words):
    well = well_with(results, standard)
    assert well.months == months
    assert words in well.reason


@pytest.mark.parametrize(
    ("results", "standard", "name"),
    [
        ([0.5] * 40, "5", "result"),
        ([0.5] * 40, "0 to 5", "result"),
        (["<0.5"] * 40, "0 to 5", "result"),
        (["<50"] * 20 + ["<0.5"] * 20, "5", "result"),
        ([0] * 40, "0", "result"),
        ([7.4] * 40, "6.5 to 8.5", "result"),
        ([1230] * 40, "min 1200", "level_m"),
    ],
)
def test_a_record_far_from_the_standard_is_relaxed(results, standard, name):
    assert well_with(results, standard, name=name).months == 24


def test_a_level_is_near_its_limit_by_distance_and_not_by_ratio():
    assert well_with(1200.5 + WOBBLE, "min 1200", name="level_m").months == 6
    rows = [(*row, "ft") for row in rows_of("A", [1230] * 40)]
    assert run(rows, "min 1200", ("well", "date", "result", "unit"))[1].months["A"] == 24


@pytest.mark.parametrize(
    ("results", "present", "advised"),
    [
        (DOUBLING[3::4], 12, 3),
        (np.linspace(0.3, 3, 10), 36, 36),
        (np.linspace(1.2, 3.9, 10), 12, 6),
        ([4.5] * 10, 12, 6),
        ([1, 1.1, 0.9, 1, 1.1, 7], 12, 3),
        ([1, 7], 12, 3),
        ([70, 71, 69, 70, 71, 69], 36, 12),
        ([70, 71, 69, 70, 71, 69], 12, 12),
        ([9, 8, 7, 6, 5.5, 4.9, 4.5], 12, 12),
        (DOUBLING, 1, 1),
    ],
)
def test_more_often_is_advised_where_the_next_sample_would_come_late(results, present, advised):
    well = well_with(results, months=present)
    assert (well.months_now, well.months) == (present, advised)
    word = "more often" if advised < present else "unchanged"
    assert well.advice == well.how_often == word


def test_a_rise_that_is_under_way_is_seen_to_breach_about_as_soon_as_today():
    wells = random_wells(90, seed=0)
    advised = advise(wells, [well.past for well in wells]).intervals
    delays = [
        unseen_months(well, months) - unseen_months(well, well.present)
        for well, months in zip(wells, advised)
    ]
    assert max(delays) <= 6
    assert np.mean(delays) < 0
    assert all(months <= well.present for well, months in zip(wells, advised) if well.breach < 36)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([-1, 0, 0.1, 1, 4.5, 9, 1e6, "<1", "<50", ">3"]), min_size=2),
    st.sampled_from(["5", "0", "min 2", "-2 to 5", "0 to 5"]),
    st.sampled_from([1, 3, 12, 60]),
)
def test_a_standard_never_lengthens_the_interval(results, standard, months):
    guarded, free = (well_with(results[:16], given, months) for given in (standard, ""))
    assert min(3, months) <= guarded.months <= free.months


def test_steady_clean_wells_still_save_visits():
    wells = random_wells(40, seed=0, shapes=("steady",))
    result = advise(wells, [well.past for well in wells])
    assert result.visits < 0.6 * result.visits_now
    assert "more often" not in result.advice


def test_more_visits_are_not_called_a_saving():
    result, _ = run(rows_of("A", DOUBLING[3::4], months=12))
    assert (result.visits_now, result.visits) == (1, 4)
    assert "more often" in decision(result)[0]
    assert "saving" not in " ".join(decision(result))


def test_an_analyte_without_a_standard_is_named():
    result, _ = run(rows_of("A", DOUBLING), standard="")
    assert "No standard is given for result" in " ".join(decision(result))


OLD = [("old", "1952-06-01", 1.0), ("old", "1984-06-01", 9.0)]


def test_an_ended_record_has_no_interval():
    result, wells = run(OLD + rows_of("A", 0.5 + WOBBLE))
    old = wells.loc["old"]
    assert old.advice == old.how_often == "ended"
    assert pandas.isna([old.months, old.months_now]).all()
    assert old.reason.startswith("Ended: last sampled on 1984-06-01")
    assert "above the standard of 5" in old.reason
    assert result.visits_now == 4
    assert "in its last years: 1 well (old)" in " ".join(decision(result))


def test_a_gap_of_decades_is_no_interval():
    back = [("back", "1975-06-01", 1.0), ("back", "2010-06-01", 1.0)]
    well = run(back + rows_of("A", 0.5 + WOBBLE))[1].loc["back"]
    assert (well.advice, well.how_often) == ("too few", "unchanged")
    assert pandas.isna([well.months, well.months_now]).all()
    assert "every" not in run(OLD, standard="")[1].reason["old"]


def test_one_mistyped_date_ends_no_record():
    rows = [row for name in "ABCDEF" for row in rows_of(name, 0.5 + WOBBLE)]
    assert "ended" not in set(run([*rows, ("A", "2019-01-01", 0.5)])[1].advice)


def test_an_analyte_that_is_no_longer_analysed_does_not_decide_but_its_breach_is_told():
    rows = [(*row, "lead") for row in rows_of("A", [9.0] * 12, months=1)]
    rows += [(*row, "zinc") for row in rows_of("A", [0.5] * 40)]
    result, wells = run(rows, "lead=5; zinc=5", ("well", "date", "result", "analyte"))
    assert (wells.analyte["A"], wells.months["A"]) == ("zinc", 24)
    assert "lead was 9" in wells.reason["A"]
    assert result.trend_columns()["how_often"].tolist() == ["ended", "less often"]


def test_only_a_well_that_counts_as_heading_for_the_standard_is_said_to_reach_it():
    results = [16, 17, 24, 52, 66, 74, 67, 79, 118, 75]
    result, columns = run(rows_of("A", [40, 36, 31, 29, 25, 31, 20, *results], 12), "250")
    assert "heading for one: 1" not in " ".join(decision(result))
    assert "would reach" not in columns["reason"]["A"]
    assert "is not counted as heading for" in columns["reason"]["A"]
