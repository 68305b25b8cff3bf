"""The report of a size curve."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..jobs.sizecurve import SizeCurve
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Axes, Figure, new_chart, new_panels, plain
from ..presentation.page import Report
from ..presentation.wording import percent
from .map_error import error_clause, study_error_basis
from .network import study_map
from .reduce import round_saving, wells_in_use
from .roles import add_roles
from .search import term_label
from .stated_loss import campaign_sentence, criterion_advice, failure_sentences
from .variogram import add_evaluation


def decision(result: SizeCurve) -> list[str]:
    chosen, total = result.suggested, len(result.study.wells)
    limit, is_found = result.settings.max_loss, result.rule_check.passed
    if limit is None and is_found:
        why = "beyond that, each further well adds little"
    elif limit is None:
        why = "it is the largest size on the curve, and no smaller one stands out"
    elif is_found:
        why = f"no smaller network was found whose standard error rises at most {limit:g}%"
    else:
        why = f"it is the largest size on the curve, and even it loses more than {limit:g}%"
    settings = result.study.settings
    loss = f"The standard error of the map {error_clause(chosen.loss, chosen.mean_variance)}."
    if math.isfinite(chosen.mean_variance):
        loss += f" {study_error_basis(result.study)}"
    sentences = [
        f"The suggested size is {chosen.count:,} of the {wells_in_use(result.study)}: {why}. "
        f"The criterion is '{result.study.criterion_kind.name}'.",
        f"{campaign_sentence(result.campaign_losses)} {loss}".lstrip(),
        round_saving(chosen.count, total, chosen.cost, result.full.cost, settings.naming.currency),
        criterion_advice(result.study),
    ]
    return [*filter(None, sentences), *failure_sentences(result.checks[1:])]


def size_curve_report(result: SizeCurve) -> Report:
    study = result.study
    details = {"variogram": result.study.variogram}
    report = Report("How many wells to keep", decision(result), details, study.wells.row_ids)
    report.figure(partial(_curve_figure, result), "The best network found at each size.")
    _add_table(report, result)
    add_evaluation(report, study.evaluation)
    if study.cost is not None:
        report.heading("Accuracy against cost")
        report.figure(
            partial(_trade_off_figure, result),
            "No other network found is both more accurate and cheaper than one on the line. The "
            "numbers are those of the field 'network'.",
        )
        _point_out_cheaper(report, result)
    report.checks(result.checks)
    report.heading("The suggested network")
    report.figure(
        partial(study_map, study, result.suggested.kept),
        "The other wells are candidates for removal, subject to a hydrogeologist's review. "
        "'Reduce network' at this size gives the reason for each.",
    )
    add_roles(report, study, result.suggested.kept)
    if study.surfaces:
        report.heading("Variogram")
        report.code(study.variogram)
    return report


def _point_out_cheaper(report: Report, result: SizeCurve) -> None:
    chosen = result.suggested
    limit = chosen.loss if result.settings.max_loss is None else result.settings.max_loss / 100
    numbered = [(n, each) for n, each in enumerate(result.networks, start=1) if each.loss <= limit]
    number, cheapest = min(numbered, key=lambda pair: pair[1].price, default=(0, chosen))
    if cheapest.price < chosen.price:
        factor = cheapest.cost_factor
        report.paragraph(
            f"Network {number}, of {counted(cheapest.count, 'well')}, also keeps the loss within "
            f"{percent(limit)}, and costs {percent(1 - cheapest.price / chosen.price)} less than "
            "the suggested one."
            + (f" It has the cost weights times {factor:g}." if factor != 1 else "")
        )


def _add_table(report: Report, result: SizeCurve) -> None:
    curve = result.curve
    columns: dict[str, list[object]] = {
        "Wells": [each.count for each in curve],
        term_label(result.study.terms[0]): [each.criterion_value for each in curve],
        "Standard error of the map rises by": [percent(each.loss) for each in curve],
    }
    if result.study.plumes:
        columns["Map of the plume changes by"] = [percent(each.map_change) for each in curve]
    if result.study.cost is not None:
        columns[_price_label(result)] = [each.price for each in curve]
    columns[""] = ["suggested" if each is result.suggested else "" for each in curve]
    report.table(list(columns), zip(*columns.values()))


def _curve_figure(result: SizeCurve) -> Figure:
    canvas, panels = new_panels(1 if result.study.cost is None else 2)
    curve, term = result.curve, result.study.terms[0]
    charts = [(f"{term.name}\n{term.unit}", [each.criterion_value for each in curve])]
    if result.study.criterion_kind.is_mean_variance:
        charts = [("Rise of the standard error (%)", [100 * each.loss for each in curve])]
        if result.settings.max_loss is not None:
            panels[0].axhline(result.settings.max_loss, color=palette.VERMILION, ls="--", lw=1)
    charts.append((_price_label(result), [each.price for each in curve]))
    at = [each is result.suggested for each in curve].index(True)
    for axes, (label, values) in zip(panels, charts):
        axes.plot([each.count for each in curve], values, "o-", color=palette.KEPT, markersize=4)
        _mark_suggested(axes, result.suggested.count, values[at])
        axes.set(xlabel="Wells kept", ylabel=plain(label))
        axes.set_xlim(left=0)
    panels[0].legend(frameon=False, fontsize=9)
    return canvas


def _trade_off_figure(result: SizeCurve) -> Figure:
    term = result.study.terms[0]
    canvas, axes = new_chart(_price_label(result), f"{term.name}\n{term.unit}", height=4)
    points = np.array([(each.price, each.criterion_value) for each in result.networks])
    best = np.flatnonzero(result.is_unbeaten)
    best = best[np.argsort(points[best, 0])]
    axes.scatter(*points[~result.is_unbeaten].T, 18, palette.GREY, marker="x", label="Beaten")
    axes.plot(*points[best].T, "o-", color=palette.KEPT, markersize=4, label="Unbeaten")
    numbered, spans = np.empty((0, 2)), np.ptp(points, axis=0)
    for index, spot in zip(best, points[best] / np.where(spans > 0, spans, np.inf)):
        if (np.linalg.norm(numbered - spot, axis=1) > 0.04).all():
            axes.annotate(str(index + 1), points[index], (4, 4), textcoords="offset points", size=8)
            numbered = np.vstack([numbered, spot])
    _mark_suggested(axes, result.suggested.price, result.suggested.criterion_value)
    axes.legend(frameon=False, fontsize=9)
    return canvas


def _mark_suggested(axes: Axes, x: float, y: float) -> None:
    ring = {"facecolors": "none", "edgecolors": palette.BLACK, "linewidths": 1.5}
    axes.scatter([x], [y], 150, label="Suggested", zorder=4, **ring)


def _price_label(result: SizeCurve) -> str:
    cost = result.full.cost
    return "Minutes a round" if cost is None or cost.money is None else "Cost of a round"
