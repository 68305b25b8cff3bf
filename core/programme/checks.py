"""Tests of a programme's intervals, and of the yearly figures that rest on them."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..checks import Check
from ..design.record import RecordScope
from ..design.study import Study
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from .plan import Plan
from .visits_made import VisitsMade

_TOLERANCE = 0.2
_MOST_NAMED = 6


def programme_checks(
    study: Study, scope: RecordScope, made: VisitsMade, plan: Plan, progress: Progress
) -> list[Check]:
    labels = study.settings.naming.labels(study.wells)
    checks = [_visits_check(made, plan)]
    if scope.unjudged:
        checks.append(_unjudged_check(scope.unjudged, study.wells, plan))
        checks += _standing_out_checks(scope, study.wells, plan, labels, progress)
    if study.urgent.any():
        lost = labels[study.urgent & ~plan.kept]
        finding = f"Kept: {np.sum(study.urgent & plan.kept):,} of {study.urgent.sum():,}."
        finding += f" Dropped: {name_some(lost)}." if len(lost) else ""
        checks.append(Check("Wells that need more samples are kept", not len(lost), finding))
    replaced = np.flatnonzero(plan.stand_ins >= 0)
    if len(replaced):
        slower = replaced[plan.months[plan.stand_ins[replaced]] > plan.advised[replaced]]
        finding = (
            f"It holds for {len(replaced) - len(slower):,} of the "
            f"{counted(len(replaced), 'dropped well')} with a stand-in."
        )
        if len(slower):
            finding += f" A change would be seen later than today at {name_some(labels[slower])}."
        name = "Stand-ins are sampled as often as the dropped wells need"
        checks.append(Check(name, not len(slower), finding))
    return checks


def cut_check(obstacle: str) -> Check:
    """`obstacle` is from `too_much_lost`."""
    finding = "It is within the limits by which a cut is suggested."
    if obstacle:
        finding = f"With this cut, {obstacle}. Left empty, the cut is held within such limits."
    return Check("The cut loses little", not obstacle, finding)


def _unjudged_check(unjudged: dict[str, Ints], wells: Wells, plan: Plan) -> Check:
    """A visit that is given up is lost for every analyte, not only for those that were weighed."""
    cut = wells.rows[~plan.kept | (plan.months > plan.months_now)]
    affected = [name for name, rows in unjudged.items() if np.isin(rows, cut).any()]
    read = np.unique(np.concatenate(list(unjudged.values())))
    finding = f"No well that loses visits is read for {name_some(unjudged, 12)}."
    if affected:
        finding = (
            f"Not judged: {name_some(affected, 12)}. These are read at "
            f"{np.isin(cut, read).sum():,} of the wells that are dropped or sampled less often. "
            "Review those that matter too."
        )
    if idle := int(np.isin(wells.idle_rows, read).sum()):
        finding += (
            f" Idle here, but still read for other analytes, and not in the yearly figures: "
            f"{counted(idle, 'well')}."
        )
    return Check("No other analyte loses readings", not affected, finding)


def _standing_out_checks(
    scope: RecordScope, wells: Wells, plan: Plan, labels: np.ndarray, progress: Progress
) -> list[Check]:
    """None where no well stands out at all, and none may."""
    highest, unread = scope.highest_unjudged(progress)
    dropped = {name: ~plan.kept & np.isin(wells.rows, rows) for name, rows in highest.items()}
    found = [f"{name} at {name_some(labels[own])}" for name, own in dropped.items() if own.any()]
    said = [f"Among the highest: {'; '.join(found[:_MOST_NAMED])}."] * bool(found)
    if len(found) > _MOST_NAMED:
        said.append(
            f"There are such wells for {counted(len(found) - _MOST_NAMED, 'more analyte')}."
        )
    unknown = [n for n in unread if np.isin(scope.unjudged[n], wells.rows[~plan.kept]).any()]
    if unknown:
        said.append(
            "There are unreadable results, so a dropped well may be among the highest for: "
            f"{name_some(unknown, 12)}."
        )
    name = "No dropped well stands out for another analyte"
    return (
        [Check(name, not said, " ".join(said) or "All such are kept.")] if highest or said else []
    )


def _visits_check(recorded: VisitsMade, plan: Plan) -> Check:
    """Today's visits are inferred from intervals, so they are compared with a plain count."""
    made, years = recorded.total, max(recorded.years, 1)
    inferred = float(np.nansum(12 / plan.months_now))
    finding = (
        f"The wells' intervals add up to {inferred:,.0f} visits a year. The record shows "
        f"{made:,.0f} a year in its last {counted(years, 'year')}; they may differ by "
        f"{_TOLERANCE:.0%}."
    )
    agrees = abs(inferred - made) <= _TOLERANCE * made
    if not agrees:
        cause = "Visits are often missed, or have lately been stepped up"
        cause = cause if inferred > made else "There were extra visits, or fewer are made now"
        finding += f" {cause}. Today's cost, and so the saving, is that uncertain."
    return Check("Today's visits agree with the record", bool(agrees), finding)
