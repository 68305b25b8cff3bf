"""Keeping freed memory for reuse while a task runs in a Dask worker.

Dask starts its workers with MALLOC_TRIM_THRESHOLD_ set low. On Linux every array above 128 kB is
then fetched from the system and given back, which makes work on tiles half as slow again.
"""

from __future__ import annotations

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager

# Options of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_USUAL_MMAP_BYTES = 128 * 1024
_MOST_MMAP_BYTES = 32 * 1024**2


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Allocate as an ordinary process comes to, and put the worker's own thresholds back after."""
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    is_tuned_otherwise = "MALLOC_MMAP_THRESHOLD_" in os.environ
    if not trim.isdigit() or is_tuned_otherwise or platform.libc_ver()[0] != "glibc":
        yield
        return
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_MMAP_THRESHOLD, _MOST_MMAP_BYTES)
    mallopt(_TRIM_THRESHOLD, 2 * _MOST_MMAP_BYTES)
    try:
        yield
    finally:
        mallopt(_MMAP_THRESHOLD, _USUAL_MMAP_BYTES)
        mallopt(_TRIM_THRESHOLD, int(trim))
