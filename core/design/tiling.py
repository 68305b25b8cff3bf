"""Whether a redesign works in tiles, and what its user is told of that."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..errors import InputError
from ..geostat.kriging import check_size
from ..geostat.local_kriging import MOST_TOGETHER_ON_AVERAGE
from ..geostat.model import Model
from ..progress import Progress
from .criterion_table import CRITERIA
from .groups import Group
from .memory import check_memory
from .settings import DesignSettings

MOST_SEARCHED_TOGETHER = MOST_TOGETHER_ON_AVERAGE
MOST_WELLS_IN_ALL_MAPS = 2_000_000
# Ground is empty this many times farther from a well than evenly spread wells stand apart.
_EMPTY_SPACINGS, _MOST_EMPTY_SHARE = 3, 0.4
_TARGETS_SAMPLED = 20_000


def uses_tiles(settings: DesignSettings, well_count: int) -> bool:
    return well_count > MOST_SEARCHED_TOGETHER and not _obstacle(settings)


def check_capacity(sizes: Sequence[int], settings: DesignSettings, is_tiled: bool) -> None:
    """Refuse at once maps with these numbers of wells, if they would not fit in memory."""
    if is_tiled:
        check_size(max(sizes))
        if sum(sizes) > MOST_WELLS_IN_ALL_MAPS:
            raise InputError(
                f"The {len(sizes):,} maps have {sum(sizes):,} wells between them, and the limit "
                f"is {MOST_WELLS_IN_ALL_MAPS:,}.",
                "Use fewer analytes or classes, or work on one aquifer or region at a time.",
            )
    elif obstacle := _obstacle(settings):
        check_memory(
            sizes,
            f"Larger networks are searched in tiles, but not with {obstacle}. Do without that, "
            "split the network into aquifers or regions with a group field, or use fewer analytes.",
        )
    else:
        check_memory(sizes)


def notice_tiles(well_count: int, progress: Progress) -> None:
    progress.notice(f"With {well_count:,} wells, the network is searched and ranked in tiles.")


def warn_of_empty_ground(groups: Sequence[Group], xy: Floats, progress: Progress) -> None:
    """For the wells' hull, which over a whole region can be mostly land that nobody monitors."""
    share = 0.0
    for group in groups:
        targets = group.targets
        reach = _EMPTY_SPACINGS * math.sqrt(targets.outline.area / len(group.members))
        sampled = targets.plan_xy[:: len(targets.plan_xy) // _TARGETS_SAMPLED + 1]
        share += group.share * np.mean(cKDTree(xy[group.members]).query(sampled)[0] > reach)
    if share > _MOST_EMPTY_SHARE:
        progress.notice(
            f"No area was given, and {share:.0%} of the wells' hull lies far from any well. The "
            "stated loss is mostly of that ground, and among the wells it is larger. Give the "
            "aquifers as the area of interest (AREA).",
            leads=True,
        )


def notice_smooth(models: Sequence[Model], progress: Progress) -> None:
    if any(structure.is_smooth for model in models for structure in model.structures):
        progress.notice(
            "Under so smooth a variogram, near wells screen far ones poorly. Each tile was given a "
            "wider halo, but a search of all wells at once might find a slightly better network."
        )


def _obstacle(settings: DesignSettings) -> str:
    """What ties far wells to each other, so that no tile can be searched by itself."""
    cost = settings.cost
    obstacles = {
        f"the criterion '{settings.criterion}'": not CRITERIA[settings.criterion].works_in_tiles,
        "a budget": cost.has_budget,
        "a weight for travel or measuring time": any(cost.weights),
        "a weight for dissimilar series": settings.dissimilarity_weight,
        "the classic annealing schedule": settings.search.annealing == "classic",
    }
    return next((name for name, holds in obstacles.items() if holds), "")
