"""Reading a column of dates, with one order of day and month for all of it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from ..errors import InputError
from ..phrases import shown
from ..progress import Progress
from .cell_text import means_nothing
from .coded import cancellable, distinct
from .date_text import split_date
from .faults import Faults
from .rules import ReadingRules
from .table import Table

_EPOCH = date(1970, 1, 1).toordinal()
_SERIAL_OF_EPOCH = 25569
_SERIALS = (3654, 73051)  # 1910 to 2100; smaller numbers are more likely counts or model days
_YEARS = (1700, 2200)
_REMEDY = "Write the date as year-month-day, such as 2021-02-03, or choose another field."


def read_dates(
    table: Table, field: str, progress: Progress, rules: ReadingRules | None = None
) -> np.ndarray:
    """Read a field as `datetime64[s]`, with NaT for none. A time stays on its own clock.

    >>> table = Table("the readings", {"date": ["03/02/2021", "13/02/2021", ""]}, 3)
    >>> read_dates(table, "date", Progress()).astype("datetime64[D]").astype(str).tolist()
    ['2021-02-03', '2021-02-13', 'NaT']
    """
    dates, faults = parse_dates(
        table.column(field), f"'{field}'", progress, rules or ReadingRules()
    )
    faults.refuse(table, field)
    return dates


def read_date(text: Any, what: str, rules: ReadingRules | None = None) -> np.datetime64:
    """Read one parameter's value, with NaT for an empty one. `what` names it in a message."""
    dates, faults = parse_dates([text], what, Progress(), rules or ReadingRules())
    if faults.reasons:
        raise InputError(
            f"In {what}, {faults.reasons[0]}.", "Write it as year-month-day, such as 2021-02-03."
        )
    return dates[0]


def parse_dates(
    cells: Sequence[Any], subject: str, progress: Progress, rules: ReadingRules
) -> tuple[np.ndarray, Faults]:
    """Read what can be read, and give the reason for the rest."""
    different, codes = distinct(cells, progress)
    # Many cells differ only in their time, so each day is worked out once.
    days: dict[tuple[str, tuple[Any, ...]], int] = {}
    day_places, clocks = [], []
    for place, cell in enumerate(cancellable(different, progress)):
        dated = None if cell is None else split_date(cell)
        day_places.append(days.setdefault(dated[:2], place) if dated else place)
        clocks.append(dated.seconds if dated else 0)
    unordered = {parts: different[at] for (form, parts), at in days.items() if form == "unordered"}
    order = _choose_order(unordered, subject, rules)

    midnights = np.full(len(different), np.datetime64("NaT", "s"))
    examples: dict[str, int] = {}
    for (form, parts), place in cancellable(list(days.items()), progress):
        seconds, assumption = _midnight(form, parts, order)
        if seconds is not None:
            midnights[place] = seconds
            examples.setdefault(assumption, place)
    dates = midnights[day_places] + np.array(clocks, dtype="timedelta64[s]")
    for assumption, place in examples.items():
        if assumption:
            day = dates[place].astype("datetime64[D]")
            progress.notice(f"In {subject}, {assumption}: {shown(different[place])} is {day}.")

    reasons = {}
    for place in cancellable(np.flatnonzero(np.isnat(dates)).tolist(), progress):
        if different[place] is not None and not means_nothing(str(different[place])):
            dated = split_date(different[place])
            kind = f"{order} date" if dated and dated.form == "unordered" else "date"
            reasons[place] = f"{shown(different[place])} is not a {kind}"
    return dates[codes], Faults.spread(reasons, codes, _REMEDY)


def _choose_order(cells: dict[tuple[int, ...], Any], subject: str, rules: ReadingRules) -> str:
    """`cells` has an example of each set of three numbers."""
    if rules.date_order != "auto" or not cells:
        return rules.date_order
    by_day, by_month, by_year = (
        {parts for parts in cells if _day(*_ordered(parts, order)) is not None}
        for order in ("day-first", "month-first", "year-first")
    )
    remedy = "Set the date order (DATE_ORDER) to 'day-first' or 'month-first'."

    def example(among: set[tuple[int, ...]]) -> str:
        return shown(next(cell for parts, cell in cells.items() if parts in among))

    if by_year > by_day | by_month:
        return "year-first"
    if by_year and by_year >= by_day | by_month and _could_lead_with_year(cells):
        raise InputError(
            f"In {subject}, the year could be first or last in dates such as {example(by_year)}.",
            "Set the date order (DATE_ORDER) to 'day-first', 'month-first' or 'year-first'.",
        )
    if by_day - by_month and by_month - by_day:
        raise InputError(
            f"In {subject}, {example(by_day - by_month)} has the day first and "
            f"{example(by_month - by_day)} has the month first.",
            f"Correct the dates that are the wrong way round. {remedy}",
        )
    unclear = {parts for parts in by_day if parts[0] != parts[1]}
    if by_day == by_month and unclear:
        if monthly := _order_of_monthly(by_day):
            return monthly
        raise InputError(
            f"In {subject}, day and month cannot be told apart, as in {example(unclear)}.", remedy
        )
    return "month-first" if by_month - by_day else "day-first"


def _order_of_monthly(dates: set[tuple[int, ...]]) -> str:
    """The first of the same months year after year is likelier than those days of each January."""
    firsts, middles, _ = map(set, zip(*dates))
    for order, days, months in (("day-first", firsts, middles), ("month-first", middles, firsts)):
        if days == {1} and len(months) > 1 and len(dates) >= max(2 * len(months), 8):
            return order
    return ""


def _could_lead_with_year(cells: dict[tuple[int, ...], Any]) -> bool:
    """Like 21-02-03: written with hyphens, and its last number varies more than its first."""
    firsts, _, lasts = (set(numbers) for numbers in zip(*cells))
    hyphens = all("-" in str(cell) for cell in cells.values())
    return hyphens and max(lasts) <= 31 and len(lasts) > len(firsts)


def _ordered(parts: tuple[int, ...], order: str) -> tuple[int, int, int]:
    first, middle, last = parts
    if order == "year-first":
        return first, middle, last
    return (last, first, middle) if order == "month-first" else (last, middle, first)


def _midnight(form: str, parts: tuple[Any, ...], order: str) -> tuple[int | None, str]:
    """Seconds since 1970, and what was assumed to get them."""
    assumption = ""
    if form == "number":
        number = parts[0]
        if _SERIALS[0] <= number < _SERIALS[1]:
            return round((number - _SERIAL_OF_EPOCH) * 86400), "numbers are spreadsheet dates"
        if not (number.is_integer() and _YEARS[0] <= number <= _YEARS[1]):
            return None, ""
        parts, assumption = (int(number), 1, 1), "a year alone stands for its first day"
    elif form == "month":
        assumption = "a month or quarter stands for its first day"
    elif form == "unordered":
        parts, assumption = _ordered(parts, order), f"dates are {order}"
    if 0 in parts[1:]:
        assumption = "a day or month of 00 is not known, and stands for the first"
    if parts[0] < 100:
        assumption = f"{assumption} and " * bool(assumption) + "two-digit years are in the past"
    day = _day(*parts)
    return None if day is None else day * 86400, assumption


def _day(year: int, month: int, day: int) -> int | None:
    """Days since 1970, if there is such a date."""
    if year > 1900 and day == 0:  # a spreadsheet shows an empty date as 0 January 1900
        month, day = month or 1, 1
    if year < 100:
        year += 2000 if 2000 + year <= date.today().year + 1 else 1900
    try:
        return (
            date(year, month, day).toordinal() - _EPOCH if _YEARS[0] <= year <= _YEARS[1] else None
        )
    except ValueError:
        return None
