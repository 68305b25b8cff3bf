"""The fast moves and the factors, against covariances written out in full."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.networks import check_moves, mask
from wellnet.core.criteria.forecast import (
    SeveralReadingsVariance,
    SingleReadingVariance,
    forecast_criterion,
)
from wellnet.core.progress import Progress
from wellnet.core.worth.linear import LinearModel

SEEDS = st.integers(0, 10**6)


def random_wells(rng, most_readings, signal, size=12):
    """The last well sees nothing, and the one before it repeats the first."""
    parameters = rng.integers(2, 30)
    counts = rng.integers(1, most_readings + 1, size - 2)
    readings = [signal * rng.normal(size=(count, parameters)) for count in counts]
    readings += [readings[0], np.zeros((1, parameters))]
    return readings, rng.normal(size=(rng.integers(1, 4), parameters))


def schur_complement(readings, forecasts, kept):
    rows = np.vstack([own for own, is_kept in zip(readings, kept) if is_kept])
    cross = rows @ forecasts.T
    explained = cross.T @ np.linalg.solve(rows @ rows.T + np.eye(len(rows)), cross)
    return np.trace(forecasts @ forecasts.T - explained)


@given(SEEDS, st.sampled_from([1, 2, 9]), st.sampled_from([0.01, 1, 10]))
def test_the_moves_follow_the_schur_complement(seed, most_readings, signal):
    rng = np.random.default_rng(seed)
    readings, forecasts = random_wells(rng, most_readings, signal)
    kept = mask(12, rng.permutation(12)[: rng.integers(3, 8)])
    criterion = forecast_criterion(readings, forecasts, Progress())
    assert isinstance(criterion, SingleReadingVariance) or most_readings > 1
    expected = schur_complement(readings, forecasts, kept)
    assert criterion.evaluate(kept, Progress()) == pytest.approx(expected, rel=1e-7)
    check_moves(criterion, kept, rng, tolerance=1e-6)


@pytest.mark.parametrize("most_readings", [1, 4])
def test_a_long_walk_among_very_exact_readings_does_not_drift(most_readings):
    rng = np.random.default_rng(3)
    counts = rng.integers(1, most_readings + 1, 12)
    readings = [3000 * rng.normal(size=(count, 60)) for count in counts]
    criterion = forecast_criterion(readings, rng.normal(size=(2, 60)), Progress())
    assert isinstance(criterion, SeveralReadingsVariance)
    check_moves(criterion, mask(12, range(5)), rng, steps=90, tolerance=1e-5)


@given(SEEDS, st.integers(5, 30))
def test_the_error_on_unseen_members_is_that_of_predicting_each(seed, members):
    """The readings' own noise adds the squares of the weights."""
    rng, counts = np.random.default_rng(seed), np.array([2, 1, 3, 2])
    values = rng.normal(size=(10, 6)) @ rng.normal(size=(6, members + 4)) + 5
    is_unseen, quiet = np.arange(members + 4) < 4, Progress()
    model = LinearModel.of_members(values, is_unseen, 2, counts)
    in_two_steps = model.given(np.array([3]), np.arange(3), quiet)

    read, covariance = [2, 3, 5, 6, 7, 8, 9], np.cov(values[:, 4:])
    weights = np.linalg.solve(covariance[np.ix_(read, read)] + np.eye(7), covariance[read, :2])
    anomalies = values[:, :4] - values[:, 4:].mean(axis=1, keepdims=True)
    misses = anomalies[:2] - weights.T @ anomalies[read]
    expected = np.mean(misses**2, axis=1) + np.sum(weights**2, axis=0)
    assert model.variances_given(mask(4, [0, 2, 3]), quiet) == pytest.approx(expected)
    assert in_two_steps.variances_given(mask(3, [0, 2]), quiet) == pytest.approx(expected)
