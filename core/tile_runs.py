"""Running the tiles of a large network, on the executor that the caller has chosen."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

from .blas_threads import one_blas_thread
from .parallel import POLL_SECONDS, run_on
from .progress import Progress

Outcome = TypeVar("Outcome")
Job = Callable[[Progress], Outcome]

_MOST_IN_A_TASK = 24
# A task on an executor does not inherit it, and so never waits for tasks behind itself.
_executor: ContextVar[Executor | None] = ContextVar("tile_executor", default=None)


@contextmanager
def tiles_on(executor: Executor | None) -> Iterator[None]:
    """Send the tiles of all work in this block to an executor, however deep they are cut."""
    token = _executor.set(executor)
    try:
        yield
    finally:
        _executor.reset(token)


def run_tiles(jobs: Iterable[Job[Outcome]], count: int, progress: Progress) -> list[Outcome]:
    """Return the outcomes of about `count` short jobs. The first run while the later are made."""
    executor = _executor.get()
    if executor is None or count < 2:
        return [job(progress.part(at / count, (at + 1) / count)) for at, job in enumerate(jobs)]
    outcomes = run_on(executor, _run_batch, _batches(iter(jobs), count), progress)
    return [outcome for batch in outcomes for outcome in batch]


@contextmanager
def started_early(step: Job[Outcome], is_tiled: bool = True) -> Iterator[Job[Outcome]]:
    """Yield a stand-in for a step that gives no notices, and does not depend on the block.

    With an executor the step starts at once, so that the workers have its tiles while the block is
    between two sweeps. The stand-in then only waits for it.
    """
    executor = _executor.get()
    if executor is None or not is_tiled:
        yield step
        return
    abandoned, fractions = threading.Event(), deque([0.0], maxlen=1)

    def run() -> Outcome:
        with one_blas_thread(), tiles_on(executor):
            return step(Progress(fractions.append, is_cancelled=abandoned.is_set))

    def finish(progress: Progress) -> Outcome:
        while not wait([future], timeout=POLL_SECONDS).done:
            progress.advance(fractions[0])
        return future.result()

    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(run)
        try:
            yield finish
        finally:
            abandoned.set()


def _batches(jobs: Iterator[Job[Outcome]], count: int) -> Iterator[list[Job[Outcome]]]:
    """Each task has a cost of its own, but the last are short, so that no worker waits long."""
    while batch := list(islice(jobs, min(_MOST_IN_A_TASK, max(count, 0) // 4 + 2))):
        count -= len(batch)
        yield batch


def _run_batch(jobs: list[Job[Outcome]], progress: Progress) -> list[Outcome]:
    return [job(progress) for job in jobs]
