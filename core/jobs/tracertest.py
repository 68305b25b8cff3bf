"""Where to put samplers in a tracer test, and when to start each, within a budget."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, Mask
from ..checks import Check, notice_failures
from ..errors import InputError
from ..groundwater.model.aquifer import Aquifer
from ..groundwater.model.layers import build_aquifer
from ..groundwater.model.measured import read_heads
from ..groundwater.model.overview import ModelOverview, run_model
from ..groundwater.model.transport import plan_clock
from ..groundwater.tracer import sites as siting
from ..groundwater.tracer.boundary import BoundaryContact, boundary_contact
from ..groundwater.tracer.design import FisherInformation, SitePrices
from ..groundwater.tracer.knapsack import Knapsack
from ..groundwater.tracer.planning import (
    ROUNDS,
    Experiment,
    budget_curve,
    draw_log_factors,
    redesign,
)
from ..groundwater.tracer.sensitivity import Unknown, sensitivities
from ..groundwater.tracer.settings import CELL_LIMITS, TracerTestSettings
from ..network.amounts import well_amounts
from ..network.wells import Wells
from ..parallel import run_each
from ..percentages import percent
from ..phrases import counted, name_some
from ..progress import Progress
from ..quantities import significant
from ..space.grid import Raster

MOST_UNKNOWNS = 24
MOST_REQUIRED_ZONES = 6
_BUDGET_SHARES = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 2])
_POOR_ERROR = 0.5  # of ln θ
_MOST_LOSS = 0.25


@dataclass(frozen=True)
class TracerTest:
    """`allowed` lists the sites clear of the source and the fixed heads; designs cover only those.

    `redesigns` has the best design for each drawn aquifer, and `losses` what `design` loses there.
    """

    sites: Wells
    settings: TracerTestSettings
    model: ModelOverview
    experiment: Experiment
    min_distance: float
    boundary: BoundaryContact
    allowed: Ints
    fisher: FisherInformation
    design: Ints
    is_proved: bool
    information_raster: Raster
    curve: dict[float, Ints]
    redesigns: Ints
    losses: Floats

    @property
    def is_used(self) -> Mask:
        return self.design < self.experiment.prices.unused

    @property
    def chosen(self) -> Ints:
        return self.allowed[self.is_used]

    @property
    def cost(self) -> float:
        return self.experiment.prices.cost(self.design)

    @property
    def sample_count(self) -> int:
        return int((self.experiment.prices.unused - self.design).sum())

    @property
    def information(self) -> float:
        return self._information(self.design)

    @property
    def mean_loss(self) -> float:
        return float(self.losses.mean()) if len(self.losses) else np.nan

    @property
    def breakthrough(self) -> Floats:
        """The modelled concentration by date (rows) at each chosen site."""
        return self.model.concentrations[:, self.experiment.cells[self.is_used]]

    @property
    def site_columns(self) -> Columns:
        prices, every = self.experiment.prices, np.arange(len(self.design))
        picks = (self.redesigns < prices.unused).sum(axis=0)
        values = {
            "keep": (self.is_used.astype(int), 0),
            "start_day": (np.append(self.model.days, np.nan)[self.design], np.nan),
            "samples": (prices.unused - self.design, 0),
            "cost": (prices.costs[every, self.design], 0),
            "info": (self.fisher.sums[:, 0], np.nan),
            "chosen_pct": (100 * picks / (len(self.redesigns) or np.nan), np.nan),
        }
        columns = {}
        for name, (own, otherwise) in values.items():
            column = np.full(len(self.sites), otherwise, dtype=own.dtype)
            column[self.allowed] = own
            columns[name] = self.sites.per_row(column, otherwise)
        return {**columns, **self.model.misfit_columns}

    @property
    def named_site_columns(self) -> Columns:
        """For generated sites, which have no layer of their own."""
        return {"site_id": self.sites.ids, **self.site_columns}

    @property
    def error_columns(self) -> Columns:
        unknowns, errors = self.experiment.unknowns, self.fisher.standard_errors(self.design)
        values = np.array([unknown.value(self.model.aquifer) for unknown in unknowns])
        errors = np.where(np.isfinite(errors), errors, np.nan)
        return {
            "parameter": np.array([unknown.name for unknown in unknowns], dtype=object),
            "zone": np.array([unknown.zone or None for unknown in unknowns], dtype=object),
            "value": values,
            "std_error": values * errors,
            "error_pct": 100 * errors,
        }

    @property
    def curve_columns(self) -> Columns:
        prices, designs = self.experiment.prices, list(self.curve.values())
        worst = np.array([self.fisher.standard_errors(design).max() for design in designs])
        return {
            "budget": np.array(list(self.curve), dtype=float),
            "cost": np.array([prices.cost(design) for design in designs]),
            "sites": np.array([(design < prices.unused).sum() for design in designs]),
            "samples": np.array([(prices.unused - design).sum() for design in designs]),
            "info": np.array([self._information(design) for design in designs]),
            "merit": np.array([self.fisher.merit(design) for design in designs]),
            "worst_pct": np.where(np.isfinite(worst), 100 * worst, np.nan),
        }

    @property
    def poorly_known(self) -> list[str]:
        errors = self.fisher.standard_errors(self.design)
        return [
            u.label for u, error in zip(self.experiment.unknowns, errors) if error > _POOR_ERROR
        ]

    @property
    def checks(self) -> list[Check]:
        poor = self.poorly_known
        finding = f"Every expected error is within {_POOR_ERROR:.0%}."
        if poor:
            finding = (
                f"The error exceeds {_POOR_ERROR:.0%} for {name_some(poor)}. Try the a-optimal "
                "criterion; if that fails too, this test cannot tell them from the others."
            )
        checks = [*self.model.checks, self.boundary.check]
        checks.append(Check("Every parameter is determined", not poor, finding))
        if len(self.losses):
            finding = (
                f"On {counted(len(self.losses), 'drawn aquifer')} it loses "
                f"{percent(self.mean_loss)} on "
                f"average against a design made for each. Above {_MOST_LOSS:.0%}, firm up the "
                "first guesses, or add the sites that those designs often choose."
            )
            checks.append(Check("The design is robust", self.mean_loss <= _MOST_LOSS, finding))
        return checks

    def _information(self, design: Ints) -> float:
        return float(self.fisher.sums[np.arange(len(design)), design].sum())

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "site_count": len(self.chosen),
            "sample_count": self.sample_count,
            "cost": self.cost,
            "information": self.information,
            "mean_loss": 100 * self.mean_loss,
            "head_misfit": self.model.head_misfit,
        }


def design_tracer_test(
    settings: TracerTestSettings, progress: Progress, executor: Executor | None = None
) -> TracerTest:
    """Choose among `sites`, or among points of a lattice. The wells are switched on at day 0."""
    sites, layers = settings.sites, settings.model
    aquifer = build_aquifer(layers, CELL_LIMITS, progress)
    _check_input(aquifer, sites, settings)
    zoning = siting.read_zoning(aquifer, layers.aquifer.table, settings.zone_field)
    unknowns = _unknowns(zoning, settings)
    clock = plan_clock(
        aquifer, settings.duration_days, settings.steps, settings.release_days, wells_start=True
    )
    model = run_model(aquifer, clock, progress.part(0, 0.02, "Running the model"))
    measured = None if sites is None else read_heads(sites, settings.heads, progress)
    sites = sites if measured is None else measured.wells
    model = model.compared_with(measured, progress, with_wells=False)
    peaks = model.concentrations.max(axis=0)
    distance = (
        3 * aquifer.mesh.cell_size if settings.min_distance is None else settings.min_distance
    )
    is_far = siting.far_from_source(aquifer, aquifer.mesh.centres, distance)
    boundary = boundary_contact(aquifer, peaks, is_far)
    if boundary.reached:
        progress.notice(boundary.warning, leads=True)
    if sites is None:
        is_usable = siting.require_usable(is_far, boundary.is_unreliable, distance)
        sites = siting.generated_sites(aquifer, zoning, peaks, is_usable, progress)
    cells = aquifer.cells_of(sites.xy, sites.ids, "site")
    allowed = siting.allowed_sites(
        aquifer, sites, boundary.is_unreliable[cells], distance, progress
    )
    if not peaks[cells[allowed]].max() > 1e-6 * peaks.max():
        raise InputError(
            f"The tracer reaches no site within {settings.duration_days:g} days.",
            "Lengthen the test, or offer sites nearer the source and downstream of it.",
        )
    experiment = Experiment(
        aquifer=aquifer,
        clock=clock,
        unknowns=unknowns,
        weights=_weights(unknowns, aquifer, settings),
        measurement_sd=settings.measurement_sd or significant(peaks[cells[allowed]].max() / 50, 1),
        criterion=settings.criterion,
        cells=cells[allowed],
        prices=_prices(sites, allowed, zoning.of_cells[cells[allowed]], zoning, settings, progress),
        budget=settings.budget,
        seed=settings.seed,
    )

    step = progress.part(0.02, 0.15, "Finding the sensitivities")
    sensitivity = sensitivities(aquifer, unknowns, clock, step)
    fisher = experiment.fisher(sensitivity)
    design, is_proved = _best_design(
        experiment, fisher, progress.part(0.15, 0.25, "Choosing sites")
    )
    step = progress.part(0.25, 0.35, "Trying other budgets")
    curve = budget_curve(experiment, fisher, design, _BUDGET_SHARES, step)
    draws = draw_log_factors(settings.draws, len(unknowns), settings.range_factor, settings.seed)
    step = progress.part(0.35, 1, "Trying other aquifers")
    outcomes = run_each(redesign, [(experiment, design, draw) for draw in draws], step, executor)
    information = (sensitivity**2).sum(axis=0) @ experiment.weights / experiment.measurement_sd**2
    result = TracerTest(
        sites=sites,
        settings=settings,
        model=model,
        experiment=experiment,
        min_distance=distance,
        boundary=boundary,
        allowed=allowed,
        fisher=fisher,
        design=design,
        is_proved=is_proved,
        information_raster=aquifer.mesh.raster(
            np.where(boundary.is_unreliable, np.nan, information)
        ),
        curve=curve,
        redesigns=np.array([best for best, _ in outcomes], dtype=int).reshape(-1, len(design)),
        losses=np.array([loss for _, loss in outcomes]),
    )
    notice_failures(result.checks, progress)
    return result


def _check_input(aquifer: Aquifer, sites: Wells | None, settings: TracerTestSettings) -> None:
    if not aquifer.is_source.any():
        raise InputError(
            "No tracer enters the aquifer.",
            "Give a well with a negative rate and an injected concentration, or a fixed "
            "concentration.",
        )
    if sites is None and (settings.line_field or settings.installation_cost_field):
        raise InputError("A field of the sites is given, but no sites.", "Choose their layer.")
    if sites is None and settings.heads.is_given:
        raise InputError("Measured heads are given, but no sites.", "Choose their layer.")
    if sites is not None and len(sites) > siting.MOST_SITES:
        raise InputError(
            f"There are {len(sites):,} sites, and the limit is {siting.MOST_SITES:,}.",
            "Select those near the tracer's path.",
        )


def _unknowns(zoning: siting.Zoning, settings: TracerTestSettings) -> list[Unknown]:
    weights, zones = dict(settings.estimate), len(zoning.names)
    if len(weights) * zones > MOST_UNKNOWNS:
        raise InputError(
            f"{len(weights)} parameters in {zones} zones are {len(weights) * zones} unknowns, and "
            f"the limit is {MOST_UNKNOWNS}.",
            "Estimate fewer parameters, or merge zones.",
        )
    return [
        Unknown(name, zone, zoning.of_cells == number, weight)
        for number, zone in enumerate(zoning.names)
        for name, weight in weights.items()
    ]


def _weights(unknowns: list[Unknown], aquifer: Aquifer, settings: TracerTestSettings) -> Floats:
    values = np.array([unknown.value(aquifer) for unknown in unknowns])
    if not values.all():
        raise InputError(
            f"The {unknowns[values.argmin()].label} is zero, so it cannot be estimated.",
            "Give a first guess above zero, or leave it out of the parameters to estimate.",
        )
    weights = np.array([unknown.weight for unknown in unknowns])
    return weights / values**2 if settings.scaling == "absolute" else weights


def _prices(
    sites: Wells,
    allowed: Ints,
    zones: Ints,
    zoning: siting.Zoning,
    settings: TracerTestSettings,
    progress: Progress,
) -> SitePrices:
    if settings.every_zone:
        if len(zoning.names) > MOST_REQUIRED_ZONES:
            raise InputError(
                f"{len(zoning.names)} zones need a site, and the limit is {MOST_REQUIRED_ZONES}.",
                "Use fewer zones, or do not ask for a site in each.",
            )
        empty = [name for number, name in enumerate(zoning.names) if number not in zones]
        if empty:
            raise InputError(
                f"Every zone needs a site, but none can be used in {name_some(empty)}.",
                "Offer a site there, or do not ask for one in every zone.",
            )
    usual, field = settings.installation_cost, settings.installation_cost_field
    return SitePrices.at_prices(
        well_amounts(sites, field, usual, "installation cost", progress)[allowed],
        settings.sample_cost,
        settings.steps,
        siting.line_numbers(sites, settings.line_field)[allowed],
        settings.line_cost,
        zones if settings.every_zone else None,
    )


def _best_design(
    experiment: Experiment, fisher: FisherInformation, progress: Progress
) -> tuple[Ints, bool]:
    prices, budget = experiment.prices, experiment.budget
    knapsack = Knapsack(prices, fisher.sums, budget, progress.part(0, 0.2))
    knapsack_best = knapsack.design(budget)
    if knapsack_best is None or not (knapsack_best < prices.unused).any():
        cheapest = prices.costs[:, -2].min() + prices.line_cost
        where = " in every zone" if prices.required_zones else ""
        raise InputError(
            f"A budget of {budget:,.10g} does not buy a site{where} that sees the tracer; the "
            f"cheapest, with one sample, costs {cheapest:,.10g}.",
            "Raise the budget.",
        )
    if not knapsack.is_exact:
        progress.notice(
            "The costs have no coarse common unit, so the search rounded them up. The design is "
            "within the budget; round the costs to have it proved best."
        )
    design = experiment.improved(fisher, [knapsack_best], budget, ROUNDS, progress.part(0.2, 1))
    return design, knapsack.is_exact and experiment.criterion == "information"
