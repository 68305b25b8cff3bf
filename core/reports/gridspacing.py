"""The report on the spacing of a grid in a plume."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.gridspacing import GridSpacing
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import (
    Axes,
    Figure,
    draw_outline,
    legend_below,
    mark_wells,
    new_chart,
    new_map,
    new_panels,
)
from ..presentation.page import Report
from ..presentation.wording import figure


def decision(result: GridSpacing) -> list[str]:
    along, across, down = (figure(spacing) for spacing in result.spacing)
    wells, levels = counted(len(result.xy), "well"), counted(int(result.counts[2]), "level")
    spacing = f"{along} m apart along the flow, {across} m across it and {down} m in depth"
    error = (
        "The mean concentration in the monitored volume is then known to within "
        f"{figure(result.error_index)}% (one standard error)."
    )
    error += _assumed_source(result)
    if not all(check.passed for check in result.checks):
        error += " That figure is rough; see the failed checks."
    if result.existing is None:
        transects = counted(int(result.counts[0]), "transect")
        sentences = [f"Drill {wells} on {transects}, with {levels} in each well: {spacing}.", error]
        if result.counts[0] == 1 and len(result.xy) > 1:
            sentences.append(
                "One transect, halfway along, is best only because a steady plume carries the same "
                "mass through every section. To see it along its length, ask for more transects."
            )
        return sentences
    curve = result.curve_columns
    matching = curve["wells"][curve["error_pct"] <= result.error_index * (1 + 1e-3)]
    sentences = [f"With {levels} each, the {wells} amount to a grid {spacing}.", error]
    if len(matching) and matching[0] < len(result.xy):
        sentences.append(
            f"A well-spaced grid would do as well with {counted(matching[0], 'well')}."
        )
    return sentences


def _assumed_source(result: GridSpacing) -> str:
    settings, (width, height) = result.settings, result.plume.source_size
    assumed = {}
    if settings.source_width is None:
        assumed["SOURCE_WIDTH"] = f"{figure(width)} m wide"
    if settings.source_height is None:
        assumed["SOURCE_HEIGHT"] = f"{figure(height)} m high"
    if not assumed:
        return ""
    return (
        f" That assumes a source {' and '.join(assumed.values())}, which you did not give. A "
        f"smaller one can make the error several times larger: set {' and '.join(assumed)}."
    )


def grid_spacing_report(result: GridSpacing) -> Report:
    report = Report("Grid spacing for a plume", decision(result))
    titles = ("along the flow", "across the flow", "in depth")
    report.key_figures(
        [
            *((f"{figure(spacing)} m", title) for spacing, title in zip(result.spacing, titles)),
            (f"{figure(result.error_index)}%", "error index"),
        ]
    )
    report.heading("The grid")
    report.figure(
        partial(_grid_map, result), "The wells, and the mean plume out to two standard deviations."
    )
    report.heading("What other grids would give")
    report.figure(
        partial(_spacing_chart, result),
        f"The error index (%) by spacing, with {counted(int(result.counts[2]), 'level')}. Grids on "
        "the dashed line have as many wells as this one.",
    )
    report.figure(
        partial(_effort_charts, result),
        "The best grid for each number of wells, and the levels' part.",
    )
    report.checks(result.checks)
    _add_assumptions(report, result)
    return report


def _add_assumptions(report: Report, result: GridSpacing) -> None:
    settings, plume = result.settings, result.plume

    def lengths(values: np.ndarray) -> str:
        return " × ".join(figure(value) for value in values) + " m"

    report.heading("Assumptions")
    report.bullets(
        [
            f"Flow is steady and uniform, towards {figure(settings.flow_azimuth)}°. The monitored "
            f"volume counts as a box of {lengths(plume.box)} (along, across, down).",
            f"ln K has a variance of {figure(settings.log_variance)} and correlation lengths of "
            f"{lengths(settings.correlation_lengths)}.",
            f"The source is steady, {lengths(plume.source_size)} (across, down), and centred "
            f"{figure(plume.source[2])} m below the top of the volume. The solute does not react.",
            f"Local dispersivities are {figure(settings.local_longitudinal)} m along the flow and "
            f"{figure(settings.local_transverse)} m across it. The mean plume spreads with "
            f"macrodispersivities of {lengths(plume.macrodispersivity)} (across, down).",
            f"A sample has an error of {figure(settings.measurement_error)}% of the mean.",
        ]
    )


def _grid_map(result: GridSpacing) -> Figure:
    frame, plume = result.frame, result.plume
    along = np.linspace(max(plume.source[0], 0), plume.box[0], 50)
    sides = [plume.source[1] + sign * 2 * plume.widths(along)[:, 0] for sign in (1, -1)]
    rim = np.column_stack([np.r_[along, along[::-1]], np.r_[sides[0], sides[1][::-1]]])
    rim = frame.to_map(rim + frame.corner)
    bounds = np.reshape(frame.outline.bounds, (2, 2))
    canvas, axes = new_map(np.vstack([bounds, result.source_xy]))
    axes.fill(*rim.T, color=palette.ORANGE, alpha=0.2, linewidth=0, label="Mean plume")
    draw_outline(axes, frame.outline, palette.BLACK)
    tip = result.source_xy + 0.15 * frame.length * frame.directions[0]
    axes.annotate("", tip, result.source_xy, arrowprops={"arrowstyle": "->"})
    mark_wells(axes, result.source_xy[None], "Source and flow", palette.VERMILION, "s")
    mark_wells(axes, result.xy, "Well", palette.NEW if result.existing is None else palette.KEPT)
    legend_below(axes)
    return canvas


def _spacing_chart(result: GridSpacing) -> Figure:
    canvas, axes = new_chart("Spacing along the flow (m)", "Spacing across the flow (m)", 4)
    (length, width, _), wells = result.plume.box, result.counts[:2].prod()
    counts = np.arange(1, min(max(int(2 * wells), 8), len(result.indices)) + 1)
    indices = result.indices[: len(counts), : len(counts), int(result.counts[2]) - 1]
    rounded = np.outer(10.0 ** np.arange(-3, 5), [1, 2, 5]).ravel()
    levels = rounded[(rounded > indices.min()) & (rounded < indices.max())]
    lines = axes.contour(
        length / counts,
        width / counts,
        indices.T,
        levels if len(levels) > 2 else 6,
        colors=palette.BLUE,
        linewidths=1,
    )
    _logarithmic(axes)
    axes.clabel(lines, fmt=lambda value: f"{figure(value)}%", fontsize=8)
    transects = np.geomspace(max(1, wells / counts[-1]), min(wells, counts[-1]), 2)
    axes.plot(length / transects, width * transects / wells, "--", color=palette.GREY)
    axes.scatter(*result.spacing[:2], 70, palette.VERMILION, zorder=5, clip_on=False)
    return canvas


def _effort_charts(result: GridSpacing) -> Figure:
    from matplotlib.ticker import MaxNLocator

    canvas, (by_wells, by_levels) = new_panels(2)
    curve = result.curve_columns
    by_wells.plot(curve["wells"], curve["error_pct"], drawstyle="steps-post")
    by_wells.scatter(len(result.xy), result.error_index, 50, palette.VERMILION, zorder=3)
    by_wells.set(xlabel="Wells", ylabel="Error index (%)")
    _logarithmic(by_wells)
    by_levels.plot(np.arange(1, len(result.by_level) + 1), result.by_level, marker=".")
    by_levels.scatter(result.counts[2], result.error_index, 50, palette.VERMILION, zorder=3)
    by_levels.set(xlabel="Levels in each well", ylim=(0, None))
    by_levels.xaxis.set_major_locator(MaxNLocator(integer=True))
    return canvas


def _logarithmic(axes: Axes) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: figure(value)))
        axis.set_minor_formatter(NullFormatter())
