"""Finding a run's wells in its result layer, whatever order the file has put them in."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Sequence

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..network.wells import Wells
from ..tables.ids import read_ids
from ..tables.table import Table

_REMEDY = "Choose the layer of ranked wells as the run wrote it, or make the run again."
_KEPT, _NOT_KEPT = ("1", "true"), ("0", "false")
# A GeoPackage sorts its rows by this field, if the wells came with one.
_FILE_KEY = "fid"


def kept_rows(wells: Wells, places: Floats, result: Table, result_places: Floats) -> Mask:
    """Say for each row of the wells' layer whether the result keeps it.

    `places` are the rows' coordinates in the layer's own CRS. Rows are matched by place and name,
    as far as the result still has those, and like rows in their order.
    """
    table = wells.table
    if result.size != table.size:
        raise InputError(
            f"{result.name} has {result.size:,} rows, and the run's wells, {table.name}, have "
            f"{table.size:,}.",
            _REMEDY,
        )
    ours: list[tuple[Hashable, ...]] = [()] * table.size
    theirs = ours
    traits = [(_place_texts(places), _place_texts(result_places))]
    for field in (wells.name_field, _FILE_KEY):
        if field in table.columns and field in result.columns:
            traits.append((read_ids(table, field), read_ids(result, field)))
    for index, (own, other) in enumerate(traits):
        wider = list(zip(ours, own)), list(zip(theirs, other))
        is_telling = index < 1 + bool(wells.name_field) or any(ours)
        if is_telling and Counter(wider[0]) == Counter(wider[1]):
            ours, theirs = list(wider[0]), list(wider[1])
    if not any(ours):
        raise InputError(
            f"The wells of {result.name} have other names and places than those of {table.name}.",
            _REMEDY,
        )
    waiting: dict[Hashable, deque[bool]] = defaultdict(deque)
    for key, is_kept in zip(theirs, _keep_flags(result)):
        waiting[key].append(is_kept)
    return np.array([waiting[key].popleft() for key in ours])


def _place_texts(places: Floats) -> Sequence[str]:
    """To the digits that every format keeps."""
    return [f"{x:.9g} {y:.9g}" for x, y in places]


def _keep_flags(result: Table) -> list[bool]:
    flags = [flag.casefold() for flag in read_ids(result, "keep")]
    for row, flag in enumerate(flags):
        if flag not in _KEPT + _NOT_KEPT:
            raise InputError(f"In row {row + 1} of {result.name}, 'keep' is not 0 or 1.", _REMEDY)
    return [flag in _KEPT for flag in flags]
