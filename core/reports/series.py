"""Report sections on the record: what it holds, how well it is rebuilt, and the standards."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Mask
from ..design.study import Study
from ..geostat.floor import credible_floor
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Axes, Figure, new_panels, plain, stop_at
from ..presentation.page import Report
from ..presentation.wording import figure, percent
from ..quantities import DAYS_PER_YEAR
from ..series.analytes import Analyte
from ..series.approach import RECENT_YEARS
from ..series.covariance import OWN_SHARE
from ..series.hydrographs import BLOCKS, FEWEST_PERIODS
from ..series.rebuilding import Rebuilt
from ..series.standards import HORIZON_YEARS, Concerns
from .units import amount, titled

_LISTED_WELLS = 10
FLOOR_REMARK = "A line is cut off where it would fall impossibly low, such as below zero."


def add_record(report: Report, analytes: Sequence[Analyte]) -> None:
    """What was read of each analyte, and how far the wells' records overlap."""
    report.heading("The record")
    report.table(
        ["Analyte", "Weight", "Wells", "Readings", "Non-detects", "Period", "Span", "Overlap"],
        (
            [
                with_unit(analyte),
                analyte.weight,
                np.count_nonzero(analyte.series.counts),
                len(analyte.readings.values),
                np.count_nonzero(analyte.readings.censoring < 0),
                analyte.series.period,
                f"{analyte.series.labels[0]} to {analyte.series.labels[-1]}",
                round(analyte.series.overlap(), 1),
            ]
            for analyte in analytes
        ),
    )
    report.paragraph(
        "A well's readings in one period count as one, their median. The overlap is the number "
        "of periods in which two wells were both read, on average."
    )


def add_rebuilt(report: Report, analyte: Analyte, rebuilt: Rebuilt, ids: np.ndarray) -> None:
    """How well the kept wells rebuild the dropped wells' series of one analyte."""
    report.heading(f"Series of the dropped wells: {analyte.name}")
    tested = np.flatnonzero(rebuilt.tested_periods)
    if not len(tested):
        report.paragraph("No dropped well has a record long enough to test.")
        return
    unit = f" {analyte.unit}".rstrip()
    report.paragraph(
        f"The kept wells rebuild the series of {counted(len(tested), 'dropped well')} to within "
        f"{amount(rebuilt.rmse, analyte.unit, analyte.name)} (root-mean-square error). "
        "Taking each well's own mean "
        f"instead gives {figure(rebuilt.baseline_rmse)}{unit}. The record was cut into {BLOCKS} "
        "blocks of time, and each was rebuilt with what was learnt from the others. The wells "
        "were chosen on the whole record, so future errors may be somewhat larger."
    )
    if rebuilt.rmse > rebuilt.baseline_rmse:
        report.paragraph("So the kept wells cannot be used to fill in the dropped wells' series.")
    short = int((rebuilt.hydrographs.is_short & ~rebuilt.kept).sum())
    if short:
        report.paragraph(
            f"Dropped with readings in fewer than {FEWEST_PERIODS} periods: "
            f"{counted(short, 'well')}. The record cannot show that such a well is redundant, so "
            f"the criterion 'hydrographs' counts it as a typical well with {percent(OWN_SHARE)} of "
            "its variation its own."
        )
    worst_first = tested[np.argsort(-rebuilt.errors[tested], kind="stable")]
    report.figure(
        partial(_examples, analyte, rebuilt, ids, worst_first),
        "Measured (dots) and rebuilt (line), for a typical dropped well and the poorest of those "
        f"with a long record. {FLOOR_REMARK}",
    )
    report.subheading("The dropped wells that are rebuilt least well")
    errors, skills, periods = rebuilt.errors, rebuilt.skills, rebuilt.tested_periods
    report.table(
        [
            "Well",
            "Follows most closely",
            "Periods tested",
            titled("Error", analyte.unit),
            "Variation rebuilt",
        ],
        (
            [
                ids[well],
                ids[rebuilt.stand_ins[well]],
                periods[well],
                errors[well],
                "none" if skills[well] <= 0 else percent(skills[well]),
            ]
            for well in worst_first[:_LISTED_WELLS]
        ),
    )


def add_concerns(report: Report, concerns: Concerns, kept: Mask, ids: np.ndarray) -> None:
    """The dropped wells that break a standard or are heading for one."""
    _state_standards(report, concerns, kept, {})
    dropped = np.flatnonzero(concerns.flagged & ~kept)
    if len(dropped):
        report.table(["Dropped well", "Concern"], zip(ids[dropped], concerns.reasons[dropped]))


def add_standards(report: Report, study: Study, kept: Mask) -> None:
    """For a report whose table of dropped wells gives each concern."""
    if study.concerns is not None:
        units = {analyte.name: analyte.unit for analyte in study.analytes}
        _state_standards(report, study.concerns, kept, units)


def _state_standards(report: Report, concerns: Concerns, kept: Mask, units: dict[str, str]) -> None:
    report.heading("Standards")
    standards = "; ".join(
        f"{name} {_with_commas(str(standard))} {units.get(name, '')}".rstrip()
        for name, standard in concerns.standards.items()
    )
    report.paragraph(
        f"The standards are: {standards}. Breaking one, now or in the last {RECENT_YEARS} years of "
        f"their record: {counted(int(concerns.exceeds.sum()), 'well')}. On a trend that reaches "
        f"one within {HORIZON_YEARS} years: {counted(int(concerns.approaches.sum()), 'well')}. "
        f"Dropped, of all these: {np.sum(concerns.flagged & ~kept) or 'none'}."
    )


def _with_commas(limits: str) -> str:
    return re.sub(r"(?<![.\d])\d{4,}", lambda digits: f"{int(digits[0]):,}", limits)


def with_unit(analyte: Analyte) -> str:
    return f"{analyte.name} ({analyte.unit})" if analyte.unit else analyte.name


def label_time_axes(axes: Axes, title: str, analyte: Analyte) -> None:
    """For a chart of results against decimal years, once it is drawn."""
    stop_at(axes, credible_floor(analyte.readings.values))
    axes.set_title(plain(title), fontsize=9)
    axes.set_ylabel(plain(with_unit(analyte)), fontsize=9)
    axes.ticklabel_format(useOffset=False, scilimits=(-5, 9))
    axes.locator_params(axis="x", nbins=5, integer=True)


def _examples(
    analyte: Analyte, rebuilt: Rebuilt, ids: np.ndarray, worst_first: np.ndarray
) -> Figure:
    series = rebuilt.hydrographs.series
    years = 1970 + series.starts.astype(float) / DAYS_PER_YEAR
    canvas, panels = new_panels(2, height=2.3)
    periods = rebuilt.tested_periods[worst_first]
    worst_first = worst_first[periods >= min(FEWEST_PERIODS, periods.max())]
    examples = {"Typical": worst_first[len(worst_first) // 2], "Poorest": worst_first[0]}
    for axes, (kind, well) in zip(panels, examples.items()):
        first, last = np.flatnonzero(series.observed[well])[[0, -1]]
        span = slice(first, last + 1)
        axes.plot(years[span], rebuilt.estimates[well, span], color=palette.KEPT, linewidth=1.2)
        axes.plot(years[span], series.values[well, span], "o", color=palette.DROPPED, markersize=3)
        label_time_axes(axes, f"{kind}: {ids[well]}", analyte)
    return canvas
