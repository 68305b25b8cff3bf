"""The report of `route`: the round on a map, and a sheet to take into the field."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.route import Route
from ..phrases import counted
from ..presentation.page import Report
from ..presentation.wording import duration
from .field_cost import proof_sentence, round_map


def decision(route: Route) -> list[str]:
    times = route.itinerary.times
    start = "the base" if times.has_base else times.names[0]
    measuring = route.measuring.sum()
    sentences = [
        f"The round from {start} through {counted(len(route.wells), 'well')} takes "
        f"{duration(route.travel_minutes)} of travel"
        + (f" and {duration(measuring)} of measuring." if measuring else ".")
    ]
    if route.days == 1:
        return [*sentences, proof_sentence(route.round)]
    return [
        *sentences,
        f"It is split into {route.days:,} days, of which the longest takes "
        f"{duration(route.itinerary.day_minutes.max())}. The split is not proved the best. "
        f"Without returning to the base, the travel would take {duration(route.round.minutes)}.",
    ]


def route_report(route: Route) -> Report:
    itinerary = route.itinerary
    report = Report("The field round", decision(route), names=route.wells.row_ids)
    key = [(f"{len(route.wells):,}", "wells"), (duration(route.travel_minutes), "of travel")]
    if route.measuring.any():
        key.append((duration(route.total_minutes), "in all"))
    if route.days > 1:
        key.append((f"{route.days:,}", "days"))
    report.key_figures(key)
    report.figure(
        partial(round_map, itinerary), f"Travel times come from {itinerary.times.source}."
    )
    report.checks(route.checks)
    report.heading("Stops")
    report.paragraph("Arrival is in hours and minutes from setting out.")
    stops = np.append(itinerary.stops(), 0).tolist()
    minutes, homeward = itinerary.minutes, itinerary.is_homeward
    for day, length in enumerate(itinerary.day_minutes, start=1):
        if route.days > 1:
            report.subheading(f"Day {day}: {duration(length)}")
        legs = np.flatnonzero(itinerary.days == day)
        start = itinerary.origins[legs[0]]
        rows = [(stops[start] or None, itinerary.times.names[start], None, _clock(0))]
        for leg in legs:
            place = itinerary.destinations[leg]
            stop = None if homeward[leg] else stops[place]
            arrival = _clock(itinerary.arrivals[leg])
            rows.append((stop, itinerary.times.names[place], round(minutes[leg], 1), arrival))
        report.table(["Stop", "Well", "Drive (minutes)", "Arrival"], rows)
    return report


def _clock(minutes: float) -> str:
    return "{}:{:02}".format(*divmod(round(minutes), 60))
