"""The report of a sampling schedule."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.schedule import Schedule
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import (
    Figure,
    colour_bar,
    colour_map,
    draw_outline,
    legend_below,
    legend_inside,
    mark_unused,
    mark_wells,
    new_chart,
    plain,
)
from ..presentation.page import Report
from ..presentation.wording import figure, percent
from .aquifer import add_model, aquifer_map

_MOST_NAMED_ROWS = 25
_MOST_LISTED_SAMPLES = 100


def decision(result: Schedule) -> list[str]:
    settings, days = result.settings, result.days[result.sample_steps]
    first, last = figure(days[0]), figure(days[-1])
    when = f"on day {first}" if first == last else f"between day {first} and day {last}"
    sentences = [
        f"Take {counted(len(days), 'sample')} at {counted(len(set(result.sample_wells)), 'well')}, "
        f"{when} of the {figure(settings.duration_days)}.",
        f"That lowers the error variance of the modelled {settings.variable}, averaged over area "
        f"and time, by {percent(1 - result.mean_variance / result.mean_variance_unsampled)}: from "
        f"{figure(result.mean_variance_unsampled)} to {figure(result.mean_variance)}"
        f"{_unit(result, '²')}.",
    ]
    if result.is_proved:
        sentences.append("Every possible schedule was tried, and this is the best.")
    return [*sentences, _assumed(result), _trust(result)]


def schedule_report(result: Schedule) -> Report:
    report, unit = Report("Where and when to sample", decision(result)), _unit(result)
    report.key_figures(
        [
            (str(len(set(result.sample_wells))), f"of {len(result.wells)} wells used"),
            (str(len(set(result.sample_steps))), "sampling dates"),
            (figure(np.sqrt(result.mean_variance)) + unit, "typical error, as assumed"),
            (figure(np.sqrt(result.mean_variance_unsampled)) + unit, "without any samples"),
        ]
    )
    report.heading("The schedule")
    counts = "Numbers count the samples." if result.is_short else "Larger dots have more samples."
    report.figure(partial(_error_map, result), f"The error left, over the period. {counts}")
    report.figure(
        partial(_variance_chart, result),
        "Each sample lowers the variance at once; the aquifer then carries the gain, or loses it.",
    )
    if len(result.sample_wells) <= _MOST_LISTED_SAMPLES:
        _add_samples(report, result)
    else:
        _add_rounds(report, result)
    report.figure(
        partial(_gain_chart, result),
        f"What one sample alone would achieve, at up to {_MOST_NAMED_ROWS} wells. Dots mark the "
        "schedule.",
    )
    report.checks(result.checks)
    _add_assumptions(report, result)
    add_model(report, result.model)
    return report


def _assumed(result: Schedule) -> str:
    settings, errors, unit = result.settings, result.errors, _unit(result)
    defaults = [
        name.upper()
        for name in ("boundary_sd", "model_sd", "measurement_sd")
        if getattr(settings, name) is None
    ]
    return (
        "The schedule and these variances follow from the errors that were assumed: "
        f"{figure(errors.initial_sd)}{unit} at the start, {figure(errors.boundary_sd)}{unit} in "
        f"the fixed values, {figure(errors.model_sd)}{unit} added by the model over the period, "
        f"and {figure(errors.measurement_sd)}{unit} in a reading."
        + (f" Left at the default: {', '.join(defaults)}." if defaults else "")
    )


def _trust(result: Schedule) -> str:
    if result.model.misfit is None or result.settings.variable != "head":
        return "These errors have not been tested on measurements."
    misfit = f"The model is {figure(result.model.head_misfit)} m off the measured heads"
    if result.covers_misfit:
        return f"{misfit}. That tests only the error at the start."
    return f"{misfit}, so the real errors are larger than stated."


def _add_samples(report: Report, result: Schedule) -> None:
    columns = result.sample_columns
    table = {"Sample": columns["sample"], "Well": result.wells.ids[result.sample_wells]}
    table["Day"] = columns["day"]
    if result.settings.start_date.strip():
        table["Date"] = columns["date"]
    rises = result.var_saved / result.mean_variance
    table["Without it, the variance rises by"] = np.array([percent(rise) for rise in rises])
    report.table(list(table), zip(*table.values()))


def _add_rounds(report: Report, result: Schedule) -> None:
    steps, sizes = np.unique(result.sample_steps, return_counts=True)
    table = {"Round": np.arange(1, len(steps) + 1), "Day": result.days[steps]}
    if result.settings.start_date.strip():
        table["Date"] = result.settings.dates_of(table["Day"])
    table["Wells"] = sizes
    report.paragraph(
        "The layer of wells gives each one's days. For a point for each sample, also ask for the "
        "output Samples (SAMPLES)."
    )
    report.table(list(table), zip(*table.values()))


def _unit(result: Schedule, power: str = "") -> str:
    return f" m{power}" if result.settings.variable == "head" else ""


def _add_assumptions(report: Report, result: Schedule) -> None:
    errors, unit = result.errors, _unit(result)
    report.heading("Assumed errors")
    report.paragraph(
        "A Kalman filter carries these standard deviations through the model. A sample helps from "
        "its date onward; it is not used to look back."
    )
    report.bullets(
        [
            f"At the start: {figure(errors.initial_sd)}{unit}, correlated over "
            f"{figure(errors.correlation_length)} m.",
            f"In the fixed values, unchanging: {figure(errors.boundary_sd)}{unit}.",
            f"Added by the model over the whole period: {figure(errors.model_sd)}{unit}.",
            f"In a measurement: {figure(errors.measurement_sd)}{unit}.",
        ]
    )
    if result.model.has_plume and result.settings.background_percent < 100:
        report.paragraph(
            "The first three hold at the plume's peak. They fall with the modelled concentration, "
            f"to {figure(result.settings.background_percent)}% of that where the plume never comes."
        )


def _error_map(result: Schedule) -> Figure:
    aquifer, xy = result.model.aquifer, result.wells.xy
    raster = aquifer.mesh.raster(np.sqrt(result.sampled.time_mean))
    canvas, axes = aquifer_map(
        aquifer, raster, "Standard deviation" + _unit(result).replace("m", "(m)")
    )
    counts = np.bincount(result.sample_wells, minlength=len(xy))
    if not result.weights.all():
        draw_outline(axes, result.area, palette.BLACK)
    mark_unused(axes, xy[counts == 0], "Not sampled")
    if result.is_short:
        mark_wells(axes, xy[counts > 0], "Sampled", palette.KEPT)
        for well in np.flatnonzero(counts):
            label = str(counts[well])
            axes.annotate(label, xy[well], (5, 4), textcoords="offset points", fontsize=9)
    else:
        sizes = 6 + 40 * counts[counts > 0] / counts.max()
        edge = {"edgecolors": palette.WHITE, "linewidths": 0.4}
        axes.scatter(*xy[counts > 0].T, sizes, palette.KEPT, label="Sampled", zorder=3, **edge)
    legend_below(axes)
    return canvas


def _variance_chart(result: Schedule) -> Figure:
    curve = result.curve_columns
    canvas, axes = new_chart("Day", "Mean variance" + _unit(result, "²").replace("m²", "(m²)"))
    axes.plot(curve["day"], curve["var_none"], "--", color=palette.GREY, label="Without samples")
    jumps = np.column_stack([curve["var_before"], curve["var_after"]]).ravel()
    axes.plot(np.repeat(curve["day"], 2), jumps, color=palette.KEPT, label="With the schedule")
    axes.set_ylim(bottom=0)
    legend_inside(axes)
    return canvas


def _gain_chart(result: Schedule) -> Figure:
    """The sampled wells, and then those that would do most."""
    gains = 100 * result.single_gains / result.mean_variance_unsampled
    is_sampled = np.isin(np.arange(len(result.wells)), result.sample_wells)
    shown = np.lexsort((-gains.max(axis=0), ~is_sampled))[:_MOST_NAMED_ROWS]
    canvas, axes = new_chart("Day", "", height=1.4 + 0.14 * len(shown))
    half = result.days[1] / 2
    image = axes.imshow(
        gains[:, shown].T,
        extent=(-half, result.days[-1] - half, len(shown) - 0.5, -0.5),
        aspect="auto",
        cmap=colour_map(palette.VALUE_RAMP),
    )
    colour_bar(axes, image, "Variance removed (%)")
    samples, rows = np.nonzero(result.sample_wells[:, None] == shown)
    axes.scatter(result.days[result.sample_steps[samples]], rows, 24, palette.WHITE, edgecolors="k")
    axes.set_yticks(range(len(shown)))
    axes.set_yticklabels([plain(name[:20]) for name in result.wells.ids[shown]], fontsize=7)
    axes.grid(False)
    return canvas
