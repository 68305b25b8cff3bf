"""Cross-validation at a sample of a large network: enough to judge a model, in seconds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..progress import Progress
from .kriging import KrigingSystem
from .model import Model
from .neighbourhoods import in_model_space
from .sample import Measured, model_sample
from .trend import residuals
from .validation import CrossValidation, cross_validate

MOST_VALIDATED_WELLS, VALIDATED_SAMPLE = 15_000, 3_000
_NEAREST = 64


def cross_validate_quickly(model: Model, data: Measured, progress: Progress) -> CrossValidation:
    """As `cross_validate`, but a large network has predictions only at some wells."""
    sample = model_sample(model, *data)
    if len(sample) <= MOST_VALIDATED_WELLS:
        return cross_validate(model, *data, progress)
    progress.notice(
        f"The model is cross-validated at a random {VALIDATED_SAMPLE:,} of the {len(sample):,} "
        f"wells, each from its {_NEAREST} nearest. Cross-validate with this variogram to check "
        "every well."
    )
    left, level = residuals(model.trend, sample.xy, sample.scores), replace(model, trend="none")
    places = in_model_space(model, sample.xy)
    tree = cKDTree(places, balanced_tree=False)
    errors, variance = np.full((2, len(data.xy)), np.nan)
    for done, well in enumerate(
        np.random.default_rng(0).permutation(len(sample))[:VALIDATED_SAMPLE]
    ):
        progress.advance(done / VALIDATED_SAMPLE)
        near = tree.query(places[well], _NEAREST + 1)[1]
        near = np.append(well, near[near != well][:_NEAREST])
        system = KrigingSystem(level, sample.xy[near], sample.error_variance[near])
        estimates, variances = system.leave_one_out(left[near])
        errors[sample.wells[well]] = left[well] - estimates[0]
        variance[sample.wells[well]] = variances[0]
    scores = sample.scale.forward(data.values)
    observed = scores if model.transform == "indicator" else data.values
    predicted, z = sample.scale.back(scores - errors), errors / np.sqrt(variance)
    names = np.asarray(data.names, dtype=object)
    return CrossValidation(names, observed, predicted, scores, variance, z)
