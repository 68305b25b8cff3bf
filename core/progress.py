"""A job's line to its user: progress, notices and cancelling."""

from __future__ import annotations

import copy
from collections.abc import Callable

from .errors import Cancelled


def _ignore(_: object) -> None:
    pass


class Progress:
    """Passed to every job. With no arguments it is silent and only collects the notices."""

    def __init__(
        self,
        on_fraction: Callable[[float], None] = _ignore,
        on_stage: Callable[[str], None] = _ignore,
        on_notice: Callable[[str], None] = _ignore,
        is_cancelled: Callable[[], bool] = bool,
    ) -> None:
        self.notices: list[str] = []
        self.is_cancelled = is_cancelled
        self._on_fraction = on_fraction
        self._on_stage = on_stage
        self._on_notice = on_notice
        self._start, self._width = 0.0, 1.0
        self._prefix = ""

    def check(self) -> None:
        """Raise `Cancelled` if the user has asked to stop. Call it at least once a second."""
        if self.is_cancelled():
            raise Cancelled

    def advance(self, fraction: float) -> None:
        """Say how much of this part is done, from 0 to 1, and check for cancelling."""
        self.check()
        self._on_fraction(self._start + self._width * min(fraction, 1.0))

    def part(self, start: float, end: float, stage: str = "") -> Progress:
        """Return the progress of a step that fills `start` to `end` of this one."""
        self.advance(start)
        if stage:
            self._on_stage(stage)
        step = copy.copy(self)
        step._start = self._start + self._width * start
        step._width = self._width * (end - start)
        return step

    def about(self, subject: str) -> Progress:
        """Return the same progress, with its notices headed by `subject`."""
        step = copy.copy(self)
        step._prefix = f"{self._prefix}{subject}: " if subject else self._prefix
        return step

    def quiet(self) -> Progress:
        """Return a progress that can only be cancelled, for inner work that repeats."""
        return Progress(is_cancelled=self.is_cancelled)

    def notice(self, text: str) -> None:
        """Tell the user, once, of something assumed, converted or left out."""
        text = self._prefix + text
        if text not in self.notices:
            self.notices.append(text)
            self._on_notice(text)
