"""The model as the user should check it, before trusting a design that rests on it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Columns, Floats
from ...checks import Check
from ...progress import Progress
from ...space.grid import Raster
from .aquifer import Aquifer
from .flow import Discharge, FlowModel
from .measured import HeadMisfit, MeasuredHeads, head_misfit
from .transport import Clock, Plume, TransportModel, simulate_plume

_BALANCE_TOLERANCE = 1e-4
_AREA_TOLERANCE = 0.1
_MOST_SPREADING = 1.5


@dataclass(frozen=True)
class ModelOverview:
    """Steady heads with the wells running, and the plume where there is transport.

    `water_budget` gives the inflow and outflow of each term, in m³/day.
    """

    aquifer: Aquifer
    heads: Floats
    water_budget: dict[str, tuple[float, float]]
    days: Floats
    plume: Plume | None
    checks: list[Check]
    misfit: HeadMisfit | None = None

    @property
    def misfit_columns(self) -> Columns:
        """For the well layer; none without measured heads."""
        return {} if self.misfit is None else self.misfit.columns

    @property
    def head_misfit(self) -> float:
        """The root mean square in metres; NaN without measured heads."""
        return np.nan if self.misfit is None else self.misfit.root_mean_square

    def compared_with(
        self,
        measured: MeasuredHeads | None,
        progress: Progress,
        with_wells: bool = True,
        allows_for_misfit: bool = False,
    ) -> ModelOverview:
        """Add the misfit and its check. The heads may date from before the wells are started.

        A job `allows_for_misfit` if the error that it states grows with it.
        """
        if measured is None:
            return self
        heads = self.heads if with_wells else FlowModel(self.aquifer).steady_heads(False)
        misfit = head_misfit(self.aquifer, heads, measured)
        if not misfit.check.passed:
            advice = "Improve it before you rely on a design made with it."
            if allows_for_misfit:
                advice = (
                    "The stated error allows for that, and the summary says whether those heads "
                    "confirm it. A better model may need fewer wells, or other ones."
                )
            progress.notice(
                f"The model is {misfit.root_mean_square:,.2f} m off the measured heads. {advice}",
                leads=True,
            )
        return replace(self, misfit=misfit, checks=[misfit.check, *self.checks])

    @property
    def head_raster(self) -> Raster:
        return self.aquifer.mesh.raster(self.heads)

    @property
    def concentration_rasters(self) -> dict[str, Raster]:
        """One for the end of each step; none without transport."""
        return self.dated(self.days, self.concentrations)

    @property
    def concentrations(self) -> Floats:
        """A row for each of `days`."""
        return np.empty((0, len(self.heads))) if self.plume is None else self.plume.concentrations

    @property
    def has_plume(self) -> bool:
        return bool(self.concentrations.any())

    @property
    def step_to_show(self) -> int:
        """The step to show: the last at which the plume still has half of its greatest mass."""
        masses = self.concentrations @ self.aquifer.solute_capacity
        return int(np.flatnonzero(masses >= masses.max() / 2)[-1])

    def dated(self, days: Floats, maps: Floats) -> dict[str, Raster]:
        return {f"Day {day:g}": self.aquifer.mesh.raster(row) for day, row in zip(days, maps)}


def run_model(aquifer: Aquifer, clock: Clock | None, progress: Progress) -> ModelOverview:
    """Run the model once: flow alone, or with transport if there is a clock."""
    flow = FlowModel(aquifer)
    heads = flow.steady_heads()
    discharge = flow.discharge(heads)
    budget = _water_budget(aquifer, discharge)
    checks = [_water_check(budget), _area_check(aquifer), _head_check(aquifer, heads)]
    if clock is None:
        return ModelOverview(aquifer, heads, budget, np.empty(0), None, checks)

    plume = simulate_plume(aquifer, clock, progress)
    reached = plume.concentrations.mean(axis=0) if aquifer.is_source.any() else np.ones_like(heads)
    spreading = TransportModel(aquifer, discharge).spreading(reached)
    checks += [_mass_check(plume), _spreading_check(*spreading)]
    days = clock.step_days * np.arange(1, clock.steps + 1)
    return ModelOverview(aquifer, heads, budget, days, plume, checks)


def _water_budget(aquifer: Aquifer, discharge: Discharge) -> dict[str, tuple[float, float]]:
    def split(gains: Floats) -> tuple[float, float]:
        return float(gains.clip(min=0).sum()), abs(float(gains.clip(max=0).sum()))

    return {
        "Fixed heads": split(discharge.boundary),
        "Recharge": split(aquifer.recharge_inflow),
        "Wells": (float(aquifer.injected.sum()), float(aquifer.pumped.sum())),
    }


def _water_check(budget: dict[str, tuple[float, float]]) -> Check:
    inflow, outflow = np.sum(list(budget.values()), axis=0)
    error = abs(inflow - outflow) / max(inflow, outflow, 1e-9)
    return Check(
        "Water balance",
        error <= _BALANCE_TOLERANCE,
        f"Inflow and outflow differ by {error:.4%}; the limit is {_BALANCE_TOLERANCE:.2%}.",
    )


def _mass_check(plume: Plume) -> Check:
    return Check(
        "Solute balance",
        plume.imbalance <= _BALANCE_TOLERANCE,
        f"{plume.imbalance:.4%} of the mass is unaccounted for; the limit is "
        f"{_BALANCE_TOLERANCE:.2%}.",
    )


def _area_check(aquifer: Aquifer) -> Check:
    share = aquifer.mesh.size * aquifer.mesh.cell_area / aquifer.outline.area
    return Check(
        "The grid fits the aquifer",
        abs(share - 1) <= _AREA_TOLERANCE,
        f"The cells cover {share:.0%} of the aquifer's area; use smaller ones if that is more "
        f"than {_AREA_TOLERANCE:.0%} off.",
    )


def _head_check(aquifer: Aquifer, heads: Floats) -> Check:
    """A slip of units, such as m/s for m/day, shows as absurd heads."""
    lowest, highest = np.nanmin(aquifer.fixed_head), np.nanmax(aquifer.fixed_head)
    beyond = max(lowest - heads.min(), heads.max() - highest, 0)
    thickness = aquifer.thickness.mean()
    return Check(
        "Heads are plausible",
        beyond <= thickness,
        f"Heads go {beyond:,.2f} m beyond the range of the fixed heads. If that exceeds the "
        f"aquifer's thickness, {thickness:.3g} m, check the units of conductivity and rates.",
    )


def _spreading_check(along: float, across: float) -> Check:
    def times(ratio: float) -> str:
        return f"{ratio:.2f}" if ratio < 100 else "over 100"

    return Check(
        "Cells are small enough for the dispersivities",
        max(along, across) <= _MOST_SPREADING,
        f"The grid spreads solute {times(along)} times as fast as it should along the flow, and "
        f"{times(across)} times across it; above {_MOST_SPREADING:g}, use smaller cells.",
    )
