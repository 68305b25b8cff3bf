"""Implicit time steps that do not oscillate, for flow and transport alike."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ...arrays import Floats, Ints, Mask
from ...matrices import product
from ...progress import Progress

_MOST_HALVINGS = 10
_NEGLIGIBLE = 1e-30


@dataclass(frozen=True)
class Balance:
    """The equation capacity · du/dt = supply − exchange · u, with u held in the fixed cells.

    `exchange` has no positive entry off its diagonal, and no negative row sum.
    """

    capacity: Floats
    exchange: sparse.csr_matrix
    is_fixed: Mask

    @property
    def free_exchange(self) -> sparse.csr_matrix:
        return sparse.diags((~self.is_fixed).astype(float)) @ self.exchange

    @property
    def turnover(self) -> Floats:
        """How many times a day each cell exchanges its content."""
        return self.free_exchange.diagonal() / self.capacity


class Stepper:
    """Steps of one length.

    Each cell weights the new time by θ = ½ (Crank–Nicolson, second order) where that keeps every
    coefficient positive, and otherwise by as little more as does. So no step, however long,
    overshoots; and since a cell has one θ in all its exchanges, nothing is gained or lost.
    """

    def __init__(self, balance: Balance, days: float) -> None:
        self._is_free = ~balance.is_fixed
        self._days = days
        self._theta = 1 - 1 / np.maximum(days * balance.turnover, 2)
        capacity, exchange = sparse.diags(balance.capacity), days * balance.free_exchange
        self._explicit = (capacity - exchange @ sparse.diags(1 - self._theta)).tocsr()
        self._implicit = factorise(capacity + exchange @ sparse.diags(self._theta))

    def advance(self, state: Floats, supply: Floats) -> Floats:
        return self._implicit.solve(self._explicit @ state + self._days * supply * self._is_free)

    def during(self, before: Floats, after: Floats) -> Floats:
        """Return the state that drives the exchanges of a step."""
        return before + self._theta * (after - before)

    def matrix(self) -> Floats:
        return self._implicit.solve(self._explicit.toarray())


def transition_matrix(balance: Balance, days: float, progress: Progress) -> Floats:
    """Return Φ, which carries a change in the state `days` ahead, from many short steps."""
    stiffness = max(days * balance.turnover.max(), 16)
    halvings = min(math.ceil(math.log2(stiffness)), _MOST_HALVINGS)
    matrix = Stepper(balance, days / 2**halvings).matrix()
    for done in range(halvings):
        progress.advance(done / halvings)
        # Subnormal numbers would slow every later product a hundredfold.
        matrix[matrix < _NEGLIGIBLE] = 0
        matrix = product(matrix, matrix, progress)
    matrix[matrix < _NEGLIGIBLE] = 0
    return matrix


def factorise(matrix: sparse.spmatrix) -> SuperLU:
    # These matrices have a dominant diagonal, so pivoting would only add fill.
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)


def link_matrix(first: Ints, second: Ints, conductance: Floats, size: int) -> sparse.csr_matrix:
    """Return the exchange between pairs of cells in proportion to their difference."""
    links = sparse.csr_matrix((conductance, (first, second)), shape=(size, size))
    links = links + links.T
    return (sparse.diags(np.asarray(links.sum(axis=1)).ravel()) - links).tocsr()
