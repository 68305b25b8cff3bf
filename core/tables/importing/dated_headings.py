"""Headings that hold a date, as in a table with a column for each campaign."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..files.header import Heading, is_date_heading
from ..files.sheet import Column
from .content import holds_numbers

_BOUNDARY = re.compile(r"[ _(]+|(?<=[^\W\d])[-.]?(?=\d)")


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
            return DatedHeading(part, " ".join(other for other in heading.parts if other != part))
    name = heading.label[:100]
    cuts = [
        (name[: cut.start()], name[cut.end() :].rstrip(")")) for cut in _BOUNDARY.finditer(name)
    ]
    for analyte, date in [*cuts, *((after, before) for before, after in reversed(cuts))]:
        if is_date_heading(date.replace("_", "-")):
            # R puts an X before a name that starts with a digit.
            return DatedHeading(date.replace("_", "-"), "" if analyte == "X" else analyte)
    return None
