"""Seeing from a layer's own dates that many of its wells are no longer read."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..network.wells import Wells
from ..progress import Progress
from ..series.activity import LONGEST_LAPSE_YEARS, SHORTEST_LAPSE_YEARS, latest_of
from ..tables.dates import parse_dates
from ..tables.ids import as_text

_LAST = re.compile(r"last|latest|recent|(?<![a-z])(?:end|max)|(?:date|year)(?:end|max)")
_OF_OTHER_WORK = re.compile("edit|upd|modif|drill|constr|compl|permit|licen|inspect|maint|survey")
_DATE, _YEAR = re.compile("date|_dt"), re.compile("year|yr")
_MOST_STALE_SHARE = 0.2


def warn_of_stale(wells: Wells, progress: Progress) -> None:
    """For a run without measurements, which takes every well to be in use."""
    fields = (name for name in wells.table.columns if _names_a_last_reading(name))
    records = [(name, _dates(wells, name, progress)) for name in fields]
    records = [(name, dates) for name, dates in records if np.mean(~np.isnat(dates)) > 0.5]
    if not records:
        return
    # With a field for levels and one for samples, a well that has either is in use.
    last = np.fmax.reduce([dates for _, dates in records]).astype("datetime64[Y]")
    end = latest_of(last[~np.isnat(last)])
    lately, long_ago = end - SHORTEST_LAPSE_YEARS, end - LONGEST_LAPSE_YEARS
    stale, ended = np.count_nonzero(last < lately), np.count_nonzero(last < long_ago)
    if stale > _MOST_STALE_SHARE * len(wells):
        named = " and ".join(f"'{name}'" for name, _ in records)
        of_them = f" ({ended:,} before {long_ago})" if ended else ""
        progress.notice(
            f"By {named}, {stale:,} of the {len(wells):,} wells were last read before {lately}"
            f"{of_them}, though others were read in {end}. Any that are no longer read can take "
            "the place of wells that are, and overstate the saving. Filter the layer to the wells "
            "in use.",
            leads=True,
        )


def _names_a_last_reading(field: str) -> bool:
    return bool(_LAST.search(field.lower())) and not _OF_OTHER_WORK.search(field.lower())


def _dates(wells: Wells, field: str, progress: Progress) -> np.ndarray:
    """NaT where there is none. A last reading of 4,440 is no spreadsheet's day in 1912."""
    column = wells.table.column(field)
    cells = [column[row] for row in wells.rows]
    if not _DATE.search(field.lower()):
        may_be_year = bool(_YEAR.search(field.lower()))
        cells = [None if _is_a_figure(as_text(cell), may_be_year) else cell for cell in cells]
    try:
        return parse_dates(cells, field, progress.quiet(), wells.rules)[0]
    except InputError:
        # Day and month are in doubt, but the year is the same either way.
        rules = replace(wells.rules, date_order="day-first")
        return parse_dates(cells, field, progress.quiet(), rules)[0]


def _is_a_figure(text: str, may_be_year: bool) -> bool:
    is_year = may_be_year and re.fullmatch(r"(?:18|19|20)\d\d", text)
    return bool(re.fullmatch(r"\d+[.,]?\d*", text)) and not is_year
