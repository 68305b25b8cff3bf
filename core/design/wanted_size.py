"""How many wells the user wants: a number to keep, a share to cut, or a whole network."""

from __future__ import annotations

import math
from typing import Any

from .. import declare
from ..errors import InputError
from ..phrases import counted
from ..progress import Progress
from .idle import count_among_active
from .settings import DesignSettings
from .study import Study


def declare_cut_percent(label: str, when_empty: str) -> Any:
    return declare.number(
        label,
        f"The share of the wells in use to drop, such as 33 for a third. {when_empty}",
        least=0,
        below=100,
    )


def check_one_size(keep_count: int | None, cut: float | None, design: DesignSettings) -> None:
    sizes = {"KEEP_COUNT": keep_count, "CUT_PERCENT": cut, "NETWORK": design.network}
    given = [name for name, size in sizes.items() if size is not None]
    if len(given) > 1:
        raise InputError(
            f"The number of wells is set more than once, by {' and '.join(given)}.",
            "Give only one of them.",
        )


def count_after_cut(total: int, cut: float) -> int:
    """The wells to drop are rounded to the nearest whole number, and one well always stays."""
    return max(1, total - math.floor(total * cut / 100 + 0.5))


def wanted_count(
    study: Study, keep_count: int | None, cut: float | None, progress: Progress
) -> int | None:
    """The number to keep among the wells in use; None if nothing says."""
    total, most = len(study.wells), int(study.candidates.sum())
    if study.given_network is not None:
        return int(study.given_network.sum())
    if cut is None:
        return keep_count and count_among_active(study.wells, keep_count, progress)
    if 0 < cut < 1:
        progress.notice(f"The cut is {cut:g}%. For {cut:.0%}, give {100 * cut:g}.", leads=True)
    count = count_after_cut(total, cut)
    if count > most:
        progress.notice(
            f"The cut is {(total - most) / total:.0%} and not {cut:g}%, since "
            f"{counted(total - most, 'well')} of the {total:,} in use must go.",
            leads=True,
        )
    return min(count, most)
