"""Work in a thread of its own, which the caller looks in on and never waits for."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

from ..blas_threads import one_blas_thread
from ..progress import Progress

Made = TypeVar("Made")


class Work(Generic[Made]):
    """`fraction` and `stage` are its latest progress; `future` holds its result or error."""

    def __init__(self, function: Callable[[Progress], Made]) -> None:
        self.fraction, self.stage = 0.0, ""
        self._cancelled = threading.Event()
        self.progress = Progress(
            on_fraction=lambda fraction: setattr(self, "fraction", fraction),
            on_stage=lambda stage: setattr(self, "stage", stage),
            is_cancelled=self._cancelled.is_set,
        )
        pool = ThreadPoolExecutor(1, thread_name_prefix="wellnet-what-if")
        self.future = pool.submit(one_blas_thread()(function), self.progress)
        pool.shutdown(wait=False)

    def cancel(self) -> None:
        self._cancelled.set()
