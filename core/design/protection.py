"""The wells whose fate is settled before the search: to be kept, or to go."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Mask
from ..errors import InputError
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from .groups import Group


def protected_by_user(wells: Wells, must_keep: Mask | None, progress: Progress) -> Mask:
    """`must_keep` has an entry for each row of the layer; the result, for each well."""
    if must_keep is None:
        return np.zeros(len(wells), dtype=bool)
    lost = wells.unlocated_ids[np.delete(must_keep, (wells.whole or wells).rows)]
    if len(lost):
        raise InputError(
            f"A protected well has no location, so it cannot be part of the network: "
            f"{name_some(lost)}.",
            "Give it a location, or leave it out of the wells to protect.",
        )
    if not must_keep.any():
        progress.notice("The expression for protected wells matches no well.")
    return must_keep[wells.rows]


def excluded_by_user(wells: Wells, must_drop: Mask | None, progress: Progress) -> Mask:
    """As `protected_by_user`. A well that is idle or has no location is not kept in any case."""
    if must_drop is None:
        return np.zeros(len(wells), dtype=bool)
    outside = np.delete(wells.row_ids, wells.rows)[np.delete(must_drop, wells.rows)]
    if len(outside):
        progress.notice(
            "These wells must go, but are idle or have no location, so they are no part of the "
            f"cut or the saving: {name_some(outside)}."
        )
    if not must_drop.any():
        progress.notice("The expression for the wells that must go matches no well.", leads=True)
    return must_drop[wells.rows]


def check_orders(
    wells: Wells, must_keep: Mask | None, must_drop: Mask | None, network: Mask | None
) -> None:
    """Refuse orders that contradict each other. Each has an entry for each row of the layer."""
    left_out = None if network is None else ~network
    for first, second, fault in (
        (must_keep, must_drop, "are both never to be dropped (MUST_KEEP) and to go (MUST_DROP)"),
        (must_keep, left_out, "are never to be dropped (MUST_KEEP), but not in the given NETWORK"),
        (must_drop, network, "must go (MUST_DROP), but are in the given NETWORK"),
    ):
        if first is not None and second is not None and (first & second).any():
            raise InputError(
                f"These wells {fault}: {name_some(wells.row_ids[first & second])}.",
                "Change one of the two, so that they agree on each well.",
            )
    if network is None:
        return
    if not network.any():
        raise InputError("The given NETWORK matches no well.", "Correct it, or clear it.")
    lost = wells.unlocated_ids[np.delete(network, wells.rows)]
    if len(lost):
        raise InputError(
            f"A well of the given NETWORK has no location: {name_some(lost)}.",
            "Give it a location, or leave it out.",
        )


def protection_reasons(
    by_user: Mask, flagged: Mask | None, unfitted: Sequence[Group], progress: Progress
) -> np.ndarray:
    """Return why each well is protected; "" where it is not."""
    reasons = np.full(len(by_user), "", dtype=object)
    for group in unfitted:
        reasons[group.members] = "Kept: its group is too small or too uniform to map"
        progress.notice(
            f"{group.name} is kept whole ({counted(len(group.members), 'well')}), and counts "
            "toward the number to keep."
        )
    if flagged is not None:
        reasons[flagged] = "Protected: it breaks a standard or is heading for one"
    reasons[by_user] = "Protected: it must be kept"
    return reasons
