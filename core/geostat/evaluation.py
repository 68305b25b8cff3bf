"""Saying how kriging variances were evaluated, where that was not from all the wells at once."""

from __future__ import annotations

from dataclasses import dataclass

from ..percentages import percent
from ..progress import Progress
from .settling import Settling


@dataclass(frozen=True)
class Evaluation:
    """The default is one system for all the wells.

    `unsettled` is the gain of the widest neighbourhoods, where the user must be told of it.
    """

    settling: Settling | None = None
    unsettled: float = 0.0

    @property
    def is_local(self) -> bool:
        return self.settling is not None

    def joined(self, *others: Evaluation) -> Evaluation:
        """What holds for the figures of all."""
        every = (self, *others)
        loosest = max((each.settling for each in every if each.settling), default=None)
        return Evaluation(loosest, max(each.unsettled for each in every))

    @property
    def sentences(self) -> list[str]:
        if self.settling is None:
            return []
        method = (
            "The variances come from local neighbourhoods, with the trend of all the wells. The "
            f"neighbourhoods were widened {self.settling.wording}."
        )
        return [method, self.shortfall] if self.unsettled else [method]

    @property
    def shortfall(self) -> str:
        return (
            "This variogram is too smooth for local kriging, or the wells are too dense: the outer "
            "wells of the neighbourhoods still lower the variance by "
            f"{percent(self.unsettled / (1 + self.unsettled))}. The stated errors hold for these "
            "maps, but kriging from all the wells at once would give smaller ones."
        )

    def tell(self, progress: Progress) -> None:
        for sentence in self.sentences:
            progress.notice(sentence)
