"""The report of a reduction: for a manager, what is saved; for a regulator, what is lost."""

from __future__ import annotations

from collections.abc import Sequence

from ..checks import Check
from ..design.appraisal import Appraisal
from ..design.groups import ungrouped_advice
from ..design.study import Study
from ..jobs.reduce import Reduction
from ..presentation.page import Report
from ..presentation.wording import duration, money, percent
from ..progress import Progress
from ..routing.field_cost import RoundCost
from ..space.projection import Projection
from .appendix import add_evidence, add_method
from .contrasts import outlier_sentences, poor_stand_in_sentence
from .field_cost import add_field_cost, currency_sentence, saving_sentence
from .record_charts import add_record_charts
from .separate_table import add_separate_table
from .signed import add_what_is_lost, orders_sentences, start_report
from .stated_loss import (
    criterion_advice,
    failure_sentences,
    local_sentence,
    loss_sentences,
    unreplaced_sentence,
)
from .well_names import DisplayNames
from .well_tables import add_dropped_wells, add_kept_wells, is_listed_apart

_NOTHING_SAVED = "Nothing is saved, but the ranks show which wells could go first."


def decision(result: Reduction, checks: Sequence[Check] = ()) -> list[str]:
    """What to do, what is lost and what is saved; then the worst of it, and the failed checks."""
    saving = _NOTHING_SAVED if result.kept.all() else _saving(result)
    loss = loss_sentence(result) or "Nothing is lost."
    doubts = [] if result.kept.all() else doubt_sentences(result, checks)
    return [*opening_sentences(result), loss, saving, *doubts]


def opening_sentences(result: Reduction) -> list[str]:
    study, dropped = result.study, len(result.kept) - result.count
    if not dropped:
        return [f"Keep all {wells_in_use(study)}."]
    others = "is a candidate" if dropped == 1 else f"{dropped:,} are candidates"
    return [
        f"Keep {result.count:,} of the {wells_in_use(study)}; the other {others} for removal, "
        f"subject to a hydrogeologist's review. The criterion is '{study.criterion_kind.name}'.",
        *orders_sentences(result, DisplayNames(study)),
    ]


def loss_sentence(result: Reduction) -> str:
    return "" if result.kept.all() else loss_sentences(result, in_full=True)


def doubt_sentences(result: Reduction, checks: Sequence[Check]) -> list[str]:
    names = DisplayNames(result.study)
    study = names.study
    sentences = [
        outlier_sentences(result, names),
        local_sentence(study, result.kept, result.predictions),
        unreplaced_sentence(study, result.kept, result.stand_ins),
        poor_stand_in_sentence(result, names),
        criterion_advice(study),
        ungrouped_advice(study.wells) if study.may_mix_aquifers else "",
    ] * (not result.kept.all())
    return [*filter(None, sentences), *map(names.in_text, failure_sentences(checks))]


def wells_in_use(study: Study) -> str:
    idle = len(study.wells.idle_rows)
    others = f" in use ({idle:,} more {'is' if idle == 1 else 'are'} idle)"
    return f"{len(study.wells):,} wells" + others * bool(idle)


def round_saving(
    count: int, total: int, cost: RoundCost | None, full: RoundCost | None, currency: str = ""
) -> str:
    """What is saved: time and money where they are known, and otherwise visits."""
    if count == total:
        return "Nothing is saved."
    saving = "" if cost is None or full is None else saving_sentence(full, cost, currency)
    return saving or f"Each round visits {_share_dropped(count, total)} fewer wells."


def reduction_report(
    result: Reduction, appraisal: Appraisal, projection: Projection, progress: Progress
) -> Report:
    study, names = result.study, DisplayNames(result.study)
    currency, has_money = study.settings.naming.currency, result.cost and result.cost.money
    saving = f"{_saving(result)} {currency_sentence(currency) if has_money else ''}".strip()
    report, site = start_report(
        result,
        appraisal,
        names,
        progress,
        subject="Reduction of the monitoring network",
        saving=_NOTHING_SAVED if result.kept.all() else saving,
        saved=_saved_figures(result),
    )
    add_what_is_lost(report, result, appraisal, names, progress)
    if study.cost is not None and result.cost is not None and result.full_cost is not None:
        add_field_cost(report, study.cost, result.full_cost, result.cost, currency)
    add_dropped_wells(report, result, names, site, {}, progress)
    if is_listed_apart(result):
        add_separate_table(report, result, names, result.columns(), projection)
    else:
        add_kept_wells(report, result, names, {}, list(result.reasons))
    progress.check()
    add_record_charts(report, result, names, site)
    add_method(report, result, appraisal)
    add_evidence(report, result, appraisal, names)
    return report


def _saving(result: Reduction) -> str:
    currency = result.study.settings.naming.currency
    return round_saving(result.count, len(result.kept), result.cost, result.full_cost, currency)


def _share_dropped(count: int, total: int) -> str:
    return percent(min((total - count) / total, 0.99))  # Rounding must not claim that none is left.


def _saved_figures(result: Reduction) -> list[tuple[str, str]]:
    figures, cost, full = [], result.cost, result.full_cost
    if cost is not None and full is not None:
        if full.total_minutes:
            figures.append(
                (duration(full.total_minutes - cost.total_minutes), "saved in each round")
            )
        if full.money and cost.money is not None:
            currency = result.study.settings.naming.currency
            saved = money(full.money - cost.money, currency)
            figures.append(
                (saved, "saved in each round" if currency else "money saved in each round")
            )
    return figures or [(_share_dropped(result.count, len(result.kept)), "fewer visits in a round")]
