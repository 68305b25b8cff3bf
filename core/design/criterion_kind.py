"""Everything that depends on the user's choice of criterion."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..criteria.base import Criterion
from ..criteria.terms import Term
from ..errors import InputError
from ..progress import Progress

if TYPE_CHECKING:
    from .study import Study


@dataclass(frozen=True)
class CriterionKind:
    """The functions get the study before it has any terms.

    `build` pools the groups and variables into the term that reports call `title`.
    `further_terms` are weighed beside it, and `protects` gives, by well, why it must stay.
    """

    name: str
    title: str
    help: str
    build: Callable[[Study, Progress], Criterion]
    further_terms: Callable[[Study, Progress], list[Term]] = lambda study, progress: []
    protects: Callable[[Study], dict[int, str]] = lambda study: {}
    is_plume: Callable[[bool], bool] = lambda has_upper_standard: False  # For each variable.
    settles_on: Callable[[bool], str] | None = None  # Another's name, by whether there is a plume.
    unit: str = ""  # By default, the square of the kriged values' unit.
    reads_values: bool = False  # The choice depends on the values, not only on their variogram.
    annealing_share: float = 1.0  # Less where each step is slow.
    judges_series: bool = False  # It needs measurements, and no variogram.
    is_mean_variance: bool = False  # It is the figure by which every run states its loss.
    works_in_tiles: bool = False  # All its criteria have `in_tiles`.
    spare_wells: int = 0  # In each group, beyond those that the trend takes.
    most_wells: int | None = None  # In one group.
    warning: str = ""
    why_kept: str = ""  # By default, the distance to the next kept well.
    why_dropped: str = ""  # By default, how well the kept wells predict it.

    def check(self, group_sizes: Sequence[int], progress: Progress) -> None:
        """Warn of the criterion's known faults, and refuse a network too large for it."""
        if self.warning:
            progress.notice(f"The criterion '{self.name}' {self.warning}")
        if self.most_wells is not None and max(group_sizes) > self.most_wells:
            raise InputError(
                f"The criterion '{self.name}' takes at most {self.most_wells:,} wells in one "
                f"group, and there are {max(group_sizes):,}.",
                "Use 'map', or split the network with a group field.",
            )
