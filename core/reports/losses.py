"""What each variable's map loses, and the variograms behind it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import astuple
from functools import partial

from ..arrays import Mask
from ..design.appraisal import SurfaceAppraisal
from ..design.losses import Loss
from ..design.study import Study
from ..presentation import palette
from ..presentation.figures import Figure, draw_raster
from ..presentation.markup import Cell
from ..presentation.page import Report
from ..presentation.wording import percent
from ..space.grid import painted
from .compare import add_loss_table
from .network import outlined_map
from .surface import draw_some_wells
from .units import map_unit, variance_unit
from .variogram import add_variogram, describe_model, describe_validation

_MOST_VARIOGRAM_CHARTS = 6


def add_loss_summary(report: Report, study: Study, losses: Sequence[Loss]) -> None:
    report.table(
        ["Map", "Wells", "Kept", "Variance, full", "Variance, kept", "In", "Error rise", "RMSE"],
        (
            [
                study.short_name(loss.surface),
                len(loss.surface.members),
                loss.kept_count,
                loss.variance_full,
                loss.variance,
                variance_unit(loss.surface),
                percent(loss.error_rise),
                Cell(loss.rmse, map_unit(loss.surface) * math.isfinite(loss.rmse)),
            ]
            for loss in losses
        ),
    )
    report.paragraph(
        "The variance is the mean kriging variance, on the scale of each map's variogram, and the "
        "error is its root. The RMSE is that of the dropped wells."
    )


def add_error_maps(
    report: Report, study: Study, kept: Mask, appraisals: Sequence[SurfaceAppraisal]
) -> None:
    """A map for each variable; its groups share it. Of a plume, it would say little."""
    for variable in study.variables:
        own = [a for a in appraisals if a.surface.variable.name == variable.name and a.comparison]
        if not own or variable.plume is not None:
            continue
        unit = map_unit(own[0].surface)
        if len(own) == 1 and own[0].comparison is not None:
            add_loss_table(report, own[0].comparison, f"{variable.name} ({unit})")
        else:
            _add_differences(report, study, own, f"{variable.name} ({unit})")
        is_layered = any(appraisal.surface.targets.levels > 1 for appraisal in own)
        level = " Each place shows the screened level that changes most." if is_layered else ""
        report.figure(
            partial(_error_map, study, kept, own, f"Added standard error\n({unit})"),
            f"Where the map of {variable.name} becomes less certain. Dots are kept wells.{level}",
        )


def _add_differences(
    report: Report, study: Study, appraisals: Sequence[SurfaceAppraisal], title: str
) -> None:
    maps = [(study.short_name(a.surface), a.comparison) for a in appraisals if a.comparison]
    report.table(
        [
            *(title, "Mean difference between the maps", "95th percentile"),
            *("Worst of the points checked", "Largest error at a dropped well"),
        ],
        ([name, *astuple(own.difference), own.dropped.largest_error] for name, own in maps),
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
                + (
                    [Cell(r.validation.rmse, map_unit(r.surface)), r.validation.z_rms]
                    if r.validation
                    else [math.nan] * 2
                )
                for r in appraisals
            ),
        )
        return
    for appraisal in appraisals:
        if len(appraisals) > 1:
            report.subheading(appraisal.surface.name)
        unit = appraisal.surface.variable.unit
        validation = describe_validation(appraisal.validation, unit) if appraisal.validation else ""
        report.paragraph(f"{describe_model(appraisal.surface.model)} {validation}")
        add_variogram(
            report,
            appraisal.surface.model,
            appraisal.bins,
            variance_unit(appraisal.surface),
            appraisal.surface.name,
        )


def _error_map(
    study: Study, kept: Mask, appraisals: Sequence[SurfaceAppraisal], label: str
) -> Figure:
    maps = [(r.surface.targets, r.comparison.maps.added_sd) for r in appraisals if r.comparison]
    patches = [(targets.plan_xy, targets.largest_in_plan(values)) for targets, values in maps]
    xy = study.wells.xy
    canvas, axes = outlined_map(xy, [r.surface.targets.outline for r in appraisals])
    draw_raster(axes, painted(patches), label, palette.UNCERTAINTY_RAMP)
    draw_some_wells(axes, xy[kept], len(xy))
    return canvas
