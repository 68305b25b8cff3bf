"""The report of what a reduced network loses."""

from __future__ import annotations

import math

import numpy as np

from ..geostat.comparison import MapComparison
from ..jobs.compare import SIDE_CHANGES, ComparedNetworks
from ..phrases import counted
from ..presentation.page import Report
from ..presentation.wording import area, figure, percent
from ..quantities import with_unit
from .compare_maps import add_maps
from .compare_record import add_campaign_losses, record_decision
from .map_error import error_basis, error_clause
from .variogram import add_evaluation, add_variogram, describe_model, mapped_name, scale_name

_LISTED_WELLS, _MOST_LISTED = 50, 500


def decision(result: ComparedNetworks) -> list[str]:
    found = result.comparison
    name = mapped_name(result.model, result.subject)
    in_use = " in use" * bool(len(result.wells.idle_rows))
    sentences = [
        f"With {int(result.is_kept.sum()):,} of the {len(result.wells):,} wells{in_use}, the map "
        f"of {name} moves by {figure(found.difference.mean)} on average, by less than "
        f"{figure(found.difference.p95)} over 95% of it, and by {figure(found.difference.worst)} "
        f"at worst among the points checked. {between_points(found)}",
        f"Its standard error {error_clause(found.error_rise, found.mean_variance)}.",
    ]
    if len(found.dropped.wells):
        sentences[1] += (
            f" The dropped wells are predicted with an RMSE of {figure(found.dropped.rmse)}."
        )
    sentences[1] += f" {error_basis(result.settings.targets, bool(result.settings.variogram))}"
    sentences.append(_one_map_sentence(result))
    if found.limits is not None:
        size = "" if math.isnan(result.changed_area) else f" ({area(result.changed_area)})"
        standard = f" ({result.standard})" if result.standard else ""
        sentences.append(
            f"Against the standard{standard}, {percent(found.changed_share)} of the map{size} and "
            f"{counted(np.count_nonzero(found.well_sides), 'dropped well')} change side."
        )
    return sentences if result.record is None else [*record_decision(result.record), *sentences]


def _one_map_sentence(result: ComparedNetworks) -> str:
    if result.merges_groups:
        return (
            "All wells are mapped as one here, but the run that made this network mapped each "
            f"group of '{result.earlier_group_field}' by itself, so its figures differ from these. "
            "To check a group's figures, filter the wells and the area to that group."
        )
    return (
        "All wells are mapped as one, so the figures differ from those of a run by groups. To "
        "check such a run, filter the wells and the area to one group."
    )


def between_points(comparison: MapComparison, unit: str = "") -> str:
    """What must follow a largest difference, which would otherwise be read as a bound."""
    if not len(comparison.dropped.wells):
        return "Between those points it can be more."
    return (
        "Between those points, as at the dropped wells themselves, it can be more; the largest "
        f"error at a dropped well is {with_unit(comparison.dropped.largest_error, unit)}."
    )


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
    add_maps(report, result)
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
        [title, "Mean", "95th percentile", "Worst of the points checked"],
        ([name, spread.mean, spread.p95, spread.worst] for name, spread in spreads.items()),
    )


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
