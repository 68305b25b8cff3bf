"""Field cost through the real reduction, against enumeration over subsets and tours."""

import re
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from support.networks import mask
from support.routing import enumerated_minutes, matrix_table, random_minutes, wells_at
from wellnet.core.design.settings import DesignSettings
from wellnet.core.errors import InputError
from wellnet.core.geostat.settings import Variograms
from wellnet.core.jobs.reduce import ReductionSettings, reduce_network
from wellnet.core.progress import Progress
from wellnet.core.routing.field_cost import FieldCostSettings, plan_field_cost
from wellnet.core.routing.settings import TravelSettings
from wellnet.core.search.settings import EFFORTS, SearchSettings
from wellnet.core.space.targets import TargetSettings

MODEL = "nugget(0.1) + spherical(sill=1, range=40000)"
RATE = 90


class Network:
    """Synthetic wells with a base, asymmetric times, and their own minutes and prices."""

    def __init__(self, size, seed):
        generator = np.random.default_rng(seed)
        self.size, self.minutes = size, random_minutes(size + 1, seed)
        xy = generator.uniform(0, 60_000, (size + 1, 2))[:size]
        self.measuring = generator.integers(10, 40, size)
        self.prices = generator.integers(50, 300, size)
        columns = {"purge": self.measuring.tolist(), "price": self.prices.tolist()}
        self.wells = wells_at(xy, level=generator.normal(size=size).tolist(), **columns)
        self.travel = TravelSettings(matrix_table([*self.wells.ids, "base"], self.minutes))
        self.driving = cache(lambda wells: enumerated_minutes(self.minutes, [size, *wells]))

    def reduce(self, count, effort="standard", must_keep=None, **cost):
        settings = DesignSettings(
            value_field="level",
            variogram=Variograms.parse(MODEL),
            must_keep=must_keep,
            targets=TargetSettings(spacing=6000),
            cost=FieldCostSettings(travel=self.travel, **cost),
            search=SearchSettings(effort),
        )
        return reduce_network(ReductionSettings(self.wells, count, settings), Progress())

    def subsets(self, *counts):
        return [wells for count in counts for wells in combinations(range(self.size), count)]

    def time(self, wells):
        return self.driving(wells) + self.measuring[list(wells)].sum()

    def money(self, wells):
        return self.prices[list(wells)].sum() + RATE * self.time(wells) / 60

    def variance(self, result, wells):
        return result.study.accuracy.evaluate(mask(self.size, wells), Progress())


def chosen(result):
    return tuple(np.flatnonzero(result.kept).tolist())


def driven_minutes(network, result):
    """The length of the round as the output's stop numbers give it."""
    stops = result.columns()["stop"]
    order = [network.size, *sorted(chosen(result), key=lambda well: stops[well])]
    return network.minutes[order, np.roll(order, -1)].sum()


@pytest.fixture(params=["enumerating", "searching"])
def is_enumerating(request, monkeypatch):
    """Networks this small are enumerated; the search that larger ones get is tried on them too."""
    if request.param == "searching":
        monkeypatch.setitem(EFFORTS, "standard", replace(EFFORTS["standard"], most_enumerated=0))
    return request.param == "enumerating"


@pytest.mark.parametrize("seed", range(3))
def test_the_travel_term_matches_enumeration(is_enumerating, seed):
    size = 11
    network = Network(size, seed)
    result = network.reduce(5)
    assert result.solution.is_proved == is_enumerating
    subsets = network.subsets(5)
    parts = np.array([(network.variance(result, s), network.driving(s)) for s in subsets])
    # The scales are the search's own; a few subsets are enough to recover them.
    scores = [result.problem.objective.evaluate(mask(size, s), Progress()) for s in subsets[:20]]
    weights, *_ = np.linalg.lstsq(parts[:20], scores, rcond=None)
    assert parts[:20] @ weights == pytest.approx(scores)
    assert (weights > 0).all()
    assert chosen(result) == subsets[np.argmin(parts @ weights)]
    assert result.cost.travel_minutes == pytest.approx(network.driving(chosen(result)))


@pytest.mark.parametrize("seed", range(3))
def test_the_best_network_within_a_time_budget_matches_enumeration(is_enumerating, seed):
    network = Network(8, seed)
    result = network.reduce(None, measuring_field="purge", time_budget=240)
    allowed = [wells for wells in network.subsets(*range(1, 9)) if network.time(wells) <= 240]
    best = min(network.variance(result, wells) for wells in allowed)
    assert result.solution.is_proved == is_enumerating
    assert network.time(chosen(result)) <= 240
    assert result.criterion_value == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_network_within_a_money_budget_matches_enumeration(is_enumerating, seed):
    network = Network(9, seed)
    subsets = network.subsets(4)
    budget = np.quantile([network.money(wells) for wells in subsets], 0.2)
    costs = {"measuring_field": "purge", "well_cost_field": "price", "hourly_rate": RATE}
    result = network.reduce(4, money_budget=budget, **costs)
    allowed = [wells for wells in subsets if network.money(wells) <= budget + 1e-9]
    assert chosen(result) == min(allowed, key=lambda wells: network.variance(result, wells))
    assert result.cost.money == pytest.approx(network.money(chosen(result)))


@pytest.mark.parametrize(("count", "weight"), [(None, None), (None, 1), (18, None), (18, 1)])
def test_a_larger_network_keeps_within_both_budgets(count, weight):
    network = Network(45, 7)
    result = network.reduce(
        count,
        "quick",
        must_keep=mask(45, [0, 1]),
        measuring_field="purge",
        well_cost_field="price",
        hourly_rate=RATE,
        travel_weight=weight,
        time_budget=620,
        money_budget=3800,
    )
    minutes = driven_minutes(network, result) + network.measuring[result.kept].sum()
    assert result.kept[:2].all()
    assert result.cost.total_minutes == pytest.approx(minutes)
    assert minutes <= 620
    assert network.prices[result.kept].sum() + RATE * minutes / 60 <= 3800


@pytest.mark.parametrize("size", [9, 20])
def test_an_impossible_budget_is_refused_with_the_least_that_would_do(size):
    network = Network(size, 4)
    with pytest.raises(InputError) as refusal:
        network.reduce(4, "quick", measuring_field="purge", time_budget=30)
    least = float(re.search(r"at least ([\d.]+) minutes", refusal.value.remedy)[1])
    assert 0 <= least - min(map(network.time, network.subsets(4))) < 0.1
    result = network.reduce(4, "quick", measuring_field="purge", time_budget=least)
    assert result.cost.total_minutes <= least


@pytest.mark.parametrize(
    ("settings", "terms"),
    [
        ({"travel": TravelSettings(base_id="A")}, {"Travel time": 1}),
        ({"travel": TravelSettings(base_id="A"), "travel_weight": 0}, {}),
        ({"travel": TravelSettings(base_id="A"), "time_budget": 400}, {}),
        ({"travel_weight": 2, "measuring_minutes": 5}, {"Travel time": 2}),
        ({"measuring_field": "purge"}, {"Measuring time": 1}),
        ({"hourly_rate": 80}, {}),
    ],
)
def test_weights_follow_what_is_given(settings, terms):
    cost = plan_field_cost(Network(5, 0).wells, FieldCostSettings(**settings), Progress())
    assert {term.name: term.weight for term in cost.terms} == terms


def test_the_defaults_put_no_cost_in_play():
    assert plan_field_cost(Network(5, 0).wells, FieldCostSettings(), Progress()) is None


def test_prices_alone_need_no_travel():
    settings = FieldCostSettings(well_cost=120, money_budget=400)
    cost = plan_field_cost(Network(5, 0).wells, settings, Progress())
    three = cost.of(mask(5, [0, 2, 4]), Progress())
    assert (three.money, three.round, three.total_minutes) == (360, None, 0)


@pytest.mark.parametrize(
    "settings",
    [{"money_budget": 10}, {"measuring_weight": 1}, {"time_budget": 0}, {"hourly_rate": -1}],
)
def test_settings_that_cannot_work_are_refused(settings):
    with pytest.raises(InputError):
        FieldCostSettings(**settings)
