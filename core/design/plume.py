"""The `plume` criterion: keep the source, the body and the edge of a contaminant plume."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..criteria.base import Criterion
from ..criteria.kriged import MapVariance, Network
from ..criteria.map_change import MapChange, single_losses
from ..criteria.sums import DroppedSum, Part, sum_of_parts
from ..plume.evidence import PlumeReadings
from ..plume.roles import role_names
from ..progress import Progress
from ..search.tiles.solve import single_removals
from ..search.tiles.sweep import Placement
from ..space.shapes import contains
from ..space.targets import Targets
from .criterion_kind import CriterionKind

if TYPE_CHECKING:
    from .study import Study
    from .surfaces import Surface

# Each part is scaled by the sum of what single wells' removals would cost it.
LOG_MAP_WEIGHT = 2.5
CONCENTRATION_MAP_WEIGHT = 0.5
VARIANCE_WEIGHT = 2.0
SENTINEL_WEIGHT = 1.2
_ALL_WEIGHTS = LOG_MAP_WEIGHT + CONCENTRATION_MAP_WEIGHT + VARIANCE_WEIGHT
# The wells' own places are targets too, as a hot spot can be smaller than the lattice's cells.
_SHARE_AT_WELLS = 0.2
# This share of the targets' weight is dealt out in proportion to concentration.
_SHARE_BY_CONCENTRATION = 0.2


def _build(study: Study, progress: Progress) -> Criterion:
    """A variable that is no plume counts by its variance alone, and as much as one that is."""
    variables = [v for v in study.variables if any(s.variable is v for s in study.surfaces)]
    parts = []
    for index, variable in enumerate(variables):
        step = progress.part(index / len(variables), (index + 1) / len(variables))
        surfaces = [surface for surface in study.surfaces if surface.variable is variable]
        if variable.plume is None:
            own = _variance_parts(surfaces, _ALL_WEIGHTS, step)
        else:
            own = _plume_parts(variable.plume, surfaces, step)
        share = variable.weight / sum(each.weight for each in variables)
        parts += [replace(part, weight=share * part.weight) for part in own]
    sentinels = _sentinel_costs(study)
    if sentinels.any():
        parts.append(Part(SENTINEL_WEIGHT, DroppedSum(sentinels), np.arange(len(sentinels))))
    return sum_of_parts(len(study.wells), parts)


def _plume_parts(
    plume: PlumeReadings, surfaces: Sequence[Surface], progress: Progress
) -> list[Part]:
    """Only wells with a reading can hold a map in place. Others count in the variance alone."""
    read = [surface for surface in surfaces if len(surface.sample) > 1]
    is_complete = all(len(surface.sample) == len(surface.members) for surface in surfaces)
    # Each campaign counts alike, however the plume has faded.
    sizes = np.sqrt(np.nanmean(plume.filled**2, axis=0))
    maps = []
    for surface in read:
        wells = surface.members[surface.sample.wells]
        values = plume.filled[wells]
        network = surface.network
        if not is_complete:
            model = replace(surface.model, trend="none")
            network = Network(
                surface.sample.xy, model, surface.sample.error_variance, network.is_tiled
            )
        targets = _weighted_targets(surface, network, np.log(values), progress.quiet())
        maps.append((MapVariance(network, targets), np.log(values), values / sizes, wells))

    shares = [surface.group.share for surface in read]
    scales = np.zeros(3)
    for index, (share, (variance, logs, concentrations, _)) in enumerate(zip(shares, maps)):
        step = progress.part(index / len(maps), (index + 1) / len(maps))
        losses = [_single_losses(variance, own, step) for own in (logs, concentrations, None)]
        scales += share * np.array(losses)
    weights = [LOG_MAP_WEIGHT, CONCENTRATION_MAP_WEIGHT, VARIANCE_WEIGHT * is_complete]
    for_logs, for_concentrations, for_variance = weights / np.where(scales > 1e-18, scales, np.inf)

    parts = [] if is_complete else _variance_parts(surfaces, VARIANCE_WEIGHT, progress.quiet())
    for share, (variance, logs, concentrations, wells) in zip(shares, maps):
        columns = np.hstack([for_logs**0.5 * logs, for_concentrations**0.5 * concentrations])
        parts.append(Part(share, MapChange(variance, columns, for_variance), wells))
    return parts


def _variance_parts(surfaces: Sequence[Surface], weight: float, progress: Progress) -> list[Part]:
    scale = sum(
        surface.group.share * _single_losses(surface.variance, None, progress.quiet())
        for surface in surfaces
    )
    return [
        Part(
            weight * surface.group.share / (scale or 1.0),
            MapChange(surface.variance, np.zeros((len(surface.members), 1)), 1.0),
            surface.members,
        )
        for surface in surfaces
    ]


def _single_losses(variance: MapVariance, values: Floats | None, progress: Progress) -> float:
    if not variance.network.is_tiled:
        return single_losses(variance.whole_network(progress), values)
    criterion = variance if values is None else MapChange(variance, values, 0.0)
    placement = Placement(variance.network.xy[:, :2], [np.arange(variance.size)])
    changes = single_removals(criterion, placement, progress.quiet())
    return float(changes[np.isfinite(changes)].sum())


def _weighted_targets(
    surface: Surface, network: Network, logs: Floats, progress: Progress
) -> Targets:
    """The surface's targets and the wells among them, with more weight inside the plume."""
    targets = surface.targets
    xy, weights = targets.xy, targets.weights
    wells = network.xy[contains(targets.outline, network.xy[:, :2])]
    if len(wells):
        at_wells = weights[cKDTree(xy).query(wells)[1]]
        xy = np.vstack([xy, wells])
        weights = np.append(
            (1 - _SHARE_AT_WELLS) * weights, _SHARE_AT_WELLS * at_wells / at_wells.sum()
        )
    mapped, _ = network.whole_kriging(progress).predict(logs, xy, progress)
    concentrations = np.exp(np.minimum(mapped, logs.max()) - logs.max())
    relative = np.mean(concentrations / (weights @ concentrations), axis=1)
    weights = weights * (1 - _SHARE_BY_CONCENTRATION + _SHARE_BY_CONCENTRATION * relative)
    return replace(targets, xy=xy, weights=weights)


def _sentinel_costs(study: Study) -> Floats:
    """What each well's loss costs the edges, where dropping every sentinel costs 1.

    Half lies on each plume's own sentinels, and half on those that are clean of every plume.
    """
    weights = {v.name: v.weight for v in study.variables if v.plume is not None}
    costs = np.zeros(len(study.wells))
    for roles in study.roles:
        if roles.is_sentinel.any():
            weight = weights.get(roles.plume.name, 0.0)
            costs += weight * roles.is_sentinel / roles.is_sentinel.sum()
    outermost = (role_names(study.roles) == "sentinel") & (costs > 0)
    if outermost.any():
        costs = (costs + costs.sum() * outermost / outermost.sum()) / 2
    return costs / sum(variable.weight for variable in study.variables)


PLUME = CriterionKind(
    "plume",
    "Change of the plume's maps",
    "keep the source, the body and the edge of a contaminant plume.",
    _build,
    unit="relative",
    reads_values=True,
    works_in_tiles=True,
    is_plume=lambda has_upper_standard: True,
    annealing_share=0.4,
)
AUTO = replace(
    PLUME,
    name="auto",
    help="'plume' for a variable with an upper standard, and otherwise 'map'.",
    is_plume=lambda has_upper_standard: has_upper_standard,
    settles_on=lambda has_plume: "plume" if has_plume else "map",
)
