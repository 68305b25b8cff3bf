"""The exact error variance of a mean from a regular grid: the integral of |H|² S.

Along an axis of length L with N samples at the centres of equal cells, the true mean filters the
field by P = sin(kL/2) / (kL/2) and the sample mean by P̂ = sin(kL/2) / (N sin(kL/2N)). With
H = ΠP − ΠP̂ over the axes, |H|² = ΠP² − 2 ΠPP̂ + ΠP̂², and each term is a product of one factor for
each axis. The spectrum S is smooth, so it is interpolated on panels of doubling width; the
oscillating factors are integrated against the interpolating polynomials once for each N. All
combinations of counts then take one contraction.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ...arrays import Floats, Ints
from ...matrices import product
from ...progress import Progress

# Takes one array of wave numbers (radians a metre) for each axis, which broadcast together. It must
# be even in each, and integrate to the variance.
Spectrum = Callable[..., Floats]

_ORDER = 6
_NODES = legendre.leggauss(_ORDER)[0]
_TO_BASIS = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))
_FINE_NODES, _FINE_WEIGHTS = legendre.leggauss(8)
_RESOLVED_PEAKS = 24  # of P̂²; beyond them, each factor is replaced by its average


@dataclass(frozen=True)
class Axis:
    """The spectrum is smooth below the wave number `low`, and negligible above `high`."""

    length: float
    low: float
    high: float

    @cached_property
    def edges(self) -> Floats:
        doublings = math.ceil(math.log2(self.high / self.low))
        return np.r_[0, self.low * 2.0 ** np.arange(doublings + 1)]

    @property
    def wave_numbers(self) -> Floats:
        return _points_in(self.edges, _NODES).ravel()

    def weights(self, count: int) -> Floats:
        """Return the weights of the wave numbers in the integrals of P², PP̂ and P̂² (rows)."""
        period = 2 * np.pi / self.length
        cutoff = min((_RESOLVED_PEAKS + 0.5) * count * period, self.edges[-1])
        breaks = np.unique(np.r_[self.edges, np.arange(0, cutoff, period), cutoff])
        ends = np.searchsorted(breaks, self.edges)
        panels = (breaks[first : last + 1] for first, last in zip(ends, ends[1:]))
        return np.hstack([self._panel_weights(panel, count, cutoff) for panel in panels])

    def _panel_weights(self, breaks: Floats, count: int, cutoff: float) -> Floats:
        k = _points_in(breaks, _FINE_NODES).ravel()
        sizes = np.outer(np.diff(breaks), _FINE_WEIGHTS).ravel()  # twice over: k and −k
        phase = k * self.length / 2
        true = np.sin(phase) / phase
        sampled = true * phase / (count * np.sin(phase / count))
        factors = np.array([true**2, true * sampled, sampled**2])
        far = k > cutoff
        factors[0, far], factors[1, far], factors[2, far] = 0.5 / phase[far] ** 2, 0, 1 / count
        place = 2 * (k - breaks[0]) / (breaks[-1] - breaks[0]) - 1
        return (factors * sizes) @ legendre.legvander(place, _ORDER - 1) @ _TO_BASIS


def error_variances(
    spectrum: Spectrum, axes: Sequence[Axis], counts: Sequence[Ints], progress: Progress
) -> Floats:
    """Return the error variance for every combination of the axes' sample counts.

    >>> exponential = lambda k: 10 * 0.1 / np.pi / (1 + (0.1 * k) ** 2)
    >>> error_variances(exponential, [Axis(1, 1, 1e10)], [[6]], Progress()).round(4).tolist()
    [0.4406]
    """
    first, *others = (axis.wave_numbers for axis in axes)
    slabs = []
    for k in first.reshape(-1, _ORDER):
        progress.check()
        slabs.append(spectrum(*np.meshgrid(k, *others, indexing="ij", sparse=True)))
    terms = [np.concatenate(slabs)] * 3
    for done, (axis, wanted) in enumerate(zip(axes, counts)):
        weights = []
        for count in wanted:
            progress.advance(done / len(axes))
            weights.append(axis.weights(count))
        by_term = np.array(weights).transpose(1, 2, 0)
        terms = [_contracted(term, factor) for term, factor in zip(terms, by_term)]
    return np.maximum(terms[0] - 2 * terms[1] + terms[2], 0)


def _contracted(term: Floats, factor: Floats) -> Floats:
    """Sum over the first axis of both; the factor's other axis comes last."""
    return product(term.reshape(len(term), -1).T, factor).reshape(*term.shape[1:], -1)


def _points_in(edges: Floats, nodes: Floats) -> Floats:
    return edges[:-1, None] + np.outer(np.diff(edges), (nodes + 1) / 2)
