"""The measurements of a redesign, and what of the table it leaves out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..network.wells import Wells
from ..progress import Progress
from ..quantities import DAYS_PER_YEAR
from ..series.activity import record_end
from ..series.analytes import Analyte, link_rows, name_wells, read_chosen
from ..series.approach import RECENT_YEARS
from ..series.settings import MeasurementSettings
from .settings import MOST_VARIABLES


@dataclass(frozen=True)
class RecordScope:
    """`end` is the date up to which the chosen analytes run, at idle wells too.

    `unjudged` has, for each analyte that was not chosen, the layer's rows still read for it.
    """

    end: np.datetime64
    unjudged: dict[str, Ints]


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
    is_recent = (linked.places >= 0) & (linked.dates > end - int(RECENT_YEARS * DAYS_PER_YEAR))
    codes, rows = linked.codes[is_recent], wells.rows[linked.places[is_recent]]
    others = (code for code in np.unique(codes) if linked.names[code] not in {*chosen, ""})
    unjudged = {linked.names[code]: np.unique(rows[codes == code]) for code in others}
    return wells, analytes, RecordScope(end, unjudged)
