"""A table as a CSV file that is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from typing import Any

import numpy as np

from ..arrays import Columns
from ..matrices import slices
from ..progress import Progress

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,\s]*([eE][+-]?\d+)?$)|of:=")
_ROWS_AT_A_TIME = 5_000


def is_formula(cell: Any) -> bool:
    """Whether a spreadsheet could run it.

    >>> [is_formula(cell) for cell in ("=A1", "-A1", "-1.5", -1.5)]
    [True, True, False, False]
    """
    return isinstance(cell, str) and bool(_FORMULA.match(cell))


def as_csv(columns: Columns, progress: Progress) -> bytes:
    """Text that could be run starts with an apostrophe. Excel needs the mark to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, columns))
    for rows in slices(len(next(iter(columns.values()))), _ROWS_AT_A_TIME, progress.quiet()):
        writer.writerows(zip(*(_cells(column[rows]) for column in columns.values())))
    return text.getvalue().encode("utf-8-sig")


def _cells(column: np.ndarray) -> list[Any]:
    if column.dtype.kind == "f":
        return np.ma.masked_invalid(column).tolist()
    return list(map(_inert, column.tolist()))


def _inert(cell: Any) -> Any:
    return f"'{cell}" if is_formula(cell) else cell
