"""The report on sampling a tracer test."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.tracertest import TracerTest
from ..phrases import counted, name_some
from ..presentation import palette
from ..presentation.figures import (
    Figure,
    legend_below,
    legend_beside,
    mark_unused,
    mark_wells,
    new_chart,
    new_panels,
    plain,
    stop_at,
)
from ..presentation.page import Report
from ..presentation.wording import figure, money, percent
from ..quantities import significant
from ..space.grid import Raster
from .aquifer import add_model, aquifer_map, draw_pumping

_MERITS = {
    "information": "Information",
    "d-optimal": "D-criterion (mean precision)",
    "a-optimal": "A-criterion (1 / mean variance)",
}
_DECADES_SHOWN = 4


def decision(result: TracerTest) -> list[str]:
    settings, poor = result.settings, result.poorly_known
    sentences = [
        f"Install {counted(len(result.chosen), 'sampler')} and take "
        f"{counted(result.sample_count, 'sample')} in the {figure(settings.duration_days)} days of "
        f"the test. That costs {money(result.cost)} of the budget of {money(settings.budget)}.",
    ]
    if result.boundary.reached:
        sentences.append(
            f"The tracer reaches {result.boundary.reached}, so these sites and the precision "
            "below hold only if the real boundary is where it was drawn."
        )
    sentences.append(
        f"These samples will not pin down: {name_some(poor)}."
        if poor
        else "Every parameter should then be known to within "
        f"{percent(result.error_columns['error_pct'].max() / 100)} (one standard error)."
    )
    if len(result.losses):
        sentences.append(
            f"If the true parameters are off by up to a factor of {figure(settings.range_factor)}, "
            f"the design loses {percent(result.mean_loss)} of its worth on average, and "
            f"{percent(result.losses.max())} at worst."
        )
    return sentences


def tracer_test_report(result: TracerTest) -> Report:
    report, experiment = Report("Sampling a tracer test", decision(result)), result.experiment
    report.key_figures(
        [
            (str(len(result.chosen)), f"of {len(result.sites)} sites"),
            (str(result.sample_count), "samples"),
            (money(result.cost), "cost"),
            (percent(result.mean_loss), "mean loss on other aquifers"),
        ]
    )
    report.heading("Sites and start times")
    report.figure(
        partial(_information_map, result),
        "The information in a full series of samples. It is blank where a fixed head distorts it.",
    )
    proof = "No design within the budget has more." if result.is_proved else "It is the best found."
    report.paragraph(
        f"Each site is sampled every {figure(experiment.clock.step_days)} days, from its start to "
        f"the end. The design maximises: {_MERITS[experiment.criterion]}. {proof}"
    )
    columns, rows = result.site_columns, result.sites.rows[result.chosen]
    shown = {"start_day": "Start (day)", "samples": "Samples", "cost": "Cost"}
    if len(result.losses):
        shown["chosen_pct"] = "Also chosen on other aquifers (%)"
    report.table(
        ["Site", *shown.values()],
        zip(result.sites.ids[result.chosen], *(columns[name][rows] for name in shown)),
    )
    report.figure(
        partial(_breakthrough_chart, result), "What the sites should see. Dots are the samples."
    )
    report.heading("Expected errors of the parameters")
    report.paragraph(
        f"For independent measurement errors of {figure(experiment.measurement_sd)}, and a model "
        "that is otherwise right. A dash marks a parameter that the samples leave undetermined."
    )
    errors = result.error_columns
    report.table(
        ["Parameter", "Assumed value", "Standard error", "Relative error"],
        zip(
            (unknown.label for unknown in experiment.unknowns),
            *(
                [significant(number, 3) for number in errors[name]]
                for name in ("value", "std_error")
            ),
            map(percent, errors["error_pct"] / 100),
        ),
    )
    report.heading("What another budget would buy")
    report.figure(partial(_budget_charts, result), "The best design found for each budget.")
    report.checks(result.checks)
    add_model(report, result.model)
    return report


def _information_map(result: TracerTest) -> Figure:
    aquifer, raster, xy = result.model.aquifer, result.information_raster, result.sites.xy
    floor = np.nanmax(raster.values) / 10**_DECADES_SHOWN
    logarithm = Raster(raster.grid, np.log10(np.maximum(raster.values, floor)))
    canvas, axes = aquifer_map(aquifer, logarithm, "Information (log₁₀)")
    mark_unused(axes, np.delete(xy, result.chosen, axis=0), "Not used")
    draw_pumping(axes, aquifer)
    mark_wells(axes, xy[result.chosen], "Sampler", palette.KEPT)
    legend_below(axes)
    return canvas


def _breakthrough_chart(result: TracerTest) -> Figure:
    canvas, axes = new_chart("Day", "Concentration")
    days, starts = result.model.days, result.design[result.is_used]
    lines = []
    for series, start in zip(result.breakthrough.T, starts):
        lines += axes.plot(np.r_[0, days], np.r_[0, series], linewidth=1)
        axes.scatter(days[start:], series[start:], 12, lines[-1].get_color())
    stop_at(axes, 0.0)
    if len(lines) <= len(palette.CATEGORIES):
        names = [plain(name[:20]) for name in result.sites.ids[result.chosen]]
        legend_beside(axes, lines, names)
    return canvas


def _budget_charts(result: TracerTest) -> Figure:
    curve = result.curve_columns
    titles = {"merit": _MERITS[result.experiment.criterion]}
    if np.isfinite(curve["worst_pct"]).any():
        titles["worst_pct"] = "Largest standard error (%)"
    canvas, panels = new_panels(len(titles))
    is_chosen = curve["budget"] == result.settings.budget
    for axes, (name, title) in zip(panels, titles.items()):
        axes.plot(curve["budget"], curve[name], marker=".")
        axes.scatter(
            curve["budget"][is_chosen], curve[name][is_chosen], 50, palette.VERMILION, zorder=3
        )
        axes.set(xlabel="Budget", ylabel=title, xlim=(0, None), ylim=(0, None))
    return canvas
