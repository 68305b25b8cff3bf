"""Each dropped well's record beside its stand-in's."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Ints
from ..design.plume_variables import standard_of
from ..jobs.reduce import Reduction
from ..presentation.page import Report
from ..presentation.small_charts import SmallChart, WellTrace
from ..series.activity import record_end
from ..series.analytes import Analyte
from ..series.history import History, sample_period
from .site_map import SiteMap
from .units import titled
from .well_names import DisplayNames
from .well_tables import dropped_in_order

MOST_CHARTS = 240
_YEARS = 20
_ABREAST = 3


def add_record_charts(
    report: Report, result: Reduction, names: DisplayNames, site: SiteMap
) -> None:
    study, wells = result.study, dropped_in_order(result, site)
    if not len(wells) or not study.analytes:
        return
    count = min(len(study.analytes), max(1, MOST_CHARTS // len(wells)))
    count = (
        count if count == len(study.analytes) or count < _ABREAST else count // _ABREAST * _ABREAST
    )
    shown = wells[np.isin(wells, _most_doubtful(result, wells)[:MOST_CHARTS])]
    report.heading("Each dropped well beside its stand-in")
    said = (
        f"The dropped well is orange, and its stand-in blue. The charts show up to {_YEARS} years. "
        "A hollow triangle is a non-detect, at its limit. A dashed line is the standard, where "
        "it is near enough to show. An axis in powers of ten is logarithmic."
    )
    if count < len(study.analytes) or len(shown) < len(wells):
        said += f" A report holds at most {MOST_CHARTS} such charts."
    if count < len(study.analytes):
        said += (
            f" So each well has {count} of the {len(study.analytes)} analytes: first those that "
            "are highest against their standard."
        )
    if len(shown) < len(wells):
        said += (
            f" Of the {len(wells):,} dropped wells, those to review first are shown, and then the "
            "most useful."
        )
    report.paragraph(said)
    start = record_end(study.analytes) - np.timedelta64(365 * _YEARS, "D")
    report.small_charts(
        _chart(result, names, site, well, analyte, start)
        for well in shown
        for analyte in _telling_analytes(result, well, count)
    )


def _most_doubtful(result: Reduction, wells: Ints) -> Ints:
    concerns = result.study.concerns
    is_flagged = concerns.flagged[wells] if concerns else np.zeros(len(wells), dtype=bool)
    return wells[np.lexsort((result.ranks[wells], ~is_flagged))]


def _telling_analytes(result: Reduction, well: int, count: int) -> list[Analyte]:
    """In their usual order."""
    shares = {plume.name: plume.current[well] / plume.edge for plume in result.study.plumes}
    analytes = result.study.analytes
    telling = [
        np.nan_to_num(shares.get(each.name, 0.0)) if np.isfinite(each.values[well]) else -np.inf
        for each in analytes
    ]
    return [analytes[at] for at in sorted(np.argsort(-np.array(telling), kind="stable")[:count])]


def _chart(
    result: Reduction,
    names: DisplayNames,
    site: SiteMap,
    well: int,
    analyte: Analyte,
    start: np.datetime64,
) -> SmallChart:
    other, standard = result.stand_ins[well], standard_of(analyte.name, result.study.standards)
    own, others = well_trace(analyte, well, start), well_trace(analyte, other, start)
    beside = "No stand-in" if other < 0 else f"Stand-in {names.labels[other]}"
    return SmallChart(
        f"{site.numbers[well]}. " * site.is_numbered + names.labels[well],
        beside + (", not read" if other >= 0 and not len(others.years) else ""),
        titled(analyte.name, analyte.unit),
        own,
        others,
        list(filter(math.isfinite, (standard.lowest, standard.highest))) if standard else [],
    )


def well_trace(analyte: Analyte, well: int, start: np.datetime64) -> WellTrace:
    own = analyte.readings[(analyte.readings.wells == well) & (analyte.readings.dates >= start)]
    if not len(own.dates):
        return WellTrace(np.empty(0), np.empty(0), np.empty(0, dtype=bool))
    history = History.of(own.dates, own.values, own.censoring, own.limits, sample_period(own.dates))
    is_below = history.censoring < 0
    return WellTrace(
        1970 + history.years, np.where(is_below, history.high, history.values), is_below
    )
