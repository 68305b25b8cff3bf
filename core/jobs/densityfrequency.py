"""More wells or more visits: the best head network that a budget buys."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, Mask
from ..checks import Check, notice_failures
from ..errors import InputError
from ..groundwater.filtering.alternatives import Alternative, branch_and_bound
from ..groundwater.filtering.density_settings import (
    CELL_LIMITS,
    MOST_ENUMERATED_WELLS,
    DensityFrequencySettings,
)
from ..groundwater.filtering.head_errors import head_filter
from ..groundwater.filtering.reliability import Zone, reliability_zones
from ..groundwater.filtering.scoring import HeadFilter, NetworkPrices, Scores
from ..groundwater.filtering.trial import HeadTrial, claim_check, try_on_heads
from ..groundwater.filtering.well_sets import SetBuilder, WellSet, every_set, named_sets
from ..groundwater.model.layers import build_aquifer
from ..groundwater.model.measured import read_heads
from ..groundwater.model.overview import ModelOverview, run_model
from ..network.amounts import well_amounts
from ..network.wells import Wells
from ..phrases import name_some
from ..progress import Progress
from ..quantities import DAYS_PER_YEAR, significant
from ..space.grid import Raster

MOST_WELLS = 1_000
NEARLY_AS_GOOD = 0.03  # of the sum of thresholds
TIE = 0.005  # of the same, and of the mean variance
_CHARTED_SETS = 7


@dataclass(frozen=True)
class DensityFrequency:
    """`compared` are the alternatives that were scored, best first; `charted` the chart's sets.

    `reach` is the distance over which each chosen well's reading helps, and NaN for the others.
    `trial` tests the stated error on the measured heads.
    """

    wells: Wells
    settings: DensityFrequencySettings
    model: ModelOverview
    zones: list[Zone]
    scores: Scores
    prices: NetworkPrices
    best: Alternative
    compared: list[Alternative]
    charted: list[WellSet]
    names: dict[WellSet, str]
    alternative_count: int
    visited_count: int
    is_proved: bool
    correlation_length: float
    reach: Floats
    trial: HeadTrial | None
    is_borne_out: bool
    checks: list[Check]

    @property
    def chosen(self) -> Mask:
        return np.isin(np.arange(len(self.wells)), list(self.best.wells))

    @property
    def is_drilled(self) -> Mask:
        return self.chosen & (self.prices.drilling > 0)

    @property
    def cost(self) -> float:
        return self.prices.total(self.best)

    @property
    def cheaper(self) -> Alternative:
        """The cheapest alternative scored that is nearly as good as the best."""
        enough = (1 - NEARLY_AS_GOOD) * self.scores.threshold(self.best)
        near = [one for one in self.compared if self.scores.threshold(one) >= enough]
        return min(near, key=self.prices.total)

    @property
    def information_distance(self) -> float:
        return float(np.median(self.reach[self.chosen]))

    @property
    def error_raster(self) -> Raster:
        """The standard deviation of the head, in metres.

        A fixed head is exact until measured heads put the model in doubt; it then has no value.
        """
        mesh = self.model.aquifer.mesh
        error = np.full(mesh.size, 0.0 if self.model.misfit is None else np.nan)
        error[self.scores.filter.free] = np.sqrt(self.scores.variance(self.best))
        return mesh.raster(error)

    @property
    def well_columns(self) -> Columns:
        chosen, per_row = self.chosen, self.wells.per_row
        return {
            "keep": per_row(chosen, 0),
            "drill": per_row(self.is_drilled, 0),
            "visits_yr": per_row(chosen * self.best.frequency, 0),
            "cost": per_row(chosen * self.prices.of_wells(self.best.frequency)),
            "reach_m": per_row(self.reach),
            **self.model.misfit_columns,
        }

    @property
    def alternative_columns(self) -> Columns:
        listed, ids = self.compared, self.wells.ids
        return {
            "name": np.array([self.names.get(one.wells) for one in listed], dtype=object),
            "wells": np.array([len(one.wells) for one in listed]),
            "visits_yr": np.array([one.frequency for one in listed]),
            "cost": np.array([self.prices.total(one) for one in listed]),
            "in_budget": np.array([self.prices.affords(one) for one in listed]),
            "best": np.array([one == self.best for one in listed]),
            "threshold": np.array([self.scores.threshold(one) for one in listed]),
            "mean_sd_m": np.array([self.scores.mean_error(one) for one in listed]),
            "well_ids": np.array(
                ["; ".join(ids[sorted(one.wells)]) for one in listed], dtype=object
            ),
        }

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "well_count": len(self.best.wells),
            "frequency": self.best.frequency,
            "cost": self.cost,
            "threshold": self.scores.threshold(self.best),
            "mean_sd": self.scores.mean_error(self.best),
            "information_distance": self.information_distance,
            "head_misfit": self.model.head_misfit,
        }


def balance_density_and_frequency(
    settings: DensityFrequencySettings, progress: Progress
) -> DensityFrequency:
    """Maximise the zones' summed thresholds within the budget."""
    wells, layers = settings.wells, settings.model
    if len(wells) > MOST_WELLS:
        raise InputError(
            f"There are {len(wells):,} candidate wells, and the limit is {MOST_WELLS:,}.",
            "Select those that could really be used.",
        )
    if settings.unused:
        progress.notice(f"No effect with this method: {name_some(settings.unused)}.")
    if settings.follows_paper:
        progress.notice(
            "The paper's method treats a lasting error as noise that keeps arising anew. That "
            "overrates visits against wells, and can understate the error tenfold. Use it only to "
            "reproduce published work.",
            leads=True,
        )
    measured = read_heads(wells, settings.heads, progress)
    wells = wells if measured is None else measured.wells
    existing, must_keep = _of_wells(settings.existing, wells), _of_wells(settings.must_keep, wells)
    prices = _prices(wells, settings, existing, progress)
    aquifer = build_aquifer(layers, CELL_LIMITS, progress)
    cells = aquifer.cells_of(wells.xy, wells.ids, "well")
    model = run_model(aquifer, None, progress).compared_with(
        measured, progress, allows_for_misfit=not settings.follows_paper
    )
    centres = aquifer.mesh.centres[~aquifer.has_fixed_head]
    zones = reliability_zones(settings.zones, centres, layers.rules, progress)

    step = progress.part(0, 0.15, "Finding the model's error")
    length = settings.correlation_length or significant(math.sqrt(aquifer.outline.area) / 10, 2)
    visits, sites = head_filter(model, wells, cells, length, settings, step)
    scores = Scores(visits, sites, zones, settings.years, settings.moment, progress.quiet())

    # The paper's filter is slow to run; the other takes less time than finding the sets.
    listed, searched = (0.25, 0.6) if settings.follows_paper else (0.75, 0.85)
    step = progress.part(0.15, listed, "Listing the alternatives")
    names: dict[WellSet, str] = {}
    if settings.alternative_field:
        names = named_sets(wells, settings.alternative_field, must_keep, progress)
    is_proved = bool(names) or (~must_keep).sum() <= MOST_ENUMERATED_WELLS
    builder = _builder(visits, sites, zones, must_keep)
    if is_proved:
        sets = list(names) or every_set(must_keep)
        alternatives = [Alternative(one, often) for one in sets for often in settings.frequencies]
    else:
        alternatives = _generated(builder, prices, settings.frequencies, step)
        alternatives.append(prices.cheapest_wells(must_keep, settings.frequencies[0]))
    prices.require_some(alternatives)
    affordable = [one for one in alternatives if prices.affords(one)]
    best, visited = branch_and_bound(
        affordable, scores.threshold, progress.part(listed, searched, "Searching the alternatives")
    )

    if not settings.follows_paper:
        best = _among_ties(best, affordable, scores, settings.frequencies)
    trial = None
    if model.misfit is not None:
        chosen = np.isin(np.arange(len(wells)), list(best.wells))
        trial = try_on_heads(visits, sites, chosen, best.frequency, settings.moment, model.misfit)
    claim = claim_check(trial, scores.mean_error(best))

    charted = _charted_sets(list(names) or builder.around(best.wells, progress), best.wells)
    grid = [Alternative(one, often) for one in charted for often in settings.frequencies]
    scores.prepare(grid, progress.part(searched, 1, "Comparing density with frequency"))
    compared = [one for one in dict.fromkeys([*alternatives, *grid]) if scores.has(one)]
    result = DensityFrequency(
        wells=wells,
        settings=settings,
        model=model,
        zones=zones,
        scores=scores,
        prices=prices,
        best=best,
        compared=sorted(compared, key=scores.threshold, reverse=True),
        charted=charted,
        names=names,
        alternative_count=len(affordable),
        visited_count=visited,
        is_proved=is_proved,
        correlation_length=length,
        reach=scores.reach(best, aquifer.mesh, cells),
        trial=trial,
        is_borne_out=claim.passed,
        checks=[claim, *model.checks, *_checks(visits, best, settings)],
    )
    notice_failures(result.checks, progress)
    return result


def _of_wells(by_row: Mask | None, wells: Wells) -> Mask:
    return np.zeros(len(wells), dtype=bool) if by_row is None else by_row[wells.rows]


def _prices(
    wells: Wells, settings: DensityFrequencySettings, existing: Mask, progress: Progress
) -> NetworkPrices:
    drilling = well_amounts(
        wells, settings.drilling_cost_field, settings.drilling_cost, "drilling cost", progress
    )
    visit = well_amounts(
        wells, settings.visit_cost_field, settings.visit_cost, "visit cost", progress
    )
    if not visit.any():
        raise InputError(
            "Visits cost nothing, so there is no trade-off between wells and visits.",
            "Give the cost of reading one well once.",
        )
    return NetworkPrices(
        settings.budget, settings.fixed_cost, drilling * ~existing, visit * settings.years
    )


def _builder(visits: HeadFilter, sites: Ints, zones: list[Zone], must_keep: Mask) -> SetBuilder:
    cross = visits.covariance_with(sites)
    among = visits.covariance_among(sites) + visits.noise * np.eye(len(sites))
    return SetBuilder(visits.unmonitored, cross, among, zones, must_keep)


def _generated(
    builder: SetBuilder, prices: NetworkPrices, frequencies: Sequence[int], progress: Progress
) -> list[Alternative]:
    found = []
    for done, frequency in enumerate(frequencies):
        step = progress.part(done / len(frequencies), (done + 1) / len(frequencies))
        sets = builder.promising(prices.of_wells(frequency), prices.for_wells, step)
        found += [Alternative(one, frequency) for one in sets]
    return list(dict.fromkeys(found))


def _charted_sets(sets: list[WellSet], best: WellSet) -> list[WellSet]:
    """A few sets of different sizes, the best among them."""
    by_size = {len(one): one for one in [*reversed(sets), best]}
    sizes = np.array(sorted(by_size))
    if len(sizes) > _CHARTED_SETS:
        wanted = np.linspace(sizes[0], sizes[-1], _CHARTED_SETS)
        sizes = sizes[np.abs(np.subtract.outer(wanted, sizes)).argmin(axis=1)]
    return [by_size[size] for size in sorted({*sizes.tolist(), len(best)})]


def _among_ties(
    best: Alternative, affordable: list[Alternative], scores: Scores, frequencies: Sequence[int]
) -> Alternative:
    """Once the worst-known cells are beyond help, many alternatives have the same threshold.

    Take the one with the least error elsewhere, and without visits that add next to nothing.
    """
    enough = (1 - TIE) * scores.threshold(best)
    tied = (one for one in affordable if scores.has(one) and scores.threshold(one) >= enough)
    best = min(tied, key=scores.mean_error)
    most = (1 + TIE) * scores.mean_error(best) ** 2
    fewer = (Alternative(best.wells, often) for often in sorted(frequencies))
    return next(
        one
        for one in fewer
        if scores.threshold(one) >= enough and scores.mean_error(one) ** 2 <= most
    )


def _checks(
    visits: HeadFilter, best: Alternative, settings: DensityFrequencySettings
) -> list[Check]:
    interval = DAYS_PER_YEAR / best.frequency
    memory = Check(
        "The aquifer remembers a visit",
        visits.memory_days >= interval / 10,
        f"A disturbance of the heads fades in {visits.memory_days:,.3g} days, and visits are "
        f"{interval:.3g} days apart. Below a tenth of that, a reading says little about the "
        "time between visits: check the storativity, use loggers, or judge after-visit.",
    )
    first_order = Check(
        "First-order errors hold",
        settings.log_variance <= 2,
        f"The variance of ln T is {settings.log_variance:g}; above 2, heads no longer respond "
        "to it in proportion and the errors are rough.",
    )
    return [memory, first_order] if settings.follows_paper else [first_order]
