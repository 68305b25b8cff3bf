"""The trend of a large network by generalised least squares, without one system for all wells."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..cholesky import solve
from ..progress import Progress
from ..tile_runs import run_tiles
from .kriging import factorised
from .model import Model
from .neighbourhoods import Neighbourhoods
from .trend import TrendTerms

# Where a trend is carried far beyond the wells, its error is much of the variance.
_SEEDS, _WIDTH = 600, 5.0


def trend_weights(
    model: Model,
    terms: TrendTerms,
    xy: Floats,
    error_variance: Floats,
    neighbourhoods: Neighbourhoods,
    tiles: list[Ints],
    progress: Progress,
) -> Floats:
    """Return C⁻¹ F by Vecchia's method: each tile, given the wells near it that came before.

    A few hundred wells from all over the network come first.
    """
    seeds = np.argsort(-neighbourhoods.spans, kind="stable")[:_SEEDS]
    is_later = np.ones(len(xy), dtype=bool)
    is_later[seeds] = False
    blocks = [seeds, *(tile[is_later[tile]] for tile in tiles)]
    blocks = [block for block in blocks if len(block)]
    turn = np.empty(len(xy), dtype=int)
    for index, block in enumerate(blocks):
        turn[block] = index
    windows = []

    def jobs() -> Iterator[Callable[[Progress], Floats]]:
        for index, block in enumerate(blocks):
            near, _ = neighbourhoods.around(neighbourhoods.points[block], _WIDTH)
            wells = np.append(near[turn[near] < index], block)
            windows.append(wells)
            yield partial(
                _added_by_last, model, terms, xy[wells], error_variance[wells], len(block)
            )

    weights = np.zeros((len(xy), terms.size))
    for index, part in enumerate(run_tiles(jobs(), len(blocks), progress)):
        weights[windows[index]] += part
    return weights


def _added_by_last(
    model: Model,
    terms: TrendTerms,
    xy: Floats,
    error_variance: Floats,
    own: int,
    progress: Progress,
) -> Floats:
    """What the last `own` wells add to C⁻¹ F, beyond the others."""
    lower = factorised(model, xy, error_variance, progress)
    whitened = solve(lower, terms.terms(xy))
    whitened[:-own] = 0
    return solve(lower, whitened, transposed=True)
