"""A matrix with named rows and columns, of which only the part that is needed gets read."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints
from ..errors import InputError
from ..progress import Progress

MOST_NUMBERS = 100_000_000
MOST_NAMES = 5_000_000

# Some elements of a matrix: their rows, columns and values.
Entries = tuple[Ints, Ints, Floats]


@dataclass(frozen=True)
class MatrixFile:
    """Names are in small letters. `entries` yields the elements; all others are zero.

    It is given the rows and columns that are wanted, and may yield others too.
    """

    path: Path
    row_names: list[str]
    column_names: list[str]
    entries: Callable[[Ints, Ints, Progress], Iterator[Entries]]
    is_table: bool = False

    def dense(self, rows: Ints, columns: Ints, progress: Progress) -> Floats:
        """Some rows and columns, each at most once, in the order given."""
        check_numbers(len(rows) * len(columns), self.path)
        values = np.zeros((len(rows), len(columns)))
        for row, column, value in self._among(rows, columns, progress):
            values[row, column] = value
        return values

    def sparse(self, rows: Ints, columns: Ints, progress: Progress) -> sparse.csr_matrix:
        parts, count = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))], 0
        for row, column, value in self._among(rows, columns, progress):
            parts.append((row[value != 0], column[value != 0], value[value != 0]))
            count += len(parts[-1][0])
            check_numbers(count, self.path)
        row, column, value = map(np.concatenate, zip(*parts))
        return sparse.csr_matrix((value, (row, column)), (len(rows), len(columns)))

    def _among(self, rows: Ints, columns: Ints, progress: Progress) -> Iterator[Entries]:
        row_place = np.full(len(self.row_names), -1, np.int32)
        column_place = np.full(len(self.column_names), -1, np.int32)
        row_place[rows], column_place[columns] = np.arange(len(rows)), np.arange(len(columns))
        for row, column, value in self.entries(rows, columns, progress):
            row, column = row_place[row], column_place[column]
            is_wanted = (row >= 0) & (column >= 0)
            yield row[is_wanted], column[is_wanted], value[is_wanted]


def check_numbers(count: int, path: Path) -> None:
    if count > MOST_NUMBERS:
        raise InputError(
            f"The run needs at least {count:,} numbers from {path.name}, and the limit is "
            f"{MOST_NUMBERS:,}.",
            "Use fewer wells, observations or parameters, or give an ensemble.",
        )


def check_shape(rows: int, columns: int, path: Path) -> None:
    if max(rows, columns) > MOST_NAMES:
        raise InputError(
            f"{path.name} states {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MOST_NAMES:,} of either.",
            "Check that it is a matrix from PEST or PEST++, or save a part of it.",
        )
