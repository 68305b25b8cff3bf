"""Reshaping a table that has a column for each well, and a row for each date or analyte."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...phrases import counted, name_some
from ...progress import Progress
from ..coded import CodedColumn, distinct
from ..files.header import Heading, is_date_heading, without_unit
from ..files.rows import MOST_ROWS, check_size
from ..files.sheet import Column, Sheet
from ..ids import without_spaces
from ..units import is_length, unit_kind
from .content import (
    could_be_air_pressure,
    holds_fractions,
    holds_numbers,
    holds_whole_numbers,
    is_level,
    sizes,
)
from .doubts import quoted
from .layout import Layout

_NOT_WELLS = ("substance", "result", "description", "limit")
_WELL_CODE = re.compile(r"(?<![^\W_])([A-Z]{1,4})-?\d+[A-Za-z]?(?![^\W_])")


def well_columns(sheet: Sheet, layout: Layout, known_ids: Sequence[str]) -> list[Column]:
    """The columns that are named after wells, if the table is laid out so."""
    dating = (*layout.date, *layout.date_parts)
    numeric = [c for c in sheet.columns if c not in dating and holds_numbers(c) and _well(c)]
    known = set(map(without_spaces, known_ids))
    if sum(without_spaces(_well(column)) in known for column in numeric) >= 2:
        listed = [column for column in numeric if without_spaces(_well(column)) in known]
        return [c for c in numeric if c in listed or not _is_other_sensor(c, listed)]
    has_names = layout.id is not None and (
        layout.id not in numeric or layout.id.heading.names("id")
    )
    if has_names or len(numeric) < 2 or not (layout.date or layout.analyte):
        return []
    levels = list(filter(is_level, numeric))
    if layout.date and _codes(levels):
        return levels
    series = _series(numeric)
    has_others = any(any(map(c.heading.names, _NOT_WELLS)) for c in numeric if c not in series)
    if layout.date and has_others and _count_up(series):
        numeric = series
    elif layout.date and len(series) > len(numeric) / 2:
        numeric = [c for c in numeric if c in series or not _is_other_sensor(c, series)]
    elif layout.date and len(numeric) > 2:
        numeric = [c for c in numeric if not _is_lone_barometer(c, numeric)]
    if layout.date and not series and _are_unlike(numeric):
        return []
    return (
        []
        if any(is_level(c) or any(map(c.heading.names, _NOT_WELLS)) for c in numeric)
        else numeric
    )


def _are_unlike(columns: Sequence[Column]) -> bool:
    """Wells are read alike, so small counts beside decimals are something else."""
    counts = (len(c.sample) > 4 and holds_whole_numbers(c, 0, 366) for c in columns)
    return len(columns) == 2 and any(counts) and any(map(holds_fractions, columns))


def _series(columns: Sequence[Column]) -> list[Column]:
    """The columns whose names differ from another's only in a number, as MW-1 and MW-2."""
    stems = [re.sub(r"\d+[A-Za-z]?", "#", _well(column)) for column in columns]
    counts = Counter(stems)
    return [column for column, stem in zip(columns, stems) if counts[stem] > 1]


def _count_up(series: Sequence[Column]) -> bool:
    """W1, W2 and W3 are wells. The numbers in names of substances, as in PCB28, have gaps."""
    numbers = [re.findall(r"\d+", _well(column)) for column in series]
    return len(series) > 2 and numbers == [[str(n + 1)] for n in range(len(series))]


def _is_other_sensor(column: Column, wells: Sequence[Column]) -> bool:
    """A column that is not named as the wells are, and reads the air or another kind of unit."""
    kinds = {unit_kind(well.heading.unit)[0] for well in wells if well.heading.unit}
    if kinds == {"m"} and column.heading.unit and not is_length(column.heading.unit):
        return True
    if not could_be_air_pressure(column):
        return False
    own, levels = _usual(column), list(map(_usual, wells))
    # A logger under water reads more than the air. A level can be anything, but is like the others.
    return own < 0.98 * min(levels) or own > 2 * max(levels)


def _is_lone_barometer(column: Column, columns: Sequence[Column]) -> bool:
    """Where the names tell nothing, it must be far from every other column."""
    if not could_be_air_pressure(column):
        return False
    own = _usual(column)
    others = (_usual(other) for other in columns if other is not column)
    return own > 90 and all(not own / 3 < level < own * 3 for level in others)


def _usual(column: Column) -> float:
    found = sizes(column)
    return float(np.median(found)) if len(found) else 0.0


def stacked(sheet: Sheet, layout: Layout, wells: Sequence[Column], progress: Progress) -> Sheet:
    """Give each filled cell under a well's name a row of its own."""
    names = _codes(wells) or [_well(column) for column in wells]
    progress.notice(
        f"{counted(len(wells), 'column')} of {sheet.name} are taken as wells "
        f"({name_some(names, most=4)}), and each cell as a row."
    )
    others = [c for c in sheet.columns if c not in (*wells, *layout.date, *layout.date_parts)]
    if layout.date and (sensors := list(filter(could_be_air_pressure, others))):
        progress.notice(
            f"Not taken as a well, for looking like the pressure of the air: {quoted(sensors)}. "
            "The readings are not corrected for it."
        )
    rows, owners = np.nonzero(np.column_stack([column.texts.where(bool) for column in wells]))
    check_size(sheet.name, len(rows), MOST_ROWS, "readings")
    cells = np.column_stack([column.cells.array() for column in wells])[rows, owners]
    added = [_column("value", CodedColumn(*distinct(cells.tolist(), progress)))]
    from_headings = {
        "well_id": names,
        "date": [next(filter(is_date_heading, column.heading.parts[1:]), "") for column in wells],
        "unit": [column.heading.unit for column in wells],
    }
    for name, texts in from_headings.items():
        different, codes = distinct(texts)
        if any(different):
            added.append(_column(name, CodedColumn(different, codes[owners])))
    kept = [replace(c, cells=c.cells.take(rows)) for c in sheet.columns if c not in wells]
    if kept and not (layout.date or layout.analyte):
        kept[0] = _column("analyte", kept[0].cells)
    return replace(sheet, columns=[*added, *kept], lines=sheet.lines[rows])


def _codes(columns: Sequence[Column]) -> list[str]:
    """P24 and P25 of "Level P24" and "Level P25", or nothing. NAVD88 and NGVD29 are no series."""
    found = [match for c in columns if is_level(c) and (match := _WELL_CODE.search(c.name))]
    stems = {(match[1], match.string.replace(match[0], "")) for match in found}
    return [match[0] for match in found] if len(found) == len(columns) > 1 == len(stems) else []


def _well(column: Column) -> str:
    return without_unit(column.heading.parts[0]) if column.heading.parts else ""


def _column(name: str, cells: CodedColumn) -> Column:
    return Column(Heading(name, (name,)), -1, cells)
