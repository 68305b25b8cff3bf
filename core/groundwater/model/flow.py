"""Confined flow by block-centred finite differences."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from ...arrays import Floats
from .aquifer import Aquifer
from .stepping import Balance, factorise, link_matrix

_POWER_ITERATIONS = 30


@dataclass(frozen=True)
class Discharge:
    """Water on the move, in m³/day.

    `faces` runs from the first cell of each face to the second. `boundary` is what the fixed heads
    give to each cell; it is negative where they take water.
    """

    faces: Floats
    boundary: Floats


class FlowModel:
    """S ∂h/∂t = ∇·(T ∇h) + recharge − pumping. An edge without a fixed head passes no water."""

    def __init__(self, aquifer: Aquifer) -> None:
        self.aquifer = aquifer
        faces = aquifer.mesh.faces
        eastward = aquifer.conductivity * aquifer.thickness
        transmissivity = np.array([eastward, eastward * aquifer.anisotropy])
        first = transmissivity[faces.axis, faces.first]
        second = transmissivity[faces.axis, faces.second]
        self._first_share = second / (first + second)
        self._conductance = 2 * first * self._first_share
        exchange = link_matrix(faces.first, faces.second, self._conductance, aquifer.mesh.size)
        self.balance = Balance(aquifer.water_capacity, exchange, aquifer.has_fixed_head)
        self.supply = aquifer.recharge_inflow + aquifer.injected - aquifer.pumped

    def steady_heads(self, with_wells: bool = True) -> Floats:
        aquifer = self.aquifer
        supply = self.supply if with_wells else aquifer.recharge_inflow
        # Working from a datum keeps still water exactly still.
        datum = np.nanmin(aquifer.fixed_head)
        known = np.where(aquifer.has_fixed_head, aquifer.fixed_head - datum, supply)
        return datum + self._steady.solve(known)

    def discharge(self, heads: Floats) -> Discharge:
        faces, size = self.aquifer.mesh.faces, self.aquifer.mesh.size
        across = self._conductance * (heads[faces.first] - heads[faces.second])
        leaving = np.bincount(faces.first, across, size) - np.bincount(faces.second, across, size)
        return Discharge(across, np.where(self.aquifer.has_fixed_head, leaving - self.supply, 0))

    def response_days(self) -> float:
        """Return the time in which the slowest disturbance of the heads falls to 1/e."""
        capacity = self.balance.capacity * ~self.balance.is_fixed
        shape, days = np.ones(len(capacity)), 0.0
        for _ in range(_POWER_ITERATIONS):
            shape = self._steady.solve(capacity * shape)
            days = float(shape.max())
            shape /= days
        return days

    def head_sensitivity(self) -> Floats:
        """Return D: the change of each steady head (rows) with ln T in each cell (columns)."""
        faces, size = self.aquifer.mesh.faces, self.aquifer.mesh.size
        across = self.discharge(self.steady_heads()).faces
        ends = (np.tile(np.arange(len(across)), 2), np.r_[faces.first, faces.second])
        shares = np.r_[self._first_share, 1 - self._first_share]
        change = sparse.csr_matrix((np.tile(across, 2) * shares, ends), (len(across), size))
        gain = sparse.csr_matrix((np.repeat([-1.0, 1.0], len(across)), ends), change.shape)
        imbalance = (gain.T @ change).toarray()
        imbalance[self.aquifer.has_fixed_head] = 0
        return self._steady.solve(imbalance)

    @cached_property
    def _steady(self) -> SuperLU:
        held = sparse.diags(self.aquifer.has_fixed_head.astype(float))
        return factorise(self.balance.free_exchange + held)
