"""The field round in a report: hours and money saved, and the round on a map."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..presentation import palette
from ..presentation.figures import Axes, Figure, legend_below, new_map
from ..presentation.page import Report
from ..presentation.wording import duration, figure, money, percent
from ..routing.field_cost import CostModel, RoundCost
from ..routing.itinerary import Itinerary
from ..routing.rounds import Round
from ..routing.times import TravelTimes

_MOST_NUMBERED_STOPS = 40


def proof_sentence(found: Round) -> str:
    if found.is_proved:
        return "No shorter round exists: this is proved."
    gap = percent(found.gap, round_up=True)
    return f"The round is not proved the shortest, but none can save over {gap} of its travel."


def currency_sentence(currency: str) -> str:
    return "" if currency else "Money is in the currency of the prices that were given."


def saving_sentence(full: RoundCost, kept: RoundCost, currency: str = "") -> str:
    """What is saved, for the opening of a report; "" if nothing has a cost."""
    sentences = []
    if full.total_minutes:
        sentences.append(
            f"A round takes {duration(kept.total_minutes)} instead of "
            f"{duration(full.total_minutes)}{_saving(full.total_minutes, kept.total_minutes)}."
        )
    if full.money and kept.money is not None:
        sentences.append(
            f"A round costs {money(kept.money, currency)} instead of {money(full.money, currency)}"
            f"{_saving(full.money, kept.money)}."
        )
    return " ".join(sentences)


def add_field_cost(
    report: Report, cost: CostModel, full: RoundCost, kept: RoundCost, currency: str = ""
) -> None:
    """The section on hours and money saved, with the map of the kept wells' round."""
    settings = cost.settings
    report.heading("Field cost")
    rows: list[tuple[str, Callable[[float], str], float, float]] = [
        ("Wells", figure, full.well_count, kept.well_count)
    ]
    if settings.has_measuring:
        rows.append(("Measuring", duration, full.measuring_minutes, kept.measuring_minutes))
    if settings.has_travel:
        rows.append(("Travel", duration, full.travel_minutes, kept.travel_minutes))
    if settings.has_measuring and settings.has_travel:
        rows.append(("Total", duration, full.total_minutes, kept.total_minutes))
    if full.money is not None and kept.money is not None:
        rows.append(("Money", partial(money, currency=currency), full.money, kept.money))
    report.table(
        ["In each round", "Full network", "Kept wells", "Saved"],
        [(name, *map(word, (was, now, was - now))) for name, word, was, now in rows],
    )
    if settings.time_budget is not None:
        used, allowed = duration(kept.total_minutes), duration(settings.time_budget)
        report.paragraph(f"The round uses {used} of the time budget of {allowed}.")
    if settings.money_budget is not None and kept.money is not None:
        used, allowed = money(kept.money, currency), money(settings.money_budget, currency)
        report.paragraph(f"The round uses {used} of the money budget of {allowed}.")
    if kept.round is not None and kept.itinerary is not None:
        report.paragraph(
            f"Travel times come from {kept.itinerary.times.source}. Each network is driven as one "
            f"closed round, without nights. {proof_sentence(kept.round)}"
        )
        report.figure(partial(round_map, kept.itinerary), "The round through the kept wells.")


def round_map(itinerary: Itinerary) -> Figure:
    """A map of the round, its wells, the wells that it passes by, and the base."""
    times = itinerary.times
    drawn = [np.asarray(line.coords) for line in itinerary.lines if line is not None]
    canvas, axes = new_map(np.vstack([times.xy[np.isfinite(times.xy[:, 0])], *drawn]))
    draw_round(axes, itinerary)
    visits = itinerary.visits
    others = np.delete(times.xy[: times.well_count], visits, axis=0)
    if len(others):
        axes.scatter(*others.T, s=12, c=palette.DROPPED, marker="x", lw=0.8, label="Dropped well")
    axes.scatter(*times.xy[visits].T, s=12, c=palette.BLACK, lw=0, zorder=3, label="Stop")
    if len(visits) <= _MOST_NUMBERED_STOPS:
        _number_stops(axes, times.xy[visits])
    legend_below(axes, columns=5)
    return canvas


def draw_round(axes: Axes, itinerary: Itinerary) -> None:
    """Draw the legs, in a colour for each day, and the base."""
    day_count = len(itinerary.day_minutes)
    for day in range(1, day_count + 1):
        legs = (itinerary.lines[leg] for leg in np.flatnonzero(itinerary.days == day))
        path = [np.asarray(line.coords) for line in legs if line is not None]
        label = "Round" if day_count == 1 else f"Day {day}"
        if path:
            axes.plot(
                *np.vstack(path).T,
                color=palette.CATEGORIES[(day - 1) % len(palette.CATEGORIES)],
                linewidth=1.3,
                label=label if day_count <= len(palette.CATEGORIES) else None,
            )
    draw_base(axes, itinerary.times)


def draw_base(axes: Axes, times: TravelTimes) -> None:
    base = times.xy[-1]
    if times.has_base and np.isfinite(base).all():
        look = {"c": palette.YELLOW, "edgecolors": palette.BLACK, "marker": "*", "zorder": 4}
        axes.scatter(*base, s=170, label="Base", **look)


def _number_stops(axes: Axes, xy: np.ndarray) -> None:
    """Number the stops, skipping one whose number would cover an earlier one."""
    room = 0.03 * np.ptp(axes.get_xlim())
    numbered = xy[:0]
    for stop, at in enumerate(xy, start=1):
        if (np.hypot(*(numbered - at).T) > room).all():
            axes.annotate(str(stop), at, (3, 4), textcoords="offset points", fontsize=8, zorder=5)
            numbered = np.vstack([numbered, at])


def _saving(before: float, after: float) -> str:
    return f", which saves {percent(1 - after / before)}" if after < before else ""
