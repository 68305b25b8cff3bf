"""Fitting a variogram by restricted maximum likelihood, steadied by a weak prior."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from ..arrays import Floats
from .form import Form, descend, rescaled
from .likelihood import Likelihood
from .model import Model

SMALLEST_NUGGET_SHARE = 1e-5

# Mean and standard deviation of normal priors. A few dozen wells outweigh them; with a dozen,
# they keep the fit off the flat edges of the likelihood, where any answer is as good as another.
LOG_REACH_PRIOR = (math.log(0.5), 1.5)
LOG_VERTICAL_REACH_PRIOR = (0.0, 2.0)
LOGIT_NUGGET_PRIOR = (-2.0, 3.0)
_LOGIT_SPLIT_PRIOR = (0.0, 3.0)
_STRETCH_PRIOR = (0.0, 1.0)

_START_REACHES = (0.04, 0.15, 0.5, 1.5)
_NESTED_START_REACHES = (0.001, 0.006, *_START_REACHES)
_START_NUGGET_SHARES = (0.01, 0.3)


def fit_likelihood(likelihood: Likelihood, form: Form) -> Model:
    """Return the most probable model of a form.

    The unknowns are the form's geometry, the first structure's share if there are two, and the
    nugget's share. The sill follows from them, unless wells have measurement errors.
    """
    sample = likelihood.sample
    means, sds = np.array(_priors(form)).T
    extent, sill = sample.extent, float(sample.scores.var())

    def shaped(unknowns: Floats) -> Model:
        return _model(form, unknowns, extent, sill)

    def penalised(deviance: float, unknowns: Floats) -> float:
        return round(deviance + float(np.sum(((unknowns - means) / sds) ** 2)), 5)

    def without_errors(unknowns: Floats) -> float:
        return penalised(likelihood.profiled(shaped(unknowns))[0], unknowns)

    def sized(unknowns: Floats) -> Model:
        return rescaled(shaped(unknowns[:-1]), math.exp(np.clip(unknowns[-1], -12, 12)))

    def with_errors(unknowns: Floats) -> float:
        return penalised(likelihood.deviance(sized(unknowns)), unknowns[:-1])

    best = min(_starts(form), key=without_errors)
    if sample.error_variance.any():
        factor = likelihood.profiled(shaped(best))[1]
        start = np.append(best, round(math.log(factor), 2))
        return sized(descend(with_errors, start, step=0.7, tolerance=0.1))
    model = shaped(descend(without_errors, best, step=0.7, tolerance=0.05))
    return rescaled(model, likelihood.profiled(model)[1])


def _priors(form: Form) -> list[tuple[float, float]]:
    count = len(form.shapes)
    return (
        [LOG_REACH_PRIOR] * count
        + [_STRETCH_PRIOR] * (form.plan_size - count)
        + [LOG_VERTICAL_REACH_PRIOR] * (form.geometry_size - form.plan_size)
        + [_LOGIT_SPLIT_PRIOR] * (count - 1)
        + [LOGIT_NUGGET_PRIOR] * form.has_nugget
    )


def _starts(form: Form) -> list[Floats]:
    split = [0.0] * (len(form.shapes) - 1)
    nuggets = [[logit(share)] for share in _START_NUGGET_SHARES] if form.has_nugget else [[]]
    return [
        np.array([*geometry, *split, *nugget])
        for geometry in form.starts(_NESTED_START_REACHES if split else _START_REACHES)
        for nugget in nuggets
    ]


def _model(form: Form, unknowns: Floats, extent: float, sill: float) -> Model:
    structures = form.structures(unknowns[: form.geometry_size], extent)
    first = float(expit(unknowns[form.geometry_size])) if len(structures) > 1 else 1.0
    share = float(expit(unknowns[-1])) if form.has_nugget else 0.0
    nugget = sill * max(share, SMALLEST_NUGGET_SHARE if form.has_nugget else 1e-6)
    parts = zip(structures, (first, 1 - first))
    sized = tuple(replace(part, sill=(sill - nugget) * split) for part, split in parts)
    return Model(nugget, sized, form.trend)
