"""The error that `densityfrequency` states, against the textbook filter and against the truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg
from scipy.spatial.distance import cdist

from support.groundwater import built, strip, wells
from support.known_aquifer import known_aquifer
from support.snake_river_model import error_in_2008, snake_river
from wellnet import frames
from wellnet.core.groundwater.filtering.fluctuation import Fluctuation, fit_fluctuation
from wellnet.core.groundwater.filtering.kalman import ErrorModel, covariances
from wellnet.core.groundwater.filtering.lasting import LastingError
from wellnet.core.groundwater.filtering.persistent import PersistentFilter
from wellnet.core.groundwater.filtering.trial import HeadTrial, claim_check
from wellnet.core.jobs.densityfrequency import balance_density_and_frequency
from wellnet.core.progress import Progress, is_leading
from wellnet.core.reports.densityfrequency import decision, density_frequency_report
from wellnet.core.series.analytes import Analyte, Readings

COSTS = {"budget": 14_000, "drilling_cost": 1_000, "visit_cost": 30, "frequencies": (1, 4, 12)}


def designed(truth, measured, progress=None, **given):
    settings = truth.settings(measured, **COSTS, **given)
    return balance_density_and_frequency(settings, progress or Progress())


@pytest.fixture(scope="module")
def mismodelled():
    return known_aquifer(0, unmodelled=True, cell_size=400)


@pytest.mark.parametrize("moment", ["mean", "before-visit", "after-visit"])
def test_the_closed_form_equals_the_textbook_filter_on_both_parts_of_the_error(moment):
    aquifer, xy = built(strip(cell_size=20)), np.array([(31.0, 12), (52, 44), (55, 41)])
    centres, cells = aquifer.mesh.centres, aquifer.mesh.nearest(xy)
    from_model = np.exp(-((cdist(centres, centres) / 40) ** 2))
    lasting, fluctuation = LastingError(0.7, 0.2, 0.5, 30, 0.1), Fluctuation(0.8, 45, 25)
    visits = PersistentFilter(aquifer, from_model, xy, cells, lasting, fluctuation, np.zeros(3), 0)

    # The state is the head at the wells and in the free cells, and then its lasting part.
    places, in_cells = np.vstack([xy, centres[visits.free]]), np.r_[cells, visits.free]
    apart, one = cdist(places, places), np.eye(len(places))
    fixed = 0.7 * from_model[np.ix_(in_cells, in_cells)] + 0.2 + 0.5 * np.exp(-apart / 30)
    moving = 0.64 * (0.9 * np.exp(-apart / 25) + 0.1 * one)
    kept, steps = np.exp(-1 / 45), 30
    model = ErrorModel(
        np.block([[kept * one, (1 - kept) * one], [0 * one, one]]),
        np.kron(np.ones((2, 2)), fixed + 0.1 * one) + linalg.block_diag(moving, 0 * one),
        linalg.block_diag((1 - kept**2) * moving, 0 * one),
        1e-10,
        3 * steps,
    )
    samples = [(visit * steps, well) for visit in range(3) for well in range(3)]
    pairs = [(a.diagonal(), b.diagonal()) for a, b in covariances(model, samples, Progress())]
    before, after = np.swapaxes(pairs, 0, 1)[:, :, 3 : len(places)]
    expected = {
        "mean": (after[:-1] + before[1:]).mean(axis=0) / 2,
        "before-visit": before[-1],
        "after-visit": after[2 * steps],
    }
    found = visits.variance(np.arange(3), steps, 3, moment, Progress())
    np.testing.assert_allclose(found, expected[moment], rtol=1e-4)


def test_the_fluctuation_of_a_simulated_record_is_recovered():
    rng, count, months = np.random.default_rng(0), 30, 240
    xy, kept = rng.uniform(0, 5000, (count, 2)), np.exp(-30 / 90)
    shocks = 0.16 * (0.8 * np.exp(-cdist(xy, xy) / 1000) + 0.2 * np.eye(count))
    levels = rng.multivariate_normal(np.zeros(count), shocks, months)
    for month in range(1, months):
        levels[month] = kept * levels[month - 1] + np.sqrt(1 - kept**2) * levels[month]
    month, well = np.divmod(np.arange(levels.size), count)
    dates, zeros = np.datetime64("2000-01-15") + 30 * month, np.zeros(levels.size)
    record = Analyte("", "m", 1, Readings(well, dates, levels.ravel(), zeros, zeros), count)
    found = fit_fluctuation(record, xy, 1, Fluctuation(5, 5, 3000), Progress())
    assert (found.sd, found.days) == pytest.approx((0.4, 90), rel=0.15)
    assert (found.shared, found.length) == pytest.approx((0.8, 1000), rel=0.3)


def test_with_measured_heads_the_stated_error_is_the_true_one(mismodelled):
    result = designed(mismodelled, 60)
    real = mismodelled.real_error(result, result.best)
    assert result.figures["mean_sd"] == pytest.approx(real, rel=0.35)
    assert result.checks[0].passed
    assert result.trial.is_dated


def test_the_report_says_what_was_not_tested_and_shows_the_chosen_frequency(mismodelled):
    result = designed(mismodelled, 60)
    undated = replace(result, trial=replace(result.trial, is_dated=False))
    assert "error out. The change between visits was not tested" in " ".join(decision(undated))
    assert "not tested" not in " ".join(decision(result))
    report = density_frequency_report(result)
    assert any("no level of confidence" in str(block) for block in report._blocks)
    on_top = max(report.charts[1].draw().axes[0].lines, key=lambda line: line.get_zorder())
    assert on_top.get_label() == f"{result.best.frequency} a year, chosen"


def test_without_measured_heads_or_with_few_the_stated_error_is_not_vouched_for(mismodelled):
    for measured, reason in ((0, "No measured heads"), (1, "So few"), (8, "So few")):
        result = designed(mismodelled, measured)
        assert not result.checks[0].passed
        assert reason in result.checks[0].finding
        assert "bears" not in " ".join(decision(result))


def test_the_papers_method_understates_the_error_and_is_warned_of(mismodelled):
    progress = Progress()
    result = designed(mismodelled, 60, progress, renewal_days=7.6, log_variance=0.01)
    assert mismodelled.real_error(result, result.best) > 2 * result.figures["mean_sd"]
    assert not result.checks[0].passed
    assert any(is_leading(notice) and "paper's" in notice for notice in progress.notices)


def test_a_lasting_error_gets_wells_and_strong_seasons_get_visits(mismodelled):
    seasonal = known_aquifer(0, log_variance=0.01, seasons=600, cell_size=400)
    assert designed(mismodelled, 60).best.frequency <= 4
    assert designed(seasonal, 60).best.frequency == 12


@pytest.mark.parametrize(
    ("squares", "expected", "stated", "verdict"),
    [
        ([1] * 40, 1, 1.5, "They agree"),
        ([1] * 40, 0.4, 1, "do not describe"),
        ([1] * 40, 1, 2.1, "not typical"),
        ([2] * 20 + [0.1] * 20, 1, 1, "not chosen it is 0.32 m"),
        ([0] * 39 + [40], 1, 1.3, "other wells could give"),
    ],
)
def test_the_check_says_why_it_fails(squares, expected, stated, verdict):
    trial = HeadTrial(np.array(squares), np.full(40, expected**2), np.arange(40) < 20, False)
    check = claim_check(trial, stated)
    assert verdict in check.finding
    assert check.passed == (verdict == "They agree")
    assert ("between visits is not tested" in check.finding) == check.passed


def test_over_a_thousand_wells_are_refused(mismodelled):
    many = wells(np.random.default_rng(0).uniform(0, 4000, (1001, 2)))
    with pytest.raises(frames.InputError, match="the limit is 1,000"):
        settings = replace(mismodelled.settings(0, **COSTS), wells=many)
        balance_density_and_frequency(settings, Progress())


@pytest.mark.filterwarnings("ignore::wellnet.frames.WellNetNotice")
def test_on_snake_river_the_stated_error_holds_in_a_later_year_at_other_wells():
    points, levels, model = snake_river()
    past = levels[levels["date"].dt.year.between(2004, 2007)]
    result = frames.density_frequency(
        points, **model, measurements=past, budget=4_000, visit_cost=100, visits_per_year="1, 24"
    )
    real = error_in_2008(points, levels, result.wells["keep"].to_numpy() == 1, result.frequency)
    assert (result.well_count, result.frequency) == (40, 1)
    assert real / 2 < result.mean_sd < 2 * real
    assert [check.passed for check in result.checks[:2]] == [True, False]
