"""Some laboratories write L0.05 for "less than 0.05", which alone could as well name a well."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from ...progress import Progress
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..number_text import split_number
from .content import MOST_JUDGED, share
from .doubts import quoted

_MARKED = re.compile(r"L ?(\d*[.,]?\d+)")
_MARKED_TRACE = re.compile(r"L ?0?[.,]\d+")


def with_less_than(sheet: Sheet, progress: Progress) -> Sheet:
    """Write L as <, in a sheet where it stands before a number below one."""
    marked = list(filter(_holds_marked_numbers, sheet.columns[1:MOST_JUDGED]))
    cells = (as_text(cell) for column in marked for cell in column.sample)
    example = next(filter(_MARKED_TRACE.fullmatch, cells), None)
    if example is None:
        return sheet
    progress.notice(f"In {quoted(marked)}, an L as in '{example}' is taken to mean 'less than'.")
    columns = [
        replace(c, cells=c.cells.mapped(_signed)) if c in marked else c for c in sheet.columns
    ]
    return replace(sheet, columns=columns)


def _holds_marked_numbers(column: Column) -> bool:
    if column.heading.rank("id") in (0, 1, 3, 4):
        return False
    is_marked = share(column, lambda cell: _MARKED.fullmatch(as_text(cell))) > 0
    return is_marked and share(column, lambda cell: split_number(_signed(cell))) > 0.9


def _signed(cell: Any) -> Any:
    marked = _MARKED.fullmatch(as_text(cell))
    return f"<{marked[1]}" if marked else cell
