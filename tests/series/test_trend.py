import shutil
import subprocess
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kendalltau, theilslopes

from support.records import dates_every, history_of
from wellnet.core.series.history import History, sample_period
from wellnet.core.series.trend import autocorrelation, find_seasons, mann_kendall, seasons_of

RESULTS = st.sampled_from([0.5, 1, 2, 3, 5, 8, "<1", "<5", ">5"])


def irregular(count, seed, decimals):
    generator = np.random.default_rng(seed)
    days = np.sort(generator.choice(7000, count, replace=False))
    values = np.round(days / 4000 + generator.normal(size=count), decimals)
    return History.of(np.datetime64("2000-01-01") + days, values)


@pytest.mark.parametrize("count", [4, 5, 9, 20, 50])
def test_untied_records_get_scipys_exact_p(count):
    history = irregular(count, count, decimals=9)
    tau, p = kendalltau(history.years, history.values, method="exact")
    trend = mann_kendall(history)
    assert trend.score == round(tau * count * (count - 1) / 2)
    assert trend.p == pytest.approx(p, rel=1e-9)


@pytest.mark.parametrize(("count", "decimals"), [(12, 9), (31, 0), (80, 1)])
def test_slope_and_its_limits_match_scipy(count, decimals):
    history = irregular(count, 1, decimals)
    slope, _, low, high = theilslopes(history.values, history.years, 0.95)
    trend = mann_kendall(history)
    assert (trend.slope, trend.slope_low, trend.slope_high) == pytest.approx((slope, low, high))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_tied_records_get_the_p_of_r():
    histories = [irregular(count, count, decimals=0) for count in (8, 15, 40, 200)]
    script = "".join(
        f"y <- c{tuple(history.values.tolist())}\n"
        "test <- cor.test(seq_along(y), y, method='kendall', exact=FALSE, continuity=TRUE)\n"
        "cat(format(test$p.value, digits=15), '')\n"
        for history in histories
    )
    printed = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True).stdout
    expected = [float(p) for p in printed.split()]
    assert [mann_kendall(history).p for history in histories] == pytest.approx(expected, rel=1e-6)


def certain_sign(earlier, later):
    def span(cell):
        number = float(str(cell).lstrip("<>"))
        spans = {"<": (-np.inf, number - 1e-9), ">": (number + 1e-9, np.inf)}
        return spans.get(str(cell)[0], (number, number))

    return int(span(later)[0] > span(earlier)[1]) - int(span(later)[1] < span(earlier)[0])


@given(st.lists(RESULTS, min_size=2, max_size=6))
def test_censored_score_and_variance_match_enumeration(results):
    scores = [
        sum(certain_sign(*pair) for pair in combinations(order, 2))
        for order in permutations(results)
    ]
    trend = mann_kendall(history_of(results))
    assert trend.score == scores[0]
    assert trend.variance == pytest.approx(np.var(scores))


@given(st.lists(RESULTS, min_size=4, max_size=25))
def test_the_slope_never_contradicts_the_score(results):
    trend = mann_kendall(history_of(results))
    assert trend.slope * trend.score >= -1e-9
    assert 0 <= trend.p <= 1


def test_a_falling_detection_limit_is_no_trend():
    trend = mann_kendall(history_of(["<10"] * 4 + ["<5"] * 4 + ["<1"] * 4))
    assert (trend.score, trend.p, trend.slope, trend.direction) == (0, 1, 0, "no trend")


def test_a_slope_is_recovered_from_under_a_detection_limit():
    true = 2 + 0.5 * np.arange(30) + np.random.default_rng(0).normal(0, 0.3, 30)
    history = history_of([value if value >= 6 else "<6" for value in true])
    assert mann_kendall(history).slope == pytest.approx(0.5, rel=0.04)


def seasonal_history(rise):
    noise = np.random.default_rng(2).normal(0, 0.3, 32)
    return history_of(np.tile([0, 8, 3, -6], 8) + rise * np.arange(32) / 4 + noise, months=3)


def test_the_seasonal_test_sums_each_seasons_own():
    history = seasonal_history(0.15)
    trend = mann_kendall(history, find_seasons(history))
    taus = [kendalltau(range(8), history.values[season::4])[0] for season in range(4)]
    slopes = [
        (history.values[j] - history.values[i]) / (history.years[j] - history.years[i])
        for i in range(32)
        for j in range(i + 4, 32, 4)
    ]
    assert trend.score == round(28 * sum(taus))
    assert trend.variance == pytest.approx(4 * 8 * 7 * 21 / 18)
    assert trend.slope == pytest.approx(np.median(slopes))
    assert (trend.direction, mann_kendall(history).direction) == ("rising", "no trend")


def test_seasons_are_found_only_where_they_differ():
    plain = history_of(np.arange(32) + np.random.default_rng(0).normal(size=32), months=3)
    assert seasons_of(plain) is not None
    assert find_seasons(plain) is None
    assert find_seasons(history_of([3.0] * 32, months=3)) is None
    assert seasons_of(history_of(range(20), months=12)) is None


def test_noise_with_changing_limits_is_called_a_trend_no_more_than_stated():
    generator = np.random.default_rng(0)
    limits = np.repeat([2.0, 1.0, 0.3], 8)
    records = generator.lognormal(size=(600, 24))
    histories = [
        history_of([f"<{limit}" if value < limit else value for value, limit in zip(row, limits)])
        for row in records
    ]
    assert 0.01 < np.mean([mann_kendall(h).direction != "no trend" for h in histories]) < 0.07


def test_autocorrelation_tells_a_slow_wave_from_noise():
    noise = np.random.default_rng(0).normal(size=60)
    assert autocorrelation(history_of(np.sin(np.arange(60) / 4)), 0, None) > 0.9
    assert abs(autocorrelation(history_of(noise), 0, None)) < 0.25


def test_replicates_count_once_and_a_detection_outweighs_a_non_detect():
    dates = np.array(["2002-01-01", "2001-01-01", "2001-01-01", "2002-01-01"], "datetime64[D]")
    history = History.of(
        dates, np.array([2.5, 1, 2, 3]), np.array([-1, 0, 0, 0]), np.array([5, *[np.nan] * 3])
    )
    assert history.values.tolist() == [1.5, 3]
    assert not history.is_censored.any()


def test_only_a_loggers_record_is_condensed():
    assert sample_period(dates_every(1, 500)) == "day"
    assert sample_period(np.datetime64("2000-01-01") + np.arange(9000)) == "month"
