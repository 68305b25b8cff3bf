import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.records import regional_record, yearly
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.progress import Progress
from wellnet.core.series.covariance import estimate_moments
from wellnet.core.series.hydrographs import held_out_blocks, learn_hydrographs
from wellnet.core.series.prior import SpatialModel, fit_spatial_model, prior_correlations, spreads
from wellnet.core.series.rebuilding import rebuild_dropped


def textbook_round(values, means, covariance):
    """One round of expectation maximisation, period by period."""
    filled, doubt = values.copy(), np.zeros_like(covariance)
    for column in filled.T:
        gap = np.isnan(column)
        gain = covariance[gap][:, ~gap] @ np.linalg.inv(covariance[~gap][:, ~gap])
        column[gap] = means[gap] + gain @ (column - means)[~gap]
        doubt[np.ix_(gap, gap)] += covariance[gap][:, gap] - gain @ covariance[~gap][:, gap]
    return filled.mean(axis=1), np.cov(filled, bias=True) + doubt / values.shape[1]


@pytest.mark.parametrize("gaps", [0.0, 0.5])
def test_the_estimate_matches_textbook_expectation_maximisation(gaps):
    xy, values = regional_record(wells=12, gaps=gaps)
    prior = SpatialModel(0.2, 0.6, 2000).correlations(xy)
    target = prior * np.outer(spreads(values), spreads(values))
    means, covariance = np.nanmean(values, axis=1), target
    for _ in range(3):
        means, sample = textbook_round(values, means, covariance)
        covariance = 0.7 * sample + 0.3 * target
    moments = estimate_moments(values, prior, 0.3, Progress(), rounds=3)
    np.testing.assert_allclose(moments.covariance, covariance, atol=1e-10)
    np.testing.assert_allclose(moments.means, means)


def test_a_known_spatial_model_is_recovered():
    generator = np.random.default_rng(0)
    xy = generator.uniform(0, 5000, (60, 2))
    truth = SpatialModel(0.2, 0.6, 1000).correlations(xy)
    values = np.linalg.cholesky(truth) @ generator.normal(size=(60, 1000))
    values[generator.random(values.shape) < 0.3] = np.nan
    assert np.abs(fit_spatial_model(values, xy).correlations(xy) - truth).max() < 0.08


def test_a_record_that_ignores_distance_is_shrunk_less_than_one_that_follows_it():
    generator = np.random.default_rng(0)
    xy = generator.uniform(0, 5000, (40, 2))
    spatial = np.linalg.cholesky(SpatialModel(0, 0.9, 2000).correlations(xy))
    by_distance = spatial @ generator.normal(size=(40, 24))
    by_layer = generator.normal(size=(4, 24))[np.arange(40) % 4] + 0.1 * by_distance
    shrinkages = [
        learn_hydrographs(yearly(v), xy, Progress()).shrinkage for v in (by_layer, by_distance)
    ]
    assert shrinkages[0] <= 0.2 < 0.6 <= shrinkages[1]


def test_only_a_sure_copy_leaves_its_place_in_the_spatial_model():
    generator = np.random.default_rng(0)
    xy, values = generator.uniform(0, 5000, (12, 2)), generator.normal(size=(12, 20))
    values[1] = 3 * values[0] + 7
    values[2, :4], values[2, 4:] = values[0, :4], np.nan
    prior, spatial = (
        prior_correlations(values, xy, Progress()),
        fit_spatial_model(values, xy).correlations(xy),
    )
    assert prior[0, 1] > 0.99
    np.testing.assert_array_equal(prior[2:, 2:], spatial[2:, 2:])
    assert prior[0, 2] == spatial[0, 2]


def test_a_short_record_beside_a_long_one_is_not_redundant():
    xy, values = regional_record(gaps=0)
    xy[1:3] = xy[0]
    values[1], values[2] = values[0], np.nan
    values[1, 2:] = np.nan
    learnt = learn_hydrographs(yearly(values), xy, Progress())
    unexplained = 1 / np.diag(np.linalg.inv(learnt.covariance))
    assert unexplained[1:3].min() > unexplained[3:].max()
    assert learnt.treatments()[1].startswith("Only 2 periods")
    assert learnt.treatments()[2].startswith("No readings")


@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(0, 0.7), st.sampled_from([1e-6, 1, 1e6]))
def test_the_covariance_is_positive_definite_whatever_the_gaps(seed, gaps, unit):
    xy, values = regional_record(wells=14, periods=20, gaps=gaps, seed=seed)
    xy[1], values[1], values[4:12] = xy[0], values[0], 3.0
    covariance = learn_hydrographs(yearly(values * unit), xy, Progress()).covariance
    np.testing.assert_allclose(covariance, covariance.T)
    assert np.linalg.eigvalsh(covariance).min() > 0


def test_every_period_is_held_out_once_and_never_learnt_with_itself():
    blocks = list(held_out_blocks(regional_record()[1]))
    assert np.concatenate([held for _, _, held in blocks]).tolist() == list(range(40))
    assert not any(set(learnt) & set(held) for _, learnt, held in blocks)


def test_a_copy_is_rebuilt_and_a_lone_signal_is_not():
    xy, values = regional_record(gaps=0.1)
    values[-1] = values[0] + 5
    values[-2] = np.random.default_rng(1).normal(size=40)
    kept = np.arange(30) < 10
    rebuilt = rebuild_dropped(learn_hydrographs(yearly(values), xy, Progress()), kept, Progress())
    columns = rebuilt.columns(np.arange(30).astype(str).astype(object))
    assert columns["ts_match"][-1] == "0"
    assert columns["ts_skill"][-1] > 0.95
    assert columns["ts_skill"][-2] < 0.1
    assert np.isnan(columns["ts_rmse"][kept]).all()
    assert all(check.passed for check in rebuilt.checks("level"))


def test_a_held_out_reading_has_no_say_in_its_own_estimate():
    xy, values = regional_record(gaps=0)
    learnt, kept = learn_hydrographs(yearly(values), xy, Progress()), np.arange(30) < 10
    before = rebuild_dropped(learnt, kept, Progress()).estimates[-1, -1]
    learnt.series.values[-1, -1] += 100
    assert rebuild_dropped(learnt, kept, Progress()).estimates[-1, -1] == before


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.arange(12).reshape(3, 4), "Fewer than two wells"),
        (np.ones((3, 9)), "No well's readings change"),
        (np.ones((3001, 9)), "up to 3,000 wells"),
    ],
)
def test_records_that_cannot_be_used_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        learn_hydrographs(yearly(values), np.zeros((len(values), 2)), Progress())


def test_learning_can_be_cancelled():
    xy, values = regional_record()
    with pytest.raises(Cancelled):
        learn_hydrographs(yearly(values), xy, Progress(is_cancelled=lambda: True))
