"""From travel times to the days as they are driven."""

from __future__ import annotations

from ..arrays import Floats
from ..progress import Progress
from .days import split_into_days
from .itinerary import Itinerary, plan_itinerary
from .rounds import EFFORTS, Round, shortest_round
from .times import TravelTimes


def plan_round(
    times: TravelTimes, measuring: Floats, day_length: float | None, effort: str, progress: Progress
) -> tuple[Round, Itinerary]:
    """The shortest round found without a break, and what is to be driven.

    It starts at the base, or else at the first well. A `day_length` needs a base.
    """
    searching = progress.part(0, 0.8, "Searching for the shortest round")
    found = shortest_round(times.minutes, EFFORTS[effort], searching)
    if times.has_base:
        found = found.starting_at(times.well_count)
    rounds = [found.order]
    if day_length is not None:
        splitting = progress.part(0.8, 0.95, "Splitting the round into days")
        rounds = split_into_days(times, found.order, measuring, day_length, splitting)
    return found, plan_itinerary(times, rounds, measuring, progress.part(0.95, 1))
