"""A logger's file names and places its one well above the header."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...progress import Progress
from ..coded import CodedColumn
from ..files.header import Heading
from ..files.sheet import Column, Sheet
from .axes import find_axes
from .content import named
from .doubts import quoted


def with_well_from_preamble(sheet: Sheet, progress: Progress) -> Sheet:
    """Add a column for each of the well's name and coordinates, if the table has neither."""
    if not sheet.preamble or named(sheet.columns, "id") or find_axes(sheet, "", "", True):
        return sheet
    rows = np.zeros(len(sheet), dtype=np.intp)
    stated = [
        Column(Heading(label, (label,)), -2, CodedColumn([value], rows))
        for label, value in sheet.preamble.items()
        if not sheet.find(label)
    ]
    axes = find_axes(replace(sheet, columns=stated), "", "", wants_degrees=True)
    if axes is None or axes.is_guess:
        return sheet
    crs = [column for column in stated if column.heading.rank("crs") == 0]
    added = [*named(stated, "id")[:1], *axes.sources, *crs[:1]]
    progress.notice(f"{quoted(added)} are taken from above the header, and hold for every row.")
    return replace(sheet, columns=[*sheet.columns, *added])
