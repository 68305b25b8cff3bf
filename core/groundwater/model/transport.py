"""Advection and dispersion with linear sorption."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...arrays import Floats
from ...progress import Progress
from .aquifer import Aquifer
from .dispersion import decompose, dispersion_matrix, physical_tensor
from .flow import Discharge, FlowModel
from .stepping import Balance, Stepper

_FEWEST_SUBSTEPS = 60  # in a whole run
_MOST_SUBSTEPS = 2_000
_SETTLED = 1e-3


class TransportModel:
    """n b R ∂c/∂t = ∇·(n b D ∇c) − q·∇c + sources, on one flow field.

    Advection is upwind, which cannot oscillate but disperses by half a cell. That numerical
    dispersion is taken off the physical tensor, as far as there is enough of it; the scheme is
    then of second order. Recharge and fixed heads bring clean water.
    """

    def __init__(self, aquifer: Aquifer, discharge: Discharge) -> None:
        mesh = aquifer.mesh
        entering, leaving = _side_fluxes(aquifer, discharge.faces)
        self._flux = (entering + leaving) / 2
        # The flux changes evenly from one side of a cell to the other.
        moments = self._flux[:, :, None] * self._flux[:, None, :]
        moments += _diagonal((leaving - entering) ** 2 / 12)
        self._physical = physical_tensor(
            moments, aquifer.longitudinal_dispersivity, aquifer.transverse_dispersivity
        )
        throughflow = (np.abs(entering) + np.abs(leaving)) / 2
        self._upwind = _diagonal(throughflow * mesh.cell_size / 2)
        self._offsets, self._weights = decompose(self._physical - self._upwind)
        exchange = dispersion_matrix(mesh, self._offsets, self._weights, throughflow.sum(axis=1))
        self.balance = Balance(
            aquifer.solute_capacity,
            (exchange + _advection_matrix(aquifer, discharge)).tocsr(),
            aquifer.has_fixed_concentration,
        )

    def spreading(self, importance: Floats) -> tuple[float, float]:
        """Return the grid's dispersion over the true one, along and across the flow.

        Both are means over the cells, weighted by `importance`; 1 is exact.
        """
        represented = self._upwind + np.einsum(
            "nk,nki,nkj->nij", self._weights, self._offsets, self._offsets
        )
        speed = np.linalg.norm(self._flux, axis=1)
        along = self._flux / np.where(speed > 0, speed, 1)[:, None]
        size = np.trace(represented, axis1=1, axis2=2)
        weights = importance / np.where(size > 0, size, np.inf)

        def ratio(direction: Floats) -> float:
            on_grid, true = (
                float(np.einsum("n,ni,nij,nj->", weights, direction, tensor, direction))
                for tensor in (represented, self._physical)
            )
            if on_grid <= true * (1 + 1e-9):
                return 1.0
            return on_grid / true if true > 1e-9 * on_grid else math.inf

        return ratio(along), ratio(along[:, ::-1] * [-1, 1])


@dataclass(frozen=True)
class Clock:
    """The time steps of a run. Runs that are compared must share one.

    Flow is transient for the first `unsettled_steps`, and steady from then on.
    """

    step_days: float
    steps: int
    substeps: int
    unsettled_steps: int
    injection_days: float


@dataclass(frozen=True)
class Plume:
    """`concentrations` has a row for the end of each step. Masses are concentration times m³."""

    concentrations: Floats
    mass_in: float
    mass_out: float
    mass_held: float

    @property
    def imbalance(self) -> float:
        """The share of the mass put in that is not accounted for."""
        missing = abs(self.mass_in - self.mass_out - self.mass_held)
        return missing / self.mass_in if self.mass_in > 0 else 0.0


def plan_clock(
    aquifer: Aquifer,
    days: float,
    steps: int,
    injection_days: float = math.inf,
    wells_start: bool = False,
) -> Clock:
    """Choose the steps. With `wells_start`, the wells are switched on at day 0."""
    flow = FlowModel(aquifer)
    steady = flow.steady_heads()
    turnover = TransportModel(aquifer, flow.discharge(steady)).balance.turnover
    # The few cells around a well may take longer steps than is ideal; they stay monotone.
    wanted = np.clip(days * np.quantile(turnover, 0.98) / 2, _FEWEST_SUBSTEPS, _MOST_SUBSTEPS)
    unsettled = 0
    if wells_start:
        lag = flow.steady_heads(with_wells=False) - steady
        tolerance = max(_SETTLED * np.abs(lag).max(), 1e-9)
        stepper = Stepper(flow.balance, days / steps)
        while unsettled < steps and np.abs(lag).max() > tolerance:
            lag = stepper.advance(lag, np.zeros_like(lag))
            unsettled += 1
    return Clock(days / steps, steps, math.ceil(wanted / steps), unsettled, injection_days)


def simulate_plume(
    aquifer: Aquifer, clock: Clock, progress: Progress, initial: Floats | None = None
) -> Plume:
    """Run transport from a clean aquifer, or from `initial`."""
    is_fixed, capacity = aquifer.has_fixed_concentration, aquifer.solute_capacity
    state = np.where(is_fixed, aquifer.fixed_concentration, 0.0 if initial is None else initial)
    days = clock.step_days / clock.substeps
    mass_in, mass_out = float(capacity @ state), 0.0
    history = np.empty((clock.steps, len(state)))
    for step, (stepper, balance, drain) in enumerate(_steppers(aquifer, clock, days)):
        exposure, injected = np.zeros((2, len(state)))
        for substep in range(step * clock.substeps, (step + 1) * clock.substeps):
            progress.check()
            supply = aquifer.injected_mass * min(max(clock.injection_days / days - substep, 0), 1)
            before, state = state, stepper.advance(state, supply)
            exposure += days * stepper.during(before, state)
            injected += days * supply
        released = np.where(is_fixed, balance.exchange @ exposure, injected)
        mass_in += released.clip(min=0).sum()
        mass_out += drain @ exposure - released.clip(max=0).sum()
        history[step] = state
        progress.advance((step + 1) / clock.steps)
    return Plume(history, mass_in, mass_out, float(capacity @ state))


def _steppers(
    aquifer: Aquifer, clock: Clock, days: float
) -> Iterator[tuple[Stepper, Balance, Floats]]:
    """For each step, its transport and the water that carries solute out of each cell."""
    flow = FlowModel(aquifer)

    def prepare(heads: Floats, stored: Floats | float) -> tuple[Stepper, Balance, Floats]:
        discharge = flow.discharge(heads)
        balance = TransportModel(aquifer, discharge).balance
        outflow = aquifer.pumped - discharge.boundary.clip(max=0)
        drain = outflow - aquifer.recharge_inflow.clip(max=0) + stored
        return Stepper(balance, days), balance, drain

    if clock.unsettled_steps:
        heads = flow.steady_heads(with_wells=False)
        stepper = Stepper(flow.balance, clock.step_days)
        for _ in range(clock.unsettled_steps):
            before, heads = heads, stepper.advance(heads, flow.supply)
            stored = aquifer.water_capacity * (heads - before) / clock.step_days
            yield prepare(stepper.during(before, heads), stored)
    if clock.unsettled_steps < clock.steps:
        yield from [prepare(flow.steady_heads(), 0.0)] * (clock.steps - clock.unsettled_steps)


def _side_fluxes(aquifer: Aquifer, across: Floats) -> tuple[Floats, Floats]:
    """The discharge for each metre of width on the near and far side of each cell, by axis."""
    mesh, faces = aquifer.mesh, aquifer.mesh.faces
    sides = np.full((2, mesh.size, 2), np.nan)
    sides[0, faces.second, faces.axis] = sides[1, faces.first, faces.axis] = across / mesh.cell_size
    # Water passes right through a fixed head at the edge, but stops at a closed edge.
    passes = np.isnan(sides) & aquifer.has_fixed_head[:, None]
    near, far = np.nan_to_num(np.where(passes, sides[::-1], sides))
    return near, far


def _diagonal(values: Floats) -> Floats:
    return values[:, :, None] * np.eye(2)


def _advection_matrix(aquifer: Aquifer, discharge: Discharge) -> sparse.spmatrix:
    """Water that enters a cell replaces as much of what is there."""
    faces, size = aquifer.mesh.faces, aquifer.mesh.size
    is_forward = discharge.faces > 0
    upstream = np.where(is_forward, faces.first, faces.second)
    downstream = np.where(is_forward, faces.second, faces.first)
    rates = np.abs(discharge.faces)
    entering = (
        aquifer.injected + discharge.boundary.clip(min=0) + aquifer.recharge_inflow.clip(min=0)
    )
    inflow = entering + np.bincount(downstream, rates, size)
    return sparse.diags(inflow) - sparse.csr_matrix((rates, (downstream, upstream)), (size, size))
