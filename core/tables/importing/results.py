"""Finding the columns that hold readings, and those that qualify them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Ints
from ...errors import InputError, name_some
from ...progress import Progress
from ..cells import folded
from ..files.header import without_unit
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..number_text import qualifier_censoring
from ..units import conversion_factor, is_unit
from ..vocabulary import rank, words
from .attributes import varies_within_wells
from .content import chosen, counts_rows, fill, holds_codes, holds_numbers, named, share
from .dated_headings import dated_headings
from .layout import Layout
from .settings import NO_COLUMN, ColumnChoices

_FLAG_ROLES = ("qualifier", "detected", "not detected", "remark code")
_NEVER_RESULTS = (*_FLAG_ROLES[1:], "limit", "id", "zone", "crs", "longitude", "latitude")
_WATER = re.compile(r"wa[st]+er|\bgw|\bwl\b")


@dataclass(frozen=True)
class ResultColumn:
    """`analyte` and `date` are what the heading says; `field` names its summary for each well."""

    column: Column
    analyte: str
    field: str
    date: str = ""
    flags: tuple[Column, ...] = ()
    unit: Column | None = None
    limit: Column | None = None
    limit_unit: Column | None = None

    @property
    def columns(self) -> list[Column]:
        return list(
            filter(None, (self.column, *self.flags, self.unit, self.limit, self.limit_unit))
        )


def find_results(
    sheet: Sheet,
    free: Sequence[Column],
    layout: Layout,
    choices: ColumnChoices,
    well_of_row: Ints,
    progress: Progress,
) -> list[ResultColumn]:
    """`free` are the columns that have no other role."""
    wanted = choices.result.strip()
    if wanted.casefold() == NO_COLUMN:
        return []
    names = [wanted] if sheet.find(wanted) else [name.strip() for name in wanted.split(";")]
    columns = [sheet.column(name) for name in names if name]
    dated = {} if layout.date else dated_headings(columns or free)
    if dated:
        results = [
            ResultColumn(column, parts.analyte or "value", parts.analyte or "value", parts.date)
            for column, parts in dated.items()
            if holds_numbers(column) or not column.heading.names("about a reading")
        ]
    else:
        results = _named(columns or _result_columns(sheet, free, layout, well_of_row, progress))
    others = [column for column in free if all(column is not each.column for each in results)]
    if len(results) > 1 and not layout.analyte:
        results = [replace(result, unit=layout.unit if dated else None) for result in results]
        return _with_neighbours(results, others, choices, progress)
    return [_with_qualifiers(result, sheet, others, layout, choices) for result in results]


def is_level(column: Column) -> bool:
    heading = column.heading
    of_water = _WATER.search(words(column.name)) or not heading.names("aside")
    return heading.names("level") and bool(of_water) and not heading.names("about a reading")


def _could_be_results(column: Column) -> bool:
    names = column.heading.names
    if any(map(names, _NEVER_RESULTS)) or holds_codes(column) or not column.sample_numbers:
        return False
    if not share(column, lambda cell: re.search(r"\d|(?i:n\.? ?[dn]|bdl|lo[dq])", as_text(cell))):
        return False  # flags such as U
    if names("result") or names("substance") or is_level(column):
        return len(column.sample_numbers) >= 0.2 * len(column.sample)
    return holds_numbers(column) and not counts_rows(column)


def _result_columns(
    sheet: Sheet, free: Sequence[Column], layout: Layout, well_of_row: Ints, progress: Progress
) -> list[Column]:
    numeric = [column for column in free if _could_be_results(column)]
    by_name = [column for column in named(free, "result") if column.sample_numbers]
    levels = [column for column in numeric if is_level(column)]
    measured = [
        column
        for column in numeric
        if column in (*by_name, *levels)
        or not any(map(column.heading.names, ("description", "about a reading", "date")))
        or (
            column.heading.names("substance")
            and not re.search("flag|qual|limit|lo[dq]|error|uncert", words(column.name))
        )
    ]
    if not (layout.date or layout.analyte):
        return measured
    spare_levels = _spare_levels(levels)
    if spare_levels:
        used = name_some(f"'{column.name}'" for column in levels if column not in spare_levels)
        progress.notice(
            f"Of several columns of levels, {used} is taken as the result, and the others are "
            "kept beside it. Set the result column to take another."
        )
    varying = [column for column in numeric if varies_within_wells(column, well_of_row)]
    measured = [
        column
        for column in measured
        if column not in spare_levels
        and (
            column in (*varying, *by_name, *levels)
            or column.heading.names("substance")
            or not varying
        )
    ]
    if layout.analyte:
        found = by_name[:1] or [column for column in levels if column in measured]
        return found or _only_one(measured or varying, sheet)
    if by_name and all(len(column.heading.parts) < 2 for column in by_name):
        return [
            by_name[0],
            *(c for c in measured if c.heading.names("substance") and c not in by_name),
        ]
    return measured or varying


def _only_one(columns: list[Column], sheet: Sheet) -> list[Column]:
    if len(columns) != 1:
        raise InputError(
            f"{sheet.name} has a column of analytes, but it is not clear which holds the results.",
            f"Set the result column (RESULT_FIELD) to one of: {sheet.column_names()}.",
        )
    return columns


def _spare_levels(levels: list[Column]) -> list[Column]:
    """One level is often given from several datums. An elevation in metres is the one to map."""
    fullest = max(map(fill, levels), default=0)

    def merit(column: Column) -> tuple[bool, ...]:
        in_metres = conversion_factor(column.heading.unit.split(" ")[0], "m") == 1
        return fill(column) >= 0.8 * fullest, column.heading.names("above datum"), in_metres

    best = max(levels, key=merit, default=None)
    return [
        column
        for column in levels
        if best and column is not best and np.any(column.texts.where(bool) & best.texts.where(bool))
    ]


def _named(columns: Sequence[Column]) -> list[ResultColumn]:
    def subject(column: Column) -> str:
        """Under "Benzene", a "Result" is of benzene."""
        parts = [part for part in column.heading.parts if rank(part, "result") is None]
        return " ".join(parts) if 0 < len(parts) < len(column.heading.parts) else column.name

    analytes = [without_unit(subject(column)) for column in columns]
    repeats = Counter(analytes)
    return [
        ResultColumn(column, analyte, subject(column))
        if repeats[analyte] == 1
        else ResultColumn(column, column.name, column.name)
        for column, analyte in zip(columns, analytes)
    ]


def _holds_flags(column: Column) -> bool:
    """Whether a column holds a few short codes, of which one marks a limit."""
    codes = column.texts.different
    are_short = len(codes) < 20 and all(
        len(code) <= 4 and not code[-1:].isdigit() for code in codes
    )
    return are_short and any(map(qualifier_censoring, codes))


def _holds_signs(column: Column) -> bool:
    return _holds_flags(column) and any(code[:1] in ("<", ">") for code in column.texts.different)


def _with_qualifiers(
    result: ResultColumn, sheet: Sheet, others: list[Column], layout: Layout, choices: ColumnChoices
) -> ResultColumn:
    """A long table's flags, unit and limit."""
    if choices.qualifier.strip():
        flags = list(filter(None, [chosen(sheet, choices.qualifier, lambda: None)]))
    else:
        # Beside a level, U means unchecked or unknown.
        roles = () if is_level(result.column) else _FLAG_ROLES
        flags = [
            column
            for column in others
            if any(map(column.heading.names, roles))
            or _holds_signs(column)
            or (roles and column.heading.names("about a reading") and _holds_flags(column))
        ]
    limits = [column for column in named(others, "limit") if holds_numbers(column)]
    limit = chosen(sheet, choices.limit, lambda: limits[0] if limits else None)
    limit_unit = next(iter(named(others, "limit unit")), None) if limit else None
    return replace(result, flags=tuple(flags), unit=layout.unit, limit=limit, limit_unit=limit_unit)


def _with_neighbours(
    results: list[ResultColumn], others: list[Column], choices: ColumnChoices, progress: Progress
) -> list[ResultColumn]:
    """Give each analyte of a wide table the columns of flags and units that stand with it."""
    by_position = {result.column.position: result for result in results}
    flags = [
        column
        for column in others
        if choices.qualifier.strip().casefold() != NO_COLUMN
        and _holds_flags(column)
        and (
            _holds_signs(column) or any(map(column.heading.names, ("about a reading", "qualifier")))
        )
    ]
    positions = {column.position for column in flags}
    # The ends of the row show whether flags stand before their values or after them.
    before, after = min(by_position) - 1 in positions, max(by_position) + 1 in positions
    for column in flags:
        leads = before if before != after else _holds_signs(column)
        owner = _owner(column, by_position, (1, -1) if leads else (-1, 1))
        if owner is None:
            progress.notice(
                f"'{column.name}' marks non-detects, but it is not clear of which column."
            )
        else:
            by_position[owner] = replace(
                by_position[owner], flags=(*by_position[owner].flags, column)
            )
    for column in named(others, "unit"):
        owner = _owner(column, by_position, (-1, -2))
        if owner is not None and share(column, lambda cell: is_unit(as_text(cell))):
            by_position[owner] = replace(by_position[owner], unit=column)
    return list(by_position.values())


def _owner(column: Column, results: dict[int, ResultColumn], steps: Sequence[int]) -> int | None:
    """The position of the result that a column is named after, or else stands beside."""
    name = f" {words(column.name)} "
    namesakes = [
        position
        for position, result in results.items()
        if f" {words(result.column.heading.label)} " in name
        or (not result.date and f" {words(result.analyte)} " in name)
        or (re.fullmatch(r"p\d{5}", result.field) and folded(column.name) == f"r{result.field[1:]}")
    ]
    if namesakes:
        return max(namesakes, key=lambda position: len(results[position].analyte))
    return next((at for step in steps if (at := column.position + step) in results), None)
