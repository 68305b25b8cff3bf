"""Starting points for a search under a budget.

Near a budget's limit almost every move is forbidden, and no move is rewarded for freeing money or
time. So the limit is lifted, and spending is added to the objective, times a price. The price is
raised or lowered until the best subset just fits the budget.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..arrays import Mask
from ..criteria.base import Criterion
from ..criteria.sums import WeightedSum
from ..progress import Progress
from .best_subsets import BestSubsets
from .exchange import exchange
from .greedy import resize
from .regrowth import regrow
from .walk import Problem, Walk

PRICES_TRIED = 6
_STEP = 4.0


def priced_subsets(
    problem: Problem, spending: Criterion, start: Mask, count: int, value: float, progress: Progress
) -> Iterator[Mask]:
    """Yield a good subset at each of several prices. `value` is a typical one of the objective."""
    price, too_low, enough = abs(value) or 1.0, 0.0, math.inf
    for _ in range(PRICES_TRIED):
        priced = WeightedSum([(1.0, problem.objective), (price, spending)])
        walk = Walk(Problem(priced, problem.protected, excluded=problem.excluded), start, progress)
        if not resize(walk, count, progress):
            return
        best_found = BestSubsets()
        exchange(walk, best_found, progress)
        regrow(walk, best_found, progress)
        if not best_found.subsets:
            return
        yield best_found.subsets[0]
        if spending.estimate(best_found.subsets[0], progress) > 1:
            too_low = price
        else:
            enough = price
        if too_low and enough < math.inf:
            price = math.sqrt(too_low * enough)
        else:
            price = too_low * _STEP or enough / _STEP
