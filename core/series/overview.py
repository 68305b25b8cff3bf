"""What a table of measurements holds, for a user who has yet to choose analytes and limits."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from .. import declare
from ..errors import InputError
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..progress import Progress
from ..quantities import DAYS_PER_YEAR, significant
from ..tables.parameter_text import written_name
from ..tables.vocabulary import rank
from .analytes import (
    IMPORTED_FIELDS,
    Analyte,
    LinkedRows,
    NoReadings,
    Readings,
    link_rows,
    read_chosen,
)
from .approach import RECENT_YEARS
from .settings import MeasurementSettings

MOST_LISTED = 1000
# The record is taken to end before this share of its readings, as a few dates can be wrong.
_LATEST_SHARE = 0.01


@dataclass(frozen=True)
class OverviewSettings(Settings):
    """All the parameters on which the names, units and figures depend."""

    wells: Wells = declare_wells(dates=True)
    measurements: MeasurementSettings = declare.part(
        MeasurementSettings, without=("analytes", "period")
    )


@dataclass(frozen=True)
class AnalyteSummary:
    """`typical` and `highest` are results as they would be written, from the dates in `span`.

    `fault` is the error with which a run that uses the analyte would stop.
    """

    name: str
    unit: str = ""
    well_count: int = 0
    typical: str = ""
    highest: str = ""
    span: str = ""
    fault: str = ""

    @property
    def is_in_all(self) -> bool:
        """Whether a run takes it up when no analyte is named."""
        return bool(self.well_count or self.fault)


def summarise_analytes(settings: OverviewSettings, progress: Progress) -> list[AnalyteSummary]:
    """Read every analyte as a job does. One that cannot be read does not hide the others."""
    linked = link_rows(settings.wells, settings.measurements, progress)
    names = linked.analytes
    if len(names) > MOST_LISTED:
        raise InputError(
            f"The field '{linked.settings.analyte_field}' holds {len(names):,} different names, "
            f"and at most {MOST_LISTED:,} can be listed.",
            "Check that it holds the analytes (ANALYTE_FIELD), or write the names as text.",
        )
    try:
        found = {analyte.name: _summary(analyte) for analyte in read_chosen(linked, "", progress)}
    except InputError:
        found = {name: _read_alone(linked, name, progress) for name in names}
        if not any(summary.well_count for summary in found.values()):
            raise
    return [found.get(name, AnalyteSummary(name)) for name in names]


def likeness_to_measurements(headings: Collection[str]) -> int:
    """How surely a table with these headings holds readings: 0 (not) to 3 (it was imported).

    >>> [likeness_to_measurements(text.split()) for text in ("name level", "well date level")]
    [0, 1]
    """

    def has(*roles: str) -> bool:
        return any(rank(heading, role) is not None for heading in headings for role in roles)

    if set(headings) >= IMPORTED_FIELDS:
        return 3
    return (has("date", "year") and has("result", "level")) * (1 + has("analyte"))


def _read_alone(linked: LinkedRows, name: str, progress: Progress) -> AnalyteSummary:
    try:
        return _summary(read_chosen(linked, written_name(name), progress.quiet())[0])
    except NoReadings:
        return AnalyteSummary(name)
    except InputError as error:
        return AnalyteSummary(name, fault=str(error))


def _summary(analyte: Analyte) -> AnalyteSummary:
    dates = np.sort(analyte.readings.dates)
    end = dates[-1 - int(np.ceil(_LATEST_SHARE * (len(dates) - 1)))]
    start = end - np.timedelta64(round(RECENT_YEARS * DAYS_PER_YEAR), "D")
    recent = analyte.readings[analyte.readings.dates >= start]
    # Non-detects come first, so that a high detection limit is not taken for a high result.
    order = np.lexsort((recent.values, recent.censoring >= 0))
    return AnalyteSummary(
        analyte.name,
        analyte.unit,
        len(np.unique(analyte.readings.wells)),
        typical=_written(recent, order[len(order) // 2]),
        highest=_written(recent, order[-1]),
        span=f"{recent.dates.min()} to {dates[-1]}",
    )


def _written(readings: Readings, at: int) -> str:
    """Without a thousands separator, which a limit must not have either."""
    side = int(readings.censoring[at])
    number = readings.limits[at] if side < 0 else readings.values[at]
    return f"{('', '>', '<')[side]}{significant(float(number), 4):.12g}"
