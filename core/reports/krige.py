"""The report of a kriged map."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..arrays import Floats
from ..geostat.floor import floor_name, is_below
from ..jobs.krige import KrigedMap
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Figure
from ..presentation.page import Report
from ..presentation.wording import figure
from .surface import draw_some_wells, surface_map
from .variogram import add_evaluation, add_variogram, describe_model, mapped_name


def decision(result: KrigedMap) -> list[str]:
    found, block = result.at_cells, result.settings.block_size
    support = f", each the mean over a square of {figure(block)} m" if block else ""
    if result.elevation is not None:
        support += f", at an elevation of {figure(result.elevation)} m"
    lowest, caveat = figure(max(found.value.min(), result.floor)), ""
    if is_below(found.value, result.floor).any():
        lowest = f"below {floor_name(result.floor)}"
        caveat = " For a concentration, the lowest estimates are an artefact of kriging."
    return [
        f"The map has {counted(len(found.value), 'cell')} of {figure(result.cells.size)} m"
        f"{support}, kriged from {counted(len(result.sample), 'well')}.",
        f"Its estimates run from {lowest} to {figure(found.value.max())}. Their "
        f"standard error is {figure(found.sd.mean())} on average and {figure(found.sd.max())} at "
        f"worst.{caveat}",
        describe_model(result.model),
    ]


def kriging_report(result: KrigedMap) -> Report:
    name = mapped_name(result.model, result.settings.value_field)
    details = {"variogram": result.model.text, "cell_size": result.cells.size}
    report = Report(f"Kriged map: {name}", decision(result), details)
    for values, label, ramp, caption in (
        (result.at_cells.value, name, palette.VALUE_RAMP, "The estimate, and the wells used."),
        (result.at_cells.sd, "Standard error", palette.UNCERTAINTY_RAMP, "Its standard error."),
    ):
        report.figure(partial(_map, result, values, label, ramp), caption)
    add_evaluation(report, result.evaluation)
    if result.checks:
        report.checks(result.checks)
    report.heading("Variogram")
    add_variogram(report, result.model, result.bins)
    return report


def _map(result: KrigedMap, values: Floats, label: str, ramp: Sequence[str]) -> Figure:
    floor = result.floor if ramp == palette.VALUE_RAMP else 0.0
    canvas, axes = surface_map(result.cells, values, label, ramp, floor)
    draw_some_wells(axes, result.sample.xy[:, :2], len(result.sample))
    return canvas
