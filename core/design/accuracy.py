"""The criteria that add up over surfaces."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..criteria.base import Criterion
from ..criteria.kriged import MeanVariance, Network
from ..criteria.sums import Part, sum_of_parts
from ..criteria.validation import MOST_WELLS, KeptError, KeptVariance, WellError
from ..errors import InputError
from ..phrases import counted
from ..progress import Progress
from .criterion_kind import CriterionKind

if TYPE_CHECKING:
    from .study import Study
    from .surfaces import Surface


def sum_over_surfaces(
    score: Callable[[Surface, Progress], Criterion],
    study: Study,
    progress: Progress,
    extent: Callable[[Surface], float] = lambda surface: surface.group.share,
    power: int = 1,
) -> Criterion:
    """Pool the groups of a variable in its own unit, and the variables by their sills.

    A group's weight is its share of the `extent`, raised to `power`.
    """
    surfaces = study.scored_surfaces
    weights = np.array([extent(surface) for surface in surfaces], float)
    variables = {surface.variable.name: surface.variable.weight for surface in surfaces}
    for variable, weight in variables.items():
        own = [at for at, surface in enumerate(surfaces) if surface.variable.name == variable]
        weights[own] = (weights[own] / weights[own].sum()) ** power
        if len(variables) > 1:
            sill = np.average([surfaces[at].model.sill for at in own], weights=weights[own])
            weights[own] *= weight / sum(variables.values()) / sill
    parts = [Part(float(w), score(s, progress), s.members) for w, s in zip(weights, surfaces)]
    return sum_of_parts(len(study.wells), parts)


def _leaving_one_out(
    name: str,
    title: str,
    help: str,
    make: Callable[[Network, Floats], Criterion],
    warning: str = "",
    needs_values: bool = True,
) -> CriterionKind:
    score = partial(_cross_validated, name, make, needs_values)
    build = partial(sum_over_surfaces, score, extent=lambda surface: len(surface.members))
    return CriterionKind(
        name,
        title,
        help,
        build,
        reads_values=needs_values,
        spare_wells=1,
        most_wells=MOST_WELLS,
        warning=warning,
    )


def _cross_validated(
    name: str,
    make: Callable[[Network, Floats], Criterion],
    needs_values: bool,
    surface: Surface,
    progress: Progress,
) -> Criterion:
    scores = _complete_scores(surface, progress) if needs_values else np.zeros(len(surface.members))
    criterion = make(surface.network, scores)
    if not np.isfinite(criterion.evaluate(np.ones(len(scores), dtype=bool), progress.quiet())):
        raise InputError(
            f"The criterion '{name}' leaves out each well in turn, but without one of them the "
            f"trend of {surface.name} cannot be estimated.",
            "Use the criterion 'map', or give a variogram with a simpler trend.",
        )
    return criterion


def _complete_scores(surface: Surface, progress: Progress) -> Floats:
    sample, xy = surface.sample, surface.network.xy
    if len(sample) <= surface.model.trend_size:
        raise InputError(
            f"There are too few values of {surface.name} to compare predictions with: "
            f"{counted(len(sample), 'well')} with one.",
            "Check the value field, or use the criterion 'map'.",
        )
    scores = np.full(len(xy), np.nan)
    scores[sample.wells] = sample.scores
    missing = np.isnan(scores)
    if missing.any():
        system = sample.system(surface.model, progress.quiet())
        scores[missing], _ = system.predict(sample.scores, xy[missing], progress.quiet())
        progress.notice(
            f"This criterion needs a value at every well, so {surface.name} is kriged for the "
            f"{counted(int(missing.sum()), 'well')} without one."
        )
    return scores


MAP = CriterionKind(
    "map",
    "Mean kriging variance",
    "a precise map.",
    partial(sum_over_surfaces, lambda surface, _: surface.variance),
    is_mean_variance=True,
    works_in_tiles=True,
)
MEAN = CriterionKind(
    "mean",
    "Variance of the areal mean",
    "a precise mean over the area.",
    # The errors of separate aquifers' means are independent, so their shares are squared.
    partial(sum_over_surfaces, lambda s, _: MeanVariance(s.network, s.targets), power=2),
)
WELLS = _leaving_one_out(
    "wells",
    "Mean squared error at the wells",
    "predict the measured values; it is tuned to one campaign, so check it on several.",
    WellError,
)
_CLUSTERS_HELP = "rewards clusters, and serves only to reproduce published work."
_CLUSTERS_WARNING = (
    "rewards clusters, because wells that stand together predict each other; its map can be worse "
    "than a random subset's. Use it only to reproduce published work."
)
KEPT_VARIANCE = _leaving_one_out(
    "kept-variance",
    "Leave-one-out variance of the kept wells",
    _CLUSTERS_HELP,
    KeptVariance,
    _CLUSTERS_WARNING,
    needs_values=False,
)
KEPT_ERROR = _leaving_one_out(
    "kept-error",
    "Leave-one-out squared error of the kept wells",
    _CLUSTERS_HELP,
    KeptError,
    _CLUSTERS_WARNING,
)
