"""Keeping freed memory for reuse while a task runs in a Dask worker.

Dask starts its workers with MALLOC_TRIM_THRESHOLD_ set low. On Linux every array above 128 kB is
then fetched from the system and given back, which makes work on tiles half as slow again.
"""

from __future__ import annotations

import ctypes
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

# Options of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_USUAL_MMAP_BYTES = 128 * 1024
_MOST_MMAP_BYTES = 32 * 1024**2


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Allocate as an ordinary process comes to, and put the worker's own thresholds back after."""
    environment = _environment_at_start()
    trim = environment.get(b"MALLOC_TRIM_THRESHOLD_", b"")
    is_tuned_otherwise = b"MALLOC_MMAP_THRESHOLD_" in environment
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


@cache
def _environment_at_start() -> dict[bytes, bytes]:
    """Only that counts. Dask also sets the threshold in its client's `os.environ`, to no effect."""
    try:
        entries = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:
        return {}
    return dict(entry.partition(b"=")[::2] for entry in entries)
