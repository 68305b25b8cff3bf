"""The one abstraction that the search knows.

A `Criterion` scores a subset of wells, given as a mask; lower is better. It never changes, so
searches can share it. `track` gives its `Moves`: the fast tables for one subset, which follow
the search from move to move.

A constraint is a criterion too: its value is how far a subset is from being allowed, and is zero
when it is.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from ..arrays import Floats, Ints, Mask
from ..progress import Progress

# Changes this small, relative to the value, are ties. Ties go to the first well, so that rounding
# (after shifting the coordinates, say) does not decide between two wells of one nest.
TIE = 1e-9


class Moves(ABC):
    """The value of the current subset, and the change that each move would make to it.

    Tables are new arrays that the caller may overwrite. A move that would leave the criterion
    undefined has an infinite change. Entries for impossible moves (adding a kept well, say) are
    ignored and may hold anything, NaN included.
    """

    value: float

    @abstractmethod
    def removals(self) -> Floats:
        """The change from dropping each well; one entry for every well."""

    @abstractmethod
    def additions(self) -> Floats:
        """The change from adding each well; one entry for every well."""

    @abstractmethod
    def swaps(self, leaving: Ints) -> Floats:
        """The change from replacing each kept well of `leaving` (rows) by any well (columns)."""

    @abstractmethod
    def remove(self, well: int) -> None: ...

    @abstractmethod
    def add(self, well: int) -> None: ...

    def swap(self, leaving: int, entering: int) -> None:
        # Adding first keeps the subset large enough to be scored.
        self.add(entering)
        self.remove(leaving)

    def best_in_turn(self, is_adding: bool) -> Iterator[tuple[int, float]] | None:
        """Yield the best well to add, or drop, and its change, then the best after it, and so on.

        Nothing is moved. Return None unless that is much quicker than making the moves.
        """
        return None

    def narrow(self, movable: Mask) -> None:  # noqa: B027  (a hint, which most tables ignore)
        """Take note that only these wells will move again, each once, and never by a swap."""


class Criterion(ABC):
    """A score for subsets of `size` wells."""

    size: int

    @abstractmethod
    def evaluate(self, kept: Mask, progress: Progress) -> float:
        """Score a subset from scratch, the slow and obvious way. Users see only this figure."""

    @abstractmethod
    def track(self, kept: Mask, progress: Progress) -> Moves:
        """Build the move tables for a subset. `kept` is neither changed nor held on to."""

    def estimate(self, kept: Mask, progress: Progress) -> float:
        """The value that `track` would start from. Override it where there is a shorter way."""
        return self.track(kept, progress).value

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        """Return what gives the score of a tile's wells alone, while all others stay as in `kept`.

        It is given their numbers, ascending. An objective need only change as the whole does.
        Where it only puts wells in order, it `is_rough`: it may be less exact, to be quicker.
        """
        raise NotImplementedError(f"{type(self).__name__} cannot be scored tile by tile.")

    def is_exact(self, count: int) -> bool:
        """Whether `estimate` is exact for subsets of `count` wells, and no mere bound."""
        return True

    def is_local(self) -> bool:
        """Whether every well helps, and mostly near itself. The search then has a faster way."""
        return False

    def for_search(self) -> Criterion:
        """A stand-in for the search to minimise, if most moves leave this score unchanged."""
        return self

    def nearest_first(self, protected: Mask) -> Ints | None:
        """Order the wells so that the first are cheap to visit together; None without travel."""
        return None

    def swap_work(self) -> int:
        """Roughly how many numbers one row of `swaps` handles. Slower rows get smaller batches."""
        return self.size


TileCriteria = Callable[[Ints], Criterion]


class PlainMoves(Moves):
    """Moves whose whole state follows cheaply from the subset."""

    def __init__(self, kept: Mask) -> None:
        self.kept = kept.copy()
        self.refresh()

    @abstractmethod
    def refresh(self) -> None:
        """Set `value`, and whatever the tables need, from `kept`."""

    def remove(self, well: int) -> None:
        self.kept[well] = False
        self.refresh()

    def add(self, well: int) -> None:
        self.kept[well] = True
        self.refresh()

    def swap(self, leaving: int, entering: int) -> None:
        self.kept[leaving], self.kept[entering] = False, True
        self.refresh()
