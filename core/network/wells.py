"""Checked wells in metres: what every job starts from."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..phrases import counted, name_some
from ..progress import Progress
from ..tables.ids import read_ids
from ..tables.numbers import read_numbers
from ..tables.rules import ReadingRules
from ..tables.table import Table
from .name_fields import find_name_fields, warn_of_key
from .repeated_places import notice_repeated_places, number_places

NO_LOCATION = "Not assessed: the well has no location"


@dataclass(frozen=True)
class Wells:
    """The rows of a layer that have a location.

    Jobs number these wells from 0, in the layer's order. `rows` leads back to the layer, whose
    every row is in `table` and `row_ids`. The names come from `name_field`, or are row numbers
    if it is "". Unless `is_name_chosen`, the user may also refer to a well by its row number.

    Once idle wells are set aside, `whole` is the network with them, and `idle_reasons` says for
    each of its wells why it is idle, or "".
    """

    xy: Floats
    rows: Ints
    row_ids: np.ndarray
    table: Table
    rules: ReadingRules
    name_field: str = ""
    is_name_chosen: bool = False
    looks_like_readings: bool = False
    whole: Wells | None = None
    idle_reasons: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def ids(self) -> np.ndarray:
        return self.row_ids[self.rows]

    @property
    def row_numbers(self) -> list[str]:
        return [str(row + 1) for row in self.rows]

    @property
    def unlocated_ids(self) -> np.ndarray:
        return np.delete(self.row_ids, (self.whole or self).rows)

    @property
    def idle_rows(self) -> Ints:
        return np.setdiff1d((self.whole or self).rows, self.rows)

    def without_idle(self, reasons: np.ndarray) -> Wells:
        """The wells whose reason for being idle is empty."""
        xy, rows = self.xy[reasons == ""], self.rows[reasons == ""]
        return replace(self, xy=xy, rows=rows, whole=self, idle_reasons=reasons)

    def reasons_per_row(self, reasons: np.ndarray) -> np.ndarray:
        """As `per_row`, with the reason why each other row was not assessed."""
        column = self.per_row(reasons, NO_LOCATION)
        if self.whole is not None and self.idle_reasons is not None:
            column[self.idle_rows] = self.idle_reasons[self.idle_reasons != ""]
        return column

    def ids_at(self, wells: Ints) -> np.ndarray:
        """Return the wells' names, with None for -1."""
        return np.append(self.ids, np.array(None))[wells]

    def numbers(self, field: str, progress: Progress) -> Floats:
        """Read a field as numbers, with NaN where a well has none."""
        warn_of_key(self.table, field, self.name_field, progress)
        return read_numbers(self.table, field, progress, self.rules).values[self.rows]

    def has_field(self, field: str) -> bool:
        return field.casefold() in (name.casefold() for name in self.table.columns)

    def labels(self, field: str) -> np.ndarray:
        """Read a field as text, with "" where a well has none."""
        return np.array(read_ids(self.table, field), dtype=object)[self.rows]

    def per_row(self, values: np.ndarray, unlocated: object = np.ma.masked) -> np.ndarray:
        """Spread one value for each well over all rows of the layer, as an output column."""
        values = np.ma.asarray(values)
        dtype = object if values.dtype.kind in "US" else values.dtype
        column = np.ma.masked_all(self.table.size, dtype)
        column[:] = unlocated
        column[self.rows] = values
        return column

    def require_unique_ids(self, purpose: str) -> None:
        """Refuse repeated names where another table refers to the wells by name."""
        repeated = _repeated(self.ids)
        if repeated:
            raise InputError(
                f"Several wells share the name {name_some(repeated)}, so {purpose} cannot be "
                "matched to them.",
                "Give every well its own name, or choose another id field.",
            )


def locate_wells(
    table: Table,
    xy: Floats,
    id_field: str | None,
    progress: Progress,
    rules: ReadingRules | None = None,
) -> Wells:
    """Name the wells, and set aside those whose coordinates are NaN.

    Without an id field, the likeliest name field is used. If there is none, a well's name is its
    row number, counted from 1.
    """
    xy = np.asarray(xy, dtype=float).reshape(-1, 2)
    rows = np.flatnonzero(np.isfinite(xy).all(axis=1))
    if not len(rows):
        raise InputError(
            f"No feature of {table.name} has a location.",
            "Choose a point layer with wells in it, check the selection, or make a layer from a "
            "table with 'Import well data'.",
        )
    places = number_places(xy)
    found = find_name_fields(table, int(places.max()) + 1, id_field or "")
    field = id_field or (found[0].heading if found else "")
    progress.check()
    with progress.leading_first():
        row_ids = _name_rows(table, field, bool(id_field), progress)
        progress.check()
        are_readings = notice_repeated_places(table, places, row_ids, found, progress)
    progress.check()
    if field:
        table = replace(table, row_names=[f"well {name}" for name in row_ids])
    wells = Wells(
        xy[rows], rows, row_ids, table, rules or ReadingRules(), field, bool(id_field), are_readings
    )
    if len(rows) < table.size:
        progress.notice(
            f"Left out for having no location: {counted(table.size - len(rows), 'well')} "
            f"({name_some(wells.unlocated_ids)})."
        )
    return wells


def _name_rows(table: Table, field: str, is_chosen: bool, progress: Progress) -> np.ndarray:
    if not field:
        return np.array([str(row + 1) for row in range(table.size)], dtype=object)
    if not is_chosen:
        progress.notice(f"No well name field is chosen, so the wells are named by '{field}'.")
    names = read_ids(table, field)
    unnamed = [row + 1 for row, name in enumerate(names) if not name]
    if unnamed:
        progress.notice(
            f"'{field}' is empty in {counted(len(unnamed), 'row')} ({name_some(unnamed)}); "
            "those wells are named after their row."
        )
    row_ids = np.array([name or f"row {row + 1}" for row, name in enumerate(names)], dtype=object)
    repeated = _repeated(row_ids)
    if repeated:
        progress.notice(f"Wells that share a name stay separate wells: {name_some(repeated)}.")
    if repeated and not is_chosen:
        # A field that the user did not choose must not stop a job that needs unique names.
        shared = set(repeated)
        for row, name in enumerate(names):
            if name in shared:
                row_ids[row] = f"{name} (row {row + 1})"
    return row_ids


def _repeated(names: np.ndarray) -> list[str]:
    return [name for name, count in Counter(names.tolist()).items() if count > 1]
