"""The ticks and limits of the table of analytes, to and from the text of ANALYTES and STANDARD."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..core.errors import InputError
from ..core.network.standards import Standard, listed_limits
from ..core.phrases import shown
from ..core.series.overview import AnalyteSummary
from ..core.series.settings import analyte_weights, listed_analytes
from ..core.tables.parameter_text import find_name, written_name

# An empty ANALYTES would mean all. A run is refused on this one.
NONE_TICKED = "(none is ticked)"


@dataclass
class AnalyteChoice:
    """One row. An analyte that is named in the text and not in the measurements is not found."""

    summary: AnalyteSummary
    is_found: bool = True
    is_ticked: bool = False
    weight: float = 1.0
    limit: str = ""

    @property
    def analyte_fault(self) -> str:
        """Why a run cannot use this analyte; "" if it can."""
        if not self.is_found:
            return "It is not in these measurements."
        if not self.summary.is_in_all:
            return "It has no reading for these wells and dates."
        return self.summary.fault

    @property
    def limit_fault(self) -> str:
        try:
            if self.limit.strip():
                Standard.parse(self.limit)
        except InputError:
            return (
                f"{shown(self.limit)} is not clearly a limit. Write it without a unit or a "
                "thousands separator: 250, 0.5, min 1200 or 6.5 to 8.5."
            )
        return ""


def read_choices(
    found: Sequence[AnalyteSummary], analytes: str, standard: str
) -> list[AnalyteChoice]:
    """The rows that show these texts. It raises InputError if no table can."""
    rows = {summary.name: AnalyteChoice(summary) for summary in found}

    def row_of(written: str) -> AnalyteChoice:
        name = find_name(written, rows) or written
        missing = AnalyteChoice(AnalyteSummary(name), is_found=False, is_ticked=True)
        return rows.setdefault(name, missing)

    listed = [] if analytes == NONE_TICKED else listed_analytes(analytes, list(rows))
    if listed:
        # The job's own reading settles the weights, once it knows of every name.
        named = [(row_of(written).summary.name, weight) for written, weight in listed]
        text = "; ".join(f"{written_name(name)}={weight or ''}" for name, weight in named)
        for name, weight in analyte_weights(text, list(rows)).items():
            rows[name].is_ticked, rows[name].weight = True, weight
    elif analytes != NONE_TICKED:
        for row in rows.values():
            row.is_ticked = row.summary.is_in_all

    ticked = [row for row in rows.values() if row.is_ticked]
    for written, limit in listed_limits(standard):
        if not written and len(ticked) != 1:
            raise InputError(f"The limit {shown(limit)} names no analyte.", "Write name=limit.")
        row = row_of(written) if written else ticked[0]
        if row.limit:
            raise InputError(f"{shown(row.summary.name)} has two limits.", "Give it one.")
        row.limit = limit or "?"
    return sorted(rows.values(), key=lambda row: row.is_found)


def analytes_text(rows: Sequence[AnalyteChoice]) -> str:
    ticked = [row for row in rows if row.is_ticked]
    if not ticked:
        return NONE_TICKED
    if all(row.is_ticked == row.summary.is_in_all and row.weight == 1 for row in rows):
        return ""
    return "; ".join(
        written_name(row.summary.name) + (f"={row.weight:.15g}" if row.weight != 1 else "")
        for row in ticked
    )


def standard_text(rows: Sequence[AnalyteChoice]) -> str:
    """The limits of the ticked rows. A bad one is kept, and stops the run."""
    # With its separators, a bad limit could pass for a good one and another entry.
    return "; ".join(
        f"{written_name(row.summary.name)}={re.sub('[;=]', '?', ' '.join(row.limit.split()))}"
        for row in rows
        if row.is_ticked and row.limit.strip()
    )
