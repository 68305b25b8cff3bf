"""The report of `frequency`."""

from __future__ import annotations

from collections import Counter
from functools import partial

import numpy as np

from ..arrays import Floats
from ..network.standards import Standard
from ..phrases import counted, name_some
from ..presentation import palette
from ..presentation.figures import Axes, Figure, legend_below, new_map, new_panels
from ..presentation.page import Report
from ..presentation.wording import figure, percent
from ..series.findings import ENDED, LESS_OFTEN, MORE_OFTEN, UNCHANGED, Finding
from ..series.safeguards import HALFWAY, NEAR, SAMPLES_BEFORE_BREACH
from ..series.schedules import NO_READINGS, TOO_FEW, SamplingFrequency
from ..series.standards import HORIZON_YEARS
from ..series.thinning import FEWEST_LEFT, in_words
from ..series.trend import FALLING, NO_TREND, RISING
from ..series.trend_classes import CLASSES
from .series import FLOOR_REMARK, label_time_axes, with_unit

# Label, colour and marker, with the most important first.
ADVICE_LOOKS = {
    MORE_OFTEN: ("Sample more often", palette.VERMILION, "*"),
    LESS_OFTEN: ("Sample less often", palette.GREEN, "o"),
    UNCHANGED: ("Keep the interval", palette.BLUE, "s"),
    TOO_FEW: ("Too few samples to tell", palette.ORANGE, "^"),
    ENDED: ("No longer sampled", palette.GREY, "D"),
    NO_READINGS: ("No readings", palette.GREY, "x"),
}
_MOST_LISTED = 300


def decision(result: SamplingFrequency) -> list[str]:
    tally = Counter(result.advice)
    sentences = [_changes(result)]
    kept = result.kept_intervals
    if len(kept) > 1:
        visits = figure(float(np.nansum(12 / kept)))
        sentences.append(f"The {len(kept):,} wells where 'keep' is 1 need {visits} visits a year.")
    if tally[TOO_FEW]:
        sentences.append(f"Too few samples to tell: {counted(tally[TOO_FEW], 'well')}.")
    if tally[ENDED]:
        sentences.append(f"No longer sampled, and not counted: {counted(tally[ENDED], 'well')}.")
    directions = Counter(finding.direction for finding in result.findings)
    sentences.append(
        f"Of {counted(len(result.findings) - directions[None], 'record')} tested, "
        f"the trend is rising in {directions[RISING]:,} and falling in {directions[FALLING]:,}."
    )
    flagged = {f.well for f in result.findings if f.concern and f.is_current}
    if flagged:
        sentences.append(
            f"Breaking a standard or heading for one: {counted(len(flagged), 'well')} still being "
            "sampled. None is sampled less often for that analyte."
        )
    lapsed = result.wells.ids[sorted({f.well for f in result.lapsed_breaches})]
    if len(lapsed):
        sentences.append(
            "Check why a record ended that broke a standard in its last years: "
            f"{counted(len(lapsed), 'well')} ({name_some(lapsed)})."
        )
    unguarded = [one.name for one in result.analytes if one.name not in result.standards]
    if unguarded:
        sentences.append(
            f"No standard is given for {name_some(unguarded)}, so the advice there keeps the trend "
            "but does not guard against a breach."
        )
    return sentences


def _changes(result: SamplingFrequency) -> str:
    more = result.wells.ids[result.advice == MORE_OFTEN]
    less = int(np.sum(result.advice == LESS_OFTEN))
    changes = []
    if len(more):
        changes.append(f"{len(more):,} should be sampled more often ({name_some(more)})")
    if less:
        changes.append(
            f"{less:,} can be sampled less often and would still have shown the same trends"
        )
    if not changes:
        return "The record supports a longer interval at none of the wells still being sampled."
    now, advised = result.visits_now, result.visits
    saving = f", a saving of {percent(1 - advised / now)}" if advised < now else ""
    return (
        f"Of {counted(int(result.is_current.sum()), 'well')} still being sampled, "
        f"{', and '.join(changes)}. That takes the visits from {figure(now)} to {figure(advised)} "
        f"a year{saving}."
    )


def frequency_report(result: SamplingFrequency) -> Report:
    report = Report("How often to sample", decision(result), names=result.wells.row_ids)
    report.key_figures(
        [
            (figure(result.visits_now), "visits a year now"),
            (figure(result.visits), "visits a year advised"),
            (f"{np.sum(result.advice == LESS_OFTEN):,}", "wells less often"),
            (f"{np.sum(result.advice == MORE_OFTEN):,}", "wells more often"),
        ]
    )
    report.figure(partial(_advice_map, result), "The advice for each well.")
    _add_schedule(report, result)
    add_trends(report, result, result.wells.ids)
    _add_wells(report, result)
    report.checks(result.checks)
    report.heading("Method")
    add_interval_method(report, result)
    return report


def _advice_map(result: SamplingFrequency) -> Figure:
    canvas, axes = new_map(result.wells.xy)
    for depth, (advice, (label, colour, marker)) in enumerate(ADVICE_LOOKS.items()):
        xy = result.wells.xy[result.advice == advice]
        if len(xy):
            size = 70 if advice == MORE_OFTEN else 16
            axes.scatter(*xy.T, s=size, c=colour, marker=marker, label=label, zorder=9 - depth)
    legend_below(axes, columns=3)
    return canvas


def _add_schedule(report: Report, result: SamplingFrequency) -> None:
    report.heading("The schedule")
    report.paragraph(
        "A well is visited as often as its most demanding analyte needs. Wells whose record has "
        "ended are not counted."
    )
    is_counted = result.is_current & np.isfinite(result.intervals)
    now, advised = (
        Counter(months[is_counted & np.isfinite(months)].tolist())
        for months in (result.present_intervals, result.intervals)
    )
    report.table(
        ["Interval", "Wells now", "Wells as advised"],
        ([in_words(months), now[months], advised[months]] for months in sorted({*now, *advised})),
    )


def add_trends(report: Report, result: SamplingFrequency, names: np.ndarray) -> None:
    report.heading("Trends")
    tally = Counter((finding.analyte.name, finding.direction) for finding in result.findings)
    seasonal = Counter(finding.analyte.name for finding in result.findings if finding.is_seasonal)
    report.table(
        ["Analyte", "Standard", "Rising", "Falling", "No trend", "Too short", "Seasonal"],
        (
            [
                with_unit(analyte),
                result.standards.get(analyte.name),
                *(tally[analyte.name, word] for word in (RISING, FALLING, NO_TREND, None)),
                seasonal[analyte.name],
            ]
            for analyte in result.analytes
        ),
    )
    report.paragraph(
        "The classes of MAROS, which regulators often ask for, come from the same test. They are "
        "one-sided, and so find more trends: above 95% confidence a record is increasing or "
        "decreasing, and from 90% probably so."
    )
    classes = Counter((finding.analyte.name, finding.trend_class) for finding in result.findings)
    report.table(
        ["Analyte", *(name.capitalize() for name in CLASSES)],
        ([one.name, *(classes[one.name, name] for name in CLASSES)] for one in result.analytes),
    )
    examples = _examples(result)
    if examples:
        report.figure(
            partial(_records_figure, result, examples, names),
            "For each kind of advice, the deciding record with the clearest trend. The solid line "
            "has Sen's slope over the whole record, and a dashed one is the standard; hollow marks "
            "are non-detects, at their limit. " + FLOOR_REMARK,
        )


def _examples(result: SamplingFrequency) -> list[Finding]:
    clearest: dict[str, tuple[float, Finding]] = {}
    for finding, advice in zip(result.deciding, result.advice):
        if not finding or not finding.trend or np.isnan(finding.advice.interval):
            continue
        if finding.trend.p < clearest.get(advice, (2.0, finding))[0]:
            clearest[advice] = finding.trend.p, finding
    return [clearest[kind][1] for kind in (MORE_OFTEN, UNCHANGED, LESS_OFTEN) if kind in clearest]


def _records_figure(
    result: SamplingFrequency, examples: list[Finding], names: np.ndarray
) -> Figure:
    canvas, panels = new_panels(len(examples), height=2.8)
    for axes, finding in zip(panels, examples):
        standard = result.standards.get(finding.analyte.name)
        if standard:
            _draw_standard(axes, standard, finding.history.values)
        _draw_record(axes, finding, names[finding.well])
    return canvas


def _draw_standard(axes: Axes, standard: Standard, values: Floats) -> None:
    """Only limits near enough to leave the record legible."""
    for limit in (standard.lowest, standard.highest):
        if np.abs(values - limit).min() <= 3 * np.ptp(values):
            axes.axhline(limit, color=palette.BLACK, linestyle="--", linewidth=0.8)


def _draw_record(axes: Axes, finding: Finding, name: str) -> None:
    history = finding.history
    years, is_below = 1970 + history.years, history.censoring < 0
    axes.plot(years[~is_below], history.values[~is_below], "o", color=palette.BLUE, markersize=3)
    axes.plot(years[is_below], history.high[is_below], "v", color=palette.GREY, fillstyle="none")
    rise = (finding.trend.slope if finding.trend else 0.0) * (years - years[0])
    axes.plot(years, rise + np.median(history.values - rise), color=palette.VERMILION)
    label_time_axes(axes, f"{name}\n{in_words(finding.advice.interval)}", finding.analyte)


def _add_wells(report: Report, result: SamplingFrequency) -> None:
    report.heading("The wells")
    lapsed = {f.well for f in result.lapsed_breaches}
    deciding = [f for f in result.deciding if f and (f.is_current or f.well in lapsed)]
    order = list(ADVICE_LOOKS)
    deciding.sort(key=lambda f: (order.index(result.advice[f.well]), f.concern is None))
    if len(deciding) > _MOST_LISTED:
        report.paragraph(f"The first {_MOST_LISTED} are listed; the output layer holds them all.")
    report.table(
        ["Well", "Months now", "Months advised", "Whole record", "Reason"],
        (
            [
                result.wells.ids[f.well],
                result.present_intervals[f.well],
                f.advice.interval,
                f.trend_class,
                result.reasons[f.well],
            ]
            for f in deciding[:_MOST_LISTED]
        ),
    )


def add_interval_method(report: Report, result: SamplingFrequency) -> None:
    rules = result.rules
    report.paragraph(
        f"Each record has a two-sided Mann-Kendall test at a significance of "
        f"{rules.significance:g}, seasonal where the table of trends says so, and Sen's slope. Two "
        "results are compared only if their order is certain, so a change of detection limit "
        "makes no trend."
    )
    report.paragraph(
        "The record is then thinned to longer and longer intervals, from several starting dates. "
        "A trial gives the same trend if its verdict is the same and its slope lies within the "
        f"full record's confidence limits, or within {rules.slope_tolerance:g}% of its slope. An "
        f"interval passes if {rules.agreement:g}% of the trials do, with {FEWEST_LEFT} samples "
        f"left, and none is lengthened past {rules.max_interval} months. The advice assumes that "
        "the future resembles the record: it does not cover early warning of a new release, or "
        "what a permit demands."
    )
    if result.standards:
        report.paragraph(
            "A standard overrules this. An interval is not lengthened after a recent breach, on a "
            f"straight or exponential trend that reaches the standard within {HORIZON_YEARS} "
            "years, after a result that stands out, or where detection limits could hide a "
            f"breach. It leaves {SAMPLES_BEFORE_BREACH} samples before a projected breach, and "
            f"grows to at most half a year within {NEAR:.0%} of the standard, and a year within "
            f"{HALFWAY:.0%} or after an older breach. More often is advised where a "
            "breach is new, near or soon due, and where a well that breaks a standard waits "
            "over a year."
        )
