"""Wells that read far from their neighbours, and stand-ins that read far from their wells.

A plume's values are left to its own rules: its hot spots are what the network is there to watch.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..geostat.outliers import screen
from ..geostat.sample import Sample
from ..progress import Progress
from .surfaces import Surface
from .variables import Variable

POOR_DIFFERENCES = 3


class Outlier(NamedTuple):
    """`neighbours` has its neighbours' values, and `gap` how far its score lies beyond theirs."""

    well: int
    variable: Variable
    neighbours: Floats
    gap: float

    @property
    def value(self) -> float:
        return self.variable.values.item(self.well)

    @property
    def around(self) -> float:
        return float(np.median(self.neighbours))

    @property
    def closest(self) -> float:
        """The neighbours' value that is most like its own."""
        return self.neighbours.item(np.abs(self.neighbours - self.value).argmin())

    @property
    def may_be_hot_spot(self) -> bool:
        return self.value > self.around and self.variable.is_concentration


@dataclass(frozen=True)
class _Scores:
    """One variable at every well, NaN without a value, and how far a stand-in may be from it."""

    variable: Variable
    scores: Floats
    limits: Floats

    def differ(self, wells: Ints, others: Ints) -> Mask:
        return np.abs(self.scores[wells] - self.scores[others]) > self.limits[wells]


@dataclass(frozen=True)
class Contrasts:
    """`outliers` has the worst first; a well can be there for several variables."""

    outliers: Sequence[Outlier] = ()
    variables: Sequence[_Scores] = ()

    def is_outlier(self, wells: Ints) -> Mask:
        return np.isin(wells, [outlier.well for outlier in self.outliers])

    def disagree(self, wells: Ints, others: Ints) -> Mask:
        """For each pair of wells of one group; the two arguments are broadcast."""
        unlike = np.zeros(np.broadcast(wells, others).shape, dtype=bool)
        for variable in self.variables:
            unlike |= variable.differ(wells, others)
        return unlike

    def poor_stand_ins(self, stand_ins: Ints) -> dict[int, Variable]:
        """The wells whose stand-ins disagree with them, each with the first variable that does."""
        wells, poor = np.flatnonzero(stand_ins >= 0), {}
        for each in reversed(self.variables):
            unlike = wells[each.differ(wells, stand_ins[wells])]
            poor.update(dict.fromkeys(unlike.tolist(), each.variable))
        return poor


def find_contrasts(surfaces: Sequence[Surface], well_count: int, progress: Progress) -> Contrasts:
    outliers: list[Outlier] = []
    variables: dict[str, _Scores] = {}
    for surface in surfaces:
        variable = surface.variable
        if variable.cutoff is not None or variable.plume is not None or variable.has_upper_limit:
            continue
        sample = _with_extremes(surface)
        found, wells = screen(sample, progress), surface.members[sample.wells]
        if variable.name not in variables:
            variables[variable.name] = _Scores(variable, *np.full((2, well_count), np.nan))
        own = variables[variable.name]
        own.scores[wells], own.limits[wells] = sample.scores, POOR_DIFFERENCES * found.typical
        outliers += [
            Outlier(int(well), variable, around, gap)
            for well, around, gap in zip(wells[found.outliers], found.around, found.gaps)
        ]
    # Within a variable the largest gap is the worst, whichever group it is in.
    names = {outlier.variable.name for outlier in outliers}
    usual = {name: np.nanmin(variables[name].limits) for name in names}
    outliers.sort(key=lambda each: -each.gap / usual[each.variable.name])
    return Contrasts(outliers, list(variables.values()))


def _with_extremes(surface: Surface) -> Sample:
    """Normal scores hide how far out a value is. This scale is like a logarithm, but signed."""
    sample = surface.sample
    if surface.model.transform != "normal-score" or not sample.values.any():
        return sample
    usual = np.median(np.abs(sample.values[sample.values != 0]))
    return replace(sample, scores=np.arcsinh(sample.values / usual))
