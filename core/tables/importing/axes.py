"""Finding the two columns that hold the coordinates."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from ...errors import InputError
from ..coded import CodedColumn, paired
from ..files.header import Heading
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..number_text import split_number
from ..vocabulary import words
from .angles import split_angle
from .content import (
    MOST_JUDGED,
    distinct_count,
    fill,
    holds_grid,
    holds_numbers,
    named,
    neighbours,
    says_little,
    share,
    sizes,
)
from .settings import NO_COLUMN

_WKT = re.compile(
    r"(?:srid=\d+;)?(?:multi)?point ?z?m? ?\(+ ?(\S+) ([^\s)]+)[^,]*\)", re.IGNORECASE
)
_PACKED = re.compile(r"-?(?:1[0-7]\d|0?\d\d?)[0-5]\d(?:[0-5]\d|60)(?:[.,]\d+)?")
_MONTH_AND_DAY = re.compile(r"\d{2,4}(0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_TWO_PARTS = re.compile(
    r"\(?(.+?)(?: ?[;/] ?|, |(?<=[NSns]),? |,(?=-?\d+\.)|(?<=\d) (?=\S+$))(.+?)\)?"
)


@dataclass(frozen=True)
class Axes:
    """`sources` are the sheet's columns from which `x` and `y` were taken.

    `spares` are the sheet's other pairs of coordinates.
    """

    x: Column
    y: Column
    sources: tuple[Column, ...]
    is_guess: bool = False
    spares: tuple[Axes, ...] = ()

    @property
    def all_sources(self) -> tuple[Column, ...]:
        return tuple(column for axes in (self, *self.spares) for column in axes.sources)

    @property
    def is_small(self) -> bool:
        return _is_small(self.x)

    @property
    def is_packed(self) -> bool:
        """Whether the cells hold degrees, minutes and seconds run together, as in 1123045."""
        return (
            self.named_as_degrees
            and not any(map(_is_small, (self.x, self.y)))
            and all(share(column, _is_packed) >= 0.95 for column in (self.x, self.y))
        )

    @property
    def in_degrees(self) -> bool:
        return self.is_packed or (self.is_small and (self.named_as_degrees or _is_fine(self.x)))

    @property
    def named_as_degrees(self) -> bool:
        return all(_is_degree_name(column) for column in (self.x, self.y))


def find_axes(sheet: Sheet, x_name: str, y_name: str, wants_degrees: bool) -> Axes | None:
    """Where a table has both degrees and a grid, `wants_degrees` chooses."""
    if NO_COLUMN in (x_name.casefold(), y_name.casefold()):
        return None
    pairs = _all_pairs(sheet)
    if x_name and y_name:
        x, y = sheet.column(x_name), sheet.column(y_name)
        best = _one_column(x, required=True) if x is y else _with_minutes(sheet, x, y)
    elif x_name or y_name:
        given = sheet.column(x_name or y_name)
        fitting = [*pairs, *(_with_minutes(sheet, *pair) for pair in _named_pairs(sheet))]
        best = next((axes for axes in fitting if axes.sources[:2][-bool(y_name)] is given), None)
        if best is None:
            raise InputError(
                f"No column of {sheet.name} is known to go with '{given.name}'.",
                "Give both the x and the y column.",
            )
    else:
        fullest = max((fill(axes.x) for axes in pairs), default=0)

        def fault(axes: Axes) -> tuple[bool, ...]:
            are_degrees = axes.is_small or axes.is_packed
            is_sparse = fill(axes.x) < 0.7 * fullest
            return (
                are_degrees and not wants_degrees,
                is_sparse,
                are_degrees != wants_degrees,
                axes.is_packed,
            )

        best = sorted(pairs, key=fault)[0] if pairs else _by_content(sheet) or _unreadable(sheet)
    if best is None:
        return None
    return replace(best, spares=tuple(p for p in pairs if not set(p.sources) & set(best.sources)))


def lone_axes(sheet: Sheet) -> list[tuple[Column, Column]]:
    """Each column named as a coordinate, with an unknown neighbour that could be its mate."""
    pairs = []
    for role in ("longitude", "x", "latitude", "y"):
        for column in _candidates(sheet, role, _is_coordinate):
            # A bare N is as likely nitrogen.
            if column.heading.rank(role) == 3 and not holds_grid(column):
                continue
            is_x = role in ("longitude", "x")
            beside = neighbours(sheet, column)[:: 1 if role in ("x", "latitude") else -1]
            pairs += [
                (column, other) if is_x else (other, column)
                for other in beside
                if share(other, _is_coordinate) >= 0.8
                and (says_little(other) or _is_mate(column, other))
            ]
    return pairs


def unnamed_degrees(sheet: Sheet) -> list[tuple[Column, Column]]:
    """Neighbouring columns with unknown headings, whose many decimals vary over a few degrees."""

    def fits(column: Column) -> bool:
        return (
            not column.heading.is_known and holds_numbers(column) and _could_be_degrees(column, 4)
        )

    columns = sheet.columns[:MOST_JUDGED]
    return [pair for pair in zip(columns, columns[1:]) if all(map(fits, pair))]


def _all_pairs(sheet: Sheet) -> list[Axes]:
    """The surest first. No column is in two."""
    by_name = _named_pairs(sheet)
    # Degrees do not go with packed degrees.
    odd = [(x, y) for x, y in by_name if _is_degree_name(x) and _is_small(x) != _is_small(y)]
    by_mate = [pair for pair in lone_axes(sheet) if _go_together(*pair)]
    found = [_with_minutes(sheet, *pair) for pair in by_name if pair not in odd]
    found += [Axes(x, y, (x, y), is_guess=True) for x, y in by_mate]
    found += [_with_minutes(sheet, *pair) for pair in odd]
    unknown = [c for c in sheet.columns[:MOST_JUDGED] if not c.heading.is_known]
    in_one = [*named(sheet.columns, "position"), *filter(_holds_points, unknown)]
    pairs: list[Axes] = []
    found += filter(None, map(_one_column, in_one))
    if found:
        found += filter(None, [_by_content(replace(sheet, columns=unknown))])
    for axes in found:
        if not any(set(axes.sources) & set(other.sources) for other in pairs):
            pairs.append(axes)
    return pairs


def _named_pairs(sheet: Sheet) -> list[tuple[Column, Column]]:
    both_kinds = (("longitude", "latitude"), ("x", "y"))
    return [pair for roles in both_kinds for pair in _pairs(sheet, *roles, _is_coordinate)]


def _go_together(x: Column, y: Column) -> bool:
    """Whether two columns hold the same kind of coordinate, and change together."""
    if not (all(map(holds_grid, (x, y))) or all(map(_could_be_degrees, (x, y)))):
        return False
    return len(paired(x.texts, y.texts).different) <= 1.2 * min(map(distinct_count, (x, y))) + 1


def _could_be_degrees(column: Column, decimals: int = 3) -> bool:
    """Many decimals, in a narrow range for their size. Concentrations spread more widely."""
    if not (_is_small(column) and _is_fine(column, decimals)):
        return False
    low, high = np.percentile(sizes(column), [5, 95]) if len(sizes(column)) else (0, 0)
    return bool(_is_degree_name(column) or not high or (high - low < 15 and high < 2 * low))


def _is_mate(axis: Column, other: Column) -> bool:
    """An "altitude" of 48.75472 beside a longitude is a latitude."""
    if _is_degree_name(other) or any(map(other.heading.names, ("x", "y", "id"))):
        return False
    if _is_degree_name(axis):
        return _could_be_degrees(other, 5)
    return holds_grid(axis) and holds_grid(other) and not other.heading.names("description")


def _holds_points(column: Column) -> bool:
    def is_point(cell: Any) -> object:
        text = as_text(cell)[:200]
        return _WKT.fullmatch(text) or re.fullmatch(r"-?\d+\.\d{3,}, ?-?\d+\.\d{3,}", text)

    return share(column, is_point) >= 0.8


def _unreadable(sheet: Sheet) -> Axes | None:
    """Columns that are surely the coordinates, so that the user hears what is wrong with them."""
    for roles in (("longitude", "latitude"), ("x", "y")):
        for x, y in _pairs(sheet, *roles, lambda cell: re.search(r"\d{2}", as_text(cell))):
            return Axes(x, y, (x, y))
    return None


def _pairs(
    sheet: Sheet, x_role: str, y_role: str, fits: Callable[[Any], object]
) -> list[tuple[Column, Column]]:
    def merit(pair: tuple[Column, Column]) -> tuple[int, int]:
        x, y = pair
        tiers = (x.heading.rank(x_role) or 0) + (y.heading.rank(y_role) or 0)
        return tiers, abs(x.position - y.position)

    pairs = product(_candidates(sheet, x_role, fits), _candidates(sheet, y_role, fits))
    return sorted((pair for pair in pairs if pair[0] is not pair[1]), key=merit)


def _candidates(sheet: Sheet, role: str, fits: Callable[[Any], object]) -> list[Column]:
    def is_main(column: Column) -> bool:
        """Neither an accuracy nor the seconds alone, but "deg, min, sec" is the whole angle."""
        name = words(column.name)
        is_other = column.heading.names("aside") or re.search(r"\bse[ckg]\w*$", name)
        return not is_other or bool(re.search(r" min\w* se[ckg]\w*$", name))

    found = list(filter(is_main, named(sheet.columns, role)))
    return [column for column in found[:20] if share(column, fits) >= 0.5]


def _is_coordinate(cell: Any) -> bool:
    return bool(split_number(cell) or split_angle(cell))


def _is_degree_name(column: Column) -> bool:
    return column.heading.names("longitude") or column.heading.names("latitude")


def _is_small(column: Column) -> bool:
    found = sizes(column)
    return not len(found) or bool(np.median(found) <= 360)


def _is_fine(column: Column, decimals: int = 3) -> bool:
    """Whether it has the many decimals of degrees, or their minutes."""
    return (
        share(column, lambda cell: re.search(rf"[.,]\d{{{decimals}}}|\d[°º]", as_text(cell))) > 0.5
    )


def _is_packed(cell: Any) -> object:
    return _PACKED.fullmatch(as_text(cell)) or as_text(cell) == "0"


def _with_minutes(sheet: Sheet, x: Column, y: Column) -> Axes:
    """Join degrees to minutes and seconds that stand in the next columns."""
    joined, sources = [], [x, y]
    for column in (x, y):
        texts, following = column.texts, sheet.columns[sheet.columns.index(column) + 1 :]
        for after, unit in zip(following, ("m|min[a-z]*", "s|se[ckg][a-z]*")):
            if not re.search(rf"\b({unit})( \d)?$", words(after.name)) or not _is_whole(column):
                break
            texts = paired(texts, after.texts).mapped(lambda pair: " ".join(pair).strip())
            sources.append(after)
        joined.append(column if texts is column.texts else Column(column.heading, -1, texts))
    return Axes(joined[0], joined[1], tuple(sources))


def _is_whole(column: Column) -> bool:
    return share(column, lambda cell: re.fullmatch(r"-?\d{1,3}", as_text(cell))) == 1 and (
        _is_degree_name(column)
    )


def _one_column(column: Column, required: bool = False) -> Axes | None:
    """Both coordinates in one cell: POINT (x y), or a pair with the latitude first."""

    def halves(cell: Any) -> tuple[str, ...]:
        text = as_text(cell)
        parts = len(text) < 200 and (_WKT.fullmatch(text) or _TWO_PARTS.fullmatch(text))
        return parts.groups() if parts else (text, text and "?")

    def is_pair(cell: Any) -> bool:
        return all(_is_coordinate(half) and len(half) > 3 for half in halves(cell))

    if not required and share(column, is_pair) < 0.8:
        return None
    split = column.cells.mapped(halves)

    def axes(first: str, second: str) -> list[Column]:
        cells: list[CodedColumn] = [
            split.mapped(lambda pair: pair[0]),
            split.mapped(lambda pair: pair[1]),
        ]
        headings = [Heading(f"{column.name}: {part}", (part,)) for part in (first, second)]
        return [Column(heading, -1, half) for heading, half in zip(headings, cells)]

    x, y = axes("x", "y")
    x_first = share(column, lambda cell: _WKT.fullmatch(as_text(cell))) > 0.5
    if x_first or re.match("lon|x", words(column.name)) or not _is_small(x):
        return Axes(x, y, (column,))
    y, x = axes("latitude", "longitude")
    return Axes(x, y, (column,), is_guess=True)


def _by_content(sheet: Sheet) -> Axes | None:
    """Two neighbouring columns that can hardly be anything but a national grid."""

    def is_grid(column: Column) -> bool:
        is_named = any(map(column.heading.names, ("id", "date", "result", "description")))
        return not is_named and distinct_count(column) > 1 and holds_grid(column)

    for x, y in zip(sheet.columns[:50], sheet.columns[1:]):
        if is_grid(x) and is_grid(y) and not (_ends_in_days(x) and _ends_in_days(y)):
            return Axes(x, y, (x, y), is_guess=True)
    return None


def _ends_in_days(column: Column) -> bool:
    """Whether the numbers end in a month and a day, as dates do in any calendar: 1120808."""
    ends = [_MONTH_AND_DAY.fullmatch(as_text(cell)) for cell in column.sample]
    return all(ends) and len({end[1] for end in ends if end}) > 2
