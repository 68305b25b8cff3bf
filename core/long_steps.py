"""Answering a cancel during a step that cannot look for one, such as a triangulation."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from .progress import Progress

Outcome = TypeVar("Outcome")

# With no more wells than this, such a step is over within a second.
MOST_WELLS_UNWATCHED = 10_000
_POLL_SECONDS = 0.1


def watched(step: Callable[[], Outcome], well_count: int, progress: Progress) -> Outcome:
    """Return `step()`. After a cancel it runs to its end unheeded, so it must change nothing."""
    if well_count <= MOST_WELLS_UNWATCHED:
        return step()
    thread = ThreadPoolExecutor(1)
    future = thread.submit(step)
    thread.shutdown(wait=False)
    while not wait([future], timeout=_POLL_SECONDS).done:
        progress.check()
    return future.result()
