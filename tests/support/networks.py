"""Small synthetic networks, and slow ways to know the right answer on them."""

from itertools import combinations

import numpy as np

from wellnet.core.criteria.kriged import Network
from wellnet.core.geostat.kriging import with_nugget_floor
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress
from wellnet.core.space.targets import Targets, hull_with_margin

MODELS = [
    "spherical(sill=2, range=700)",
    "nugget(0.8) + exponential(sill=1, range=300) + trend(linear)",
    "nugget(0.01) + spherical(sill=1, range=900, angle=40, ratio=0.4) + trend(linear)",
    "nugget(0.05) + matern(sill=3, range=150, smoothness=1.5)",
]


def random_network(rng, size, model=MODELS[1], nests=0):
    """Return a network and its targets. `nests` wells stand on, or a hair from, another."""
    xy = rng.uniform(0, 1000, (size, 2))
    xy[size - nests :] = xy[:nests] + rng.choice([0, 0.01, 1], (nests, 1))
    errors = rng.choice([0, 0, 0.1], size) * (not nests)
    floored = with_nugget_floor(parse_model(model), xy, errors, Progress())
    places, weights = rng.uniform(0, 1000, (40, 2)), rng.uniform(0.2, 1, 40)
    targets = Targets(places, weights / weights.sum(), hull_with_margin(places))
    return Network(xy, floored, errors), targets


def mask(size, wells):
    return np.isin(np.arange(size), list(wells))


def best_by_enumeration(criterion, counts, is_allowed=lambda kept: True):
    """Return the least slow evaluation over all allowed subsets of the given sizes."""
    size = criterion.size
    subsets = (mask(size, wells) for count in counts for wells in combinations(range(size), count))
    values = (criterion.evaluate(kept, Progress()) for kept in subsets if is_allowed(kept))
    return min(values, default=np.inf)


def check_moves(criterion, kept, rng, steps=6, tolerance=1e-7):
    """Walk at random, and compare the tables with the slow evaluation before each step."""
    progress, kept = Progress(), kept.copy()
    moves = criterion.track(kept, progress)
    for step in range(steps):
        value = criterion.evaluate(kept, progress)
        inside, outside = np.flatnonzero(kept), np.flatnonzero(~kept)
        leaving, entering = rng.permutation(inside)[:2], rng.permutation(outside)[:3]
        with np.errstate(all="ignore"):
            removals, additions, swaps = moves.removals(), moves.additions(), moves.swaps(leaving)
        fast = {(): 0.0}
        fast.update({(well,): removals[well] for well in leaving})
        fast.update({(well,): additions[well] for well in entering})
        fast.update({(i, j): swaps[row, j] for row, i in enumerate(leaving) for j in entering})
        slow = [criterion.evaluate(kept ^ mask(len(kept), wells), progress) for wells in fast]
        close = {"rtol": tolerance, "atol": tolerance * 1e-3}
        np.testing.assert_allclose(moves.value + np.array(list(fast.values())), slow, **close)
        np.testing.assert_allclose(criterion.estimate(kept, progress), value, **close)

        moved = [(leaving[0], entering[0]), (entering[0],), (leaving[0],)][step % 3]
        if np.isfinite(fast[moved]):
            move = moves.swap if len(moved) == 2 else moves.remove if kept[moved] else moves.add
            move(*moved)
            kept ^= mask(len(kept), moved)


def clustered_places(rng, size):
    """Half scattered over 1,000 m but for an empty corner, half in clusters, and some in nests."""
    xy = rng.uniform(0, 1000, (size, 2))
    xy[(xy > 600).all(axis=1)] -= 550
    xy[::2] = xy[rng.integers(8, size=len(xy[::2]))] + rng.normal(0, 25, xy[::2].shape)
    xy[-size // 20 :] = xy[: -(-size // 20)]
    return xy + [4e5, 5e6]
