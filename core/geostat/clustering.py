"""Clustering wells that are alike in value and close in space (Oliver and Webster's method)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cdist, squareform

from ..arrays import Floats, Ints
from ..errors import InputError
from ..matrices import product, slices
from ..progress import Progress
from .model import Model

MOST_CLUSTERED = 2500
MOST_AUTOMATIC_STRATA = 8
MOST_STRATA = 100


@dataclass(frozen=True)
class Clusters:
    """`labels` count from 0. `silhouettes` gives the separation of each count that was tried."""

    labels: Ints
    silhouettes: dict[int, float]


def first_component(standardised: Floats) -> tuple[Floats, float]:
    """Return the loadings of the first principal component, and its share of the variance."""
    centred = standardised - standardised.mean(axis=0)
    _, strengths, directions = np.linalg.svd(centred, full_matrices=False)
    loadings = directions[0] * (-1 if directions[0, 0] < 0 else 1)
    return loadings, float(strengths[0] ** 2 / np.sum(strengths**2))


def dissimilarity(
    model: Model, xy_a: Floats, values_a: Floats, xy_b: Floats, values_b: Floats
) -> Floats:
    """Return the distance between standardised values, times the variogram over its sill.

    `values_a` may have gaps. Those variables are skipped, and with none left only space counts.
    """
    squares = np.zeros((len(xy_a), len(xy_b)))
    for a, b in zip(values_a.T, values_b.T):
        squares += np.nan_to_num((a[:, None] - b) ** 2)
    apart = np.sqrt(squares) * np.maximum(1 - model.covariance(xy_a, xy_b) / model.sill, 0)
    is_blank = np.isnan(values_a).all(axis=1)
    apart[is_blank] = cdist(xy_a[is_blank], xy_b)
    return apart


def cluster_wells(
    model: Model, xy: Floats, standardised: Floats, count: int | None, progress: Progress
) -> Clusters:
    """Cluster by Ward's method; without a count, into the number that separates best.

    Wells with gaps, and those past `MOST_CLUSTERED`, join the least dissimilar clustered well.
    """
    core = np.flatnonzero(np.isfinite(standardised).all(axis=1))
    if len(core) > MOST_CLUSTERED:
        core = np.sort(np.random.default_rng(0).choice(core, MOST_CLUSTERED, replace=False))
        progress.notice(
            f"{MOST_CLUSTERED:,} wells were clustered; each other well joins the one most like it."
        )
    kinds = len(np.unique(standardised[core], axis=0))
    if count is not None and not 2 <= count <= min(kinds, MOST_STRATA):
        raise InputError(
            f"{count:,} strata were asked for, of {kinds:,} wells with distinct values.",
            f"Ask for 2 to {min(kinds, MOST_STRATA)}.",
        )

    def to_core(wells: Ints) -> Floats:
        return dissimilarity(model, xy[wells], standardised[wells], xy[core], standardised[core])

    matrix = np.vstack([to_core(core[rows]) for rows in slices(len(core), 200, progress.quiet())])
    merges = linkage(squareform(matrix, checks=False), "ward")
    most = max(2, min(MOST_AUTOMATIC_STRATA, kinds, len(core) // 5))
    cuts = {size: _cut(merges, size) for size in ([count] if count else range(2, most + 1))}
    silhouettes = {size: silhouette(matrix, cut) for size, cut in cuts.items()}
    best = cuts[max(silhouettes, key=lambda size: round(silhouettes[size], 9))]

    labels = np.empty(len(xy), dtype=int)
    labels[core] = best
    others = np.delete(np.arange(len(xy)), core)
    for rows in slices(len(others), 200, progress):
        wells = others[rows]
        # Among wells with equal values, such as non-detects, the nearest counts.
        order = np.lexsort((cdist(xy[wells], xy[core]), to_core(wells)))
        labels[wells] = best[order[:, 0]]
    return Clusters(labels, silhouettes)


def silhouette(matrix: Floats, labels: Ints) -> float:
    """Return the mean of (b − a) / max(a, b): near 1 for distinct clusters, near 0 for none.

    a is a well's mean dissimilarity within its cluster, and b that to the next best cluster.
    """
    members = np.eye(labels.max() + 1)[labels]
    sizes, totals = members.sum(axis=0), product(matrix, members)
    own = totals[np.arange(len(labels)), labels] / np.maximum(sizes[labels] - 1, 1)
    other = np.where(members > 0, np.inf, totals / sizes).min(axis=1)
    widths = (other - own) / np.maximum(np.maximum(own, other), 1e-300)
    return float(np.mean(widths * (sizes[labels] > 1)))


def _cut(merges: Floats, count: int) -> Ints:
    """Undo the last merges. Unlike scipy's `fcluster`, this gives `count` clusters despite ties."""
    size = len(merges) + 1
    roots = np.arange(2 * size - 1)
    for step in reversed(range(size - count)):
        roots[merges[step, :2].astype(int)] = roots[size + step]
    return np.unique(roots[:size], return_inverse=True)[1]
