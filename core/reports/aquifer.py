"""The part of a report that shows the groundwater model behind a design."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..groundwater.model.aquifer import Aquifer
from ..groundwater.model.measured import HeadMisfit
from ..groundwater.model.overview import ModelOverview
from ..groundwater.model.properties import FLOW_PROPERTIES, TRANSPORT_PROPERTIES
from ..presentation import palette
from ..presentation.figures import (
    Axes,
    Figure,
    colour_bar,
    colour_map,
    draw_outline,
    draw_raster,
    legend_below,
    mark_wells,
    new_chart,
    new_map,
)
from ..presentation.page import Report
from ..presentation.wording import figure
from ..space.grid import Raster


def aquifer_map(
    aquifer: Aquifer, raster: Raster, label: str, ramp: tuple[str, ...] = palette.UNCERTAINTY_RAMP
) -> tuple[Figure, Axes]:
    canvas, axes = new_map(np.reshape(aquifer.outline.bounds, (2, 2)))
    draw_raster(axes, raster, label, ramp)
    draw_outline(axes, aquifer.outline)
    return canvas, axes


def draw_pumping(axes: Axes, aquifer: Aquifer) -> None:
    centres = aquifer.mesh.centres
    mark_wells(axes, centres[aquifer.pumped > 0], "Pumping", palette.BLACK, "v")
    mark_wells(axes, centres[aquifer.injected > 0], "Injection", palette.PURPLE, "^")


def add_model(report: Report, model: ModelOverview) -> None:
    aquifer, mesh = model.aquifer, model.aquifer.mesh
    report.heading("The model behind the design")
    report.paragraph(
        f"One confined layer of {mesh.size:,} cells, each {figure(mesh.cell_size)} m square. The "
        "design is only as good as this model: compare it with what you know of the site."
    )
    report.figure(partial(_head_map, model), "Steady heads, with the wells running.")
    if model.misfit is None:
        report.paragraph("No measured heads were given, so the model has not been tested on any.")
    else:
        report.figure(
            partial(_misfit_chart, model.misfit),
            f"Modelled against measured heads: {figure(model.head_misfit)} m apart (root mean "
            "square). A model that fits has its wells on the line.",
        )
        report.figure(
            partial(_misfit_map, aquifer, model.misfit),
            "Measured less modelled heads. A patch of one colour points to a wrong boundary, "
            "conductivity or recharge there.",
        )
    if model.has_plume:
        day = figure(model.days[model.step_to_show])
        report.figure(partial(_plume_map, model), f"The modelled plume on day {day}.")
    entries = FLOW_PROPERTIES + (TRANSPORT_PROPERTIES if model.plume is not None else ())
    report.table(
        ["Property", "Lowest", "Median", "Highest"],
        (
            [entry.label, *np.quantile(getattr(aquifer, entry.name), [0, 0.5, 1])]
            for entry in entries
        ),
    )
    report.table(
        ["Water budget", "In (m³/day)", "Out (m³/day)"],
        ([term, *flows] for term, flows in model.water_budget.items()),
    )


def _misfit_chart(misfit: HeadMisfit) -> Figure:
    canvas, axes = new_chart("Measured head (m)", "Modelled head (m)")
    pairs = np.array([misfit.measured.values, misfit.modelled])[:, misfit.is_known]
    axes.plot(*[[pairs.min(), pairs.max()]] * 2, "--", color=palette.GREY)
    axes.scatter(*pairs, 14, palette.KEPT, zorder=3)
    return canvas


def _misfit_map(aquifer: Aquifer, misfit: HeadMisfit) -> Figure:
    canvas, axes = new_map(np.reshape(aquifer.outline.bounds, (2, 2)))
    draw_outline(axes, aquifer.outline)
    xy, residuals = misfit.measured.wells.xy[misfit.is_known], misfit.residuals[misfit.is_known]
    most = max(np.abs(residuals).max(), 1e-3)
    ramp = colour_map((palette.VERMILION, palette.WHITE, palette.BLUE))
    drawn = axes.scatter(
        *xy.T, 26, residuals, cmap=ramp, vmin=-most, vmax=most, edgecolors=palette.GREY, lw=0.4
    )
    colour_bar(axes, drawn, "Misfit (m)")
    return canvas


def _plume_map(model: ModelOverview) -> Figure:
    # The numerical scheme can undershoot beside a steep front.
    raster = model.aquifer.mesh.raster(np.maximum(model.concentrations[model.step_to_show], 0))
    return aquifer_map(model.aquifer, raster, "Concentration")[0]


def _head_map(model: ModelOverview) -> Figure:
    aquifer, raster = model.aquifer, model.head_raster
    canvas, axes = aquifer_map(aquifer, raster, "Head (m)", palette.VALUE_RAMP)
    if min(raster.grid.shape) > 1 and np.ptp(model.heads) > 1e-6:
        x, y = raster.grid.centres().T.reshape(2, *raster.grid.shape)
        axes.contour(
            x, y, raster.values, 12, colors=palette.WHITE, linewidths=0.5, linestyles="solid"
        )
    fixed = aquifer.mesh.centres[aquifer.has_fixed_head]
    axes.scatter(*fixed.T, 6, palette.SKY, marker="s", label="Fixed head")
    draw_pumping(axes, aquifer)
    legend_below(axes)
    return canvas
