"""Recognising a matrix by its content, and reading PEST's text form of one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..matrices import slices
from ..progress import Progress
from .binary import is_binary, open_binary
from .matrix import Entries, MatrixFile, check_numbers, check_shape
from .tables import open_table
from .text import COPY_AGAIN, numbered_lines, numbers, require_unique

_TEXT_HEADER = re.compile(r"([1-9]\d{0,11})\s+([1-9]\d{0,11})\s+(-1|1|2)")
_DIAGONAL = -1
_VALUES_AT_ONCE = 1_000_000


def open_matrix(path: Path, progress: Progress, names: list[str] | None = None) -> MatrixFile:
    """`names` are for a square matrix as text that has none, as PLPROC writes it, or others."""
    if is_binary(path):
        matrix = open_binary(path, progress)
    else:
        lines = numbered_lines(path, progress)
        header = _TEXT_HEADER.fullmatch(next(lines, (0, ""))[1].strip())
        if header:
            rows, columns, code = map(int, header.groups())
            matrix = _open_text(path, lines, (rows, columns), code, names)
        else:
            del lines  # It holds the whole file.
            matrix = open_table(path, progress)
    require_unique(matrix.row_names, path)
    require_unique(matrix.column_names, path)
    return matrix


def _open_text(
    path: Path,
    lines: Iterator[tuple[int, str]],
    shape: tuple[int, int],
    code: int,
    given_names: list[str] | None,
) -> MatrixFile:
    """The values come row by row, and then one list of names, or one for each direction."""
    rows, columns = shape
    check_shape(rows, columns, path)
    values = _read_values(path, lines, rows if code == _DIAGONAL else rows * columns)
    lists: list[list[str]] = []
    for number, line in lines:
        if line.startswith("*"):
            lists.append([])
        elif lists:
            lists[-1].append(line.strip().lower())
        else:
            raise _too_many(path, number)
    if not lists or (given_names and set(given_names) != set(lists[0])):
        lists = [given_names or []] * max(code, 1)
    row_names, column_names = lists[0], lists[-1]
    if (len(row_names), len(column_names)) != shape or len(lists) != max(code, 1):
        raise InputError(
            f"{path.name} is cut short or lacks names: it has {rows:,} rows and {columns:,} "
            f"columns, but {len(row_names):,} and {len(column_names):,} names for them.",
            "Check that the file is whole. A matrix without names needs an uncertainty file "
            "(.unc) that lists its parameters.",
        )

    def entries(_rows: Ints, _columns: Ints, progress: Progress) -> Iterator[Entries]:
        for part in slices(len(values), _VALUES_AT_ONCE, progress):
            at = np.arange(part.start, part.stop)
            row, column = (at, at) if code == _DIAGONAL else np.divmod(at, columns)
            yield row, column, values[part]

    return MatrixFile(path, row_names, column_names, entries)


def _read_values(path: Path, lines: Iterator[tuple[int, str]], count: int) -> Floats:
    check_numbers(count, path)
    values, done = np.empty(count), 0
    while done < count:
        number, line = next(lines, (0, "*"))
        if line.startswith("*"):
            raise InputError(
                f"{path.name} is cut short: it has {done:,} of its {count:,} values.", COPY_AGAIN
            )
        found = numbers(line.split(), f"Line {number:,} of {path.name}")
        if done + len(found) > count:
            raise _too_many(path, number)
        values[done : done + len(found)] = found
        done += len(found)
    return values


def _too_many(path: Path, line: int) -> InputError:
    return InputError(
        f"At line {line:,}, {path.name} has more values than its first line states.",
        "Correct the numbers of rows and columns there.",
    )
