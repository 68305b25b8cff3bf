from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg
from shapely.geometry import box

from support.groundwater import built, pumping, shapes, strip, wells
from wellnet.core.errors import InputError
from wellnet.core.groundwater.filtering.alternatives import Alternative, branch_and_bound
from wellnet.core.groundwater.filtering.density_settings import DensityFrequencySettings
from wellnet.core.groundwater.filtering.kalman import ErrorModel, run_filter
from wellnet.core.groundwater.filtering.reliability import Zone, ZoneSettings
from wellnet.core.groundwater.filtering.visits import VisitFilter, cell_correlation, head_covariance
from wellnet.core.groundwater.filtering.well_sets import every_set
from wellnet.core.groundwater.model.flow import FlowModel
from wellnet.core.groundwater.model.stepping import transition_matrix
from wellnet.core.jobs.densityfrequency import TIE, balance_density_and_frequency
from wellnet.core.parameters import parameters_of
from wellnet.core.progress import Progress

SITE = {"conductivity": 12.7, "thickness": 55.0, **pumping((1350, 1350, 1800, 0))}
LAYERS = strip(3000, 1800, 300, (104, 108), storativity=0.1, **SITE)
SETTINGS = DensityFrequencySettings(
    model=LAYERS, budget=9_000, drilling_cost=1_000, visit_cost=60, frequencies=(4, 6, 12, 24)
)


def candidates(count, seed=0, **columns):
    return wells(np.random.default_rng(seed).uniform((300, 0), (2700, 1800), (count, 2)), **columns)


def design(points, settings=SETTINGS, **given):
    return balance_density_and_frequency(replace(settings, wells=points, **given), Progress())


def enumerated(result, must_keep):
    everything = [
        Alternative(chosen, frequency)
        for chosen in every_set(must_keep)
        for frequency in result.settings.frequencies
    ]
    return [one for one in everything if result.prices.total(one) <= result.settings.budget]


def test_head_variance_matches_an_ensemble_of_random_aquifers():
    aquifer, variance = built(LAYERS), 0.05
    field = variance * cell_correlation(aquifer.mesh, 500)
    draws = np.random.default_rng(1).multivariate_normal(np.zeros(len(field)), field, 800)
    heads = [
        FlowModel(replace(aquifer, conductivity=12.7 * np.exp(draw))).steady_heads()
        for draw in draws
    ]
    predicted = head_covariance(FlowModel(aquifer), variance, 500, Progress()).diagonal()
    np.testing.assert_allclose(np.std(heads, axis=0), np.sqrt(predicted), rtol=0.08, atol=1e-9)


def test_the_error_in_heads_hardly_depends_on_the_cell_size():
    def middle_variance(size):
        flow = FlowModel(built(strip(3000 + size, 1800, size, (104, 108))))
        return head_covariance(flow, 1, 120, Progress()).diagonal().max()

    assert middle_variance(200) == pytest.approx(middle_variance(100), rel=0.1)


@pytest.mark.parametrize("moment", ["mean", "before-visit", "after-visit"])
def test_the_filter_in_modes_equals_the_textbook_filter_with_short_steps(moment):
    flow, cells, interval, substeps = FlowModel(built(LAYERS)), np.array([13, 26, 47, 0]), 30, 100
    covariance = head_covariance(flow, 1, 300, Progress())
    modal = VisitFilter(flow, covariance, 0.02**2, 10, Progress())
    days = interval / substeps
    half = transition_matrix(flow.balance, days / 2, Progress())
    half[flow.balance.is_fixed] = 0
    added = half @ covariance @ half.T * days / 10
    settled = linalg.solve_discrete_lyapunov(half @ half, added)
    samples = [(visit * substeps, cell) for visit in range(3) for cell in cells]
    model = ErrorModel(half @ half, settled, added, 0.02**2, 3 * substeps)
    history = run_filter(model, samples, Progress())
    expected = {
        "mean": history.time_mean,
        "before-visit": history.before[-1],
        "after-visit": history.after[2 * substeps],
    }
    found = modal.variance(cells, interval, 3, moment, Progress())
    np.testing.assert_allclose(found, expected[moment][modal.free], rtol=2e-3)


def test_by_default_an_unmonitored_aquifer_has_the_error_that_transmissivity_causes():
    flow = FlowModel(built(LAYERS))
    covariance = head_covariance(flow, 1, 300, Progress())
    modal = VisitFilter(flow, covariance, 1e-4, None, Progress())
    assert modal.unmonitored.sum() == pytest.approx(covariance.trace())


def test_the_help_of_a_reading_is_what_leaving_it_out_would_lose():
    flow = FlowModel(built(LAYERS))
    modal = VisitFilter(flow, head_covariance(flow, 1, 300, Progress()), 1e-3, None, Progress())
    cells = np.array([13, 26, 47])
    full, fewer = (modal.variance(c, 30, 1, "after-visit", Progress()) for c in (cells, cells[1:]))
    helps = modal.shares_removed(cells, 30, 1, Progress())
    np.testing.assert_allclose(helps[:, 0], 1 - full / fewer, atol=1e-9)


def test_a_zone_threshold_is_reached_by_its_reliable_share():
    variance = np.random.default_rng(0).uniform(0.1, 1, 300)
    threshold = Zone("", np.arange(200), 80).threshold(variance)
    assert np.mean(1 / variance[:200] >= threshold) == 0.8


@pytest.mark.parametrize(("method", "tie"), [("paper", 0), ("persistent", TIE)])
@pytest.mark.parametrize("moment", ["mean", "after-visit"])
def test_branch_and_bound_equals_enumeration_and_visits_fewer(moment, method, tie):
    zoning = ZoneSettings(shapes([box(0, 0, 3000, 900), box(0, 900, 3000, 1800)], r=[95, 80]))
    result = design(
        candidates(7),
        replace(SETTINGS, moment=moment, method=method),
        zones=replace(zoning, reliability_field="r"),
    )
    affordable = enumerated(result, np.zeros(7, dtype=bool))
    most = max(map(result.scores.threshold, affordable))
    assert result.best in affordable
    assert result.scores.threshold(result.best) >= (1 - tie) * most
    assert result.is_proved
    assert result.alternative_count == len(affordable)
    assert result.visited_count < len(affordable) / 4


@given(st.integers(0, 10**6))
def test_branch_and_bound_is_exact_for_any_score_that_grows_with_the_readings(seed):
    rng = np.random.default_rng(seed)
    cover = rng.random((6, 12, 20)) ** 8

    def score(one):
        return cover[sorted(one.wells), :: 12 // one.frequency].max(axis=(0, 1)).sum()

    sets = every_set(np.zeros(6, dtype=bool))
    listed = [
        Alternative(s, f) for s in sets for f in (2, 3, 4, 12) if rng.random() < 2 / len(s) / f
    ]
    best, _ = branch_and_bound(listed, score, Progress())
    assert score(best) == max(map(score, listed))


def test_generated_sets_come_within_two_percent_of_the_best_of_all():
    result = design(candidates(10, seed=4), replace(SETTINGS, frequencies=(12, 24)))
    best = max(map(result.scores.threshold, enumerated(result, np.zeros(10, dtype=bool))))
    assert not result.is_proved
    assert result.scores.threshold(result.best) > 0.98 * best


def test_named_alternatives_are_costed_with_existing_and_protected_wells():
    points = candidates(4, plan=["A;B", "B", "B, C", None], visit=[10, None, 30, 40])
    settings = replace(
        SETTINGS, alternative_field="plan", visit_cost_field="visit", fixed_cost=500, years=2
    )
    first, last = np.arange(4) == 0, np.arange(4) == 3
    result = design(points, replace(settings, budget=1e6), existing=first, must_keep=last)
    assert (result.names[result.best.wells], result.best.frequency) == ("B", 24)
    assert result.cost == 500 + 3 * 1000 + 2 * 24 * (10 + 60 + 30 + 40)
    assert result.well_columns["drill"].tolist() == [0, 1, 1, 1]


def test_by_the_paper_a_sluggish_aquifer_gets_wells_and_a_lively_one_visits():
    def best(storativity):
        layers = strip(3000, 1800, 300, (104, 108), storativity=storativity, **SITE)
        given = {"budget": 1440, "drilling_cost": 0, "frequencies": (4, 12, 24)}
        return design(candidates(6), model=layers, method="paper", **given).best

    assert best(1.0).frequency < best(0.02).frequency


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"budget": 1000}, "cheapest alternative costs 1,240"),
        ({"frequencies": (12, 400)}, "whole numbers from 1 to 366"),
        ({"frequencies": ()}, "whole numbers from 1 to 366"),
        ({"visit_cost": 0}, "Visits cost nothing"),
        ({"drilling_cost": -1}, r"DRILLING_COST\) is -1"),
    ],
)
@pytest.mark.parametrize("count", [3, 12])
def test_impossible_settings_are_refused(given, message, count):
    with pytest.raises(InputError, match=message):
        design(candidates(count), replace(SETTINGS, **given))


def test_still_water_and_a_reliability_given_as_a_fraction_are_refused():
    with pytest.raises(InputError, match="stands still"):
        still = strip(3000, 1800, 300, (104, 104))
        design(candidates(3), model=still)
    with pytest.raises(InputError, match="is 0.9. Give a number above 1 and no more than 100"):
        design(candidates(3), zones=ZoneSettings(reliability=0.9))


@pytest.mark.parametrize("typed", ["monthly", "0", "2.5"])
def test_frequencies_are_whole_numbers(typed):
    with pytest.raises(InputError, match=f"'{typed}' in the visits a year is not a whole number"):
        parameters_of(DensityFrequencySettings)["visits_per_year"].setting(typed)
