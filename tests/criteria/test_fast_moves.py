"""Every criterion's tables against its slow evaluation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.networks import MODELS, check_moves, mask, random_network
from wellnet.core.criteria.hydrographs import HydrographVariance
from wellnet.core.criteria.kriged import MapVariance, MeanVariance, Network
from wellnet.core.criteria.limits import Limit, Quotas, Spacing
from wellnet.core.criteria.sums import Part, SumOfParts, WeightedSum, WellSum
from wellnet.core.criteria.validation import KeptError, KeptVariance, WellError
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress

SIZE = 18
seeds = st.integers(0, 2**32 - 1)


def kriging_criterion(kind, rng, model, size=SIZE, nests=0):
    network, targets = random_network(rng, size, model, nests)
    is_variance = kind in (MapVariance, MeanVariance)
    return kind(network, targets if is_variance else rng.normal(50, 2, size))


def some(rng, count, size=SIZE):
    return mask(size, rng.permutation(size)[:count])


@pytest.mark.parametrize("kind", [MapVariance, MeanVariance, WellError, KeptError, KeptVariance])
@settings(max_examples=12)
@given(seed=seeds, model=st.sampled_from(MODELS), count=st.integers(6, 14))
def test_kriging_moves_equal_the_slow_evaluation(kind, seed, model, count):
    rng = np.random.default_rng(seed)
    check_moves(kriging_criterion(kind, rng, model), some(rng, count), rng)


@pytest.mark.parametrize("kind", [MapVariance, MeanVariance, WellError, KeptVariance])
@pytest.mark.parametrize("model", ["gaussian(sill=1, range=500) + trend(linear)", MODELS[0]])
@settings(max_examples=6)
@given(seed=seeds)
def test_moves_hold_for_near_duplicates_and_gaussian_models_without_nugget(kind, model, seed):
    rng = np.random.default_rng(seed)
    criterion = kriging_criterion(kind, rng, model, size=30, nests=8)
    check_moves(criterion, some(rng, 14, 30), rng, tolerance=1e-4)


def test_tables_do_not_drift_over_thousands_of_moves():
    rng = np.random.default_rng(0)
    criterion = kriging_criterion(MapVariance, rng, "gaussian(sill=1, range=300)", 60, nests=15)
    kept = some(rng, 25, 60)
    moves = criterion.track(kept, Progress())
    for step in range(2400):
        pair = rng.choice(np.flatnonzero(kept)), rng.choice(np.flatnonzero(~kept))
        moves.swap(*pair)
        kept ^= mask(60, pair)
        if step % 199 == 0:
            assert moves.value == pytest.approx(criterion.evaluate(kept, Progress()), rel=1e-5)


def test_tables_are_right_when_built_in_several_blocks():
    rng = np.random.default_rng(1)
    criterion = kriging_criterion(MapVariance, rng, MODELS[1], size=600)
    check_moves(criterion, some(rng, 40, 600), rng, steps=2)


def test_a_move_that_loses_the_trend_is_infinite():
    xy = np.array([[0, 0], [100, 0], [200, 0], [300, 0], [150, 80], [400, 0]], dtype=float)
    targets = random_network(np.random.default_rng(0), 5)[1]
    criterion = MapVariance(Network(xy, parse_model(MODELS[1]), np.zeros(6)), targets)
    moves = criterion.track(mask(6, range(5)), Progress())
    with np.errstate(all="ignore"):
        assert np.isfinite(moves.removals()[:5]).tolist() == [True] * 4 + [False]
        assert moves.swaps(np.array([4]))[0, 5] == np.inf
    in_line = mask(6, range(4))
    assert criterion.estimate(in_line, Progress()) == np.inf
    assert criterion.evaluate(in_line, Progress()) == np.inf


@given(seed=seeds, count=st.integers(2, 14))
def test_hydrograph_moves_equal_the_slow_evaluation(seed, count):
    rng = np.random.default_rng(seed)
    covariance = np.cov(rng.normal(size=(SIZE, 8))) + 0.01 * np.eye(SIZE)
    check_moves(HydrographVariance(covariance, rng.random(SIZE)), some(rng, count), rng)


@settings(max_examples=15)
@given(seed=seeds, count=st.integers(4, 14))
def test_sums_of_overlapping_parts_equal_the_slow_evaluation(seed, count):
    rng = np.random.default_rng(seed)
    parts = [
        Part(rng.uniform(0.5, 2), kriging_criterion(MapVariance, rng, MODELS[0], len(wells)), wells)
        for wells in (np.arange(9), np.arange(6, 16), np.array([16, 17]))
    ]
    total = WeightedSum([(2.0, SumOfParts(SIZE, parts)), (0.1, WellSum(rng.random(SIZE)))])
    check_moves(total, (some(rng, count) | mask(SIZE, [7, 16])) & ~mask(SIZE, [0, 17]), rng)


@given(seed=seeds, count=st.integers(3, 14))
def test_constraint_moves_equal_the_slow_evaluation(seed, count):
    rng = np.random.default_rng(seed)
    fewest = rng.integers(0, 4, 3)
    for constraint in (
        Limit(WellSum(rng.random(SIZE)), count / 2),
        Quotas(rng.integers(3, size=SIZE), fewest, fewest + rng.integers(0, 3, 3)),
        Spacing(rng.uniform(0, 100, (SIZE, 2)), 25, some(rng, 4)),
    ):
        check_moves(constraint, some(rng, count), rng)


def test_map_variance_equals_the_bordered_system_solved_directly():
    rng = np.random.default_rng(3)
    network, targets = random_network(rng, SIZE, MODELS[1])
    kept = some(rng, 9)
    xy, model = network.xy[kept], network.model
    trend = np.column_stack([np.ones(9), xy])
    covariance = model.covariance(xy, xy) + np.diag(model.nugget + network.error_variance[kept])
    bordered = np.block([[covariance, trend], [trend.T, np.zeros((3, 3))]])
    right = np.vstack([model.covariance(xy, targets.xy), np.ones(40), targets.xy.T])
    variance = model.sill - np.sum(right * np.linalg.solve(bordered, right), axis=0)
    value = MapVariance(network, targets).evaluate(kept, Progress())
    assert value == pytest.approx(targets.weights @ variance)
