"""Setting aside the wells that a record shows to be out of use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from .. import declare
from ..arrays import Mask
from ..errors import InputError
from ..geostat.choice import FEWEST_WELLS
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..series.activity import NEVER_SAMPLED, at_wells, idle_reasons, record_end
from ..series.analytes import Analyte

Result = TypeVar("Result")


def declare_idle_candidates() -> Any:
    return declare.flag(
        "Idle wells are candidates",
        "Wells that the measurements show as never sampled or ended can then be kept, and count "
        "as part of today's network. Otherwise they rank last.",
        topic="Record",
    )


def set_idle_aside(
    wells: Wells,
    analytes: Sequence[Analyte],
    protected: Mask,
    has_value: Mask,
    progress: Progress,
) -> tuple[Wells, Sequence[Analyte]]:
    """Return the active wells and their records.

    A protected well stays. So does one with no record that `has_value` in a field of its own.
    """
    reasons = idle_reasons(analytes)
    reasons[has_value & (reasons == NEVER_SAMPLED)] = ""
    revived = protected & (reasons != "")
    if revived.any():
        progress.notice(
            f"Idle, but protected, and so counted as active: {name_some(wells.ids[revived])}."
        )
    reasons[revived] = ""
    is_active, never = reasons == "", int(np.sum(reasons == NEVER_SAMPLED))
    if is_active.all():
        return wells, analytes
    active, ended = int(is_active.sum()), int(np.sum(~is_active)) - never
    kinds = {"with no reading among the analytes and dates used": never, "ended": ended}
    counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    found = f"{counts}; {name_some(wells.ids[~is_active])}"
    if active < FEWEST_WELLS:
        progress.notice(
            f"Only {counted(active, 'well')} can be shown to be in use, which is too few to "
            f"redesign, so the idle ones are candidates too ({found}). The saving is overstated.",
            leads=True,
        )
        return wells, analytes
    progress.notice(
        f"The record runs to about {record_end(analytes)}, and {active:,} of the {len(wells):,} "
        f"wells are in use. The others are idle ({found}). They rank last and are no part of "
        "the baseline or the saving, unless you protect them or, where it is offered, make them "
        "candidates (IDLE_CANDIDATES)."
    )
    remaining = at_wells(analytes, is_active)
    lost = {analyte.name for analyte in analytes} - {analyte.name for analyte in remaining}
    if lost:
        progress.notice(f"Read only at idle wells, and so left out: {name_some(sorted(lost))}.")
    return wells.without_idle(reasons), remaining


def count_among_active(wells: Wells, count: int, progress: Progress) -> int:
    """A number to keep that was reckoned on all wells may be more than are in use."""
    if count > len(wells):
        progress.notice(
            f"The number to keep, {count:,}, is more than the {counted(len(wells), 'well')} in "
            f"use, so those are all kept and no well is cut. To cut the programme, keep fewer "
            f"than {len(wells):,}.",
            leads=True,
        )
    return min(count, len(wells))


def retry_with_idle(
    refusal: InputError, wells: Wells, run_with_idle: Callable[[], Result], progress: Progress
) -> Result:
    """A count, spacing or budget that the wells in use cannot meet may be met with idle ones."""
    if not len(wells.idle_rows):
        raise refusal
    try:
        result = run_with_idle()
    except InputError:
        raise refusal from None
    progress.notice(
        "The wells in use cannot meet the request, so the idle wells are candidates after all, "
        f"and the saving is overstated. {refusal.cause} {refusal.remedy}",
        leads=True,
    )
    return result
