"""Independent runs, on any `concurrent.futures.Executor`."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from .allocation import reusing_memory
from .blas_threads import one_blas_thread
from .progress import Progress

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

POLL_SECONDS = 0.1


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
    return run_on(executor, work, tasks, progress)


def run_on(
    executor: Executor,
    work: Callable[[Task, Progress], Outcome],
    tasks: Iterable[Task],
    progress: Progress,
) -> list[Outcome]:
    """As `run_each`. The first tasks run while the later ones are made."""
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
    while not wait([future], timeout=POLL_SECONDS).done:
        progress.check()
    outcome, notices = future.result()
    for notice in notices:
        progress.notice(notice)
    return outcome
