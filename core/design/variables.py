"""What is to be mapped: one field, several analytes, or the classes of a value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geostat.floor import looks_like_concentration
from ..geostat.sample import read_error_sd
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..plume.evidence import PlumeReadings
from ..progress import Progress
from ..series.analytes import Analyte
from ..tables.units import conversion_factor
from .settings import DesignSettings


@dataclass(frozen=True)
class Variable:
    """One value for each well, NaN where it has none. With weight 0 it is only predicted.

    It has a `plume` if the criterion is to judge it as one.
    """

    name: str
    values: Floats
    weight: float = 1.0
    unit: str = ""
    error_sd: Floats | None = None
    cutoff: float | None = None
    plume: PlumeReadings | None = None
    has_upper_limit: bool = False

    def values_for(self, transform: str) -> Floats:
        """The values to krige. None of a plume's is so low that its logarithm would be noise."""
        if self.plume is None or transform != "log":
            return self.values
        return np.maximum(self.values, self.plume.floor)

    @property
    def is_skewed(self) -> bool:
        return looks_like_concentration(self.values)

    @property
    def is_concentration(self) -> bool:
        """By its unit, or by the look of its values."""
        has_unit = any(conversion_factor(self.unit, unit) for unit in ("g/l", "bq/l"))
        return self.plume is not None or has_unit or self.is_skewed

    @property
    def cannot_be_negative(self) -> bool:
        """A level can lie below its datum. Radioactivity reads below zero only by noise."""
        return self.is_concentration or not (self.values < 0).any()


def choose_variables(
    wells: Wells, settings: DesignSettings, analytes: Sequence[Analyte], progress: Progress
) -> list[Variable]:
    """The value field if there is one, else the analytes. The first fills the `pred` field."""
    error_sd = read_error_sd(wells, settings.error_field, progress)
    if settings.value_field:
        values = wells.numbers(settings.value_field, progress)
        variables = [Variable(settings.value_field, values, error_sd=error_sd)]
        if len(analytes) > 1:
            progress.notice(
                f"Only '{settings.value_field}' is mapped. To map every analyte of the "
                "measurements, clear the value field."
            )
    else:
        if error_sd is not None and len(analytes) > 1:
            raise InputError(
                "One field of measurement errors cannot serve several analytes.",
                "Clear it, or choose one analyte.",
            )
        variables = [Variable(a.name, a.values, a.weight, a.unit, error_sd) for a in analytes]
    for variable in variables:
        missing = wells.ids[np.isnan(variable.values)]
        if len(missing):
            progress.notice(
                f"Without a value for {variable.name}, and still candidates: "
                f"{counted(len(missing), 'well')} ({name_some(missing)})."
            )
    if settings.class_cutoffs:
        return _with_indicators(variables, settings.class_cutoffs)
    return variables


def classes_of(variables: Sequence[Variable]) -> Floats | None:
    """Each well's class, from 1 for the lowest; NaN without a value. None without cut-offs."""
    indicators = [variable.values for variable in variables if variable.cutoff is not None]
    return 1 + np.sum(indicators, axis=0) if indicators else None


def _with_indicators(variables: list[Variable], cutoffs: Sequence[float]) -> list[Variable]:
    if len(variables) > 1:
        raise InputError("Class cut-offs serve only one variable.", "Choose one analyte.")
    (plain,) = variables
    variables = [Variable(plain.name, plain.values, 0.0, plain.unit, plain.error_sd)]
    known = plain.values[np.isfinite(plain.values)]
    for cutoff in cutoffs:
        if len(known) and not known.min() <= cutoff < known.max():
            raise InputError(
                f"All values of {plain.name} lie on one side of the cut-off {cutoff:g}.",
                f"Choose cut-offs from {known.min():g} to below {known.max():g}.",
            )
        above = np.where(np.isnan(plain.values), np.nan, plain.values > cutoff)
        variables.append(Variable(f"{plain.name} > {cutoff:.10g}", above, cutoff=cutoff))
    return variables
