import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.records import dates_every, yearly
from wellnet.core.errors import InputError
from wellnet.core.series.periods import bin_readings, choose_period

READINGS = st.tuples(st.integers(0, 3), st.integers(-900, 900), st.integers(-50, 50))


@given(st.lists(READINGS, min_size=1, max_size=60))
def test_bins_hold_the_medians_that_pandas_finds(readings):
    wells, days, values = map(np.array, zip(*readings))
    dates = days.astype("datetime64[D]")
    series = bin_readings(wells, dates, values.astype(float), 4, "quarter")
    quarters = pandas.to_datetime(dates).to_period("Q")
    expected = pandas.Series(values).groupby([wells, quarters]).median().unstack().reindex(range(4))
    expected = expected.sort_index(axis=1)
    np.testing.assert_array_equal(series.values, expected.to_numpy(dtype=float))
    assert series.labels == [str(quarter).replace("Q", " Q") for quarter in expected.columns]


@pytest.mark.parametrize(
    ("months", "period"), [(1, "month"), (3, "quarter"), (6, "half-year"), (12, "year")]
)
@pytest.mark.parametrize("slip", [1, 10])
def test_the_period_follows_the_rounds(months, period, slip):
    generator = np.random.default_rng(0)
    dates = np.tile(dates_every(months, 16), 20) + generator.integers(0, slip, 320)
    is_made = generator.random(320) > 0.15
    assert choose_period(np.repeat(np.arange(20), 16)[is_made], dates[is_made]) == period


def test_one_logger_does_not_set_the_period():
    dates = np.concatenate([np.tile(dates_every(6, 10), 9), dates_every(1, 1) + np.arange(1800)])
    wells = np.concatenate([np.repeat(np.arange(9), 10), np.full(1800, 9)])
    assert choose_period(wells, dates) == "half-year"


def test_overlap_is_the_mean_over_pairs_with_readings():
    gap = np.nan
    series = yearly([[1, 1, 1], [1, 1, gap], [gap, gap, 1], [gap, gap, gap]])
    assert series.overlap() == pytest.approx((2 + 1 + 0) / 3)


def test_too_many_periods_are_refused():
    dates = np.arange(3000).astype("datetime64[D]")
    with pytest.raises(InputError, match="3,000 periods"):
        bin_readings(np.zeros(3000, dtype=int), dates, np.ones(3000), 1, "day")
