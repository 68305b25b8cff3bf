"""A year of a programme: its visits, its rounds and their cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import declare
from ..arrays import Floats, Ints
from ..errors import InputError
from ..network.amounts import well_amounts
from ..network.wells import Wells
from ..progress import Progress
from ..routing.days import days_along, require_day_trips
from ..routing.planning import plan_round
from ..routing.settings import MoneySettings, TravelSettings, declare_measuring_field
from ..routing.times import MOST_WELLS, TravelTimes, find_travel_times
from .calendar import Occasion, occasions


@dataclass(frozen=True)
class PriceSettings(MoneySettings):
    """Prices say what is saved. They do not sway which wells are kept."""

    measuring_minutes: float = declare.number(
        "Measuring time at a well (minutes)",
        "For every well, or for those whose measuring time field is empty.",
        45.0,
        least=0,
    )
    measuring_field: str = declare_measuring_field()
    day_length: float = declare.number(
        "Length of a working day (minutes)",
        "Driving plus measuring. With a base, each day starts and ends there.",
        480.0,
        above=0,
    )
    travel: TravelSettings = declare.part(TravelSettings)


@dataclass(frozen=True)
class FieldRound:
    """One occasion as it is driven. `wells` are in the order of the visits, each with its day."""

    occasion: Occasion
    wells: Ints
    days: Ints
    travel_minutes: float
    total_minutes: float
    money: float | None

    @property
    def day_count(self) -> int:
        return int(self.days.max())


@dataclass(frozen=True)
class Year:
    """An average year. `money` is None without prices.

    `rounds` is empty where they were not planned; `field_days` and `field_hours` are then NaN.
    """

    visits: float
    money: float | None
    rounds: list[FieldRound]

    @property
    def field_days(self) -> float:
        return sum(each.occasion.per_year * each.day_count for each in self.rounds) or np.nan

    @property
    def field_hours(self) -> float:
        minutes = sum(each.occasion.per_year * each.total_minutes for each in self.rounds)
        return minutes / 60 if self.rounds else np.nan


@dataclass(frozen=True)
class FieldPrices:
    """What each well's visit costs and takes. There are no `times` for a very large network."""

    settings: PriceSettings
    visit_costs: Floats
    measuring: Floats
    times: TravelTimes | None

    @property
    def includes_travel(self) -> bool:
        return bool(self.settings.hourly_rate)

    def year(self, months: Floats, progress: Progress, with_rounds: bool = False) -> Year:
        """For wells visited at these intervals, or never where NaN.

        Planning the rounds is slow, so it is done only on request or to price the travel.
        """
        visits, rounds = np.nan_to_num(12 / months), []
        if self.times is not None and (with_rounds or self.includes_travel):
            due = occasions(months)
            for index, occasion in enumerate(due):
                step = progress.part(index / len(due), (index + 1) / len(due))
                rounds.append(self._drive(occasion, self.times.among(occasion.wells), step))
        minutes = sum(each.occasion.per_year * each.total_minutes for each in rounds)
        money = self._money(float(np.sum(visits * self.visit_costs)), minutes)
        return Year(float(visits.sum()), money, rounds)

    def year_as_made(self, visits: Floats, planned: Year) -> Year:
        """For the visits counted at each well. Their rounds are unknown, so hours are scaled."""
        share = visits.sum() / planned.visits if planned.visits else 0.0
        minutes = 60 * planned.field_hours * share if planned.rounds else 0.0
        money = self._money(float(np.sum(visits * self.visit_costs)), minutes)
        return Year(float(visits.sum()), money, [])

    def _money(self, at_wells: float, minutes: float) -> float | None:
        settings = self.settings
        return at_wells + (settings.hourly_rate or 0) * minutes / 60 if settings.has_money else None

    def _drive(self, occasion: Occasion, times: TravelTimes, progress: Progress) -> FieldRound:
        measuring, day_length = self.measuring[occasion.wells], self.settings.day_length
        # The stages' names would be logged again for every round.
        unnamed = Progress(progress.advance, is_cancelled=progress.is_cancelled)
        from_base = day_length if times.has_base else None
        _, itinerary = plan_round(times, measuring, from_base, "quick", unnamed)
        order = itinerary.visits
        if times.has_base:
            days = np.ma.getdata(itinerary.well_columns()["day"])[order]
        else:
            days = days_along(itinerary.minutes, measuring[order], day_length)
        travel = float(itinerary.minutes.sum())
        total = travel + float(measuring.sum())
        money = self._money(float(self.visit_costs[occasion.wells].sum()), total)
        return FieldRound(occasion, occasion.wells[order], days, travel, total, money)


def read_prices(wells: Wells, settings: PriceSettings, progress: Progress) -> FieldPrices:
    """Read the costs and find the travel times. A well that cannot be reached is refused here."""
    costs = well_amounts(wells, settings.well_cost_field, settings.well_cost, "cost", progress)
    measuring = well_amounts(
        wells, settings.measuring_field, settings.measuring_minutes, "measuring time", progress
    )
    if len(wells) > MOST_WELLS and not (settings.hourly_rate or settings.travel.is_given):
        progress.notice(f"Rounds are planned for up to {MOST_WELLS:,} wells, so there are none.")
        return FieldPrices(settings, costs, measuring, None)
    times = find_travel_times(wells, settings.travel, progress)
    times.require_reachable()
    if times.has_base:
        require_day_trips(times, measuring, settings.day_length)
    elif measuring.max() > settings.day_length:
        raise InputError(
            f"A day of {settings.day_length:g} minutes is too short to measure "
            f"{wells.ids[measuring.argmax()]}.",
            "Give the day's length in minutes; eight hours is 480.",
        )
    elif settings.hourly_rate:
        progress.notice(
            "No base is given, so a round is priced as one unbroken drive, without the trips to "
            "and from the office. Give a base (BASE) to count those."
        )
    if settings.travel.is_given and not settings.hourly_rate:
        progress.notice("No hourly rate is given, so travel orders the rounds but is not priced.")
    return FieldPrices(settings, costs, measuring, times)
