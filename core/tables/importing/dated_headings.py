"""Headings that hold a date, as in a table with a column for each campaign."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..files.header import Heading, is_date_heading, without_unit
from ..files.sheet import Column
from ..units import is_unit
from .content import holds_numbers

# The second is a last resort, since the 3 of NO3_2020 is no month.
_BOUNDARIES = (re.compile(r"[ _(]+"), re.compile(r"(?<=[^\W\d])[-.]?(?=\d)"))
_DETAILED = re.compile(r"(.+?)( ?\(([^\s()]+) [^()]*\))")  # Level 2020 (metres below ground)


class DatedHeading(NamedTuple):
    date: str
    analyte: str


def dated_headings(columns: Sequence[Column]) -> dict[Column, DatedHeading]:
    """The columns of numbers that have a date in their heading, if an analyte has two or more."""
    split = {column: split_heading(column.heading) for column in columns}
    dated = {column: parts for column, parts in split.items() if parts}
    counts = Counter(parts.analyte for parts in set(dated.values()))
    if max(counts.values(), default=0) < 2 or not any(map(holds_numbers, dated)):
        return {}
    return dated


def split_heading(heading: Heading) -> DatedHeading | None:
    """
    >>> split_heading(Heading("NO3_2020_03"))
    DatedHeading(date='2020-03', analyte='NO3')
    """
    for part in heading.parts:
        is_serial = re.fullmatch(r"[2-5]\d{4}", part)
        if is_serial or is_date_heading(part):
            others = " ".join(other for other in heading.parts if other != part)
            return DatedHeading(part, without_unit(others))
    name, detail = heading.label[:100], ""
    if (detailed := _DETAILED.fullmatch(name)) and is_unit(detailed[3]):
        name, detail = detailed[1], detailed[2]
    for boundary in _BOUNDARIES:
        cuts = [(name[: at.start()], name[at.end() :]) for at in boundary.finditer(name)]
        for analyte, rest in [*cuts, *((after, before) for before, after in reversed(cuts))]:
            date = rest.rstrip(")").replace("_", "-")
            if is_date_heading(date):
                # R puts an X before a name that starts with a digit.
                return DatedHeading(date, (("" if analyte == "X" else analyte) + detail).strip())
    return None
