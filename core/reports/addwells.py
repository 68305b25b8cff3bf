"""The report on new wells."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..arrays import Floats
from ..geostat.map_error import error_change
from ..jobs.addwells import Addition
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Axes, Figure, legend_below
from ..presentation.page import Report
from ..presentation.wording import percent
from ..space.cells import Cells
from ..space.projection import Projection
from .map_error import error_clause, study_error_basis
from .network import draw_network, outlined_map
from .search import add_search
from .surface import dot_size, draw_wells, surface_map
from .variogram import add_variogram, describe_model

_MOST_NUMBERED = 40


def decision(result: Addition) -> list[str]:
    added, dropped = len(result.new_xy), int(np.sum(~result.kept))
    change = error_change(result.mean_variance, result.mean_variance_full)
    removal = "Every present well stays."
    if dropped:
        removal = (
            f"Candidates for removal, subject to a hydrogeologist's review: {dropped:,} of the "
            f"{len(result.kept):,} present wells."
        )
    return [
        f"Add {counted(added, 'well')} at the {'place' if added == 1 else 'places'} on the map.",
        removal,
        f"The standard error of the map of {result.study.variables[0].name} "
        f"{error_clause(change, result.mean_variance)}. " + study_error_basis(result.study),
    ]


def addition_report(
    result: Addition, projection: Projection, cells: Cells, gains: Floats
) -> Report:
    study = result.study
    details = {"variogram": result.network.model.text}
    report = Report("New monitoring wells", decision(result), details)
    report.figure(
        partial(_network_map, result, cells), "The new wells are numbered from the most useful."
    )
    report.figure(
        partial(_gain_map, result, cells, gains),
        "How far one well, in any place, would lower today's mean variance. Where a chosen place "
        "cannot be drilled, a place of the same colour nearby does about as well.",
    )

    report.heading("New wells")
    columns = result.new_columns(projection)
    places = [[f"{value:.9g}" for value in columns[axis]] for axis in ("new_x", "new_y")]
    report.table(
        ["Rank", "x", "y", "Lowers the variance by", "Nearest well", "Distance (m)"],
        zip(
            columns["new_rank"],
            *places,
            map(percent, columns["gain_pct"] / 100),
            columns["nearest"],
            columns["nearest_m"],
        ),
    )
    report.checks(result.checks)
    if not result.kept.all():
        report.heading("Candidates for removal")
        dropped = study.wells.rows[~result.kept]
        names, reasons = study.wells.row_ids[dropped], result.old_columns["reason"][dropped]
        report.table(["Well", "Reason"], zip(names, reasons))
    report.heading("Variogram")
    report.paragraph(describe_model(result.network.model))
    add_variogram(report, result.network.model, None)
    report.heading("Search")
    add_search(report, result.solution, study.settings.search)
    return report


def _network_map(result: Addition, cells: Cells) -> Figure:
    xy = result.study.wells.xy
    canvas, axes = outlined_map(np.vstack([xy, result.new_xy]), [cells.outline])
    draw_network(axes, xy, result.kept, result.study.protected)
    _draw_new(axes, result)
    return canvas


def _gain_map(result: Addition, cells: Cells, gains: Floats) -> Figure:
    xy = result.study.wells.xy
    canvas, axes = surface_map(cells, gains, "Variance reduction (%)", palette.UNCERTAINTY_RAMP, 0)
    draw_wells(axes, xy, dot_size(len(xy)), "Present well")
    _draw_new(axes, result)
    return canvas


def _draw_new(axes: Axes, result: Addition) -> None:
    look = {"edgecolors": palette.BLACK, "linewidths": 0.6, "zorder": 4}
    axes.scatter(
        *result.new_xy.T, 70, palette.NEW, marker="^", label=f"New ({len(result.new_xy)})", **look
    )
    for rank, at in enumerate(result.new_xy[:_MOST_NUMBERED], start=1):
        axes.annotate(str(rank), at, (5, 4), textcoords="offset points", fontsize=9, zorder=5)
    legend_below(axes)
