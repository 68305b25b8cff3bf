"""The one-dimensional cases are those of Gómez-Hernández (1988), chapter 5."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellnet.core.groundwater.filtering.kalman import ErrorModel, run_filter
from wellnet.core.groundwater.filtering.samples import SpaceTimeVariance
from wellnet.core.progress import Progress

NODES = np.array([2, 5, 10, 15, 20, 25, 28])


def thesis_case(diffusion, advection, steps):
    """Return the mean variance with no sample, and with each one by date (rows) and node."""
    matrix = np.eye(31)
    for node in range(1, 30):
        matrix[node, node - 1 : node + 2] = (
            -diffusion - advection,
            1 + 2 * diffusion,
            -diffusion + advection,
        )
    model = ErrorModel(np.linalg.inv(matrix), np.eye(31), 0.0, 0.02, steps)
    dates = np.arange(0, steps, steps // 10)
    criterion = SpaceTimeVariance(model, NODES, dates, np.full(31, 1 / 31), Progress())
    moves = criterion.track(np.zeros(criterion.size, dtype=bool), Progress())
    return criterion, moves.value, (moves.value + moves.additions()).reshape(10, -1)


def best_of(table):
    date, node = np.unravel_index(table.argmin(), table.shape)
    return NODES[node], date


def test_heads_are_best_sampled_mid_aquifer_at_three_tenths_of_the_period():
    criterion, unsampled, table = thesis_case(3.6, 0, 100)
    assert unsampled == pytest.approx(0.5270, abs=5e-5)
    assert table[5, 3] == pytest.approx(0.3143, abs=5e-5)
    assert best_of(table) == (15, 3)
    best = table.ravel() == table.min()
    assert criterion.evaluate(best, Progress()) == pytest.approx(0.2668, abs=5e-5)


def test_solute_is_best_sampled_near_the_inlet_and_later_further_down():
    criterion, unsampled, table = thesis_case(0.003, 0.015, 1000)
    assert unsampled == pytest.approx(0.678, abs=5e-4)
    assert best_of(table) == (2, 2)
    best = table.ravel() == table.min()
    assert criterion.evaluate(best, Progress()) == pytest.approx(0.252, abs=5e-4)
    best_dates = table.argmin(axis=0)
    assert (np.diff(best_dates[:5]) >= 0).all()
    assert best_dates[4] > best_dates[0]


def random_model(rng, size, steps):
    initial, added = (root @ root.T / size for root in rng.normal(size=(2, size, size)))
    return ErrorModel(rng.dirichlet(np.full(size, 0.3), size), initial, 0.2 * added, 0.05, steps)


def test_the_filter_matches_the_errors_of_regression_on_an_ensemble():
    rng, members = np.random.default_rng(3), 40_000
    model, samples = random_model(rng, 8, 6), [(0, 1), (2, 5), (2, 0), (4, 5)]
    history = run_filter(model, samples, Progress())
    states = rng.multivariate_normal(np.zeros(8), model.initial, members)
    readings = [np.ones(members)]
    for step in range(7):
        for cell in (cell for when, cell in samples if when == step):
            readings.append(states[:, cell] + rng.normal(0, np.sqrt(model.noise), members))
        squares = np.linalg.lstsq(np.transpose(readings), states, rcond=None)[1]
        np.testing.assert_allclose(squares / members, history.after[step], rtol=0.03)
        states = states @ model.transition.T
        states += rng.multivariate_normal(np.zeros(8), model.added, members)


@given(st.integers(0, 10**6), st.integers(1, 5))
def test_every_fast_move_equals_running_the_filter_again(seed, count):
    rng = np.random.default_rng(seed)
    dates = np.sort(rng.choice(7, 3, replace=False))
    criterion = SpaceTimeVariance(
        random_model(rng, 6, 7), rng.choice(6, 3), dates, rng.dirichlet(np.ones(6)), Progress()
    )
    kept = rng.permutation(9) < count
    moves = criterion.track(kept, Progress())

    def after(*flipped):
        return criterion.evaluate(kept ^ np.isin(np.arange(9), flipped), Progress()) - moves.value

    inside, outside = np.flatnonzero(kept), np.flatnonzero(~kept)
    assert after() == pytest.approx(0, abs=1e-10)
    np.testing.assert_allclose(moves.removals()[inside], [after(a) for a in inside], atol=1e-10)
    np.testing.assert_allclose(moves.additions()[outside], [after(b) for b in outside], atol=1e-10)
    swapped = [[after(a, b) for b in outside] for a in inside]
    np.testing.assert_allclose(moves.swaps(inside)[:, outside], swapped, atol=1e-10)
