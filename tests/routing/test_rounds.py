import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.routing import TSPLIB_OPTIMA, enumerated_minutes, random_minutes, tsplib_minutes
from wellnet.core.errors import Cancelled
from wellnet.core.progress import Progress
from wellnet.core.routing import proof
from wellnet.core.routing.bounds import simple_bound
from wellnet.core.routing.held_karp import exact_round
from wellnet.core.routing.local_search import LocalSearch, good_round, round_minutes
from wellnet.core.routing.relaxation import HAS_SOLVER
from wellnet.core.routing.rounds import EFFORTS, shortest_round

seeds = st.integers(0, 10**6)
needs_solver = pytest.mark.skipif(not HAS_SOLVER, reason="proofs need scipy 1.7")


def arbitrary_minutes(size, seed, kind):
    """Whole numbers are full of ties and zeros; none of these obey the triangle inequality."""
    generator = np.random.default_rng(seed)
    minutes = generator.uniform(0, 10, (size, size))
    minutes = np.floor(minutes) if "whole" in kind else minutes
    minutes = np.minimum(minutes, minutes.T) if "symmetric" in kind else minutes
    np.fill_diagonal(minutes, 0)
    return minutes


kinds = st.sampled_from(["", "whole", "symmetric", "whole symmetric"])


@given(st.integers(1, 8), seeds, kinds)
def test_small_rounds_match_enumeration(size, seed, kind):
    minutes = arbitrary_minutes(size, seed, kind)
    found = shortest_round(minutes, EFFORTS["quick"], Progress())
    assert sorted(found.order) == list(range(size))
    assert found.minutes == pytest.approx(enumerated_minutes(minutes, range(size)))
    assert found.is_proved


@needs_solver
@given(st.integers(6, 14), seeds, kinds)
def test_branch_and_cut_reaches_the_optimum_from_a_bad_round(size, seed, kind):
    minutes = arbitrary_minutes(size, seed, kind)
    order, bound = proof.prove(minutes, np.arange(size), 1e7, Progress())
    assert sorted(order) == list(range(size))
    assert bound == round_minutes(minutes, order)
    assert bound == pytest.approx(round_minutes(minutes, exact_round(minutes)))


@needs_solver
@pytest.mark.parametrize("name", ["ry48p.atsp", "kroA100.tsp"])
def test_branching_finds_a_known_optimum_without_the_heuristic(name):
    minutes = tsplib_minutes(name)
    order, bound = proof.prove(minutes, np.arange(len(minutes)), 1e7, Progress())
    assert round_minutes(minutes, order) == bound == TSPLIB_OPTIMA[name]


@pytest.mark.parametrize("work", [1, 1e4, 4e4, 1e5])
@pytest.mark.parametrize("name", ["ry48p.atsp", "kroA100.tsp"])
def test_an_unfinished_proof_never_claims_too_much(name, work):
    minutes = tsplib_minutes(name)
    order, bound = proof.prove(minutes, good_round(minutes, 0, Progress()), work, Progress())
    assert 0.7 * TSPLIB_OPTIMA[name] < bound <= TSPLIB_OPTIMA[name] <= round_minutes(minutes, order)


@given(st.integers(4, 11), seeds, kinds)
def test_the_simple_bound_is_below_the_optimum(size, seed, kind):
    minutes = arbitrary_minutes(size, seed, kind)
    known = round_minutes(minutes, np.arange(size))
    optimum = round_minutes(minutes, exact_round(minutes))
    assert simple_bound(minutes, known, 30, Progress()) <= optimum + 1e-9


def test_without_a_solver_the_gap_is_still_small(monkeypatch):
    monkeypatch.setattr(proof, "HAS_SOLVER", False)
    found = shortest_round(tsplib_minutes("kroA100.tsp"), EFFORTS["quick"], Progress())
    assert not found.is_proved
    assert 0 < found.gap < 0.04


@pytest.mark.parametrize("name", TSPLIB_OPTIMA)
def test_the_heuristic_alone_is_within_two_percent(name):
    minutes = tsplib_minutes(name)
    order = good_round(minutes, 10 * len(minutes), Progress())
    assert sorted(order) == list(range(len(minutes)))
    assert round_minutes(minutes, order) <= 1.02 * TSPLIB_OPTIMA[name]


@given(st.integers(3, 30), seeds, st.sampled_from([0, 0.05, 2]))
def test_local_search_keeps_count_of_its_length(size, seed, skew):
    minutes = random_minutes(size, seed, skew)
    search = LocalSearch(minutes, np.arange(size))
    search.descend(range(size), Progress())
    search.iterate(10, seed, Progress())
    assert sorted(search.order) == list(range(size))
    assert search.length == pytest.approx(round_minutes(minutes, search.order))


def test_the_wells_of_a_nest_are_visited_together():
    places = random_minutes(9, seed=3, skew=0)
    nest = np.tile(np.arange(9), 4)
    found = shortest_round(places[np.ix_(nest, nest)], EFFORTS["quick"], Progress())
    assert found.order[0] == 0
    assert np.count_nonzero(np.diff(nest[found.order])) == 8
    assert found.minutes == pytest.approx(enumerated_minutes(places, range(9)))
    assert found.is_proved


def test_a_round_repeats_exactly():
    minutes = random_minutes(60, seed=1)
    first, second = (shortest_round(minutes, EFFORTS["quick"], Progress()) for _ in range(2))
    assert first.order.tolist() == second.order.tolist()


def test_a_search_can_be_cancelled_while_proving():
    fractions = [0.0]
    progress = Progress(on_fraction=fractions.append, is_cancelled=lambda: fractions[-1] >= 0.4)
    with pytest.raises(Cancelled):
        shortest_round(random_minutes(60, seed=1), EFFORTS["quick"], progress)
