"""The tables of PEST++: ensembles, and the external sections of a control file."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..progress import Progress
from .matrix import Entries, MatrixFile, check_shape
from .text import COPY_AGAIN, MOST_TEXT_BYTES, numbered_lines, numbers, opened

WHITESPACE = "w"


def table_rows(path: Path, separator: str, progress: Progress) -> Iterator[tuple[int, list[str]]]:
    """The line number and cells of each row, the header first. An empty `separator` is found."""
    width = 0
    for number, line in numbered_lines(path, progress):
        separator = separator or max(",;\t", key=line.count)
        if separator == ";" and width:
            # A spreadsheet that parts cells by semicolons writes decimal commas.
            line = line.replace(",", ".")
        cells = _cells(line, separator, f"Line {number:,} of {path.name}")
        if not any(cells):
            continue
        width = width or len(cells)
        if len(cells) != width:
            raise InputError(
                f"{path.name} is cut short or damaged: line {number:,} has {len(cells):,} cells, "
                f"and the header {width:,}.",
                COPY_AGAIN,
            )
        yield number, cells


def open_table(path: Path, progress: Progress) -> MatrixFile:
    """A table of numbers with names along its top and down its first column."""
    lines = table_rows(path, "", progress)
    column_names = [name.lower() for name in next(lines, (0, []))[1][1:]]
    if not column_names:
        raise InputError(
            f"{path.name} is neither a matrix of PEST nor a table.",
            "Choose a Jacobian (.jcb, .jco), an ensemble (.csv) or a covariance (.cov, .unc).",
        )
    row_names = [cells[0].lower() for _, cells in lines]
    if not row_names:
        raise InputError(f"{path.name} is cut short: it has only a header.", COPY_AGAIN)
    if not _ends_its_last_line(path):
        progress.notice(f"The last line of {path.name} has no end, so the file may be cut short.")
    check_shape(len(row_names), len(column_names), path)

    def entries(rows: Ints, columns: Ints, progress: Progress) -> Iterator[Entries]:
        wanted, places = set(rows.tolist()), (columns + 1).tolist()
        for row, (number, cells) in enumerate(table_rows(path, "", progress), start=-1):
            if row in wanted:
                progress.advance(row / len(row_names))
                values = numbers([cells[at] for at in places], f"Line {number:,} of {path.name}")
                yield np.full(len(columns), row), columns, values

    return MatrixFile(path, row_names, column_names, entries, is_table=True)


def _ends_its_last_line(path: Path) -> bool:
    with opened(path, MOST_TEXT_BYTES) as file:
        file.seek(-2, os.SEEK_END)
        return file.read().rstrip(b"\0").endswith((b"\n", b"\r"))


def _cells(line: str, separator: str, place: str) -> list[str]:
    if separator == WHITESPACE:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator))
    except csv.Error:
        raise InputError(f"{place} is not a row of a table.", "Check the file.") from None
    return [cell.strip() for cell in cells]
