"""Separate aquifers: their wells, and the part of the area that each one must map."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..geostat.choice import FEWEST_WELLS
from ..network.screens import Screens, kriging_places
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..space.shapes import Shapes
from ..space.targets import (
    Targets,
    TargetSettings,
    choose_targets,
    hull_with_margin,
    row_weights,
    study_area,
)
from ..tables.ids import match_ids, read_ids
from .settings import DesignSettings

MOST_GROUPS = 200
NO_GROUP = "(no group)"
# A group that misses the area keeps a tiny weight, so that its wells are still ranked.
_TRACE = 1e-6
# A well is a stray if it is this many times farther from the middle than 90% of the wells.
_STRAY = 10
_AQUIFER_WORDS = re.compile(
    r"aquif|acu[ií]f|zone|hsu|formation|horizon|layer|network|leiter|stockwerk|pakket|nappe", re.I
)
_BASIN_WORDS = re.compile("aquif|acu[ií]f|basin", re.I)
_MOST_AQUIFERS = 8
_GIVE_GROUP = "give it as the group (GROUP_FIELD)"
# Districts meet only along their borders. Aquifers lie one over another, so their wells mingle.
_LEAST_MINGLED = 0.25


@dataclass(frozen=True)
class Group:
    """`name` is "" for the one group of an ungrouped network. The shares sum to 1."""

    name: str
    members: Ints
    targets: Targets
    share: float
    is_tiled: bool = False


def group_members(wells: Wells, field: str, progress: Progress) -> dict[str, Ints]:
    if not field:
        return {"": np.arange(len(wells))}
    labels = wells.labels(field)
    blank = labels == ""
    if blank.any():
        progress.notice(
            f"'{field}' is empty for {counted(int(blank.sum()), 'well')} "
            f"({name_some(wells.ids[blank])}); they form a group of their own."
        )
    names, group = np.unique(np.where(blank, NO_GROUP, labels), return_inverse=True)
    if len(names) > MOST_GROUPS:
        raise InputError(
            f"'{field}' makes {len(names):,} groups, and the limit is {MOST_GROUPS}.",
            "Choose a field that names the aquifer or the site.",
        )
    return {name: np.flatnonzero(group == index) for index, name in enumerate(names)}


def ungrouped_advice(wells: Wells, remedy: str = _GIVE_GROUP) -> str:
    """Point to a field that seems to tell aquifers apart; "" if there is none."""
    field = aquifer_field(wells)
    if not field:
        return ""
    names = name_some(sorted(set(wells.labels(field)) - {""}))
    return (
        f"The field '{field}' ({names}) seems to tell aquifers apart, and all wells are mapped "
        f"as one. If it does, {remedy}."
    )


def aquifer_field(wells: Wells) -> str:
    for field in filter(_AQUIFER_WORDS.search, wells.table.columns):
        labels = wells.labels(field)
        xy, labels = wells.xy[labels != ""], labels[labels != ""]
        names = np.unique(labels)
        if 1 < len(names) <= min(_MOST_AQUIFERS, len(labels) / 3):
            pairs = cKDTree(xy).query(xy, 2)[1]
            differs = labels[pairs[:, 0]] != labels[pairs[:, 1]]
            if any(_mingle(differs[labels == name]) for name in names):
                return field
    return ""


def notice_ungrouped(wells: Wells, progress: Progress, remedy: str = _GIVE_GROUP) -> None:
    """For a run on a plume that has neither groups nor screens."""
    advice = ungrouped_advice(wells, remedy)
    if advice:
        progress.notice(advice)


def basin_field(wells: Wells) -> str:
    """A field that names aquifers, even if they only lie side by side; "" if there is none."""
    fields = filter(_BASIN_WORDS.search, wells.table.columns)
    names = {field: set(wells.labels(field)) - {""} for field in fields}
    most = min(MOST_GROUPS, len(wells) / FEWEST_WELLS)
    fitting = [field for field in names if 1 < len(names[field]) <= most]
    # Names read better in a report than numbers do.
    return min(fitting, key=lambda field: all(map(str.isdecimal, names[field])), default="")


def _mingle(is_nearest_of_another: Mask) -> bool:
    return is_nearest_of_another.sum() > max(2, _LEAST_MINGLED * len(is_nearest_of_another))


def make_groups(
    wells: Wells,
    members: dict[str, Ints],
    settings: DesignSettings,
    progress: Progress,
    screens: Screens | None = None,
) -> list[Group]:
    """Each group's targets lie in its own polygons, or else within its wells' hull."""
    whole = settings.targets
    layer = whole.area or whole.points
    if layer is None:
        for name, own in members.items():
            _notice_strays(wells.xy[own], wells.ids[own], progress.about(name))
    if not settings.group_field:
        places = kriging_places(wells, screens)
        return [Group("", members[""], choose_targets(places, whole, progress), 1.0)]

    has_weight = (np.empty(0) if layer is None else row_weights(layer, whole, progress)) > 0
    owners = _owners(whole.area, settings.area_group_field, list(members), progress)
    targets, is_missed = [], []
    for index, (name, own) in enumerate(members.items()):
        xy, step = kriging_places(wells, screens, own), progress.about(name)
        if screens is not None and xy.shape[1] == 2:
            step.notice("No screen of this group is known, so it is kriged in plan.")
        part = _own_part(whole, xy, has_weight, None if owners is None else owners == index)
        is_missed.append(layer is not None and part is None)
        try:
            targets.append(choose_targets(xy, part or TargetSettings(), step.quiet()))
        except InputError as error:
            raise error.about(name) from None
    _check_missed(wells, whole, [name for name, miss in zip(members, is_missed) if miss], progress)
    totals = np.array([own.total for own in targets])
    missed = np.array(is_missed)
    if missed.all():
        raise InputError(
            "No group has any of the area or the targets.",
            "Check their CRS and weights, and the field that names each polygon's group.",
        )
    totals[missed] = _TRACE * totals[~missed].sum()
    shares = totals / totals.sum()
    return [
        Group(*entry, own, share) for entry, own, share in zip(members.items(), targets, shares)
    ]


def _notice_strays(xy: Floats, ids: np.ndarray, progress: Progress) -> None:
    """One wrong coordinate would make empty ground of nearly all the wells' hull."""
    distances = np.linalg.norm(xy - np.median(xy, axis=0), axis=1)
    usual = np.sort(distances)[9 * (len(xy) - 1) // 10]
    strays = ids[distances > _STRAY * usual]
    if usual > 1 and len(strays):
        progress.notice(
            f"Far from all the rest: {counted(len(strays), 'well')} ({name_some(strays)}). Most "
            "of the area judged is the ground between; check the coordinates, or give an area."
        )


def _owners(area: Shapes | None, field: str, names: list[str], progress: Progress) -> Ints | None:
    if area is None or not field:
        return None
    return match_ids(read_ids(area.table, field), names, area.table.name, progress)


def _own_part(
    whole: TargetSettings, xy: Floats, has_weight: Mask, owned: Mask | None
) -> TargetSettings | None:
    layer = whole.area or whole.points
    if layer is None:
        return whole
    if owned is None:
        hull = hull_with_margin(xy)
        pieces = [shape and shape.intersection(hull) for shape in layer.geometries]
    else:
        pieces = [shape if is_own else None for shape, is_own in zip(layer.geometries, owned)]
    if not any(piece and (piece.area or not whole.area) for piece in compress(pieces, has_weight)):
        return None
    part = Shapes([piece or None for piece in pieces], layer.table)
    return replace(whole, points=part) if whole.area is None else replace(whole, area=part)


def _check_missed(
    wells: Wells, whole: TargetSettings, missed: list[str], progress: Progress
) -> None:
    if whole.area is not None:
        study_area(wells.xy, whole.area, progress)
    if missed:
        progress.notice(
            f"No part of the area or the targets belongs to {name_some(missed)}, so as few of "
            "those wells as possible are kept."
        )
