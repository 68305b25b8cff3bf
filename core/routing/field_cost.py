"""What a field round costs, as terms and budgets for a reduction."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .. import declare
from ..arrays import Floats, Mask
from ..criteria.base import Criterion
from ..criteria.sums import WeightedSum, WellSum
from ..criteria.terms import Term
from ..errors import InputError
from ..network.amounts import well_amounts
from ..network.wells import Wells
from ..phrases import counted
from ..progress import Progress
from .itinerary import Itinerary, plan_itinerary
from .rounds import Round
from .settings import (
    MoneySettings,
    TravelSettings,
    declare_measuring_field,
    declare_measuring_minutes,
)
from .times import TravelTimes, find_travel_times
from .travel_time import TravelTime


@dataclass(frozen=True)
class FieldCostSettings(MoneySettings):
    """Times are in minutes. The defaults put no cost in play."""

    travel: TravelSettings = declare.part(TravelSettings)
    measuring_minutes: float | None = declare_measuring_minutes()
    measuring_field: str = declare_measuring_field()
    time_budget: float | None = declare.number(
        "Time budget for a round (minutes)",
        "A hard limit on measuring plus travel; seven hours is 420. Leave the number of wells "
        "empty to get the best network that fits.",
        above=0,
    )
    money_budget: float | None = declare.number(
        "Money budget for a round",
        "A hard limit on the wells' own costs plus the hours at the hourly rate.",
        above=0,
    )
    travel_weight: float | None = declare.number(
        "Weight of travel time",
        "1 counts as much as accuracy; 0 only reports the round. Left empty, it is 1 when "
        "travel times, roads or a base are given and there is no budget.",
        least=0,
    )
    measuring_weight: float | None = declare.number(
        "Weight of measuring time",
        "1 counts as much as accuracy. Left empty, it is 1 when a measuring time field is given "
        "and there is no budget.",
        least=0,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.money_budget is not None and not self.has_money:
            raise InputError(
                "There is a money budget, but nothing costs money.",
                "Give a cost for each well, an hourly rate, or both.",
            )
        if self.measuring_weight and not self.has_measuring:
            raise InputError(
                "Measuring time has a weight, but no measuring time is given.",
                "Choose the field that holds each well's minutes.",
            )

    @property
    def has_budget(self) -> bool:
        return self.time_budget is not None or self.money_budget is not None

    @property
    def weights(self) -> tuple[float, float]:
        """Of travel time and of measuring time, where those that are left empty are filled in."""
        usual = 0.0 if self.has_budget else 1.0
        travel, measuring = self.travel_weight, self.measuring_weight
        return (
            usual * self.travel.is_given if travel is None else travel,
            usual * bool(self.measuring_field) if measuring is None else measuring,
        )

    @property
    def has_measuring(self) -> bool:
        return bool(self.measuring_field or self.measuring_minutes)

    @property
    def has_travel(self) -> bool:
        return bool(
            self.travel.is_given or self.travel_weight or self.time_budget or self.hourly_rate
        )


@dataclass(frozen=True)
class Budget:
    """A hard limit on a criterion. `kind` is "time" or "money"."""

    kind: str
    criterion: Criterion
    maximum: float

    def refusal(self, least: float, count: int) -> InputError:
        """The error for a budget that the cheapest allowed `count` wells, at `least`, exceed."""
        unit = " minutes" if self.kind == "time" else ""
        # Rounded up, so that the figure given will do.
        enough = f"{math.ceil(least * 10 - 1e-11) / 10:.12g}{unit}"
        return InputError(
            f"The {self.kind} budget of {self.maximum:.12g}{unit} is too small: the cheapest "
            f"network found, of {counted(count, 'well')}, needs {enough}.",
            f"Raise the budget to at least {enough}, or insist on fewer wells.",
        )


@dataclass(frozen=True)
class RoundCost:
    """One round of a network. `round` and `itinerary` are None where travel is not counted."""

    well_count: int
    measuring_minutes: float
    money: float | None
    round: Round | None
    itinerary: Itinerary | None

    @property
    def travel_minutes(self) -> float:
        return 0.0 if self.round is None else self.round.minutes

    @property
    def total_minutes(self) -> float:
        return self.measuring_minutes + self.travel_minutes


class CostModel:
    """The cost of visiting any subset of the wells."""

    def __init__(
        self,
        settings: FieldCostSettings,
        measuring: Floats,
        well_costs: Floats,
        times: TravelTimes | None,
    ) -> None:
        self.settings, self.times = settings, times
        self._measuring = measuring
        self._minute_rate = (settings.hourly_rate or 0.0) / 60
        self._well_money = well_costs + self._minute_rate * measuring
        self._travel = None if times is None else TravelTime(times.minutes, times.has_base)
        self.terms = self._terms()
        limits = (
            ("time", self._with_travel(measuring, 1.0), settings.time_budget),
            (
                "money",
                self._with_travel(self._well_money, self._minute_rate),
                settings.money_budget,
            ),
        )
        self.budgets = [Budget(kind, cost, most) for kind, cost, most in limits if most is not None]

    def of(self, kept: Mask, progress: Progress) -> RoundCost:
        """The cost of a subset, on the very round by which its budgets are checked."""
        found = itinerary = None
        money = float(self._well_money[kept].sum())
        if self._travel is not None and self.times is not None:
            found = self._travel.round_through(kept, progress.part(0, 0.8))
            drawing = progress.part(0.8, 1)
            itinerary = plan_itinerary(self.times, [found.order], self._measuring, drawing)
            money += self._minute_rate * found.minutes
        measuring = float(self._measuring[kept].sum())
        priced = money if self.settings.has_money else None
        return RoundCost(int(kept.sum()), measuring, priced, found, itinerary)

    def _terms(self) -> list[Term]:
        travel_weight, measuring_weight = self.settings.weights
        terms = []
        if self._travel is not None:
            terms.append(Term("Travel time", "minutes", self._travel, travel_weight))
        # Equal times cannot tell one subset from another of its size.
        if np.ptp(self._measuring) > 0:
            measuring = WellSum(self._measuring)
            terms.append(Term("Measuring time", "minutes", measuring, measuring_weight))
        return [term for term in terms if term.weight > 0]

    def _with_travel(self, at_wells: Floats, per_minute: float) -> Criterion:
        if self._travel is None or not per_minute:
            return WellSum(at_wells)
        return WeightedSum([(1.0, WellSum(at_wells)), (per_minute, self._travel)])


def plan_field_cost(
    wells: Wells, settings: FieldCostSettings, progress: Progress
) -> CostModel | None:
    """Read the costs and find the travel times; None if no cost is in play."""
    if not (settings.has_travel or settings.has_measuring or settings.has_money):
        return None
    measuring = well_amounts(
        wells, settings.measuring_field, settings.measuring_minutes, "measuring time", progress
    )
    costs = well_amounts(wells, settings.well_cost_field, settings.well_cost, "cost", progress)
    if settings.measuring_weight and np.ptp(measuring) == 0:
        progress.notice("Every well takes as long to measure, so that weight changes nothing.")
    if (settings.time_budget or settings.hourly_rate) and not settings.has_measuring:
        progress.notice("No measuring time is given, so only travel takes time.")
    times = None
    if settings.has_travel:
        times = find_travel_times(wells, settings.travel, progress)
        times.require_reachable()
    return CostModel(settings, measuring, costs, times)
