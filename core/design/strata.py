"""Turning strata and their shares into whole-number bounds that can be met."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..criteria.limits import Quotas
from ..errors import InputError
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..space.shapes import Shapes, contains
from .settings import USUAL_TOLERANCE, StrataSettings

NO_STRATUM = "(none)"
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Strata:
    """`stratum` is each well's index into `names`."""

    names: np.ndarray
    stratum: Ints
    tolerance: float | None
    minimum: int

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.stratum)

    def quotas(self, count: int | None, protected: Mask, progress: Progress) -> Quotas:
        """Bounds for a network of `count` wells, or an error that says why there are none."""
        fewest, most = np.zeros_like(self.sizes), self.sizes
        if self.tolerance is not None:
            if count is None:
                raise InputError(
                    "Proportional shares need a number of wells to keep.",
                    "Give one, or ask only for a minimum in each stratum.",
                )
            fewest, most = self._proportional(count, self.tolerance, progress)

        minimum = np.minimum(self.minimum, self.sizes) * (self.names != NO_STRATUM)
        held = np.bincount(self.stratum[protected], minlength=len(most))
        for needed, why in ((minimum, "its minimum is"), (held, "its protected wells number")):
            for at in np.flatnonzero(needed > most)[:1]:
                raise InputError(
                    f"The share of stratum '{self.names[at]}' allows it at most "
                    f"{counted(most[at], 'well')} of {count}, but {why} {needed[at]}.",
                    "Raise the tolerance or the number of wells to keep.",
                )
        fewest = np.maximum.reduce([fewest, minimum, held])
        if count is not None and fewest.sum() > count:
            each = (f"{least} in {name}" for name, least in zip(self.names, fewest) if least)
            raise InputError(
                f"The strata need at least {fewest.sum():,} wells ({name_some(each)}), and the "
                f"number to keep is {count:,}.",
                f"Keep at least {fewest.sum():,}, lower the minimum, or raise the tolerance.",
            )
        return Quotas(self.stratum, fewest, most)

    def _proportional(self, count: int, tolerance: float, progress: Progress) -> tuple[Ints, Ints]:
        """Where no whole numbers lie within the tolerance, a share may be rounded either way."""
        exact = count * self.sizes / self.sizes.sum()
        fewest = np.maximum(np.ceil(exact * (1 - tolerance) - _ROUNDING), 0)
        most = np.minimum(np.floor(exact * (1 + tolerance) + _ROUNDING), self.sizes)
        down, up = np.floor(exact + _ROUNDING), np.ceil(exact - _ROUNDING)
        rounded = fewest > most
        fewest[rounded], most[rounded] = down[rounded], up[rounded]
        if not fewest.sum() <= count <= most.sum():
            rounded |= (fewest > down) | (most < up)
            fewest, most = np.minimum(fewest, down), np.maximum(most, up)
        if rounded.any():
            progress.notice(
                f"Whole wells cannot meet a tolerance of {tolerance:g} exactly, so the share of "
                f"{name_some(self.names[rounded])} is rounded up or down."
            )
        return fewest.astype(int), most.astype(int)


def read_strata(
    wells: Wells, settings: StrataSettings, classes: Floats | None, progress: Progress
) -> Strata | None:
    """With bounds but no strata of their own, the classes of the values serve as strata."""
    has_bounds = settings.tolerance is not None or bool(settings.minimum)
    if settings.field:
        labels = wells.labels(settings.field)
    elif settings.polygons is not None:
        labels = _polygon_labels(wells, settings.polygons, progress)
    elif not has_bounds:
        return None
    elif classes is not None:
        labels = np.array(["" if np.isnan(at) else f"class {at:.0f}" for at in classes], object)
    else:
        raise InputError(
            "A tolerance or a minimum is given for strata, but there are no strata.",
            "Choose a stratum field or polygons, or give class cut-offs.",
        )
    blank = labels == ""
    if blank.any():
        progress.notice(
            f"In no stratum: {counted(int(blank.sum()), 'well')} ({name_some(wells.ids[blank])}). "
            "They form one of their own, with no minimum."
        )
    names, stratum = np.unique(np.where(blank, NO_STRATUM, labels), return_inverse=True)
    tolerance = settings.tolerance if has_bounds else USUAL_TOLERANCE
    strata = Strata(names, stratum, tolerance, int(settings.minimum or 0))
    small = names[(strata.sizes < strata.minimum) & (names != NO_STRATUM)]
    if len(small):
        progress.notice(f"Smaller than the minimum, and kept whole: stratum {name_some(small)}.")
    return strata


def _polygon_labels(wells: Wells, polygons: Shapes, progress: Progress) -> np.ndarray:
    labels, is_placed = np.full(len(wells), "", dtype=object), np.zeros(len(wells), dtype=bool)
    from_west = np.argsort(wells.xy[:, 0])
    x, y = np.ascontiguousarray(wells.xy[from_west].T)
    for row, shape in enumerate(polygons.geometries):
        progress.check()
        # The tiny buffer takes in a well that stands on a border.
        if shape is not None and (grown := shape.buffer(1e-6)):
            west, south, east, north = grown.bounds
            strip = slice(*x.searchsorted([west, east]))
            boxed = from_west[strip][(south <= y[strip]) & (y[strip] <= north)]
            inside = boxed[contains(grown, wells.xy[boxed])]
            if is_placed[inside].any():
                progress.notice("A well in several stratum polygons counts for the first of them.")
            labels[inside[~is_placed[inside]]] = f"polygon {row + 1}"
            is_placed[inside] = True
    if not is_placed.any():
        raise InputError(
            f"No well lies in a polygon of {polygons.table.name}.", "Check both layers' CRS."
        )
    return labels
