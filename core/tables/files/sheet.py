"""A grid's rows as named columns, with an account of every line."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Ints
from ...errors import InputError
from ...phrases import counted, name_some, shown
from ...progress import Progress
from ..cell_text import folded, means_nothing
from ..coded import CodedColumn, distinct
from ..ids import as_text
from ..number_text import NumberParts, split_number
from ..table import Table
from .header import Header, Heading, find_header, is_format_row, is_value, make_headings, row_texts
from .rows import MOST_CELLS, MOST_COLUMNS, RawSheet, Row, check_size

_SAMPLE_ROWS = 300
_SAMPLE_CELLS = 120
_CHUNK_ROWS = 300  # few enough to be freed before the garbage collector looks at them twice


class Rejection(NamedTuple):
    """`scope` is "row", or "cell" if the rest of the row was used."""

    line: int
    reason: str
    content: str
    scope: str = "row"


@dataclass(frozen=True, eq=False)
class Column:
    heading: Heading
    position: int
    cells: CodedColumn

    @property
    def name(self) -> str:
        return self.heading.name

    @cached_property
    def texts(self) -> CodedColumn:
        return self.cells.mapped(as_text)

    @cached_property
    def sample(self) -> list[Any]:
        """Cells from all down the column, without blanks and words for "no reading"."""
        rows = np.flatnonzero(self.texts.where(bool))
        cells = (self.cells[row] for row in rows[:: len(rows) // _SAMPLE_CELLS + 1].tolist())
        return [cell for cell in cells if not means_nothing(as_text(cell))]

    @cached_property
    def sample_numbers(self) -> list[NumberParts]:
        return list(filter(None, map(split_number, self.sample)))


@dataclass(frozen=True)
class Sheet:
    """`columns` leaves out the empty ones. `broken` are rows whose cells do not fit the header.

    `gaps` are the positions of the columns that have neither a name nor a cell. `preamble` holds
    what lines above the header state, as in "Latitude: 45.36". `header_line` is 0 without a
    header, and the usual row has `missing_cells` fewer cells than the header.
    """

    name: str
    columns: list[Column]
    lines: Ints
    account: str = ""
    broken: list[Rejection] = field(default_factory=list)
    empty_columns: list[str] = field(default_factory=list)
    gaps: tuple[int, ...] = ()
    preamble: dict[str, str] = field(default_factory=dict)
    header_line: int = 0
    missing_cells: int = 0

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: str) -> Column | None:
        """Look a column up by its name, or by any row of its heading."""
        exact = [column for column in self.columns if column.name == name]
        alike = (
            column
            for column in self.columns
            if folded(name)
            in map(folded, (column.name, column.heading.label, *column.heading.parts))
        )
        return next(chain(exact, alike), None)

    def column(self, name: str) -> Column:
        found = self.find(name)
        if found is None:
            problem = "is empty" if name in self.empty_columns else "is not"
            raise InputError(
                f"The column {shown(name)} {problem} in {self.name}.",
                f"Choose one of: {self.column_names()}.",
            )
        return found

    def listed(self, names: str) -> list[Column]:
        """The columns that a user has named, between semicolons."""
        each = [names] if self.find(names.strip()) else names.split(";")
        return [self.column(name.strip()) for name in each if name.strip()]

    def column_names(self) -> str:
        return name_some((column.name[:60] for column in self.columns), most=40)

    def content(self, row: int) -> str:
        return " | ".join(column.texts[row] for column in self.columns)


def table_sheet(table: Table) -> Sheet:
    """A layer's attributes, with its rows counted as lines."""
    columns = [
        Column(Heading(name, (name,)), position, CodedColumn(*distinct(cells)))
        for position, (name, cells) in enumerate(table.columns.items())
        if name != "fid"  # a GeoPackage's own row number
    ]
    return Sheet(table.name, columns, np.arange(1, table.size + 1), f"{table.name} is a layer.")


def read_sheet(grid: RawSheet, header_line: int | None, progress: Progress) -> Sheet:
    rows = _filled_rows(grid)
    sample = list(islice(rows, _SAMPLE_ROWS))
    while sample and len(sample) < 20_000 and str(sample[-50:][0][1][0]).startswith("#"):
        more = list(islice(rows, _SAMPLE_ROWS))
        if not more:
            break
        sample += more
    if not sample:
        raise InputError(f"{grid.name} is empty.", "Choose a file that holds a table.")
    check_size(grid.name, max(len(cells) for _, cells in sample), MOST_COLUMNS, "columns")
    header = find_header(sample, header_line, grid.name)
    if not header.rows:
        progress.notice(f"No header was found in {grid.name}; its columns are numbered instead.")
    collector = _Collector(grid, header, sample[header.end :], progress)
    for line, cells in chain(sample[header.end :], rows):
        collector.add(line, cells)
    return replace(collector.finish(), preamble=_stated(sample[: header.end - len(header.rows)]))


def _stated(rows: Sequence[Row]) -> dict[str, str]:
    """A value follows its label in the same cell or the next, or stands under it."""
    lines = [list(filter(None, row_texts(cells))) for _, cells in rows[:100]]
    pairs: list[Sequence[str]] = []
    for line, below in zip(lines, [*lines[1:], []]):
        within = [re.split(r"[:=]|(?<=^EPSG) ", cell, maxsplit=1) for cell in line]
        if len(line) == len(below) > 0 and all(cell.endswith(":") for cell in line):
            pairs += zip(line, below)
        elif all(len(parts) == 2 and parts[1].strip() for parts in within):
            pairs += within
        elif len(line) == 2:
            pairs.append(line)
    return {label.strip("#:= "): value.strip() for label, value in pairs}


def _filled_rows(grid: RawSheet) -> Iterator[Row]:
    for row in grid.rows:
        for cell in row[1]:
            if not isinstance(cell, str) or cell.strip():
                yield row
                break


class _Collector:
    """Gathers rows a chunk at a time, so that a cell that repeats is held once."""

    def __init__(
        self, grid: RawSheet, header: Header, sample: list[Row], progress: Progress
    ) -> None:
        self._grid, self._header, self._progress = grid, header, progress
        self._headings = list(header.headings)
        self._header_rows = [row_texts(cells) for _, cells in header.rows]
        self._first_name = header.names_row[0] if header.names_row else ""
        self._places: list[dict[Any, int]] = []
        self._chunks: list[list[Ints]] = []
        self._lines: list[int] = []
        self._waiting: list[list[Any]] = []
        self._broken: list[Rejection] = []
        self._short: list[int] = []
        self._skipped = 0
        self._after_header = False
        self._follow(header.headings)
        lengths = Counter(len(cells) for _, cells in sample)
        self._usual_length = lengths.most_common(1)[0][0] if sample else 0
        ends = [row_texts(cells[self._named - 1 : self._named]) for _, cells in sample]
        self._ends_in_values = sum(is_value(end[0]) for end in ends if end) > len(ends) / 2

    def add(self, line: int, cells: list[Any]) -> None:
        first = cells[0]
        is_suspect = isinstance(first, str) and (
            first.startswith("#") or (self._first_name and first.strip() == self._first_name)
        )
        if (is_suspect or self._after_header) and self._is_not_data(row_texts(cells)):
            self._skipped += 1
            return
        self._after_header = False
        if self._grid.separator and len(cells) != len(self._targets) and self._slipped(line, cells):
            header = f"the header has {self._named}"
            reason = (
                f"it has {counted(len(cells), 'cell')} where {header}, so they may have slipped"
            )
            self._broken.append(Rejection(line, reason, self._grid.separator.join(cells)))
            return
        self._lines.append(line)
        self._waiting.append(cells)
        if len(self._waiting) == _CHUNK_ROWS:
            self._progress.advance(line / self._grid.row_count)
            self._flush()

    def finish(self) -> Sheet:
        self._flush()
        grid, header = self._grid, self._header
        if self._short:
            self._progress.notice(
                f"In {grid.name}, missing cells at the end of {counted(len(self._short), 'row')} "
                f"are taken to be empty (line {name_some(self._short)})."
            )
        columns = [
            Column(
                heading, position, CodedColumn(list(places), np.concatenate(chunks), self._progress)
            )
            for position, (heading, places, chunks) in enumerate(
                zip(self._headings, self._places, self._chunks)
            )
        ]
        lines = " and ".join(str(line) for line, _ in header.rows)
        above = header.end - len(header.rows)
        account = (
            f"{grid.name} is {grid.form}, with "
            + (f"its header on line {lines}" if lines else "no header")
            + f" and {counted(len(self._lines) + len(self._broken), 'row')} of data."
            + f" Skipped as titles, comments or repeated headers: {above + self._skipped:,}."
            * bool(above + self._skipped)
        )
        filled = [column for column in columns if any(map(as_text, column.cells.different))]
        empty = [column.name for column in columns if column.heading.parts and column not in filled]
        gaps = tuple(c.position for c in columns if not c.heading.parts and c not in filled)
        numbers = np.array(self._lines, int)
        sheet = Sheet(grid.name, filled, numbers, account, self._broken, empty, gaps)
        names = (
            line for line, cells in header.rows if row_texts(cells)[-1:] == header.names_row[-1:]
        )
        return replace(
            sheet,
            header_line=next(names, 0),
            missing_cells=max(self._named - self._usual_length, 0),
        )

    def _follow(self, headings: Sequence[Heading]) -> None:
        """Send the next rows' cells to the columns with these names."""
        names = [heading.name for heading in self._headings]
        self._headings += [heading for heading in headings if heading.name not in names]
        positions = {heading.name: position for position, heading in enumerate(self._headings)}
        self._targets = [positions[heading.name] for heading in headings]
        named = [number for number, heading in enumerate(headings, 1) if heading.parts]
        self._named = max(named, default=len(headings))

    def _is_not_data(self, row: list[str]) -> bool:
        """A comment, or a header again: files are often pasted one under another."""
        if row in self._header_rows or is_format_row(row):
            if row == self._header.names_row:
                self._flush()
                self._follow(self._header.headings)
        elif row[0].startswith("#"):
            return bool(re.match(r"#(\s|#|$)", row[0])) or not any(map(is_value, row))
        elif row[0] == self._first_name and any(row[1:]) and not any(map(is_value, row)):
            self._flush()
            self._follow(make_headings([row]))
        else:
            return False
        self._after_header = True
        return True

    def _slipped(self, line: int, cells: list[str]) -> bool:
        if len(cells) > len(self._targets):
            # An unquoted decimal comma pushes its digits into the next column.
            pushed = cells[self._named - 1].isdecimal() and not self._ends_in_values
            extra = any(cell.strip() for cell in cells[self._named :])
            return extra or (pushed and len(cells) > self._usual_length)
        if len(cells) < self._named:
            if self._grid.separator == " ":
                return True
            self._short.append(line)
        return False

    def _flush(self) -> None:
        size, done = len(self._waiting), len(self._lines) - len(self._waiting)
        check_size(self._grid.name, len(self._lines) * len(self._headings), MOST_CELLS, "cells")
        while len(self._places) < len(self._headings):
            self._places.append(defaultdict(count().__next__))
            self._chunks.append([np.full(done, self._places[-1][""] if done else 0, np.int32)])
        by_target = dict(zip(self._targets, zip_longest(*self._waiting, fillvalue="")))
        for position, (places, chunks) in enumerate(zip(self._places, self._chunks)):
            cells = by_target.get(position, [""] * size)
            chunks.append(np.fromiter(map(places.__getitem__, cells), np.int32, size))
        self._waiting = []
