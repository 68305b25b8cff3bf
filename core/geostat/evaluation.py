"""Saying how kriging variances were evaluated, where that was not from all the wells at once."""

from __future__ import annotations

from dataclasses import dataclass

from ..progress import Progress
from .local_kriging import Kriging, LocalKriging, unsettled_notice


@dataclass(frozen=True)
class Evaluation:
    """The default is one system for all the wells. `LocalKriging` explains the other two fields."""

    is_local: bool = False
    on_average: bool = False
    unsettled: float = 0.0

    @classmethod
    def of(cls, *systems: Kriging) -> Evaluation:
        """Ask once the systems have kriged."""
        local = (system for system in systems if isinstance(system, LocalKriging))
        return cls().joined(*(cls(True, each.on_average, each.unsettled) for each in local))

    def joined(self, *others: Evaluation) -> Evaluation:
        """What holds for the figures of all."""
        every = (self, *others)
        return Evaluation(
            any(each.is_local for each in every),
            any(each.on_average for each in every),
            max(each.unsettled for each in every),
        )

    @property
    def sentences(self) -> list[str]:
        if not self.is_local:
            return []
        settled = "their mean in each tile of the map" if self.on_average else "them"
        method = (
            "The variances come from local neighbourhoods, widened until the outer wells no longer "
            f"change {settled}, with the trend of all the wells."
        )
        return [method, unsettled_notice(self.unsettled)] if self.unsettled else [method]

    def tell(self, progress: Progress) -> None:
        for sentence in self.sentences:
            progress.notice(sentence)
