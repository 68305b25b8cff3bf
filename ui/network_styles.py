"""The styles of layers that show a choice of wells."""

from __future__ import annotations

from collections.abc import Collection

from ..core.presentation import palette
from ..core.programme.plan import ACTIONS, DROP, IDLE
from ..core.quantities import significant
from ..core.series.findings import LESS_OFTEN, MORE_OFTEN, UNCHANGED
from .styles import Mark, Style, by_category, by_rule, labelled, single

KEPT_MARK = Mark(palette.KEPT, size=3.0)
DROPPED_MARK = Mark(palette.DROPPED, "cross2", 2.2)
UNUSED_MARK = Mark(palette.GREY, size=2.3)


def kept_wells() -> Style:
    return single(KEPT_MARK)


def ranked_wells(
    has_protected: bool = False, has_concerns: bool = False, has_idle: bool = False
) -> Style:
    """Shape as well as colour tells the classes apart."""
    is_protected = "\"reason\" LIKE 'Protected%'"
    rules = [("Kept", f'"keep" = 1 AND NOT {is_protected}', KEPT_MARK)]
    if has_protected:
        rules.append(("Protected", is_protected, Mark(palette.BLACK, "square", 2.8)))
    is_idle = "\"reason\" LIKE 'Idle%'"
    rules.append(("Candidate for removal", f'"keep" = 0 AND NOT {is_idle}', DROPPED_MARK))
    if has_idle:
        rules.append(("Idle", is_idle, Mark(palette.GREY, size=1.4)))
    if has_concerns:
        ring = Mark(palette.BLACK, size=4.6, hollow=True)
        rules.append(("Review first", '"keep" = 0 AND "concern" IS NOT NULL', ring))
    return by_rule(*rules)


def programme(actions: Collection[str | None] = ACTIONS) -> Style:
    """By the field `action`. The legend lists only those of `actions`."""
    marks = {
        MORE_OFTEN: ("Sample more often", Mark(palette.BLACK, "triangle", 4.2)),
        UNCHANGED: ("Sample as today", KEPT_MARK),
        LESS_OFTEN: ("Sample less often", Mark(palette.SKY, "diamond", 3.6)),
        DROP: ("Drop", DROPPED_MARK),
        IDLE: ("Idle", Mark(palette.GREY, size=1.4)),
    }
    shown = ((action, *marks[action]) for action in marks if action in actions)
    return by_rule(*((label, f"\"action\" = '{action}'", mark) for action, label, mark in shown))


def wells_by_worth(has_protected: bool, has_unassessed: bool, highest_percent: float) -> Style:
    """The wells that are not kept show where else one would help, in thirds of the best."""
    is_protected = "\"reason\" LIKE 'Protected%'"
    rules = [("Kept", f'"keep" = 1 AND NOT {is_protected}', Mark(palette.KEPT, size=4.0))]
    if has_protected:
        rules.append(("Protected", is_protected, Mark(palette.BLACK, "square", 3.4)))
    low, high = (significant(max(highest_percent, 1.0) * share / 3, 2) for share in (1, 2))
    for label, condition, shade in (
        (f"{high:g}% or more", f'"alone_pct" >= {high}', 3),
        (f"{low:g} to {high:g}%", f'"alone_pct" >= {low} AND "alone_pct" < {high}', 2),
        (f"under {low:g}%", f'"alone_pct" < {low}', 0),
    ):
        mark = Mark(palette.UNCERTAINTY_RAMP[shade], size=2.3, outline=palette.GREY)
        rules.append((f"Not kept, worth {label} alone", f'"keep" = 0 AND {condition}', mark))
    if has_unassessed:
        rules.append(("Not assessed", '"alone_pct" IS NULL', Mark(palette.GREY, "cross2", 2.2)))
    return by_rule(*rules)


def networks_by_size() -> Style:
    return by_rule(
        ("Suggested network", '"suggested" = 1', KEPT_MARK),
        ("In a network of another size", '"suggested" = 0', Mark(palette.GREY, size=2.2)),
    )


def new_wells() -> Style:
    return labelled(single(Mark(palette.NEW, "triangle", 4.6)), "new_rank")


def round_by_day(day_count: int) -> Style:
    """For the stops and the legs of a round alike."""
    return by_category("day", "Day ") if day_count > 1 else single(Mark(palette.KEPT))
