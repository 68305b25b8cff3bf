"""The measurements of a redesign, and what of the table it leaves out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..network.wells import Wells
from ..progress import Progress
from ..quantities import DAYS_PER_YEAR
from ..series.activity import record_end
from ..series.analytes import Analyte, LinkedRows, NoReadings, link_rows, name_wells, read_chosen
from ..series.approach import RECENT_YEARS
from ..series.settings import MeasurementSettings
from ..series.standards import is_level
from ..tables.parameter_text import written_name
from .settings import MOST_VARIABLES

_RECENT_DAYS = int(RECENT_YEARS * DAYS_PER_YEAR)
_MOST_HIGHEST = 10
_TIMES_THE_USUAL = 5


@dataclass(frozen=True)
class RecordScope:
    """`end` is the date up to which the chosen analytes run, at idle wells too.

    `unjudged` has, for each analyte that was not chosen, the layer's rows still read for it.
    """

    end: np.datetime64
    unjudged: dict[str, Ints]
    linked: LinkedRows

    def highest_unjudged(self, progress: Progress) -> tuple[dict[str, Ints], list[str]]:
        """For those that have any, the rows whose recent results dwarf the usual.

        Also the names of those that cannot be read. A fault in them stops nothing.
        """
        start = str(self.end - _RECENT_DAYS)
        lately = replace(self.linked.settings, start_date=start, end_date="")
        linked = replace(self.linked, settings=lately)
        analytes, unread = _read_readable(linked, list(self.unjudged), progress)
        found = {analyte.name: _standing_out(analyte) for analyte in analytes}
        return {name: linked.wells.rows[own] for name, own in found.items() if len(own)}, unread


def read_record(
    wells: Wells, settings: MeasurementSettings | None, progress: Progress
) -> tuple[Wells, Sequence[Analyte], RecordScope | None]:
    """The wells come back named as the measurements name them."""
    if settings is None:
        return wells, (), None
    wells = name_wells(wells, settings, progress)
    linked = link_rows(wells, settings, progress)
    analytes = read_chosen(linked, settings.analytes, progress)
    if len(analytes) > MOST_VARIABLES:
        raise InputError(
            f"The measurements hold {len(analytes):,} analytes, and the limit is {MOST_VARIABLES}.",
            "List the ones that matter under Analytes.",
        )
    end, chosen = record_end(analytes), {analyte.name for analyte in analytes}
    is_recent = (linked.places >= 0) & (linked.dates > end - _RECENT_DAYS)
    codes, rows = linked.codes[is_recent], wells.rows[linked.places[is_recent]]
    others = (code for code in np.unique(codes) if linked.names[code] not in {*chosen, ""})
    unjudged = {linked.names[code]: np.unique(rows[codes == code]) for code in others}
    return wells, analytes, RecordScope(end, unjudged, linked)


def _read_readable(
    linked: LinkedRows, names: list[str], progress: Progress
) -> tuple[list[Analyte], list[str]]:
    """Each reading passes over the whole table, so the names are halved only on a fault."""
    try:
        return list(read_chosen(linked, "; ".join(map(written_name, names)), progress.quiet())), []
    except InputError as error:
        if len(names) == 1:
            if isinstance(error, NoReadings):
                return [], []
            progress.notice(f"The dropped wells are not checked for high {names[0]}. {error}")
            return [], names
    half = len(names) // 2
    first, second = (_read_readable(linked, own, progress) for own in (names[:half], names[half:]))
    return first[0] + second[0], first[1] + second[1]


def _standing_out(analyte: Analyte) -> Ints:
    """Only detections count, but against the usual size of all results."""
    detected = analyte.readings[analyte.readings.censoring >= 0]
    if not len(detected.wells) or is_level(analyte):
        return np.empty(0, dtype=int)
    values = np.nan_to_num(replace(analyte, readings=detected).values, nan=-np.inf)
    highest = np.argsort(-values, kind="stable")[:_MOST_HIGHEST]
    return highest[values[highest] > _TIMES_THE_USUAL * np.nanmedian(np.abs(analyte.values))]
