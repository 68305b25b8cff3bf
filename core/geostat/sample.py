"""The wells that have a value, on the scale that is kriged."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..network.screens import ScreenSettings, kriging_places, read_screens
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..space.levels import thickness
from .local_kriging import Kriging, kriging_from
from .model import Model
from .transforms import Names, Scale, fit_scale


@dataclass(frozen=True)
class Sample:
    """`wells` holds each entry's number among all wells, with or without a value."""

    wells: Ints
    xy: Floats
    values: Floats
    scores: Floats
    error_variance: Floats
    scale: Scale

    def __len__(self) -> int:
        return len(self.wells)

    @property
    def extent(self) -> float:
        """The diagonal of the box around the wells, in plan."""
        return float(np.hypot(*np.ptp(self.xy[:, :2], axis=0)))

    @property
    def thickness(self) -> float:
        return thickness(self.xy)

    def subset(self, chosen: Mask | Ints) -> Sample:
        columns = (self.wells, self.xy, self.values, self.scores, self.error_variance)
        wells, xy, values, scores, error_variance = (column[chosen] for column in columns)
        return Sample(wells, xy, values, scores, error_variance, self.scale)

    def system(self, model: Model, progress: Progress, on_average: bool = False) -> Kriging:
        return kriging_from(model, self.xy, self.error_variance, progress, on_average)

    def without_repeats(self) -> Sample:
        """Count a value once where it is repeated at one location.

        Copied rows and shared detection limits would otherwise pass for proof of no nugget.
        """
        rows = np.column_stack([self.xy, self.scores])
        return self.subset(np.sort(np.unique(rows, axis=0, return_index=True)[1]))


class Measured(NamedTuple):
    """Every well, with NaN for no value: the arguments that fitting and sampling share."""

    xy: Floats
    values: Floats
    names: Names
    error_sd: Floats | None


def take_sample(
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    transform: str,
    cutoff: float | None = None,
) -> Sample:
    """Transform the values, and leave out the wells that have none."""
    scale = fit_scale(transform, cutoff, values, names)
    error_variance = scale.error_variance(values, error_sd)
    everything = Sample(
        np.arange(len(xy)), xy, values, scale.forward(values), error_variance, scale
    )
    return everything.subset(np.isfinite(values))


def model_sample(
    model: Model, xy: Floats, values: Floats, names: Names, error_sd: Floats | None
) -> Sample:
    """Return the sample on a model's own scale."""
    return take_sample(xy, values, names, error_sd, model.transform, model.cutoff)


def read_measured(
    wells: Wells,
    value_field: str,
    error_field: str,
    progress: Progress,
    screens: ScreenSettings | None = None,
) -> Measured:
    values = read_values(wells, value_field, progress)
    xy = kriging_places(wells, read_screens(wells, screens or ScreenSettings(), progress))
    return Measured(xy, values, wells.ids, read_error_sd(wells, error_field, progress))


def read_values(wells: Wells, field: str, progress: Progress) -> Floats:
    """Read the values of a job that has no use for a well without one."""
    values = wells.numbers(field, progress)
    missing = wells.ids[np.isnan(values)]
    if len(missing) == len(wells):
        raise InputError(
            f"No well has a number in '{field}'.", "Choose the field that holds the measurements."
        )
    if len(missing):
        progress.notice(
            f"Not used for having no value in '{field}': {counted(len(missing), 'well')} "
            f"({name_some(missing)})."
        )
    return values


def read_error_sd(wells: Wells, field: str | None, progress: Progress) -> Floats | None:
    """Read each well's measurement error, a standard deviation. Gaps get the median."""
    if not field:
        return None
    error_sd = wells.numbers(field, progress)
    missing = np.isnan(error_sd)
    if missing.all():
        raise InputError(
            f"No well has a measurement error in '{field}'.", "Choose another field, or none."
        )
    if (error_sd < 0).any():
        raise InputError(
            f"The measurement error in '{field}' is negative for "
            f"{name_some(wells.ids[error_sd < 0])}.",
            "Give it as a standard deviation, in the unit of the values.",
        )
    typical = float(np.median(error_sd[~missing]))
    if missing.any():
        progress.notice(
            f"The median measurement error, {typical:g}, stands in for "
            f"{counted(int(missing.sum()), 'well')} without one ({name_some(wells.ids[missing])})."
        )
    return np.where(missing, typical, error_sd)
