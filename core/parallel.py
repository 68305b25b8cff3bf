"""Independent runs, on any `concurrent.futures.Executor`."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

from .allocation import reusing_memory
from .blas_threads import one_blas_thread
from .progress import Progress

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.1
_MOST_TILES_IN_A_TASK = 24
# A task on an executor does not inherit it, and so never waits for tasks behind itself.
_tile_executor: ContextVar[Executor | None] = ContextVar("tile_executor", default=None)


def run_each(
    work: Callable[[Task, Progress], Outcome],
    tasks: Sequence[Task],
    progress: Progress,
    executor: Executor | None = None,
) -> list[Outcome]:
    """Return `work(task, progress)` for each task, with outcomes and notices in task order.

    For executors in other processes, `work` and the tasks must be picklable.
    """
    count = len(tasks)
    if executor is None or count < 2:
        return [
            work(task, progress.part(index / count, (index + 1) / count))
            for index, task in enumerate(tasks)
        ]
    return _run_on(executor, work, tasks, progress)


def _run_on(
    executor: Executor,
    work: Callable[[Task, Progress], Outcome],
    tasks: Iterable[Task],
    progress: Progress,
) -> list[Outcome]:
    # Only threads can see the flag; elsewhere a task that has started runs to its end.
    abandoned = threading.Event()
    is_abandoned = abandoned.is_set if isinstance(executor, ThreadPoolExecutor) else bool
    futures = []
    try:
        for task in tasks:
            progress.check()
            futures.append(executor.submit(_run_apart, work, task, is_abandoned))
        return [_collect(each, progress, at / len(futures)) for at, each in enumerate(futures)]
    finally:
        abandoned.set()
        for future in futures:
            future.cancel()


def _run_apart(
    work: Callable[[Task, Progress], Outcome], task: Task, is_cancelled: Callable[[], bool]
) -> tuple[Outcome, list[str]]:
    progress = Progress(is_cancelled=is_cancelled)
    with one_blas_thread(), reusing_memory():
        return work(task, progress), progress.notices


def _collect(
    future: Future[tuple[Outcome, list[str]]], progress: Progress, fraction: float
) -> Outcome:
    progress.advance(fraction)
    while not wait([future], timeout=_POLL_SECONDS).done:
        progress.check()
    outcome, notices = future.result()
    for notice in notices:
        progress.notice(notice)
    return outcome


@contextmanager
def tiles_on(executor: Executor | None) -> Iterator[None]:
    """Send the tiles of all work in this block to an executor, however deep they are cut."""
    token = _tile_executor.set(executor)
    try:
        yield
    finally:
        _tile_executor.reset(token)


def run_tiles(
    jobs: Iterable[Callable[[Progress], Outcome]], count: int, progress: Progress
) -> list[Outcome]:
    """Return the outcomes of about `count` short jobs. The first run while the later are made."""
    executor = _tile_executor.get()
    if executor is None or count < 2:
        return [job(progress.part(at / count, (at + 1) / count)) for at, job in enumerate(jobs)]
    outcomes = _run_on(executor, _run_batch, _batches(iter(jobs), count), progress)
    return [outcome for batch in outcomes for outcome in batch]


def _batches(jobs: Iterator[Task], count: int) -> Iterator[list[Task]]:
    """Each task has a cost of its own, but the last are short, so that no worker waits long."""
    while batch := list(islice(jobs, min(_MOST_TILES_IN_A_TASK, max(count, 0) // 4 + 2))):
        count -= len(batch)
        yield batch


def _run_batch(jobs: list[Callable[[Progress], Outcome]], progress: Progress) -> list[Outcome]:
    return [job(progress) for job in jobs]
