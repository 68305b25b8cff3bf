"""Linear algebra on one thread, for as long as any of WellNet's work is running.

BLAS shares a product between threads, which spin while they wait for each other. When other
programs use the cores, small factorisations then take tens of times longer. The number of threads
also changes the rounding, and with it a search's choice between nearly equal networks.

QGIS has no threadpoolctl, so the libraries that numpy and scipy have loaded are called directly.
One that is not known here, such as Apple's Accelerate, is left as it is.
"""

from __future__ import annotations

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import NamedTuple

# Their wheels each carry a BLAS of their own, which these imports load.
from numpy.linalg import _umath_linalg  # type: ignore[attr-defined]
from scipy.linalg import _fblas

_OPENBLAS = [
    f"{prefix}openblas_{{}}_num_threads{suffix}"
    for prefix in ("", "scipy_")
    for suffix in ("", "64_", "_64")
]
_MOST_WINDOWS_MODULES = 8192


class _Setting(NamedTuple):
    """A library's number of threads. `replace` sets it, and returns what to put back."""

    address: int | None
    replace: Callable[[int], int]
    is_per_thread: bool


class _SharedLimit:
    """The settings of the whole process. The first holder lowers them, and the last restores."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: set[object] = set()
        self._before: list[tuple[_Setting, int]] = []

    def hold(self, holder: object) -> None:
        with self._lock:
            if not self._holders:
                self._before = _lower(is_per_thread=False)
            self._holders.add(holder)

    def release(self, holder: object) -> None:
        with self._lock:
            self._holders.discard(holder)
            if not self._holders:
                _restore(self._before)

    def release_all(self) -> None:
        """For a forked worker, which inherits the limit but not the jobs that would end it."""
        self._lock, self._holders = threading.Lock(), set()
        _restore(self._before)


_shared = _SharedLimit()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_shared.release_all)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS to one thread. Blocks may nest, and overlap in different threads.

    Enter it in every thread that does the work, since some libraries count threads for each
    caller. It is also a decorator: `@one_blas_thread()`.
    """
    holder, before = object(), _lower(is_per_thread=True)
    try:
        _shared.hold(holder)
        yield
    finally:
        _shared.release(holder)
        _restore(before)


def _lower(is_per_thread: bool) -> list[tuple[_Setting, int]]:
    return [(each, each.replace(1)) for each in _settings() if each.is_per_thread == is_per_thread]


def _restore(before: list[tuple[_Setting, int]]) -> None:
    while before:
        setting, count = before.pop()
        setting.replace(count)


@cache
def _settings() -> list[_Setting]:
    found = filter(None, map(_setting_of, _libraries()))
    return list({setting.address: setting for setting in found}.values())


def _setting_of(library: ctypes.CDLL) -> _Setting | None:
    if hasattr(library, "MKL_Set_Num_Threads_Local"):
        replace = library.MKL_Set_Num_Threads_Local
        return _Setting(ctypes.cast(replace, ctypes.c_void_p).value, replace, True)
    # A BLAS that is built on OpenMP obeys that. On Windows, it could be any other library's OpenMP.
    if sys.platform != "win32" and hasattr(library, "omp_set_num_threads"):
        return _from_pair(library, "omp_get_max_threads", "omp_set_num_threads", True)
    for name in [*_OPENBLAS, "flexiblas_{}_num_threads"]:
        if hasattr(library, name.format("get")) and hasattr(library, name.format("set")):
            return _from_pair(library, name.format("get"), name.format("set"), False)
    return None


def _from_pair(library: ctypes.CDLL, getter: str, setter: str, is_per_thread: bool) -> _Setting:
    read, write = library[getter], library[setter]
    write.restype = None

    def replace(count: int) -> int:
        before = int(read())
        if before != count:
            write(count)
        return before

    return _Setting(ctypes.cast(write, ctypes.c_void_p).value, replace, is_per_thread)


def _libraries() -> list[ctypes.CDLL]:
    """Libraries that are loaded already, and in which a BLAS's functions may be found."""
    libraries = []
    if sys.platform == "win32":
        # Windows looks for a name in one module only, so every module is asked.
        kernel = ctypes.WinDLL("kernel32")
        handles, size = (ctypes.c_void_p * _MOST_WINDOWS_MODULES)(), ctypes.c_uint32()
        kernel.GetCurrentProcess.restype = ctypes.c_void_p
        process = ctypes.c_void_p(kernel.GetCurrentProcess())
        kernel.K32EnumProcessModules(process, handles, ctypes.sizeof(handles), ctypes.byref(size))
        for handle in filter(None, handles):
            with suppress(OSError):
                libraries.append(ctypes.CDLL("module", handle=handle))
    else:
        # Elsewhere a name is also looked for in all that a library links to.
        for module in (_umath_linalg, _fblas):
            with suppress(OSError):
                libraries.append(ctypes.CDLL(module.__file__, os.RTLD_NOLOAD))
    return libraries
