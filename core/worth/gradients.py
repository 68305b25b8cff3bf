"""Neighbouring wells that win together, by the small difference between their readings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Mask
from ..checks import Check
from ..phrases import name_some
from ..progress import Progress
from .evidence import ModelEvidence
from .linear import LinearModel

# In units of the layer's usual spacing. On a grid, this takes in the diagonals.
_NEIGHBOURHOOD = 1.5
# A slope between wells that are far apart is one that a model can get right.
_MOST_OF_THE_EXTENT = 0.1
# A pair's bonus counts from this share of what the two add, and from this share of the variance.
_LEAST_OF_THE_PAIR, _LEAST_BONUS = 0.1, 0.001
_MOST_PAIRS_TRIED = 30


class GradientPair(NamedTuple):
    """Wells up to `reach` metres apart count as adjacent, so a wider spacing parts them all."""

    first: str
    second: str
    reach: float


def usual_spacing(xy: Floats) -> float:
    """The median distance from a location to the nearest other one; zero if there is none."""
    places = np.unique(xy, axis=0)
    return float(np.median(cKDTree(places).query(places, 2)[0][:, 1])) if len(places) > 1 else 0.0


def gradient_pairs(
    evidence: ModelEvidence, model: LinearModel, kept: Mask, protected: Mask, progress: Progress
) -> list[GradientPair]:
    """The kept neighbours that are worth more together than the sum of what each adds.

    Two wells that both exist are passed over, as are those of a nest.
    """
    xy, inside = evidence.wells.xy, np.flatnonzero(kept)
    reach = min(_NEIGHBOURHOOD * usual_spacing(xy), _MOST_OF_THE_EXTENT * np.ptp(xy, axis=0).max())
    pairs = cKDTree(xy[inside]).query_pairs(reach, output_type="ndarray")
    metres = np.linalg.norm(xy[inside[pairs[:, 0]]] - xy[inside[pairs[:, 1]]], axis=1)
    is_new = ~(protected | evidence.is_present)[inside][pairs].all(axis=1) & (metres > 0)
    if not is_new.any():
        return []

    own = model.given(np.arange(0), inside, progress)
    scale = evidence.weights / model.variances_given(protected, progress)
    left = own.variances_given(kept[inside], progress) @ scale
    adds = own.variances_without_each(progress) @ scale - left
    # A pair's bonus is at most what either of its wells adds.
    most = adds[pairs].min(axis=1) * is_new
    found = []
    for at in np.argsort(-most, kind="stable")[:_MOST_PAIRS_TRIED]:
        if most[at] <= _LEAST_BONUS:
            break
        others = ~np.isin(np.arange(len(inside)), pairs[at])
        both_add = own.variances_given(others, progress) @ scale - left
        if adds[pairs[at]].sum() - both_add > max(_LEAST_OF_THE_PAIR * both_add, _LEAST_BONUS):
            first, second = evidence.wells.ids[inside[pairs[at]]]
            found.append(GradientPair(first, second, float(reach)))
    return found


def gradient_check(pairs: list[GradientPair]) -> Check:
    name = "No neighbours win by measuring a gradient"
    if not pairs:
        return Check(
            name, True, "No adjacent pair with a new well is worth much more together than apart."
        )
    listed = name_some((f"{pair.first} with {pair.second}" for pair in pairs), 3)
    return Check(
        name,
        False,
        f"Part of the gain comes from the difference between adjacent wells ({listed}), which a "
        "model's cells seldom get right. Compare a run with a minimum spacing of "
        f"{np.floor(pairs[0].reach) + 1:,.0f} m.",
    )
