"""A review's sections on its year: how often, at what cost, and in which rounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Floats
from ..jobs.review import Programme
from ..phrases import counted, name_some
from ..presentation.markup import Cell
from ..presentation.page import Report
from ..presentation.wording import duration, figure, money, percent
from ..programme.plan import Plan
from ..programme.pricing import FieldPrices
from ..series.findings import MORE_OFTEN
from ..series.thinning import in_words
from .field_cost import currency_sentence
from .well_names import DisplayNames
from .well_tables import WellColumns


def interval_columns(plan: Plan) -> tuple[WellColumns, WellColumns]:
    """For the tables of wells: today's interval, and the proposed one beside what changes."""
    proposed = [
        Cell(round(months, 2), action, is_flagged=action == MORE_OFTEN)
        for months, action in zip(plan.months, plan.actions)
    ]
    today = list(plan.months_now.round(2))
    return {"Interval now (months)": today}, {"New interval (months)": proposed}


def add_how_often(report: Report, programme: Programme, names: DisplayNames) -> None:
    plan = programme.plan
    report.heading("How often")
    now, proposed = _tally(plan.months_now), _tally(plan.months)
    known = np.concatenate([plan.months_now, plan.months])
    intervals = dict.fromkeys(map(in_words, np.unique(known[np.isfinite(known)])))
    rows = [[words.capitalize(), now[words], proposed[words]] for words in intervals]
    unvisited = [int(np.isnan(months).sum()) for months in (plan.months_now, plan.months)]
    report.table(
        ["Sampled", "Wells today", "Wells as proposed"], [*rows, ["Not at all", *unvisited]]
    )
    said = [
        "Today's interval is read from each well's recent record. It is lengthened only where the "
        "thinned record would have shown the same trends, and a well is visited as often as its "
        "most demanding analyte needs. No interval grows more than fourfold."
    ]
    more = names.labels[plan.actions == MORE_OFTEN]
    if len(more):
        said.append(f"To be sampled more often: {name_some(more, 30)}.")
    held = names.labels[plan.kept & (plan.months < plan.advised)]
    if len(held):
        said.append(
            "Sampled more often than their own records ask, as they stand in for a dropped well or "
            f"are protected: {name_some(held, 30)}."
        )
    report.paragraph(" ".join(said))


def add_yearly_figures(report: Report, programme: Programme) -> None:
    now, proposed = programme.now, programme.proposed
    currency = programme.study.settings.naming.currency
    report.heading("A year, today and as proposed")
    rows = [("Visits", now.visits, proposed.visits)]
    if now.rounds and proposed.rounds:
        rows.append(("Days in the field", now.field_days, proposed.field_days))
        rows.append(("Hours in the field", now.field_hours, proposed.field_hours))
    if now.money is not None and proposed.money is not None:
        rows.append((_cost_title(currency), now.money, proposed.money))
    if made := programme.as_made:
        rows.append(("Visits, against those made", made.visits, proposed.visits))
        if made.money is not None and proposed.money is not None:
            title = f"{_cost_title(currency)}, against the visits made"
            rows.append((title, made.money, proposed.money))
    report.table(
        ["In an average year", "Today", "Proposed", "Saved", "Share saved"],
        (
            [name, was, will, round(was - will, 6), percent(1 - will / was) if was else None]
            for name, was, will in rows
        ),
    )
    report.paragraph(
        "A well that is sampled every 24 months counts as half a visit a year. "
        + _pricing_sentences(programme.prices, currency)
    )
    if made:
        years = counted(programme.made.years, "year")
        said = (
            "Today's visits are those that the wells' present intervals add up to. The visits made "
            f"are counted at the wells in use, over the last {years} of the record. The proposal "
            "is taken to be carried out in full."
        )
        if programme.prices.includes_travel:
            said += " The hours of the visits made are today's, in proportion to their number."
        report.paragraph(said)


def add_rounds(report: Report, programme: Programme) -> None:
    year, prices = programme.proposed, programme.prices
    if not year.rounds or prices.times is None:
        return
    report.heading("The rounds")
    header = ["Round", "When", "Times a year", "Wells", "Days", "Travel", "With measuring"]
    rows = [
        [
            number,
            each.occasion.when,
            round(each.occasion.per_year, 2),
            len(each.wells),
            each.day_count,
            duration(each.travel_minutes),
            duration(each.total_minutes),
            *([] if each.money is None else [each.money]),
        ]
        for number, each in enumerate(year.rounds, start=1)
    ]
    cost = _cost_title(programme.study.settings.naming.currency)
    report.table(header + [cost] * (year.money is not None), rows)
    days = "start and end at the base" if prices.times.has_base else "follow on without a base"
    report.paragraph(
        f"Wells that fall due together make a round, and each figure is for driving it once. "
        "Month 1 is the month in which the programme starts. Keep a yearly well in its usual "
        "season, which the crew sheet gives, even if that splits a round. "
        f"Travel times come from {prices.times.source}. Days of up to "
        f"{duration(prices.settings.day_length)} {days}, with {_each(prices.measuring, duration)} "
        f"at a well. An average year has {figure(year.field_days)} days in the field. The crew "
        "sheet lists the stops."
    )


def _pricing_sentences(prices: FieldPrices, currency: str) -> str:
    settings, priced = prices.settings, partial(money, currency=currency)
    if not settings.has_money:
        return "No prices were given, so the saving is in visits."
    said = [f"A visit is priced at {_each(prices.visit_costs, priced)}."]
    if settings.hourly_rate and prices.times is not None:
        trips = "with" if prices.times.has_base else "without"
        said.append(
            f"To that come the hours of measuring and travel in every round, {trips} each day's "
            f"trips from and to a base, at {priced(settings.hourly_rate)} an hour."
        )
    else:
        said.append("Travel and the crew's hours are not priced apart from that.")
    said += ["Today's programme is priced in the same way.", currency_sentence(currency)]
    return " ".join(said).strip()


def _each(amounts: Floats, worded: Callable[[float], str]) -> str:
    low, high = amounts.min(), amounts.max()
    return worded(low) if low == high else f"{worded(low)} to {worded(high)}"


def _cost_title(currency: str) -> str:
    return f"Cost ({currency})" if currency else "Cost"


def _tally(months: Floats) -> Counter[str]:
    return Counter(map(in_words, months[np.isfinite(months)]))
