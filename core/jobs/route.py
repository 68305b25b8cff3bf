"""The shortest round through all wells, in one go or in days."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from .. import declare
from ..arrays import Columns, Floats
from ..checks import Check
from ..errors import InputError
from ..network.amounts import well_amounts
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..percentages import percent
from ..phrases import counted
from ..progress import Progress
from ..routing.itinerary import Itinerary
from ..routing.planning import plan_round
from ..routing.rounds import EFFORTS, Round
from ..routing.settings import TravelSettings, declare_measuring_field, declare_measuring_minutes
from ..routing.times import find_travel_times

_ACCEPTABLE_GAP = 0.02


@dataclass(frozen=True)
class RouteSettings(Settings):
    first_view = (
        "wells",
        "id_field",
        "travel_times",
        "roads",
        "base",
        "measuring_minutes",
        "day_length",
    )

    wells: Wells = declare_wells()
    measuring_minutes: float | None = declare_measuring_minutes()
    measuring_field: str = declare_measuring_field()
    travel: TravelSettings = declare.part(TravelSettings)
    day_length: float | None = declare.number(
        "Length of a working day (minutes)",
        "Driving plus measuring; eight hours is 480. Left empty, the round is not split.",
        above=0,
    )
    effort: str = declare.choice(
        "Effort",
        "How long to search for a shorter round and for proof. It stops at a proof.",
        EFFORTS,
        "standard",
    )


@dataclass(frozen=True)
class Route:
    """`round` is the shortest found without a break; `itinerary` is what is to be driven."""

    wells: Wells
    settings: RouteSettings
    round: Round
    itinerary: Itinerary
    measuring: Floats

    @property
    def days(self) -> int:
        return len(self.itinerary.day_minutes)

    @property
    def travel_minutes(self) -> float:
        return float(self.itinerary.minutes.sum())

    @property
    def total_minutes(self) -> float:
        return self.travel_minutes + float(self.measuring.sum())

    @property
    def is_proved(self) -> bool:
        return self.days == 1 and self.round.is_proved

    @property
    def gap(self) -> float:
        """The largest share of the travel that a better plan could save."""
        if self.days == 1 or not self.travel_minutes:
            return self.round.gap
        return max(0.0, 1 - self.round.lower_bound / self.travel_minutes)

    @property
    def columns(self) -> Columns:
        columns = self.itinerary.well_columns()
        return {name: self.wells.per_row(values) for name, values in columns.items()}

    @property
    def checks(self) -> list[Check]:
        found = self.round
        finding = "Proved the shortest."
        if not found.is_proved:
            finding = (
                f"{found.minutes:,.1f} minutes, and none is under {found.lower_bound:,.1f}: "
                f"{percent(found.gap, round_up=True)} apart, where up to "
                f"{_ACCEPTABLE_GAP:.0%} passes."
            )
        checks = [Check("Shortest unbroken round", found.gap <= _ACCEPTABLE_GAP, finding)]
        if self.days > 1 and self.settings.day_length:
            work = found.lower_bound + self.measuring.sum()
            fewest = math.ceil(work / self.settings.day_length - 1e-9)
            finding = (
                f"{counted(self.days, 'day')}; even with no drives to the base and back, the "
                f"work would fill {fewest:,}. Up to twice that passes."
            )
            checks.append(Check("Days spent at the wells", self.days <= 2 * fewest, finding))
        return checks + self.itinerary.times.checks

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "travel_minutes": self.travel_minutes,
            "total_minutes": self.total_minutes,
            "days": self.days,
            "is_proved": self.is_proved,
            "gap_percent": 100 * self.gap,
        }


def plan_route(settings: RouteSettings, progress: Progress) -> Route:
    """Find the shortest closed round from the base, or else from the first well."""
    wells = settings.wells
    measuring = well_amounts(
        wells, settings.measuring_field, settings.measuring_minutes, "measuring time", progress
    )
    times = find_travel_times(wells, settings.travel, progress.part(0, 0.25))
    times.require_reachable()
    if settings.day_length is not None and not times.has_base:
        raise InputError(
            "A day length is given, but no base for the days to start and end at.",
            "Give a base, as a point (BASE) or by name (BASE_ID).",
        )
    planning = progress.part(0.25, 1)
    found, itinerary = plan_round(times, measuring, settings.day_length, settings.effort, planning)
    return Route(wells, settings, found, itinerary, measuring)
