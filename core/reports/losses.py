"""What each variable's map loses, and the variograms behind it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from ..arrays import Floats, Mask
from ..design.appraisal import SurfaceAppraisal
from ..design.losses import Loss
from ..design.study import Study
from ..geostat.comparison import TwoMaps
from ..presentation import palette
from ..presentation.figures import Figure, draw_raster
from ..presentation.page import Report
from ..presentation.wording import percent
from ..space.grid import painted
from .compare import add_loss_table
from .network import outlined_map
from .surface import dot_size, draw_wells
from .variogram import add_variogram, describe_model, describe_validation

_MOST_VARIOGRAM_CHARTS = 6


def add_loss_summary(report: Report, study: Study, losses: Sequence[Loss]) -> None:
    report.table(
        ["Map", "Wells", "Kept", "Variance, full", "Variance, kept", "Error rise", "RMSE"],
        (
            [
                study.short_name(loss.surface),
                len(loss.surface.members),
                loss.kept_count,
                loss.variance_full,
                loss.variance,
                percent(loss.error_rise),
                loss.rmse,
            ]
            for loss in losses
        ),
    )
    report.paragraph(
        "The variance is the mean kriging variance, on the scale of each map's variogram, and the "
        "error is its root. The RMSE is that of the dropped wells, in the unit of the values."
    )


def add_loss_maps(
    report: Report, study: Study, kept: Mask, appraisals: Sequence[SurfaceAppraisal]
) -> None:
    """A section for each variable; its groups share the maps."""
    for variable in study.variables:
        own = [
            appraisal
            for appraisal in appraisals
            if appraisal.surface.variable.name == variable.name
        ]
        comparisons = [
            appraisal.comparison for appraisal in own if appraisal.comparison is not None
        ]
        if not comparisons:
            continue
        report.heading(f"What the map of {variable.name} loses")
        if len(own) == 1:
            add_loss_table(report, comparisons[0])
        unit = f" ({variable.unit})" if variable.unit else ""
        is_layered = any(appraisal.surface.targets.levels > 1 for appraisal in own)
        level = " Each place shows the screened level that changes most." if is_layered else ""
        label, ramp = f"Added standard error{unit}", palette.UNCERTAINTY_RAMP
        report.figure(
            partial(_loss_map, study, kept, own, lambda maps: maps.added_sd, label, ramp),
            f"Where the map becomes less certain. Dots are the kept wells.{level}",
        )
        label, ramp = f"Difference{unit}", palette.DIFFERENCE_RAMP
        report.figure(
            partial(_loss_map, study, kept, own, lambda maps: maps.difference, label, ramp),
            "The map from the kept wells, minus the map from all wells, on the present values."
            + level,
        )


def add_variograms(report: Report, appraisals: Sequence[SurfaceAppraisal]) -> None:
    if not appraisals:
        return
    report.heading("Variograms" if len(appraisals) > 1 else "Variogram")
    if len(appraisals) > _MOST_VARIOGRAM_CHARTS:
        report.table(
            ["Map", "Model", "Leave-one-out RMSE", "z-score RMS"],
            (
                [r.surface.name, r.surface.model.text]
                + ([r.validation.rmse, r.validation.z_rms] if r.validation else [math.nan] * 2)
                for r in appraisals
            ),
        )
        return
    for appraisal in appraisals:
        if len(appraisals) > 1:
            report.subheading(appraisal.surface.name)
        validation = describe_validation(appraisal.validation) if appraisal.validation else ""
        report.paragraph(f"{describe_model(appraisal.surface.model)} {validation}")
        add_variogram(report, appraisal.surface.model, appraisal.bins)


def _loss_map(
    study: Study,
    kept: Mask,
    appraisals: Sequence[SurfaceAppraisal],
    shown: Callable[[TwoMaps], Floats],
    label: str,
    ramp: Sequence[str],
) -> Figure:
    maps = [(r.surface.targets, shown(r.comparison.maps)) for r in appraisals if r.comparison]
    patches = [(targets.plan_xy, targets.largest_in_plan(values)) for targets, values in maps]
    xy = study.wells.xy
    canvas, axes = outlined_map(xy, [r.surface.targets.outline for r in appraisals])
    draw_raster(axes, painted(patches), label, ramp)
    draw_wells(axes, xy[kept], dot_size(len(xy)))
    return canvas
