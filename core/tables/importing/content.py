"""What a column seems to hold, judged from a sample of its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ...arrays import Floats
from ..cell_text import folded
from ..coded import cancellable
from ..date_text import split_date, time_of_day
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..number_text import split_number
from ..vocabulary import ROLES, rank, words
from .settings import NO_COLUMN

MOST_JUDGED = 200  # columns; those further along are campaigns or analytes

_ANSWERS = {
    **dict.fromkeys(("y", "yes", "true", "t", "1", "j", "ja", "oui", "si"), True),
    **dict.fromkeys(("n", "no", "false", "f", "0", "nein", "nee", "non", "nd"), False),
}
_VAGUE_ROLES = (
    "qualifier",
    "about a reading",
    "about detection",
    "serial",
    "aside",
    "above datum",
    "below datum",
)
_WATER = re.compile(r"wa[st]+er|\bgw|\bwl\b")
# In hPa, kPa, Pa, bar, psi, mm and inches of mercury, and metres, cm and feet of water.
_ATMOSPHERE = (1013, 101.3, 101_325, 1.013, 14.7, 760, 29.9, 10.33, 1033, 33.9)
_CODE = re.compile(r"0\d+|\d{12,}")


def share(column: Column, test: Callable[[Any], object]) -> float:
    """The share of the sample that passes a test."""
    column.cells.progress.check()
    return sum(map(bool, map(test, column.sample))) / max(len(column.sample), 1)


def holds_numbers(column: Column) -> bool:
    return len(column.sample_numbers) >= 0.6 * max(len(column.sample), 1)


def holds_fractions(column: Column) -> bool:
    return (
        share(
            column, lambda cell: re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*(?:[eE]-\d+)?", as_text(cell))
        )
        > 0.5
    )


def holds_codes(column: Column) -> bool:
    """Digits that a number would not keep: 007, or fifteen of them."""
    return any(isinstance(cell, str) and _CODE.fullmatch(cell.strip()) for cell in column.sample)


def holds_dates(column: Column, numbers_too: bool) -> bool:
    def is_date(cell: Any) -> bool:
        dated = split_date(cell)
        if dated and as_text(cell).replace(".", "", 1).replace(",", "", 1).isdecimal():
            return numbers_too and (dated.form != "number" or 1700 <= dated.parts[0] < 80_000)
        return dated is not None and not (dated.form == "month" and dated.parts[1] > 12)

    return share(column, is_date) >= 0.5


def holds_dates_in_digits(column: Column) -> bool:
    """Whether every cell is a day of the calendar, as 20140325 is, with or without its time."""

    def is_date(cell: Any) -> bool:
        dated = split_date(cell) if as_text(cell).isdecimal() else None
        if dated is None or dated.form != "ymd":
            return False
        return 1 <= dated.parts[1] <= 12 and 1 <= dated.parts[2] <= 31

    return share(column, is_date) == 1


def holds_times(column: Column) -> bool:
    return share(column, lambda cell: ":" in as_text(cell) and time_of_day(cell) is not None) > 0.8


def holds_non_detects(column: Column) -> bool:
    return holds_numbers(column) and any(
        each.censoring and not np.isnan(each[:2]).all() for each in column.sample_numbers
    )


def holds_whole_numbers(column: Column, least: float, most: float) -> bool:
    def fits(cell: Any) -> bool:
        text = as_text(cell).removesuffix(".0")
        return text.isdecimal() and len(text) < 20 and least <= int(text) <= most

    return share(column, fits) >= 0.95


def holds_years(column: Column) -> bool:
    return holds_whole_numbers(column, 1900, 2050)


def holds_grid(column: Column) -> bool:
    """Numbers that can hardly be anything but a national grid's."""
    found = sizes(column)
    if len(found) < max(0.9 * len(column.sample), 1) or holds_codes(column):
        return False
    low, high = np.percentile(found, [5, 95]) if len(found) > 20 else (found.min(), found.max())
    return bool(8e4 < low < 1.1e7 and high < 2 * low)


def could_be_air_pressure(column: Column) -> bool:
    found = sizes(column)
    if not len(found):
        return False
    low, high = np.percentile(found, [2, 98])
    return high < 1.08 * low and any(0.8 * air < low < high < 1.05 * air for air in _ATMOSPHERE)


def sizes(column: Column) -> Floats:
    """The sample's numbers, without their signs. 1.234 counts as about one."""
    written = column.sample_numbers
    found = np.array([np.fmin(abs(each.with_point), abs(each.with_comma)) for each in written])
    return found[~np.isnan(found)]


def numbers_of(column: Column, mark: str) -> Floats:
    """Each row's number as it is written, or NaN. Good enough to compare columns."""

    def number(cell: Any) -> float:
        written = split_number(cell)
        readings = written[:2][:: -1 if mark == "comma" else 1] if written else ()
        return next((value for value in readings if value == value), np.nan)

    cells = column.cells
    return np.array(list(map(number, cancellable(cells.different, cells.progress))))[cells.codes]


def substance_share(column: Column) -> float:
    """The share of the sample that names something measured in water."""

    def is_substance(cell: Any) -> bool:
        text = as_text(cell)
        is_formula = len(text) > 1 and rank(text, "formula") is not None
        return is_formula or rank(text, "substance") is not None

    return 0.0 if holds_numbers(column) else share(column, is_substance)


def yes_or_no(text: str) -> bool | None:
    return _ANSWERS.get(folded(text))


def is_level(column: Column) -> bool:
    heading = column.heading
    of_water = _WATER.search(words(column.name)) or not heading.names("aside")
    return heading.names("level") and bool(of_water) and not heading.names("about a reading")


def is_evident_result(column: Column) -> bool:
    is_named = any(map(column.heading.names, ("result", "level", "substance", "formula")))
    return is_named or "/" in column.heading.unit or holds_non_detects(column)


def says_little(column: Column) -> bool:
    """Whether a heading is unknown, or has only a word that fits anything, such as "no"."""
    heading = column.heading
    roles = (role for role in ROLES if role not in _VAGUE_ROLES and heading.names(role))
    return all(role == "description" and heading.rank(role) == 1 for role in roles)


def counts_rows(column: Column) -> bool:
    """Whether a column just numbers the rows."""
    texts = column.texts.different
    first = int(texts[0]) if texts[0] in ("0", "1") else None
    last = len(column.cells) - 1
    return first is not None and len(texts) > last > 1 and texts[-1] == str(first + last)


def distinct_count(column: Column) -> int:
    return sum(map(bool, column.texts.different))


def fill(column: Column) -> float:
    return float(np.mean(column.texts.where(bool)))


def named(columns: Iterable[Column], role: str) -> list[Column]:
    """The columns whose heading names a role, the surest first."""
    found = [column for column in columns if column.heading.names(role)]
    return sorted(found, key=lambda column: column.heading.rank(role) or 0)


def first(columns: Sequence[Column]) -> Column | None:
    return columns[0] if columns else None


def neighbours(sheet: Sheet, column: Column) -> list[Column]:
    """The columns just after and just before."""
    by_position = {other.position: other for other in sheet.columns}
    return [
        by_position[at] for at in (column.position + 1, column.position - 1) if at in by_position
    ]


def all_chosen(
    sheet: Sheet, choice: str, otherwise: Callable[[], Sequence[Column]]
) -> list[Column]:
    """The columns that the user chose, between semicolons, or else those found."""
    if not choice.strip():
        return list(otherwise())
    return [] if choice.strip().casefold() == NO_COLUMN else sheet.listed(choice)


def chosen(sheet: Sheet, choice: str, otherwise: Callable[[], Column | None]) -> Column | None:
    """The column that the user chose, or else the one found."""
    if not choice.strip():
        return otherwise()
    if choice.strip().casefold() == NO_COLUMN:
        return None
    return sheet.column(choice.strip())


def decimal_mark_of(sheet: Sheet) -> str:
    """The mark that the columns of numbers agree on, or ""."""
    marks = set()
    for column in sheet.columns[:MOST_JUDGED]:
        if column.heading.names("id") or not holds_numbers(column):
            continue
        for written in column.sample_numbers:
            if np.isnan(written.with_point) != np.isnan(written.with_comma):
                marks.add("comma" if np.isnan(written.with_point) else "point")
    return marks.pop() if len(marks) == 1 else ""
