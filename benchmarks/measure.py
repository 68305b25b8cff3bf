"""Timing and printing for every benchmark."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


def timed(
    work: Callable[[], Outcome], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[Outcome, float]:
    """Return the outcome of `work` and its shortest time in seconds."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        outcome = work()
        seconds.append(clock() - start)
    return outcome, min(seconds)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, ready for the manual."""
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
