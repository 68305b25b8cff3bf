"""The aquifer's properties: what each means, and where its values come from."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError, counted
from ...progress import Progress
from ...tables.numbers import read_numbers
from ...tables.rules import ReadingRules
from ...tables.table import Table

# Takes points in metres and gives a value at each, or NaN.
Sampler = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Property:
    """Values lie above `low`, or at it if `reaches_low`, and at most at `high`."""

    name: str
    title: str
    unit: str
    default: float | None = None
    low: float = 0.0
    high: float = math.inf
    reaches_low: bool = False

    @property
    def label(self) -> str:
        return f"{self.title[0].upper()}{self.title[1:]} ({self.unit})"

    @property
    def rule(self) -> str:
        if self.low == -math.inf:
            return "finite"
        lower = f"{'at least' if self.reaches_low else 'above'} {self.low:g}"
        return lower if self.high == math.inf else f"{lower} and at most {self.high:g}"

    def require(self, value: float, place: str) -> None:
        if not self.allows(np.array(value, dtype=float)):
            raise InputError(
                f"The {self.title} is {value:g} {place}.",
                f"It must be {self.rule} ({self.unit}); give the value, not its logarithm.",
            )

    def allows(self, values: Floats) -> Mask:
        above = values >= self.low if self.reaches_low else values > self.low
        return np.isfinite(values) & above & (values <= self.high)


FLOW_PROPERTIES = (
    Property("conductivity", "hydraulic conductivity", "m/day"),
    Property("thickness", "aquifer thickness", "m"),
    Property("storativity", "storativity", "no unit", 0.001, high=1),
    Property("anisotropy", "north–south over east–west conductivity", "no unit", 1.0),
    Property("recharge", "recharge", "mm/year", 0.0, low=-math.inf),
)
TRANSPORT_PROPERTIES = (
    Property("porosity", "effective porosity", "fraction", 0.25, high=1),
    Property("longitudinal_dispersivity", "longitudinal dispersivity", "m", reaches_low=True),
    Property("transverse_dispersivity", "transverse dispersivity", "m", reaches_low=True),
    Property("retardation", "retardation factor", "no unit", 1.0),
)
PROPERTIES = {entry.name: entry for entry in FLOW_PROPERTIES + TRANSPORT_PROPERTIES}


@dataclass(frozen=True)
class PropertySource:
    """A raster comes first, then a field of the aquifer's polygons, then the number."""

    number: float | None = None
    field: str = ""
    raster: Sampler | None = None


@dataclass(frozen=True)
class CellLookup:
    """Each cell's centre, and the row of the aquifer's table whose polygon it lies in."""

    centres: Floats
    rows: Ints
    table: Table
    rules: ReadingRules | None

    def values(
        self, entry: Property, source: PropertySource, fallback: Floats | None, progress: Progress
    ) -> Floats:
        """Return a property in every cell. `fallback` serves where there is no default."""
        values = np.full(len(self.centres), np.nan)
        gaps = []
        for origin, offered in self._offers(entry, source, progress):
            values = np.where(np.isnan(values), offered, values)
            if np.isnan(values).any():
                gaps.append(f"{origin} has no value in {counted(np.isnan(values).sum(), 'cell')}")
        last = source.number if source.number is not None else entry.default
        if last is not None:
            entry.require(last, "as given")
        filling = last if last is not None else fallback
        if np.isnan(values).any() and filling is None:
            raise InputError(
                f"The {entry.title} is missing" + (f": {gaps[-1]}." if gaps else "."),
                f"Give it in {entry.unit}, as a number, a field of the aquifer or a raster.",
            )
        if gaps:
            if not np.isnan(values).any():
                used = f"'{source.field}'"
            else:
                used = "the default" if last is None else f"{last:g}"
            progress.notice(f"For the {entry.title}, {' and '.join(gaps)}; {used} is used there.")
        return values if filling is None else np.where(np.isnan(values), filling, values)

    def _offers(
        self, entry: Property, source: PropertySource, progress: Progress
    ) -> list[tuple[str, Floats]]:
        offers = []
        if source.raster is not None:
            sampled = np.asarray(source.raster(self.centres), dtype=float)
            if np.isnan(sampled).all():
                raise InputError(
                    f"The raster of {entry.title} has no value inside the aquifer.",
                    "Check its extent and its CRS.",
                )
            self._check(entry, sampled, lambda _: "in its raster")
            offers.append(("the raster", sampled))
        if source.field:
            read = read_numbers(self.table, source.field, progress, self.rules).values[self.rows]
            self._check(
                entry,
                read,
                lambda cell: f"in {self.table.row_name(self.rows[cell])} of the aquifer",
            )
            offers.append((f"'{source.field}'", read))
        return offers

    @staticmethod
    def _check(entry: Property, values: Floats, place: Callable[[int], str]) -> None:
        wrong = np.flatnonzero(~np.isnan(values) & ~entry.allows(values))
        if len(wrong):
            entry.require(values[wrong[0]], place(wrong[0]))
