"""The report of a reduction: for a manager, what is saved; for a regulator, what is lost."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Floats
from ..checks import Check
from ..design.appraisal import Appraisal
from ..design.groups import ungrouped_advice
from ..design.reasons import removal_grounds, stand_in_distances
from ..design.rehearsal import largest_map_change
from ..design.study import Study
from ..geostat.map_error import error_rise
from ..jobs.reduce import Reduction
from ..presentation import palette
from ..presentation.figures import Figure, colour_bar, colour_map, new_chart
from ..presentation.page import Report
from ..presentation.wording import duration, figure, money, percent
from ..routing.field_cost import RoundCost
from .field_cost import add_field_cost, saving_sentence
from .losses import add_loss_maps, add_loss_summary, add_variograms
from .map_error import error_basis, error_clause
from .network import outlined_map, study_map
from .roles import add_campaign_losses, add_roles
from .search import add_random_comparison, add_search, term_label
from .series import add_concerns, add_rebuilt, add_record
from .stated_loss import (
    campaign_sentence,
    criterion_advice,
    failure_sentences,
    local_sentence,
    unreplaced_sentence,
)
from .surface import dot_size


def decision(result: Reduction, checks: Sequence[Check] = ()) -> list[str]:
    """What to do, what is lost and what is saved; then the worst of it, and the failed checks."""
    study, total = result.study, len(result.study.wells)
    dropped = total - result.count
    if not dropped:
        return [
            f"Keep all {wells_in_use(study)}.",
            "Nothing is lost.",
            "Nothing is saved, but the ranks show which wells could go first.",
        ]
    others = "is a candidate" if dropped == 1 else f"{dropped:,} are candidates"
    loss = campaign_sentence(result.campaign_losses)
    if not (loss and study.plumes):
        # Beside a plume, the rise of the standard error is small and says little.
        loss = f"{loss} {_loss_sentence(result)}{_criterion_sentence(result)}".lstrip()
    sentences = [
        f"Keep {result.count:,} of the {wells_in_use(study)}; the other {others} for removal, "
        f"subject to a hydrogeologist's review. The criterion is '{study.criterion_kind.name}'.",
        loss,
        round_saving(result.count, total, result.cost, result.full_cost),
        local_sentence(study, result.kept, result.predictions),
        unreplaced_sentence(study, result.kept, result.stand_ins),
        criterion_advice(study),
        ungrouped_advice(study.wells) if study.may_mix_aquifers else "",
    ]
    return [*filter(None, sentences), *failure_sentences(checks)]


def wells_in_use(study: Study) -> str:
    idle = len(study.wells.idle_rows)
    return f"{len(study.wells):,} wells" + (f" in use ({idle:,} more are idle)" if idle else "")


def round_saving(count: int, total: int, cost: RoundCost | None, full: RoundCost | None) -> str:
    """What is saved: time and money where they are known, and otherwise visits."""
    if count == total:
        return "Nothing is saved."
    saving = "" if cost is None or full is None else saving_sentence(full, cost)
    share = min((total - count) / total, 0.99)  # Rounding must not claim that no well is left.
    return saving or f"Each round visits {percent(share)} fewer wells."


def reduction_report(result: Reduction, appraisal: Appraisal) -> Report:
    study, kept = result.study, result.kept
    details = {"variogram": study.variogram, "kept": result.count}
    report = Report("Monitoring network reduction", decision(result, appraisal.checks), details)
    report.key_figures(_key_figures(result, appraisal))
    report.figure(
        partial(study_map, study, kept),
        "The network. The line bounds the area over which accuracy is judged.",
    )
    add_roles(report, study, kept)
    add_campaign_losses(report, result.campaign_losses)
    if len(result.losses) > 1:
        report.heading("The precision of the maps")
        add_loss_summary(report, study, result.losses)
    add_loss_maps(report, study, kept, appraisal.surfaces)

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
    report.checks(appraisal.checks)
    _add_optional_sections(report, result)
    _add_dropped_wells(report, result)
    add_variograms(report, appraisal.surfaces)
    report.heading("Search")
    add_search(report, result.solution, study.settings.search)
    return report


def _loss_sentence(result: Reduction) -> str:
    study = result.study
    tested = [(a, r) for a, r in result.rebuilt if math.isfinite(r.rmse)]
    if study.criterion_kind.judges_series and tested:
        errors = (f"{figure(r.rmse)} {a.unit}".strip() + f" for {a.name}" for a, r in tested)
        return f"The kept wells rebuild the others' series to within about {', '.join(errors)}."
    rise = error_rise(result.mean_variance, result.mean_variance_full)
    change = error_clause(rise, result.mean_variance)
    basis = error_basis(study.settings.targets, study.settings.variogram.is_given)
    if not math.isfinite(result.mean_variance):
        return "What a map would lose could not be worked out."
    if not math.isfinite(rise):
        return f"The standard error at the targets {change}. {basis}"
    if len(result.losses) > 1:
        worst = max(result.losses, key=lambda loss: np.nan_to_num(loss.error_rise))
        return (
            f"The standard error of the maps {change} overall, and most for "
            f"{study.short_name(worst.surface)}, by {percent(worst.error_rise)}. {basis}"
        )
    (loss,) = result.losses
    sentence = f"The standard error of the map of {loss.surface.name} {change}"
    if math.isfinite(loss.rmse):
        error = f"{figure(loss.rmse)} {loss.surface.variable.unit}".strip()
        sentence += f", and the kept wells predict the others with a typical error of {error}"
    return f"{sentence}. {basis}"


def _criterion_sentence(result: Reduction) -> str:
    """The figure that was minimised, where the sentence on the loss is about another."""
    kind, term = result.study.criterion_kind, result.study.terms[0]
    if kind.is_mean_variance or kind.judges_series:
        return ""
    before, after = figure(result.criterion_value_full, 4), figure(result.criterion_value, 4)
    return f" The {term.name.lower()} goes from {before} to {after}, in {term.unit}."


def _key_figures(result: Reduction, appraisal: Appraisal) -> list[tuple[str, str]]:
    total = len(result.study.wells)
    figures = [(f"{result.count:,} of {total:,}", "wells kept")]
    rise = error_rise(result.mean_variance, result.mean_variance_full)
    change = largest_map_change(result.campaign_losses)
    if math.isfinite(change):
        which = "the plume's map" if len(result.study.plumes) == 1 else "the worst plume's map"
        figures.append((percent(change), f"change of {which}"))
    elif math.isfinite(rise):
        figures.append((percent(rise), "more standard error"))
    if result.cost is not None and result.full_cost is not None:
        if result.full_cost.total_minutes:
            minutes = result.full_cost.total_minutes - result.cost.total_minutes
            figures.append((duration(minutes), "saved in each round"))
        if result.full_cost.money and result.cost.money is not None:
            saved = result.full_cost.money - result.cost.money
            figures.append((money(saved), "money saved in each round"))
    passed = sum(check.passed for check in appraisal.checks)
    return [*figures, (f"{passed} of {len(appraisal.checks)}", "checks pass")]


def _size_figure(result: Reduction, appraisal: Appraisal) -> Figure:
    term = result.study.terms[0]
    canvas, axes = new_chart("Wells kept", f"{term.name}\n{term.unit}", height=2.9)
    axes.plot(appraisal.curve_sizes, appraisal.curve_values, ".-", color=palette.GREY)
    axes.scatter([result.count], [result.criterion_value], 70, palette.KEPT, zorder=3)
    place = (result.count, result.criterion_value)
    axes.annotate("Chosen", place, (6, 7), textcoords="offset points", color=palette.KEPT)
    axes.set_xlim(left=0)
    return canvas


def _add_optional_sections(report: Report, result: Reduction) -> None:
    study, kept, ids = result.study, result.kept, result.study.wells.ids
    if study.cost is not None and result.cost is not None and result.full_cost is not None:
        add_field_cost(report, study.cost, result.full_cost, result.cost)
    if study.concerns is not None:
        add_concerns(report, study.concerns, kept, ids)
    if study.strata is not None:
        report.heading("Strata")
        sizes = study.strata.sizes
        counts = np.bincount(study.strata.stratum[kept], minlength=len(sizes))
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
        add_rebuilt(report, analyte, rebuilt, ids)


def _stability_map(study: Study, stability: Floats) -> Figure:
    xy = study.wells.xy
    canvas, axes = outlined_map(xy, [group.targets.outline for group in study.groups])
    look = {"cmap": colour_map(palette.VALUE_RAMP[::-1]), "vmin": 0, "vmax": 100}
    dots = axes.scatter(*xy.T, 2 * dot_size(len(xy)), 100 * stability, **look)
    colour_bar(axes, dots, "Runs that keep the well (%)")
    return canvas


def _add_dropped_wells(report: Report, result: Reduction) -> None:
    study, ids = result.study, result.study.wells.ids
    dropped = np.argsort(result.ranks)[result.count :]
    if not len(dropped):
        return
    variable = study.variables[0]
    report.heading("Candidates for removal")
    report.paragraph(
        "They are listed from the most to the least useful. The ranking knows nothing of "
        f"{'' if study.screens else 'screen depth, '}well condition or permit terms, so a "
        f"hydrogeologist should review each. Values are of {variable.name}, predicted from the "
        "kept wells."
    )
    predicted = result.predictions[variable.name]
    columns = {
        "Rank": result.ranks,
        "Well": ids,
        "Stand-in": study.wells.ids_at(result.stand_ins),
        "Distance (m)": stand_in_distances(study, result.stand_ins).round(),
        "Measured": variable.values,
        "Predicted": predicted.estimate,
        "95% limits": np.array(
            [f"{figure(low)} to {figure(high)}" for low, high in zip(predicted.low, predicted.high)]
        ),
        "Reason": removal_grounds(study, result.kept, result.predictions),
    }
    if study.concerns is not None:
        columns["Reason"][study.concerns.flagged] += "; review first"
    report.table(list(columns), zip(*(column[dropped] for column in columns.values())))
