"""What the user asks of a network: its size, and the wells to pin or drop."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Mask
from ..design.study import Study
from ..errors import InputError
from ..phrases import counted, name_some

PINNED = "Protected: you pinned it"


@dataclass(frozen=True, eq=False)
class Wishes:
    """The masks have an entry for each well in use. They add to the run's own rules."""

    count: int
    pinned: Mask
    dropped: Mask

    @property
    def key(self) -> tuple[int, bytes, bytes]:
        return self.count, self.pinned.tobytes(), self.dropped.tobytes()

    def applied_to(self, study: Study) -> Study:
        protection = np.where(self.pinned, PINNED, study.protection)
        return replace(study, protection=protection, excluded=study.excluded | self.dropped)


@dataclass(frozen=True, eq=False)
class Scenario:
    """A network that meets the wishes. `counts` are the sizes that its pins and drops allow.

    It `is_settled` once no search from scratch is going to be tried against it.
    """

    wishes: Wishes
    kept: Mask
    counts: range
    is_settled: bool


def with_count(count: int, study: Study, wishes: Wishes) -> Wishes:
    return replace(wishes, count=count)


def with_pins(wells: Mask, study: Study, wishes: Wishes) -> Wishes:
    if (wells & study.excluded).any():
        raise InputError(
            f"By the run's own rule, {_names(study, wells & study.excluded)} must go.",
            "To keep it, repeat the run with other 'Wells that must go'.",
        )
    pinned = wishes.pinned | (wells & ~study.protected)
    held = int(np.sum(pinned | study.protected))
    if held > wishes.count:
        raise InputError(
            f"That would hold {held:,} wells in place, and the network has {wishes.count:,}.",
            "Raise the number of wells first, or pin fewer.",
        )
    return Wishes(wishes.count, pinned, wishes.dropped & ~wells)


def with_drops(wells: Mask, study: Study, wishes: Wishes) -> Wishes:
    protected = wells & study.protected
    if protected.any():
        why = study.protection[protected][0].partition(": ")[2]
        raise InputError(
            f"The run protects {_names(study, protected)} ({why}).",
            "Select other wells, or repeat the run with other rules.",
        )
    dropped = wishes.dropped | (wells & ~study.excluded)
    left = int(np.sum(~dropped & ~study.excluded))
    if left < wishes.count:
        raise InputError(
            f"That would leave {counted(left, 'well')} for a network of {wishes.count:,}.",
            "Lower the number of wells first, or drop fewer.",
        )
    return Wishes(wishes.count, wishes.pinned & ~wells, dropped)


def with_releases(wells: Mask, study: Study, wishes: Wishes) -> Wishes:
    if not (wells & (wishes.pinned | wishes.dropped)).any():
        raise InputError(
            "You have not pinned or dropped any of these wells.",
            "The run's own rules change only when it is repeated.",
        )
    return Wishes(wishes.count, wishes.pinned & ~wells, wishes.dropped & ~wells)


def _names(study: Study, wells: Mask) -> str:
    return name_some(study.settings.naming.labels(study.wells)[wells])
