"""Non-detects that a cell alone does not show, rewritten as <0.05."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Mask
from ...progress import Progress
from ..cell_text import means_nothing
from ..coded import CodedColumn, distinct
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..number_text import split_number
from .content import MOST_JUDGED, share
from .doubts import quoted

_FLAGGED = re.compile(r"< ?[A-Za-z]{0,4} ?(\d*[.,]?\d+)")
_MARKED = re.compile(r"L ?(\d*[.,]?\d+)")
_MARKED_TRACE = re.compile(r"L ?0?[.,]\d+")


def with_less_than(sheet: Sheet, progress: Progress) -> Sheet:
    return _from_flags(_from_letters(sheet, progress), progress)


def _from_flags(sheet: Sheet, progress: Progress) -> Sheet:
    """Fill an empty result from the flag named after it, where that says "<MRL 0.05"."""
    columns, used = list(sheet.columns), []
    for at, (result, flag) in enumerate(zip(columns, columns[1:MOST_JUDGED])):
        subject = re.fullmatch(r"(.+?)[ _]?flag", flag.name.lower())
        if subject and result.name.lower().startswith(subject[1]):
            moved = flag.texts.where(_FLAGGED.fullmatch)
            moved &= result.texts.where(lambda text: not text or means_nothing(text))
            if moved.any():
                limits = flag.texts.mapped(lambda text: _FLAGGED.sub(r"<\1", text))
                columns[at] = _overwritten(result, moved, limits.array())
                columns[at + 1] = _overwritten(flag, moved, "")
                used.append(flag)
    if not used:
        return sheet
    progress.notice(f"Where a result is empty, a non-detect is taken from {quoted(used)}.")
    return replace(sheet, columns=columns)


def _overwritten(column: Column, rows: Mask, cells: np.ndarray | str) -> Column:
    merged = np.where(rows, cells, column.cells.array()).tolist()
    return replace(column, cells=CodedColumn(*distinct(merged)))


def _from_letters(sheet: Sheet, progress: Progress) -> Sheet:
    """L0.05 alone could as well name a well, so L must stand before a number below one."""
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
