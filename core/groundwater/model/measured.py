"""Measured heads, and how far the model is from them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product as every_pair
from typing import Any

import numpy as np

from ... import declare
from ...arrays import Columns, Floats, Mask
from ...checks import Check
from ...errors import InputError
from ...network.amounts import well_amounts
from ...network.wells import Wells
from ...parameters import Settings
from ...phrases import counted, name_some
from ...progress import Progress
from ...series.analytes import Analyte, name_wells, read_analytes
from ...series.settings import MeasurementSettings
from .aquifer import Aquifer
from .mesh import Mesh

_FIT_SHARE = 0.05  # of the range of the heads
_CLOSE_ENOUGH = 0.05  # m
_FOOT = 0.3048


@dataclass(frozen=True)
class HeadSettings(Settings):
    """The heads measured at the wells, as a field or as a record."""

    value_field: str = declare.field(
        "Measured head (m)",
        "The water level at each well, above the same datum as the fixed heads. It may be empty "
        "at some. The model is compared with it.",
    )
    error_field: str = declare.field(
        "Error of each measured head (m)",
        "A standard deviation that repeated readings do not lower, such as that of the survey.",
    )
    measurements: MeasurementSettings | None = declare.part(
        MeasurementSettings, optional=True, without=("period",)
    )

    @property
    def is_given(self) -> bool:
        return bool(self.value_field) or self.measurements is not None


def declare_heads(window: bool = True) -> Any:
    """A job whose own START_DATE means something else does without the record's `window`."""
    without = ("period",) if window else ("period", "start_date", "end_date")
    record = declare.part(MeasurementSettings, optional=True, without=without)
    return declare.part(HeadSettings, measurements=record)


@dataclass(frozen=True)
class MeasuredHeads:
    """`values` is NaN at a well without a head. `record` holds the readings over time, if any."""

    wells: Wells
    values: Floats
    errors: Floats
    record: Analyte | None


def read_heads(wells: Wells, settings: HeadSettings, progress: Progress) -> MeasuredHeads | None:
    """A field comes first; without one, a well's head is the median of its record."""
    if not settings.is_given:
        if settings.error_field:
            progress.notice(f"'{settings.error_field}' has no effect without measured heads.")
        return None
    record = None
    if settings.measurements is not None:
        wells = name_wells(wells, settings.measurements, progress)
        record = _read_record(wells, settings.measurements, progress)
    if settings.value_field or record is None:
        values = wells.numbers(settings.value_field, progress)
    else:
        values = record.values
    is_empty = np.isnan(values)
    if is_empty.all():
        raise InputError(
            f"'{settings.value_field}' gives no head at any well.",
            "Choose the field with the measured water levels, or clear it.",
        )
    if is_empty.any():
        progress.notice(
            f"Not compared with the model, for having no measured head: "
            f"{counted(is_empty.sum(), 'well')} ({name_some(wells.ids[is_empty])})."
        )
    errors = well_amounts(wells, settings.error_field, 0, "error", progress)
    return MeasuredHeads(wells, values, errors, record)


def _read_record(wells: Wells, settings: MeasurementSettings, progress: Progress) -> Analyte:
    record, *others = read_analytes(wells, settings, progress.part(0, 0))
    if others:
        names = name_some(each.name for each in (record, *others))
        raise InputError(
            f"The measurements hold several analytes ({names}), and only the head is needed.",
            "Name it in ANALYTES.",
        )
    if record.unit.casefold().startswith(("ft", "feet", "foot")):
        progress.notice(f"The measured heads are converted from {record.unit} to metres.")
        readings = replace(record.readings, values=_FOOT * record.readings.values)
        return replace(record, unit="m", readings=readings)
    return record


@dataclass(frozen=True)
class HeadMisfit:
    """`modelled` is the model's head at each well. A misfit above `limit` is a poor fit."""

    measured: MeasuredHeads
    modelled: Floats
    limit: float
    cell_size: float

    @property
    def residuals(self) -> Floats:
        """Measured less modelled; NaN at a well without a head."""
        return self.measured.values - self.modelled

    @property
    def is_known(self) -> Mask:
        return ~np.isnan(self.measured.values)

    @property
    def root_mean_square(self) -> float:
        return float(np.sqrt(np.nanmean(self.residuals**2)))

    @property
    def columns(self) -> Columns:
        return {"misfit_m": self.measured.wells.per_row(self.residuals)}

    @property
    def check(self) -> Check:
        mean, worst = np.nanmean(self.residuals), np.nanargmax(np.abs(self.residuals))
        finding = (
            f"At {counted(self.is_known.sum(), 'well')} it is {self.root_mean_square:,.2f} m off "
            f"(root mean square): {abs(mean):,.2f} m too {'low' if mean > 0 else 'high'} on "
            f"average, and {abs(self.residuals[worst]):,.2f} m off at "
            f"{self.measured.wells.ids[worst]}. Above {self.limit:,.2f} m, check that the values "
            "are elevations in metres, and then the fixed heads, conductivity and recharge. "
            f"The misfit also changes with CELL_SIZE, here {self.cell_size:,g} m, whose default "
            "differs between algorithms."
        )
        return Check(
            "The model fits the measured heads", self.root_mean_square <= self.limit, finding
        )


def head_misfit(aquifer: Aquifer, heads: Floats, measured: MeasuredHeads) -> HeadMisfit:
    wells, values = measured.wells, measured.values
    cells = aquifer.cells_of(wells.xy, wells.ids, "well")
    modelled = _interpolated(aquifer.mesh, heads, wells.xy, cells)
    span = max(np.nanmax(each) - np.nanmin(each) for each in (values, aquifer.fixed_head))
    survey = np.sqrt(np.mean(measured.errors[~np.isnan(values)] ** 2))
    limit = float(max(_FIT_SHARE * span, 2 * survey, _CLOSE_ENOUGH))
    return HeadMisfit(measured, modelled, limit, aquifer.mesh.cell_size)


def _interpolated(mesh: Mesh, heads: Floats, xy: Floats, cells: np.ndarray) -> Floats:
    """Bilinear between the centres of those cells around each point that exist."""
    offsets = ((xy - mesh.centres[cells]) / mesh.cell_size * [1, -1]).clip(-0.5, 0.5)
    total, weight = np.zeros((2, len(xy)))
    for corner in every_pair((0, 1), repeat=2):
        others = mesh.cell_at(mesh.positions[cells] + np.sign(offsets).astype(int) * corner)
        share = np.where(corner, np.abs(offsets), 1 - np.abs(offsets)).prod(axis=1) * (others >= 0)
        total += share * heads[others]
        weight += share
    return total / weight
