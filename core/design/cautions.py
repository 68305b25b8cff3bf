"""Warnings about the dropped wells, which a small rise in the map's error would hide."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Mask
from ..geostat.floor import credible_floor
from ..phrases import counted, name_some
from ..progress import Progress
from ..series.analytes import Analyte
from ..series.standards import Concerns
from .variables import Variable

if TYPE_CHECKING:
    from .study import Study

_HIGHEST = 3
_TIMES_THE_MEDIAN = 5


def warn_of_dropped(
    ids: np.ndarray,
    kept: Mask,
    concerns: Concerns | None,
    measured: Sequence[Variable | Analyte],
    progress: Progress,
    leads: bool = True,
) -> None:
    """Kriging variance is blind to values, and wells stand densest where a plume is.

    `leads` is False where the criterion has weighed the wells of concern and can spare some.
    """
    if concerns is not None and (concerns.flagged & ~kept).any():
        dropped = ids[concerns.flagged & ~kept]
        progress.notice(
            f"Dropped although they break a standard or are heading for one: "
            f"{counted(len(dropped), 'well')} ({name_some(dropped)}). Review them, or have such "
            "wells protected (PROTECT_FLAGGED).",
            leads=leads,
        )
    findings = []
    for each in measured:
        highest = outstanding(each.values)
        dropped = ids[highest[~kept[highest]]]
        if len(dropped):
            findings.append(
                f"{len(dropped)} of the {_HIGHEST} wells with the highest {each.name} "
                f"({name_some(dropped)})"
            )
    if findings:
        progress.notice(
            f"Dropped: {'; '.join(findings)}. The map's error says little about such wells. On a "
            "contaminated site, use 'Reduce network' with the standard or the criterion 'plume'.",
            leads=True,
        )


def warn_of_roles(study: Study, kept: Mask, progress: Progress) -> None:
    """Say when the wells that have priority could not all be kept."""
    ids, judged = study.wells.ids, [variable.plume for variable in study.variables]
    highest, sentinels = np.zeros((2, len(kept)), dtype=bool)
    for roles in study.roles:
        highest |= roles.is_highest & any(plume is roles.plume for plume in judged)
        sentinels |= roles.is_sentinel
    ordered = study.excluded if study.given_network is None else ~kept
    if (highest & ordered).any():
        progress.notice(
            "Some of the wells with the highest readings are dropped by your own choice: "
            f"{name_some(ids[highest & ordered])}. The plume's source may go unwatched.",
            leads=True,
        )
    highest, sentinels = highest & ~ordered, sentinels & ~ordered
    if (highest & ~kept).any():
        progress.notice(
            f"The number to keep or the other constraints leave no room for some of the highest "
            f"wells: {name_some(ids[highest & ~kept])}. Keep more, or protect them (MUST_KEEP).",
            leads=True,
        )
    if study.settings.protect_flagged and (sentinels & ~kept).any():
        needed = int(np.sum(study.protected | highest | sentinels))
        progress.notice(
            f"Protecting the wells of concern leaves room for only {np.sum(sentinels & kept):,} of "
            f"the {counted(int(sentinels.sum()), 'sentinel')}, the clean wells that show where the "
            f"plume ends. Keep at least {needed:,} wells, or clear PROTECT_FLAGGED.",
            leads=True,
        )


def outstanding(values: np.ndarray) -> np.ndarray:
    """The wells with the highest values, if those dwarf the rest as concentrations can."""
    known = np.flatnonzero(np.isfinite(values))
    highest = known[np.argsort(-values[known], kind="stable")[:_HIGHEST]]
    is_amount = len(known) > _HIGHEST and np.isfinite(credible_floor(values))
    if is_amount and values[highest[0]] > _TIMES_THE_MEDIAN * abs(np.median(values[known])):
        return highest
    return highest[:0]
