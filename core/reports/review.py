"""The report of a review: the programme that is proposed, what it saves and what it loses."""

from __future__ import annotations

from collections.abc import Sequence

from ..checks import Check
from ..design.appraisal import Appraisal
from ..jobs.review import Programme
from ..presentation.page import Report
from ..presentation.wording import money
from ..series.findings import LESS_OFTEN, MORE_OFTEN, UNCHANGED
from . import reduce


def decision(programme: Programme, checks: Sequence[Check] = ()) -> list[str]:
    first, loss, _, *rest = reduce.decision(programme.reduction, checks)
    plan, now, proposed = programme.plan, programme.now, programme.proposed
    how_often = (
        f"Of the kept wells, {plan.count(LESS_OFTEN):,} are sampled less often, "
        f"{plan.count(MORE_OFTEN):,} more often and {plan.count(UNCHANGED):,} as today."
    )
    saving = f"A year takes {proposed.visits:,.0f} visits instead of {now.visits:,.0f}"
    if now.money is not None and proposed.money is not None:
        saving += f", and costs {money(proposed.money)} instead of {money(now.money)}"
    suggested = [programme.suggestion.explanation] if programme.suggestion else []
    return [first, *suggested, how_often, f"{saving}.", loss, *rest]


def programme_report(programme: Programme, appraisal: Appraisal) -> Report:
    return reduce.reduction_report(programme.reduction, appraisal)
