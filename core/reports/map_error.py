"""The rise of a map's standard error, in the same words in every report."""

from __future__ import annotations

import math

from ..design.study import Study
from ..presentation.wording import figure, percent
from ..space.targets import TargetSettings


def error_clause(change: float, mean_variance: float) -> str:
    """
    >>> error_clause(0.068, 2.0), error_clause(-0.2, 2.0), error_clause(math.nan, 4.0)
    ('rises by 6.8%', 'falls by 20%', 'rises from zero to 2')
    """
    if math.isfinite(change):
        return f"{'falls' if change < 0 else 'rises'} by {percent(abs(change))}"
    if math.isfinite(mean_variance):
        return f"rises from zero to {figure(math.sqrt(mean_variance))}"
    return "could not be worked out"


def error_basis(targets: TargetSettings, is_variogram_given: bool) -> str:
    """What the figure is over: the inputs that can make it differ between two runs."""
    model = "the variogram given" if is_variogram_given else "a variogram fitted in this run"
    return _basis(targets, model)


def study_error_basis(study: Study) -> str:
    """The same for a study, which can have a map for each group and analyte."""
    targets, given = study.settings.targets, study.settings.variogram
    count = len(study.scored_surfaces)
    if count < 2 or (given.other is not None and not given.named):
        return error_basis(targets, given.is_given)
    source = "as given, or else fitted" if given.is_given else "fitted in this run"
    return _basis(targets, f"a variogram for each of the {count:,} maps, {source}")


def _basis(targets: TargetSettings, model: str) -> str:
    where = "over the wells' outline, as no area was given"
    if targets.area is not None:
        where = f"over the area of {targets.area.table.name}"
    elif targets.points is not None:
        where = f"at the points of {targets.points.table.name}"
    if targets.spacing is not None and targets.points is None:
        where += f", every {figure(targets.spacing)} m"
    if targets.weight_field:
        where += f", weighted by '{targets.weight_field}'"
    return f"The standard error is taken {where}, with {model}."
