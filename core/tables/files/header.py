"""Finding the header among titles, comments and rows of units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, zip_longest
from statistics import median
from typing import Any

from ...errors import InputError
from ..cell_text import folded, means_nothing
from ..date_text import split_date
from ..ids import as_text
from ..number_text import NOTHING, split_number
from ..units import is_unit
from ..vocabulary import ROLES, rank, roles_named
from .rows import Row

_RDB_FORMAT = re.compile(r"\d*[sdn]")
_RDB_SERIES = re.compile(r"^\d+_(?=\d{5}(_\d{5})?(_cd)?$)")  # differs from site to site
_UNDER_A_NAME = re.compile(
    r"[(\[].*[)\]]|-+|°|(decimal )?deg(rees)?|grad|units?|einheit|text"
    r"|[dmyjta]{2,4}([-/. :][dmyjtahs]+)+|hh:mm(:ss)?"
)
_LABEL = re.compile(r":(?: +-?[\d.,]+)?$")  # "Station:" or "Easting: 574160"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^\[\]]*)[)\]]")
_UNIT_SUFFIX = re.compile(
    r"(.+?)[ _,]+(?:in )?([munµ]g[_/]?l|[uµm]s[_/]cm|m|cm|ft|meters|metres)", re.I
)


@dataclass(frozen=True)
class Heading:
    """`name` is unique. `parts` are what the header's rows say of the column, from the top.

    `meant` is the right spelling of a misspelt name.
    """

    name: str
    parts: tuple[str, ...] = ()
    unit: str = ""
    meant: str = ""

    def rank(self, role: str) -> int | None:
        ranks = (rank(text, role) for text in (self.name, *self.parts, self.meant) if text)
        return min((tier for tier in ranks if tier is not None), default=None)

    def names(self, role: str) -> bool:
        return self.rank(role) is not None

    @property
    def is_known(self) -> bool:
        """Whether the vocabulary says anything of the column."""
        return any(map(self.names, ROLES))

    @property
    def label(self) -> str:
        """The name without a unit in brackets."""
        return without_unit(self.name)


@dataclass(frozen=True)
class Header:
    """`rows` is empty for a table without a header. The data start at `end` in the sample."""

    headings: list[Heading]
    rows: list[Row]
    names_row: list[str]
    end: int


def without_unit(text: str) -> str:
    """
    >>> without_unit("Nitrate [mg/l]"), without_unit("Chromium (VI)")
    ('Nitrate', 'Chromium (VI)')
    """
    split = _BRACKETED.fullmatch(text)
    return split[1] if split and split[1] and is_unit(split[2]) else text


def find_header(sample: list[Row], given_line: int | None, name: str) -> Header:
    """`sample` holds the first rows that are not empty."""
    texts = [row_texts(cells) for _, cells in sample]
    if given_line:
        anchor = next((at for at, row in enumerate(sample) if row[0] == given_line), None)
        if anchor is None:
            raise InputError(
                f"Line {given_line} of {name} is empty or too far down to be the header.",
                "Give the line that holds the column names, counting from 1, or leave it empty.",
            )
    else:
        anchor = _names_row(texts)
        if anchor is not None:
            anchor = _past_small_tables(anchor, texts, [line for line, _ in sample])
    series = 0
    if not given_line and (series := _series_under_preamble(texts, anchor)):
        anchor = _names_above(series, texts)
    if anchor is None:
        start = series or next((at for at, row in enumerate(texts) if _is_data(row)), 0)
        return Header(make_headings([[""] * len(texts[start])]), [], [], start)

    texts[anchor][0] = texts[anchor][0].lstrip("# ")
    if _leaves_out_row_names(texts[anchor], texts[anchor + 1 : anchor + 4]):
        texts[anchor].insert(0, "")
    if again := _names_again(texts, anchor):
        block = [row for row in texts[anchor : again[-1] + 1] if not _is_data(row)]
        return Header(
            make_headings(block, 1), sample[anchor : again[-1] + 1], texts[anchor], again[-1] + 1
        )
    start, end = anchor, anchor + 1
    while end < min(len(texts), anchor + 4) and _continues(texts[anchor], texts[end], texts[end:]):
        end += 1
    adjacent = anchor and sample[anchor - 1][0] == sample[anchor][0] - 1
    if adjacent and not given_line and _heads_groups(texts[anchor - 1], texts[anchor]):
        start -= 1
    block = [row for row in texts[start:end] if not is_format_row(row)]
    return Header(make_headings(block, anchor - start), sample[start:end], texts[anchor], end)


def make_headings(block: Sequence[Sequence[str]], anchor: int = 0) -> list[Heading]:
    """Name the columns from the header's rows, of which `anchor` has the main names."""
    columns = list(zip_longest(*block, fillvalue=""))
    repeats = Counter(column[anchor] for column in columns)
    headings, group = [], ""
    taken: set[str] = set()
    for number, column in enumerate(columns, 1):
        # A merged cell has its text in the first of its columns.
        group = column[0] or (group if any(map(_is_name, column[1:])) else "")
        cells = [group, *column[1:]]
        parts = [_RDB_SERIES.sub("", cell) for cell in cells[:1] if cell]
        parts += [cell for cell in cells[1:] if _is_name(cell) and cell not in parts]
        own = column[anchor]
        is_enough = anchor and own in parts and repeats[own] == 1 and not is_date_heading(own)
        parts = [own] if is_enough else parts or ([own] if own else [])
        name = unique_name(" ".join(parts) or f"column_{number}", taken)
        units = [cell.strip("[]") for cell in column[1:] if cell and not _is_name(cell)]
        headings.append(Heading(name, tuple(parts), _unit(parts, units)))
    return headings


def unique_name(name: str, taken: set[str]) -> str:
    """Return a name that is not yet in `taken`, whatever its case, and add it there."""
    options = (name if number == 1 else f"{name}_{number}" for number in count(1))
    free = next(option for option in options if option.casefold() not in taken)
    taken.add(free.casefold())
    return free


def row_texts(cells: Iterable[Any]) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in cells]


def is_format_row(row: Sequence[str]) -> bool:
    """USGS RDB gives each column's width and type under its name: 5s, 15s, 10d."""
    filled = [cell for cell in row if cell]
    return len(filled) > 1 and all(map(_RDB_FORMAT.fullmatch, filled))


def is_value(text: str) -> bool:
    return split_number(text) not in (None, NOTHING) or is_date_heading(text)


def is_date_heading(text: str) -> bool:
    dated = split_date(text)
    if dated and dated.form == "number":
        return text.isdecimal() and 1900 <= int(text) <= 2100
    return dated is not None


def _is_data(row: Sequence[str]) -> bool:
    """Whether a row holds a number. Dates and years do not count, as they can be headings."""
    return any(
        re.search(r"\d", cell) and is_value(cell) and not is_date_heading(cell) for cell in row
    )


def _is_name(cell: str) -> bool:
    return bool(cell) and not is_unit(cell) and not _UNDER_A_NAME.fullmatch(folded(cell))


def _unit(parts: list[str], under: list[str]) -> str:
    candidates = [cell[1:-1] if cell[0] + cell[-1] == "()" else cell for cell in under if cell]
    for part in parts:
        if bracketed := _BRACKETED.fullmatch(part):
            candidates.append(bracketed[2].strip())
        candidates += re.findall(r"\[([^\[\]]+)\]", part)
        if suffix := _UNIT_SUFFIX.fullmatch(part):
            candidates.append(re.sub(r"(?i)(?<=g)_?(?=l)|_", "/", suffix[2]))
    return next(filter(is_unit, candidates), "")


def _names_row(texts: list[list[str]]) -> int | None:
    """The row that names most roles, or else the first full row without a number."""
    filled = [sum(map(bool, row)) for row in texts]
    body = [at for at, row in enumerate(texts) if not row[0].startswith("#")]
    usual = median(filled[at] for at in body[len(body) // 2 :]) if body else 0
    data = [at for at in body if filled[at] > 0.6 * usual and _is_data(texts[at][:60])]
    # A preamble can hold a few rows that look like data, but not a long run of them.
    last = data[min(30, len(data) - 1)] if data else len(texts)

    def merit(at: int) -> tuple[int, bool]:
        row = texts[at]
        roles = roles_named(row) - sum(bool(_LABEL.search(cell)) for cell in row)
        if _is_data(row[:60]) and (roles < 1 or _is_data(row[:1]) or not _has_serials(row, roles)):
            return -1, False
        is_full = filled[at] > 0.6 * usual
        if not roles and (not is_full or any(map(is_value, row[:2])) or at > min(data, default=at)):
            return -1, False
        return max(roles, 0) + is_full, is_full

    candidates = [at for at in body if at <= last and filled[at] > 1]
    best = max(candidates, key=merit, default=None)
    if best is not None and merit(best)[0] > 0:
        # Where one table follows another, as in DINOloket, start at the first.
        alike = (at for at in candidates if texts[at][0] == texts[best][0] and merit(at)[0] > 2)
        return min(best, next(alike, best))
    commented = data[0] - 1 if data else -1
    fits = commented >= 0 and texts[commented][0].startswith("#") and filled[commented] >= usual
    return commented if fits else None


def _series_under_preamble(texts: list[list[str]], anchor: int | None) -> int:
    """Where dates and values start, if `anchor` is only a line of a logger's settings, or else 0.

    Such lines are labels, as "Station: P4" is, or are not of the series' width.
    """
    dated = [split_date(row[0]) is not None and not row[0].isdecimal() for row in texts[:200]]
    start = next((at for at in range(2, len(dated) - 4) if all(dated[at : at + 5])), None)
    if start is None:
        return 0
    if texts[start - 1][0].endswith(":"):
        labelled = [sum(map(bool, row)) for row in texts[:start] if row[0].endswith(":")]
        return start if len(labelled) > 1 and max(median(labelled), labelled[-1]) <= 2 else 0
    if anchor is None or start - anchor < 5 or any(dated[anchor : anchor + 5]):
        return 0
    fits = [len(row) == len(texts[start]) for row in texts[anchor:start]]
    return 0 if fits[0] or sum(fits) > len(fits) / 2 else start


def _names_above(start: int, texts: list[list[str]]) -> int | None:
    """The row just above a series that names its dates, if there is one."""
    for at in range(start - 1, max(start - 4, -1), -1):
        if len(texts[at]) >= len(texts[start]) - 1 and _names_dates(texts[at][0]):
            return at
    return None


def _names_dates(cell: str) -> bool:
    return rank(cell, "date") is not None and not _LABEL.search(cell)


def _past_small_tables(anchor: int, texts: list[list[str]], lines: list[int]) -> int:
    """A preamble can be several tables of a row or two, which name more roles than the real one."""
    starts = [at for at in range(anchor + 1, len(texts)) if lines[at] > lines[at - 1] + 1]
    for number, (start, following) in enumerate(zip([anchor, *starts], [*starts, len(texts)])):
        if following - start > 4:
            names, below = texts[start], texts[start + 1 : start + 5]
            is_header = roles_named(names) and not _is_data(names) and all(map(_is_data, below))
            return start if number > 1 and is_header and names[0] != texts[anchor][0] else anchor
    return anchor


def _has_serials(row: list[str], roles: int) -> bool:
    """Whether a row's numbers could be headings: spreadsheet dates, or parameter codes."""
    numbers = [cell for cell in row[:60] if _is_data([cell])]
    return roles > 2 or (len(numbers) > 1 and all(re.fullmatch(r"\d{5}", cell) for cell in numbers))


def _leaves_out_row_names(names: list[str], below: list[list[str]]) -> bool:
    """R numbers the rows, and writes no heading over the numbers."""
    return len(below) > 1 and all(
        row[0] == str(number) and len(row) == len(names) + 1 and row[-1]
        for number, row in enumerate(below, 1)
    )


def _continues(names: list[str], row: list[str], following: list[list[str]]) -> bool:
    """Whether a row under the names still belongs to the header."""
    if is_format_row(row) or not any(map(_is_name, row)):
        return True
    if _is_data(row) or row[0].startswith("#") or sum(map(bool, row)) < 2:
        return False
    if not row[0] and (not all(names[: len(row)]) or not any(map(is_value, row))):
        return True
    if rank(row[0], "date") is not None and all(map(is_date_heading, filter(None, row[1:]))):
        return True  # a laboratory's report, with a column for each sample
    below = following[1:20]
    over_numbers = [
        cell
        for column, cell in enumerate(row)
        if sum(is_value(other[column]) for other in below if column < len(other)) > len(below) / 2
    ]
    wording = [cell for cell in over_numbers if not means_nothing(cell)]
    if any(map(is_value, row)) or not wording:
        return False
    return roles_named(row) > 0 or any(map(is_unit, wording)) or len(set(wording)) > 2


def _names_again(texts: list[list[str]], anchor: int) -> list[int]:
    """The rows that go on with the header after a row of numbers, such as detection limits."""
    names, below = texts[anchor], texts[anchor + 1 : anchor + 5]
    if not below or below[0][0] or not _is_data(below[0]):
        return []
    return [
        at
        for at, row in enumerate(below, anchor + 1)
        if row != names and sum(cell == name != "" for cell, name in zip(row, names)) >= 3
    ]


def _heads_groups(above: list[str], names: list[str]) -> bool:
    """Whether the row above the names is part of the header, and no title."""
    if above[0].startswith("#") or above[0].endswith(":") or not any(above[1:]) or _is_data(above):
        return False
    repeats = Counter(names)
    return any(
        upper and (not _is_name(name) or repeats[name] > 1 or is_date_heading(name))
        for upper, name in zip(above, names)
    )
