"""Knowing before a search starts whether it will fit in memory."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError

MOST_GIGABYTES = 8.0
# Square tables of floats: two for the whole network and two for the current subset, and one of
# scratch space for the largest.
_TABLES = 4
_BASE_GIGABYTES = 0.4
_SPLIT = "Split the network into aquifers or regions with a group field, or use fewer analytes."


def gigabytes_needed(sizes: Sequence[int]) -> float:
    """Estimate the memory for surfaces with these numbers of wells.

    >>> round(gigabytes_needed([10_000]), 1)
    4.4
    """
    cells = _TABLES * sum(size**2 for size in sizes) + max(sizes) ** 2
    return _BASE_GIGABYTES + 8e-9 * cells


def check_memory(sizes: Sequence[int], remedy: str = _SPLIT) -> None:
    needed = gigabytes_needed(sizes)
    if needed > MOST_GIGABYTES:
        maps = f" in each of {len(sizes)} maps" if len(sizes) > 1 else ""
        raise InputError(
            f"With up to {max(sizes):,} wells{maps}, the search would need about {needed:,.1f} GB "
            f"of memory, and the limit is {MOST_GIGABYTES:g} GB.",
            remedy,
        )
