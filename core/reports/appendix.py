"""The appendix of a report to sign: method, checks, and the evidence on the models."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats
from ..design.appraisal import Appraisal
from ..design.groups import ungrouped_advice
from ..design.study import Study
from ..jobs.reduce import Reduction
from ..presentation import palette
from ..presentation.figures import Figure, colour_bar, colour_map, new_chart
from ..presentation.page import Report
from ..presentation.thinning import Thinning
from ..presentation.wording import percent
from .losses import add_error_maps, add_loss_summary, add_variograms
from .map_error import study_error_basis
from .network import outlined_map
from .search import add_random_comparison, add_search, term_label
from .series import add_rebuilt, add_record
from .stated_loss import criterion_advice, criterion_sentence
from .surface import dot_size
from .well_names import DisplayNames


def add_method(report: Report, result: Reduction, appraisal: Appraisal) -> None:
    study, kind = result.study, result.study.criterion_kind
    report.part("Appendix")
    report.heading("Method")
    verb = "judged" if result.is_given else "chosen"
    said = [
        f"The network was {verb} by the criterion '{kind.name}': {kind.help}",
        criterion_sentence(result),
        study_error_basis(study) * bool(result.losses),
        *study.evaluation.joined(appraisal.evaluation).sentences,
        criterion_advice(study),
        ungrouped_advice(study.wells) if study.may_mix_aquifers else "",
    ]
    report.paragraph(" ".join(filter(None, said)))
    if result.is_given:
        report.paragraph("The network was given, so there was no search. A better one may exist.")
    else:
        add_search(report, result.solution, study.settings.search)


def add_evidence(
    report: Report,
    result: Reduction,
    appraisal: Appraisal,
    names: DisplayNames,
) -> None:
    study = result.study
    report.checks(
        replace(check, finding=names.in_text(check.finding)) for check in appraisal.checks
    )
    if result.losses:
        report.heading("The precision of the maps")
        add_loss_summary(report, study, result.losses)
        add_error_maps(report, study, result.kept, appraisal.surfaces)
    _add_other_networks(report, result, appraisal)
    if study.strata is not None:
        report.heading("Strata")
        sizes = study.strata.sizes
        counts = np.bincount(study.strata.stratum[result.kept], minlength=len(sizes))
        shares = (map(percent, each / each.sum()) for each in (sizes, counts))
        report.table(
            ["Stratum", "Wells", "Kept", "Share of all wells", "Share of the kept"],
            zip(study.strata.names, sizes, counts, *shares),
        )
    if result.stability is not None:
        report.heading("Stability")
        report.figure(
            partial(_stability_map, study, result.stability),
            "The search was repeated with other seeds and with variograms that fit about as well. "
            "Close wells can take turns, so each scores low although their place is always kept.",
        )
    if study.analytes:
        add_record(report, study.analytes)
    for analyte, rebuilt in result.rebuilt:
        add_rebuilt(report, analyte, rebuilt, names.labels)
    add_variograms(report, appraisal.surfaces)


def _add_other_networks(report: Report, result: Reduction, appraisal: Appraisal) -> None:
    study = result.study
    report.heading("Other sizes, and chance")
    caveat = "Optimising each size, as Size curve does, gives slightly better networks."
    if len(study.terms) > 1:
        caveat = "The ranks weigh the other terms too, so the most accurate wells can come late."
    report.figure(
        partial(_size_figure, result, appraisal),
        f'The wells with "rank" up to each number. {caveat}',
    )
    chosen, full = result.criterion_value, appraisal.curve_values[-1]
    if len(appraisal.random_values):
        add_random_comparison(report, study.terms[0], chosen, full, appraisal.random_values)
    if len(study.terms) > 1:
        report.table(
            ["Term of the objective", "Weight", "Chosen network", "Typical random network"],
            (
                [term_label(t), t.weight, *pair]
                for t, pair in zip(study.terms, appraisal.term_values)
            ),
        )


def _size_figure(result: Reduction, appraisal: Appraisal) -> Figure:
    term = result.study.terms[0]
    canvas, axes = new_chart("Wells kept", f"{term.name}\n{term.unit}", height=2.6)
    axes.plot(appraisal.curve_sizes, appraisal.curve_values, ".-", color=palette.GREY)
    axes.scatter([result.count], [result.criterion_value], 70, palette.KEPT, zorder=3)
    place = (result.count, result.criterion_value)
    axes.annotate("Chosen", place, (6, 7), textcoords="offset points", color=palette.KEPT)
    axes.set_xlim(left=0)
    return canvas


def _stability_map(study: Study, stability: Floats) -> Figure:
    xy = study.wells.xy
    canvas, axes = outlined_map(xy, [group.targets.outline for group in study.groups])
    look = {"cmap": colour_map(palette.VALUE_RAMP[::-1]), "vmin": 0, "vmax": 100}
    thinning = Thinning(len(xy))
    thinning.say_on(axes)
    shown = thinning.of(np.arange(len(xy)))
    dots = axes.scatter(*xy[shown].T, 2 * dot_size(len(xy)), 100 * stability[shown], **look)
    colour_bar(axes, dots, "Runs that keep the well (%)")
    return canvas
