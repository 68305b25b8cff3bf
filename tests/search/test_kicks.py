"""Kicks lead out of local optima, and keep every rule on the way."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from support.networks import best_by_enumeration, mask, random_network
from wellnet.core.criteria.kriged import MapVariance, MeanVariance
from wellnet.core.criteria.limits import Spacing
from wellnet.core.criteria.sums import Part, SumOfParts, WeightedSum, WellSum
from wellnet.core.progress import Progress
from wellnet.core.search.best_subsets import BestSubsets
from wellnet.core.search.exchange import exchange
from wellnet.core.search.greedy import repair, resize
from wellnet.core.search.kicks import anneal_by_kicks
from wellnet.core.search.walk import Problem, Walk


def local_optimum(problem, count):
    walk, best_found = Walk(problem, problem.candidates, Progress()), BestSubsets()
    resize(walk, count, Progress())
    repair(walk, Progress())
    exchange(walk, best_found, Progress())
    return walk, best_found


@pytest.mark.parametrize("seed", [9, 13, 42])
def test_kicks_reach_an_optimum_that_exchange_misses(seed):
    rng = np.random.default_rng(seed)
    criterion = MapVariance(*random_network(rng, 10))
    walk, best_found = local_optimum(Problem(criterion, mask(10, [])), 4)
    optimum = best_by_enumeration(criterion, [4])
    assert walk.value > 1.01 * optimum
    anneal_by_kicks(walk, best_found, 100, rng, Progress())
    assert best_found.best_value == pytest.approx(optimum)


def test_kicks_keep_the_count_the_rules_and_the_true_value():
    rng = np.random.default_rng(1)
    network, targets = random_network(rng, 80)
    criterion, protected, excluded = MapVariance(network, targets), mask(80, [3]), mask(80, [0, 9])
    problem = Problem(criterion, protected, Spacing(network.xy, 90, protected), excluded=excluded)
    walk, best_found = local_optimum(problem, 20)
    stages = anneal_by_kicks(walk, best_found, 600, rng, Progress())
    assert stages[0].acceptance > 0
    for kept, value in [(walk.kept, walk.value), *zip(best_found.subsets, best_found.values)]:
        assert kept.sum() == 20 and kept[3] and not kept[excluded].any()
        assert pdist(network.xy[kept]).min() >= 90
        assert value == pytest.approx(criterion.evaluate(kept, Progress()), rel=1e-9)


def test_only_maps_and_sums_of_maps_are_kicked():
    network, targets = random_network(np.random.default_rng(0), 8)
    one, mean = MapVariance(network, targets), MeanVariance(network, targets)
    assert WeightedSum([(1, one), (2, SumOfParts(8, [Part(1, one, np.arange(8))]))]).is_local()
    assert not WeightedSum([(1, one), (1, WellSum(np.ones(8)))]).is_local()
    assert not SumOfParts(8, [Part(1, mean, np.arange(8))]).is_local()
