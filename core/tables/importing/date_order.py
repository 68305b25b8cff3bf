"""What the rest of a table says of day and month, where the dates alone do not tell them apart."""

from __future__ import annotations

import re
from itertools import groupby

from ..cell_text import folded
from ..date_text import split_date
from ..files.sheet import Column
from .content import MOST_JUDGED, distinct_count, holds_dates
from .layout import Layout
from .placing import Source

# Where each order has its month, among a date's three numbers.
_MONTH_AT = {"day-first": 1, "month-first": 0}
_DAY_FIRST_HEADING = re.compile("datum|fecha|dato|pvm|paivamaara")
_ROWS_COMPARED = 2000
_LEAST_DAYS = 6  # in a row, for their order to be no chance
_HALF_A_DAY = 12 * 3600

_Dates = dict[int, tuple[int, ...]]


def evident_order(layout: Layout, table: Source) -> str:
    """Return "day-first" or "month-first", or "" if nothing shows which, or the signs disagree."""
    column = layout.date[0]
    dates = _numbers_by_row(column)
    if not dates or any(max(parts[:2]) > 12 for parts in dates.values()):
        return ""
    others = [other for other in table.sheet.columns[:MOST_JUDGED] if other is not column]
    stated = {order for other in others for order in _shown_by(other, dates)}
    orders = stated or {
        *_by_language(column, table.mark),
        *_by_sequence(dates),
        *_by_pace(dates, layout),
    }
    return orders.pop() if len(orders) == 1 else ""


def _numbers_by_row(column: Column) -> _Dates:
    rows = range(0, len(column.cells), len(column.cells) // _ROWS_COMPARED + 1)
    split = {row: split_date(column.cells[row]) for row in rows}
    return {row: each.parts for row, each in split.items() if each and each.form == "unordered"}


def _shown_by(other: Column, dates: _Dates) -> list[str]:
    """Another column gives each row's month, or has dates that can be read in one order only."""
    if not (other.heading.names("month") or holds_dates(other, numbers_too=False)):
        return []
    if own := _numbers_by_row(other).values():
        fitting = [order for order, at in _MONTH_AT.items() if all(d[at] <= 12 for d in own)]
    else:
        months = {row: _month(other.texts[row]) for row in dates}
        fitting = [
            order
            for order, at in _MONTH_AT.items()
            if all(dates[row][at] == month for row, month in months.items())
        ]
    return fitting if len(fitting) == 1 else []


def _month(text: str) -> int | None:
    if text.isdecimal():
        return int(text)
    dated = split_date(text) or split_date(f"{text} 2000")
    return dated.parts[1] if dated and dated.form in ("ymd", "month") else None


def _by_language(column: Column, mark: str) -> list[str]:
    """Those who write "Datum" or 1,5 put the day first. An American program would leave slashes."""
    texts = (text for text in column.texts.different if text[:1].isdigit())
    is_continental = mark == "comma" or _DAY_FIRST_HEADING.search(folded(column.name))
    is_so_written = all(re.match(r"\d\d?[-.]\d\d?[-.]\d{4}", text) for text in texts)
    return ["day-first"] if is_continental and is_so_written else []


def _by_sequence(dates: _Dates) -> list[str]:
    """Rows are mostly in order of date, and the wrong reading of them jumps to and fro."""
    changes = [parts for parts, _ in groupby(dates.values())]

    def turns(at: int) -> int:
        days = [(parts[2], parts[at], parts[1 - at]) for parts in changes]
        rises = sum(before < after for before, after in zip(days, days[1:]))
        return min(rises, len(days) - 1 - rises)

    return [
        order
        for order, at in _MONTH_AT.items()
        if len(changes) >= _LEAST_DAYS * (turns(at) + 1) and 2 * turns(at) < turns(1 - at)
    ]


def _by_pace(dates: _Dates, layout: Layout) -> list[str]:
    """A logger that reads day and night goes on the next day, and not on that day next month."""
    days = sorted(set(dates.values()))
    if (layout.id and distinct_count(layout.id) > 1) or not 1 < len(days) <= len(dates) / 1.5:
        return []
    clocks = (layout.time or layout.date[0]).texts
    timed = (split_date("2000-01-01 " * bool(layout.time) + clocks[row]) for row in dates)
    seconds = [each.seconds for each in timed if each] or [0]
    return [
        order
        for order, at in _MONTH_AT.items()
        if max(seconds) - min(seconds) >= _HALF_A_DAY
        and len({(day[at], day[2]) for day in days}) == 1
        and days[-1][1 - at] - days[0][1 - at] == len(days) - 1
    ]
