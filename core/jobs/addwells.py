"""Where new wells help most, and which old ones can make way for them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from .. import declare
from ..arrays import Columns, Floats, Ints, Mask
from ..checks import Check
from ..criteria.base import Criterion
from ..criteria.kriged import MapVariance, Network
from ..criteria.limits import Quotas, Spacing
from ..criteria.sums import WeightedSum
from ..design.accuracy import MAP
from ..design.gain import variance_reductions
from ..design.memory import check_memory
from ..design.optimise import check_keep_count, smallest_count
from ..design.predictions import predict_wells
from ..design.reasons import give_reasons
from ..design.settings import DesignSettings, declare_min_spacing
from ..design.stand_ins import stand_ins
from ..design.study import Study, prepare_study
from ..errors import InputError
from ..geostat.kriging import with_nugget_floor
from ..geostat.map_error import EXACT
from ..geostat.validation import model_checks
from ..network.settings import declare_value_field, declare_wells
from ..network.wells import NO_LOCATION, Wells
from ..parameters import Settings
from ..phrases import counted
from ..progress import Progress
from ..search.ranking import rank_wells
from ..search.settings import declare_search
from ..search.solve import NoSolution, Solution, solve
from ..search.walk import Problem
from ..space.cells import Cells, lay_cells
from ..space.grid import declare_cell_size
from ..space.projection import Projection
from ..space.shapes import Shapes, well_points
from ..space.targets import points_in

_USUAL_CANDIDATES = 1_200
_MAP_CELLS = 6_000


@dataclass(frozen=True)
class AdditionSettings(Settings):
    """Without `candidates`, new wells may stand on a lattice over the area."""

    first_view = (
        "wells",
        "value_field",
        "add_count",
        "drop_count",
        "area",
        "candidates",
        "min_spacing",
    )

    wells: Wells = declare_wells()
    add_count: int = declare.whole_number(
        "Wells to add", "They are placed together.", least=1, required=True
    )
    drop_count: int = declare.whole_number(
        "Wells to drop", "The present wells that are least missed, given the new ones.", 0, least=0
    )
    design: DesignSettings = declare.part(
        DesignSettings,
        only=(
            "value_field",
            "must_keep",
            "variogram",
            "search",
            "error_field",
            "targets",
            "min_spacing",
        ),
        value_field=declare_value_field(),
        search=declare_search(),
        min_spacing=declare_min_spacing("No new well stands closer to another well, new or kept."),
    )
    candidates: Shapes | None = declare.shapes(
        "Candidate places",
        "Points where a well could be drilled. Without them: anywhere in the area.",
        "point",
    )
    candidate_spacing: float | None = declare.number(
        "Spacing of the places tried (m)",
        "Without candidate points, places lie on a lattice. Left empty, it has about 1,200.",
        above=0,
    )
    cell_size: float | None = declare_cell_size(
        f"Of the map of variance reduction. Left empty, it has up to {_MAP_CELLS:,} cells."
    )


@dataclass(frozen=True)
class Addition:
    """The new wells come most useful first; `variances` is the mean variance as each is added.

    `candidate_rows` are their rows in the candidate layer. `kept` marks the old wells that stay.
    """

    study: Study
    solution: Solution
    network: Network
    new_xy: Floats
    candidate_rows: Ints
    kept: Mask
    variances: Floats
    mean_variance_full: float
    old_columns: Columns
    checks: list[Check]

    @property
    def mean_variance(self) -> float:
        return float(self.variances[-1])

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "mean_variance": self.mean_variance,
            "mean_variance_full": self.mean_variance_full,
            "variogram": self.network.model.text,
        }

    def new_columns(self, projection: Projection) -> Columns:
        """The coordinates are fields too, since a CSV or spreadsheet output has no geometry."""
        wells, (x, y) = self.study.wells, projection.from_metres(self.new_xy).T
        distance, nearest = cKDTree(wells.xy[self.kept]).query(self.new_xy)
        with np.errstate(invalid="ignore"):
            gains = 100 * -np.diff(self.variances) / self.mean_variance_full
        return {
            "new_rank": np.arange(1, len(self.new_xy) + 1),
            "new_x": x,
            "new_y": y,
            "gain_pct": gains,
            "mean_var": self.variances[1:],
            "nearest": wells.ids[self.kept][nearest],
            "nearest_m": distance,
        }


def add_wells(settings: AdditionSettings, progress: Progress) -> Addition:
    wells = settings.wells
    old, staying = len(wells), len(wells) - settings.drop_count
    if staying < 1:
        raise InputError(
            f"{counted(settings.drop_count, 'well')} cannot be dropped from {old:,}.",
            "Drop fewer, so that some present wells stay.",
        )
    design = replace(settings.design, criterion=MAP.name)
    check_keep_count(wells, design, staying)
    study = prepare_study(wells, design, progress.part(0, 0.2), may_use_tiles=False)
    if settings.drop_count and staying < smallest_count(study):
        raise InputError(
            f"Dropping {settings.drop_count:,} would leave {counted(staying, 'well')}, and "
            f"{smallest_count(study):,} are protected or needed for kriging.",
            f"Drop at most {max(old - smallest_count(study), 0):,}.",
        )
    (surface,) = study.surfaces
    if study.mean_variance(study.everything, progress.quiet()) <= EXACT * surface.model.sill:
        raise InputError(
            "No new well could help: every target lies on a present well, and there is no nugget.",
            "Give an area, or targets between the wells.",
        )
    candidates, rows = _candidates(study, settings, progress)
    check_memory([old + len(candidates)], "Give fewer candidates, or space the places more widely.")
    xy = np.vstack([wells.xy, candidates])
    errors = np.append(surface.network.error_variance, np.full(len(rows), new_error(study)))
    network = Network(xy, with_nugget_floor(surface.model, xy, errors, progress), errors)
    criterion = MapVariance(network, surface.targets)
    criterion.whole_network(progress.part(0.2, 0.4, "Searching for the best places"))

    is_old = np.arange(len(xy)) < old
    solution = _search(criterion, study, xy, settings, progress.part(0.4, 0.85))
    chosen, kept = solution.kept, solution.kept[:old]
    ranks = rank_wells(Problem(criterion, chosen & is_old), chosen, progress.part(0.85, 0.9))
    new = np.argsort(ranks)[staying : staying + settings.add_count]
    weighing, variances = progress.part(0.9, 1), []
    for count in range(settings.add_count + 1):
        weighing.advance(count / settings.add_count)
        variances.append(criterion.evaluate(ranks <= staying + count, weighing.quiet()))
    full = criterion.evaluate(is_old, weighing.quiet())
    return Addition(
        study,
        solution,
        network,
        xy[new],
        rows[new - old],
        kept,
        np.array(variances),
        full,
        _old_columns(study, kept, progress),
        _checks(study, variances[-1], full, progress.quiet()),
    )


def new_error(study: Study) -> float:
    """A new well is taken to be measured as well as a typical old one."""
    return float(np.median(study.surfaces[0].network.error_variance))


def gain_map(
    result: Addition, projection: Projection, cell_size: float | None, progress: Progress
) -> tuple[Cells, Floats]:
    """For each cell, the percentage by which one well there lowers today's mean variance."""
    (surface,) = result.study.surfaces
    cells = lay_cells(surface.targets.outline, projection, cell_size, _MAP_CELLS, progress.quiet())
    if len(cells.xy) > 40 * _MAP_CELLS:
        raise InputError(
            f"The map of variance reduction would have {len(cells.xy):,} cells, and the limit is "
            f"{40 * _MAP_CELLS:,}.",
            "Use a larger cell size.",
        )
    today = replace(surface.network, model=result.network.model)
    gains = variance_reductions(today, surface.targets, cells.xy, new_error(result.study), progress)
    return cells, 100 * gains / result.mean_variance_full


def _candidates(
    study: Study, settings: AdditionSettings, progress: Progress
) -> tuple[Floats, Ints]:
    if settings.candidates is None:
        about = max(_USUAL_CANDIDATES, 5 * settings.add_count)
        xy = points_in(study.surfaces[0].targets.outline, about, settings.candidate_spacing)
    else:
        xy = well_points(settings.candidates.geometries, settings.candidates.table, progress)
    rows = np.flatnonzero(np.isfinite(xy).all(axis=1))
    distance = study.settings.min_spacing
    staying = study.wells.xy[study.protected] if settings.drop_count else study.wells.xy
    if distance and len(staying) and len(rows):
        is_clear = cKDTree(staying).query(xy[rows])[0] >= distance * (1 - 1e-9)
        if settings.candidates is not None and not is_clear.all():
            progress.notice(
                f"Ruled out for standing within {distance:g} m of a well that stays: "
                f"{counted(int((~is_clear).sum()), 'candidate')}."
            )
        rows = rows[is_clear]
    if len(rows) < settings.add_count:
        raise InputError(
            f"There is room for {counted(len(rows), 'candidate')}, and the number to add is "
            f"{settings.add_count:,}.",
            f"Add fewer, or give more candidates{' or a smaller spacing' if distance else ''}.",
        )
    return xy[rows], rows


def _search(
    criterion: MapVariance, study: Study, xy: Floats, settings: AdditionSettings, progress: Progress
) -> Solution:
    old, distance = len(study.wells), study.settings.min_spacing
    is_old = np.arange(len(xy)) < old
    counts = np.array([settings.add_count, old - settings.drop_count])
    protected = is_old.copy()
    constraints: list[tuple[float, Criterion]] = []
    if settings.drop_count:
        protected[:old] = study.protected
        constraints.append((1.0, Quotas(is_old.astype(int), counts, counts)))
    if distance:
        constraints.append((1.0, Spacing(xy, distance, exempt=is_old)))
    problem = Problem(criterion, protected, WeightedSum(constraints) if constraints else None)
    try:
        return solve(problem, int(counts.sum()), study.settings.search, progress, start=is_old)
    except NoSolution:
        raise InputError(
            f"No way was found to add {counted(settings.add_count, 'well')} at least "
            f"{distance or 0:g} m from every other well, new or kept.",
            "Add fewer wells, or use a smaller minimum spacing.",
        ) from None


def _old_columns(study: Study, kept: Mask, progress: Progress) -> Columns:
    wells, substitutes = (
        study.wells,
        stand_ins(study.surfaces, kept, study.stand_in_rules, progress),
    )
    predicted = predict_wells(study.surfaces, kept, progress)
    reasons = give_reasons(study, kept, substitutes, {study.variables[0].name: predicted}, progress)
    return {
        "keep": wells.per_row(kept.astype(int), 0),
        "reason": wells.per_row(reasons, NO_LOCATION),
        "stand_in": wells.per_row(wells.ids_at(substitutes)),
        "pred": wells.per_row(predicted.estimate),
        "pred_sd": wells.per_row(predicted.sd),
    }


def _checks(study: Study, variance: float, before: float, progress: Progress) -> list[Check]:
    (surface,) = study.surfaces
    finding = f"The mean kriging variance goes from {before:.4g} to {variance:.4g}."
    wells = surface.network.xy, surface.values, study.wells.ids, surface.error_sd
    return [
        Check("The map becomes more precise", variance < before, finding),
        *model_checks(surface.model, *wells, progress),
    ]
