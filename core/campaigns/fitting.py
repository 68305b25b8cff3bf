"""Campaigns: a variogram for each, and the few that stand for all of them."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Floats, Ints, Mask
from ..design.groups import Group
from ..design.surfaces import Surface, make_surface
from ..design.variables import Variable
from ..errors import InputError
from ..geostat.choice import (
    FEWEST_WELLS,
    choose_model,
    fit_model,
    fit_obstacle,
    is_nearly_pure_nugget,
    suggest_transform,
)
from ..geostat.fitting import FitSettings
from ..geostat.model import Model
from ..network.wells import Wells
from ..parallel import run_each
from ..phrases import counted, name_some
from ..progress import Progress
from ..series.analytes import Analyte
from ..space.targets import Targets

MOST_CAMPAIGNS = 60
USUAL_COUNT = 6

# A round with fewer wells than this share of a full one is a visit, not a campaign.
_LEAST_ATTENDANCE = 0.25
_FULL_ROUND = 0.9


@dataclass(frozen=True)
class Campaign:
    """One analyte in one period, as a surface over the wells that were sampled.

    `components` places its variogram on the first two principal components of the analyte's.
    """

    analyte: Analyte
    label: str
    surface: Surface
    components: Floats
    is_representative: bool


def fit_campaigns(
    wells: Wells,
    analyte: Analyte,
    targets: Targets,
    count: int | None,
    progress: Progress,
    executor: Executor | None,
    given: Model | None = None,
    fewest_campaigns: int = 2,
) -> list[Campaign]:
    """Fit each usable campaign, and mark `count` as representative; by default up to two thirds.

    A `given` variogram serves for all of them.
    """
    series = analyte.series
    periods = _usable_periods(wells.xy, analyte, fewest_campaigns, progress)
    readings = [series.values[:, period] for period in periods]
    fit = partial(_adopt, xy=wells.xy, ids=wells.ids, given=given)
    if given is None:
        form = _common_form(wells, np.column_stack(readings), progress.part(0, 0.1))
        fit = partial(_fit, xy=wells.xy, ids=wells.ids, form=form)
    models, is_noise = zip(*run_each(fit, readings, progress.part(0.1, 1), executor))
    if 2 * sum(is_noise) > len(models):
        progress.notice(
            f"In {sum(is_noise)} of {len(models)} campaigns the variogram cannot be told from a "
            "pure nugget: a well says little about its neighbours, and the choice means little."
        )

    components = principal_components(np.array([variogram_parameters(model) for model in models]))
    count = min(count or min(USUAL_COUNT, 2 * len(models) // 3), len(models))
    chosen = np.isin(np.arange(len(models)), far_apart(components, count))
    labels, campaigns = series.labels, []
    for at, period in enumerate(periods):
        progress.check()
        variable = Variable(analyte.name, readings[at], analyte.weight, analyte.unit)
        group = Group(labels[period], np.flatnonzero(np.isfinite(readings[at])), targets, 1.0)
        surface = make_surface(variable, group, wells.xy[group.members], models[at])
        campaigns.append(Campaign(analyte, group.name, surface, components[at], bool(chosen[at])))
    return campaigns


def principal_components(parameters: Floats) -> Floats:
    """Each row's scores on the first two components of the standardised columns."""
    centred = parameters - parameters.mean(axis=0)
    varies = np.ptp(parameters, axis=0) > 0
    scores = np.divide(centred, centred.std(axis=0), out=np.zeros_like(centred), where=varies)
    axes = np.linalg.svd(scores, full_matrices=False)[2][:2]
    # The sign of a component is arbitrary; fixing it makes the result the same everywhere.
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    return scores @ axes.T


def far_apart(points: Floats, count: int) -> list[int]:
    """Start with the last point, then add the farthest from those taken; of equals, the latest.

    The latest campaign is the most like the next, and the only one that a new well is in.

    >>> far_apart(np.array([[-4.0], [0.0], [0.5], [3.0], [1.0]]), 3)
    [4, 0, 3]
    """
    distances, chosen = cdist(points, points), [len(points) - 1]
    while len(chosen) < count:
        gaps = distances[chosen].min(axis=0)
        gaps[chosen] = -np.inf
        chosen.append(int(np.flatnonzero(gaps >= gaps.max() - 1e-9)[-1]))
    return chosen


def _usable_periods(
    xy: Floats, analyte: Analyte, fewest_campaigns: int, progress: Progress
) -> Ints:
    series = analyte.series
    attendance = series.observed.sum(axis=0)
    fewest = max(FEWEST_WELLS, int(_LEAST_ATTENDANCE * np.quantile(attendance, _FULL_ROUND)))
    is_usable: Mask = attendance >= fewest
    for period in np.flatnonzero(is_usable):
        progress.check()
        is_usable[period] = fit_obstacle(xy, series.values[:, period]) is None
    if is_usable.sum() < fewest_campaigns:
        too_few = "Fewer than two campaigns" if fewest_campaigns > 1 else "No campaigns"
        raise InputError(
            f"{too_few} ({series.period}) of {analyte.name} have {fewest} wells "
            "with results that vary.",
            "Choose a longer period or a wider date window, leave this analyte out, or use "
            "'reduce' instead.",
        )
    if not is_usable.all():
        thin = np.array(series.labels)[~is_usable]
        progress.notice(
            f"Not used, for having fewer than {fewest} wells or results that do not vary: "
            f"{counted(len(thin), 'campaign')} ({name_some(thin)})."
        )
    periods = np.flatnonzero(is_usable)
    if len(periods) > MOST_CAMPAIGNS:
        progress.notice(
            f"Of {len(periods):,} campaigns, the latest {MOST_CAMPAIGNS} are used. A longer period "
            "or a date window reaches the others."
        )
    return periods[-MOST_CAMPAIGNS:]


def _common_form(wells: Wells, readings: Floats, progress: Progress) -> FitSettings:
    """One shape, trend and transform for all, so that their parameters can be compared."""
    transform = suggest_transform(readings.ravel())
    if transform != "none":
        progress.notice(
            f"The values are strongly skewed, so variograms are fitted with the {transform} "
            "transform."
        )
    fullest = readings[:, np.isfinite(readings).sum(axis=0).argmax()]
    model, _ = _fit(fullest, progress, wells.xy, wells.ids, FitSettings(transform=transform))
    shape = model.structures[0].shape if model.structures else "spherical"
    smoothness = model.structures[0].smoothness if shape == "matern" else None
    return FitSettings(shape, model.trend, transform, smoothness=smoothness)


def _fit(
    values: Floats, progress: Progress, xy: Floats, ids: np.ndarray, form: FitSettings
) -> tuple[Model, bool]:
    """The campaign's model, and whether it is all but noise."""
    progress.advance(0)
    read = np.isfinite(values)
    # A notice for each campaign would bury the rest; the report lists every variogram.
    # Without a notice, no outlier may be left out.
    try:
        model, fit = fit_model(
            xy[read], values[read], ids[read], None, form, progress.quiet(), keeps_outliers=True
        )
    except InputError:
        if form.trend == "none":
            raise
        # This campaign's wells lie on a line, or are too few for the trend of the others.
        return _fit(values, progress, xy, ids, replace(form, trend="none"))
    return model, fit.is_noise or is_nearly_pure_nugget(model, xy[read])


def _adopt(
    values: Floats, progress: Progress, xy: Floats, ids: np.ndarray, given: Model | None
) -> tuple[Model, bool]:
    """As `_fit`, for a variogram that the user gave."""
    read = np.isfinite(values)
    model = choose_model(
        given, xy[read], values[read], ids[read], None, progress.quiet(), keeps_outliers=True
    )
    return model, is_nearly_pure_nugget(model, xy[read])


def variogram_parameters(model: Model) -> tuple[float, float, float]:
    """The nugget, the partial sill and the practical range."""
    reach = max((structure.reach for structure in model.structures), default=0.0)
    return model.nugget, model.sill - model.nugget, reach
