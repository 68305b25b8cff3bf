"""The report of what a reduced network loses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Floats
from ..geostat.comparison import MapComparison
from ..jobs.compare import SIDE_CHANGES, ComparedNetworks
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Axes, Figure, colour_map, draw_outline, legend_below, new_map
from ..presentation.page import Report
from ..presentation.thinning import Thinning
from ..presentation.wording import area, figure, percent
from .compare_record import add_campaign_losses, record_decision
from .map_error import error_basis, error_clause
from .surface import dot_size, draw_wells, surface_map
from .variogram import add_evaluation, add_variogram, describe_model, mapped_name, scale_name

_LISTED_WELLS, _MOST_LISTED = 50, 500
_SIDES = {
    "Complies on both maps": "#f0f0f0",
    "In breach on both": palette.GREY,
    "Breach missed": palette.VERMILION,
    "False breach": palette.SKY,
}


def decision(result: ComparedNetworks) -> list[str]:
    found = result.comparison
    name = mapped_name(result.model, result.subject)
    in_use = " in use" * bool(len(result.wells.idle_rows))
    sentences = [
        f"With {int(result.is_kept.sum()):,} of the {len(result.wells):,} wells{in_use}, the map "
        f"of {name} moves by {figure(found.difference.mean)} on average, by less than "
        f"{figure(found.difference.p95)} over 95% of it, and by {figure(found.difference.worst)} "
        "at worst.",
        f"Its standard error {error_clause(found.error_rise, found.mean_variance)}.",
    ]
    if len(found.dropped.wells):
        sentences[1] += (
            f" The dropped wells are predicted with an RMSE of {figure(found.dropped.rmse)}."
        )
    sentences[1] += f" {error_basis(result.settings.targets, bool(result.settings.variogram))}"
    if found.limits is not None:
        size = "" if math.isnan(result.changed_area) else f" ({area(result.changed_area)})"
        standard = f" ({result.standard})" if result.standard else ""
        sentences.append(
            f"Against the standard{standard}, {percent(found.changed_share)} of the map{size} and "
            f"{counted(np.count_nonzero(found.well_sides), 'dropped well')} change side."
        )
    return sentences if result.record is None else [*record_decision(result.record), *sentences]


def comparison_report(result: ComparedNetworks) -> Report:
    details = {"variogram": result.model.text, "cell_size": result.cells.size}
    report = Report(
        "The reduced network against the full one", decision(result), details, result.wells.row_ids
    )
    add_loss_table(report, result.comparison)
    found = result.comparison
    report.paragraph(
        f"These are taken over {counted(len(result.targets.xy), 'point')}. The mean kriging "
        f"variance of {scale_name(result.model)} goes from {figure(found.mean_variance_full, 5)} "
        f"to {figure(found.mean_variance, 5)}."
    )
    add_evaluation(report, result.evaluation)
    report.checks(result.checks)
    if result.record is not None:
        add_campaign_losses(report, result.record)
    report.heading("Maps" if result.record is None else f"Maps of {result.subject}")
    _add_maps(report, result)
    if len(found.dropped.wells):
        _add_dropped_wells(report, result)
    report.heading("Variogram")
    report.paragraph(f"{describe_model(result.model)} Both networks are kriged with it.")
    add_variogram(report, result.model, result.bins)
    return report


def add_loss_table(
    report: Report, comparison: MapComparison, title: str = "In the unit of the map"
) -> None:
    """Add the mean, 95th percentile and worst case of what the map loses."""
    spreads = {
        "Difference between the maps": comparison.difference,
        "Added standard error": comparison.added_sd,
    }
    report.table(
        [title, "Mean", "95th percentile", "Worst"],
        ([name, spread.mean, spread.p95, spread.worst] for name, spread in spreads.items()),
    )


def _add_maps(report: Report, result: ComparedNetworks) -> None:
    maps = result.at_cells
    if result.elevation is not None:
        report.paragraph(
            f"The maps are a level slice at {result.elevation:,.1f} m. The figures above are "
            "over all the screened levels."
        )
    name = mapped_name(result.model, result.subject)
    for values, label, ramp, caption in (
        (maps.full, name, palette.VALUE_RAMP, "The full network's map."),
        (maps.difference, "Difference", palette.DIFFERENCE_RAMP, "Reduced map minus full map."),
        (
            maps.added_sd,
            "Added standard error",
            palette.UNCERTAINTY_RAMP,
            "What certainty is lost.",
        ),
    ):
        report.figure(partial(_map, result, values, label, ramp), caption)
    if result.comparison.limits is not None:
        report.figure(
            partial(_sides_map, result), "Where the two maps disagree about the standard."
        )


def _map(result: ComparedNetworks, values: Floats, label: str, ramp: Sequence[str]) -> Figure:
    floor = result.floor if ramp == palette.VALUE_RAMP else -math.inf
    canvas, axes = surface_map(result.cells, values, label, ramp, floor)
    _draw_networks(axes, result)
    return canvas


def _sides_map(result: ComparedNetworks) -> Figure:
    changes = result.cell_sides
    unchanged = result.comparison.breaks(result.at_cells.full)
    picture = result.cells.picture(np.select([changes < 0, changes > 0], [2, 3], unchanged))
    west, south, east, north = picture.grid.bounds
    canvas, axes = new_map(np.array([[west, south], [east, north]]))
    axes.imshow(
        picture.values,
        extent=(west, east, south, north),
        cmap=colour_map(list(_SIDES.values())),
        vmin=0,
        vmax=3,
        interpolation="nearest",
    )
    draw_outline(axes, result.cells.outline)
    for label, colour in _SIDES.items():
        axes.scatter([], [], 60, color=colour, marker="s", label=label)
    _draw_networks(axes, result)
    return canvas


def _draw_networks(axes: Axes, result: ComparedNetworks) -> None:
    xy, size = result.wells.xy, dot_size(len(result.wells))
    thinning = Thinning(len(xy))
    dropped = thinning.of(xy[~result.is_kept]).T
    axes.scatter(
        *dropped,
        size,
        color=palette.WHITE,
        edgecolors=palette.BLACK,
        linewidths=0.3 if thinning.step == 1 else 0.15,
        label="Dropped",
    )
    draw_wells(axes, thinning.of(xy[result.is_kept]), 1.3 * size, "Kept")
    thinning.say_on(axes)
    legend_below(axes, columns=3)


def _add_dropped_wells(report: Report, result: ComparedNetworks) -> None:
    dropped, sides = result.comparison.dropped, result.comparison.well_sides
    order = np.lexsort((-np.abs(dropped.errors), sides == 0))
    shown = order[: np.clip(np.count_nonzero(sides), _LISTED_WELLS, _MOST_LISTED)]
    report.heading("Dropped wells")
    report.paragraph(
        "Each is predicted from the kept wells. Those that change side of the standard come "
        "first, then the largest errors."
        + (f" The layer has all {len(order):,}." if len(shown) < len(order) else "")
    )
    names = result.wells.ids[dropped.wells]
    columns = (names, dropped.observed, dropped.predicted, dropped.errors, dropped.sd)
    report.table(
        ["Well", "Measured", "Predicted", "Error", "Standard error", ""],
        ([*(column[at] for column in columns), SIDE_CHANGES[sides[at]]] for at in shown),
    )
