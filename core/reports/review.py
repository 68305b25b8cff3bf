"""The report of a review: the programme that is proposed, what it saves and what it loses."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..checks import Check
from ..design.appraisal import Appraisal
from ..jobs.review import Programme
from ..phrases import counted
from ..presentation.page import Report
from ..presentation.well_marks import ACTION_MARKS
from ..presentation.wording import figure, money, percent
from ..progress import Progress
from ..series.findings import LESS_OFTEN, MORE_OFTEN, UNCHANGED
from ..space.projection import Projection
from . import reduce
from .appendix import add_evidence, add_method
from .field_cost import currency_sentence
from .frequency import add_interval_method, add_trends
from .plain_warnings import CUT_CHECK
from .record_charts import add_record_charts
from .separate_table import add_separate_table
from .signed import add_what_is_lost, start_report
from .well_names import DisplayNames
from .well_tables import add_dropped_wells, add_kept_wells, is_listed_apart
from .year import add_how_often, add_rounds, add_yearly_figures, interval_columns


def decision(programme: Programme, checks: Sequence[Check] = ()) -> list[str]:
    """Where and how often to sample, and what a year saves; then what is lost, and any doubt."""
    result = programme.reduction
    return [
        *reduce.opening_sentences(result),
        " ".join([*_how_often(programme), _saving(programme)]),
        *filter(None, [reduce.loss_sentence(result)]),
        *reduce.doubt_sentences(result, checks),
    ]


def programme_report(
    programme: Programme, appraisal: Appraisal, projection: Projection, progress: Progress
) -> Report:
    result, plan, names = programme.reduction, programme.plan, DisplayNames(programme.study)
    has_money = programme.now.money is not None
    currency = currency_sentence(programme.study.settings.naming.currency) * has_money
    report, site = start_report(
        result,
        appraisal,
        names,
        progress,
        subject="Review of the monitoring programme",
        also_advised=" ".join([*_how_often(programme), *_cut_as_asked(programme)]),
        saving=f"{_saving(programme)} {currency}".strip(),
        saved=_saved_figures(programme),
        also_lost=_later_sentence(programme),
        kept_marks={mark: plan.actions == action for action, mark in ACTION_MARKS.items()},
    )
    add_what_is_lost(report, result, appraisal, names, progress)
    add_how_often(report, programme, names)
    add_yearly_figures(report, programme)
    add_rounds(report, programme)
    today, proposed = interval_columns(plan)
    add_dropped_wells(report, result, names, site, today, progress)
    if is_listed_apart(result):
        add_separate_table(report, result, names, programme.columns(), projection)
    else:
        add_kept_wells(report, result, names, {**today, **proposed}, list(plan.reasons))
    progress.check()
    add_record_charts(report, result, names, site)
    add_method(report, result, appraisal)
    add_interval_method(report, programme.frequency)
    report.paragraph(
        "A stand-in's interval is lengthened only as far as the records of the wells that it "
        "stands in for allow too. A protected well's is not lengthened."
    )
    add_evidence(report, result, appraisal, names)
    add_trends(report, programme.frequency, names.labels)
    return report


def _how_often(programme: Programme) -> list[str]:
    words = {LESS_OFTEN: "less often", MORE_OFTEN: "more often", UNCHANGED: "as today"}
    counts = {said: programme.plan.count(action) for action, said in words.items()}
    *first, last = (f"{count:,} {said}" for said, count in counts.items() if count)
    listed = f"{', '.join(first)} and {last}" if first else f"all {last}"
    suggested = [programme.suggestion.explanation] if programme.suggestion else []
    return [f"Of the kept wells, sample {listed}.", *suggested]


def _cut_as_asked(programme: Programme) -> list[str]:
    """So that the recommendation is not read as backing a cut that fails its check."""
    result = programme.reduction
    if programme.suggestion or result.kept.all():
        return []
    is_sound = all(check.passed for check in programme.checks if check.name == CUT_CHECK)
    if result.is_given:
        return [] if is_sound else ["The data do not support this cut."]
    doubt = "" if is_sound else ", and the data do not support it"
    return [f"The size of the cut was set by the user{doubt}."]


def _saving(programme: Programme) -> str:
    return f"{_saving_on_plan(programme)} {_saving_on_record(programme)}".strip()


def _saving_on_record(programme: Programme) -> str:
    made, proposed = programme.as_made, programme.proposed
    if made is None:
        return ""
    years, currency = programme.made.years, programme.study.settings.naming.currency
    period = "the last year shows" if years == 1 else f"the last {years} years show"
    said = (
        f"But {figure(programme.now.visits)} is the plan: {period} {figure(made.visits)} visits"
        + " a year" * (years > 1)
    )
    before, after, amount = made.visits, proposed.visits, ""
    if made.money is not None and proposed.money is not None:
        before, after = made.money, proposed.money
        said += f", at about {money(before, currency)}"
        amount = f"about {money(abs(before - after), currency)}, or "
    if not before or math.isclose(before, after):
        return f"{said}. Against those, nothing is saved."
    change = f"{amount}{percent(abs(after / before - 1))}"
    return f"{said}. Against those, it {'saves' if after < before else 'adds'} {change}."


def _saving_on_plan(programme: Programme) -> str:
    now, proposed = programme.now, programme.proposed
    currency = programme.study.settings.naming.currency
    said = f"A year takes {figure(proposed.visits)} visits instead of {figure(now.visits)}"
    if math.isclose(proposed.visits, now.visits):
        said = f"A year takes {figure(now.visits)} visits, as today"
    before, after, amount = now.visits, proposed.visits, ""
    if now.money is not None and proposed.money is not None:
        before, after = now.money, proposed.money
        said += f", and costs {money(after, currency)} instead of {money(before, currency)}"
        amount = f"{money(abs(before - after), currency)}, or "
    if not before or abs(after / before - 1) < 1e-9:
        return f"{said}. Nothing is saved."
    change = f"{amount}{percent(abs(after / before - 1))}"
    return f"{said}. That saves {change}." if after < before else f"{said}. That adds {change}."


def _later_sentence(programme: Programme) -> str:
    count = programme.plan.count(LESS_OFTEN)
    if not count:
        return ""
    return f"A new change is seen later at {counted(count, 'well')} sampled less often."


def _saved_figures(programme: Programme) -> list[tuple[str, str]]:
    """Where the plan and the record differ, the large figure is the smaller saving."""
    now, made, proposed = programme.now, programme.as_made, programme.proposed
    both = f" planned and {figure(made.visits)} made" if made else ""
    figures = [(figure(proposed.visits), f"visits a year, from {figure(now.visits)}{both}")]
    if now.money is not None and proposed.money is not None:
        before, basis = now.money, " against the plan" if made else ""
        if made and made.money is not None and made.money < before:
            before, basis = made.money, " against the visits made"
        saved, currency = before - proposed.money, programme.study.settings.naming.currency
        which = f"{'saved' if saved >= 0 else 'more'} a year{basis}"
        figures.append((money(abs(saved), currency), which if currency else f"money {which}"))
    return figures
