"""What keeps a fit quick on a large network gives what the slow way gives, or says otherwise."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from support.geostat import plain_sample, simulate
from wellnet.core.geostat import empirical, sampled_validation, whitening
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.geostat.sample import Measured
from wellnet.core.geostat.validation import cross_validate
from wellnet.core.progress import Progress
from wellnet.core.reports.variogram import describe_validation


@pytest.mark.parametrize("earlier_only", [True, False])
@pytest.mark.parametrize("most_scanned", [50, 1000])
def test_each_well_is_predicted_from_its_nearest_neighbours(
    earlier_only, most_scanned, monkeypatch
):
    monkeypatch.setattr(whitening, "_MOST_WELLS_SCANNED", most_scanned)
    rng = np.random.default_rng(0)
    xy, values, errors = rng.uniform(0, 900, (600, 2)), rng.normal(size=600), rng.random(600)
    model = parse_model("nugget(0.1) + exponential(1, 99, angle=20, ratio=0.5) + spherical(2, 400)")
    scored = np.arange(14, 600, 9)
    sets = whitening.NeighbourWhitener(xy, np.arange(600), scored, earlier_only, Progress())
    z_scores, sd = sets.whiten(model, errors, values[:, None])
    covariance = model.covariance(xy, xy) + np.diag(model.nugget + errors)
    for row, well in enumerate(scored):
        near = np.argsort(cdist(xy[[well]], xy[: well + 1] if earlier_only else xy)[0])[1:15]
        weights = np.linalg.solve(covariance[np.ix_(near, near)], covariance[near, well])
        variance = covariance[well, well] - weights @ covariance[near, well]
        assert sd[row] ** 2 == pytest.approx(variance)
        assert z_scores[row, 0] * sd[row] == pytest.approx(values[well] - weights @ values[near])


def test_a_large_network_is_binned_from_a_sample_and_says_so(monkeypatch):
    sample, progress = plain_sample(*simulate("nugget(0.3) + exponential(1, 60)", 500)), Progress()
    whole = empirical.bin_variogram(sample, "linear", progress, bin_count=4)
    assert not progress.notices and not whole.sampled_wells
    monkeypatch.setattr(empirical, "MOST_BINNED_WELLS", 499)
    monkeypatch.setattr(empirical, "BINNED_SAMPLE", 250)
    part = empirical.bin_variogram(sample, "linear", progress, bin_count=4)
    assert "a random 250 of the 500 wells" in progress.notices[0] and part.sampled_wells == 250
    assert part.pairs == pytest.approx(whole.pairs / 4, rel=0.2)
    assert part.semivariance == pytest.approx(whole.semivariance, rel=0.2)


@pytest.mark.parametrize("more", ["trend(linear)", "transform(log)", "transform(normal-score)"])
def test_a_sampled_cross_validation_agrees_with_the_whole_and_says_so(more, monkeypatch):
    monkeypatch.setattr(sampled_validation, "MOST_VALIDATED_WELLS", 100)
    monkeypatch.setattr(sampled_validation, "VALIDATED_SAMPLE", 40)
    text = "nugget(0.1) + exponential(1, 100)"
    (xy, values), model, progress = simulate(text, 300), parse_model(f"{text} + {more}"), Progress()
    values = np.where(np.arange(300) % 30, values + 20, np.nan)
    data = Measured(xy, values, np.arange(300), None)
    part = sampled_validation.cross_validate_quickly(model, data, progress)
    whole, drawn = cross_validate(model, *data, Progress()), np.isfinite(part.z)
    assert "a random 40 of the 290 wells" in progress.notices[0]
    assert "40 of the 290 wells are predicted" in describe_validation(part)
    assert part.variance[drawn] == pytest.approx(whole.variance[drawn], rel=0.02)
    assert part.z[drawn] == pytest.approx(whole.z[drawn], abs=0.15)
    assert part.predicted[drawn] == pytest.approx(whole.predicted[drawn], rel=0.01)
