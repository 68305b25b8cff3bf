"""Separate aquifers: their wells, and the part of the area that each answers for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, counted, name_some
from ..progress import Progress
from ..space.shapes import Shapes
from ..space.targets import Targets, TargetSettings, choose_targets, hull_with_margin, study_area
from ..tables.ids import match_ids, read_ids
from ..wells import Wells
from .settings import DesignSettings

MOST_GROUPS = 200
NO_GROUP = "(no group)"
# A group that misses the area keeps a trace of weight, so that its wells are still ranked.
_TRACE = 1e-6


@dataclass(frozen=True)
class Group:
    """`name` is "" for the one group of an ungrouped network. The shares sum to 1."""

    name: str
    members: Ints
    targets: Targets
    share: float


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


def make_groups(
    wells: Wells, members: dict[str, Ints], settings: DesignSettings, progress: Progress
) -> list[Group]:
    """Each group answers for its own polygons, or else for what lies within its wells' hull."""
    whole = settings.targets
    if not settings.group_field:
        return [Group("", members[""], choose_targets(wells.xy, whole, progress), 1.0)]

    layer = whole.area or whole.points
    owners = _owners(whole.area, settings.area_group_field, list(members), progress)
    targets, is_missed = [], []
    for index, (name, own) in enumerate(members.items()):
        xy, step = wells.xy[own], progress.about(name)
        part = _own_part(whole, xy, None if owners is None else owners == index)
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
            "Check their CRS, and the field that names each polygon's group.",
        )
    totals[missed] = _TRACE * totals[~missed].sum()
    shares = totals / totals.sum()
    return [Group(*entry, *rest) for entry, *rest in zip(members.items(), targets, shares)]


def _owners(area: Shapes | None, field: str, names: list[str], progress: Progress) -> Ints | None:
    if area is None or not field:
        return None
    return match_ids(read_ids(area.table, field), names, area.table.name, progress)


def _own_part(whole: TargetSettings, xy: Floats, owned: np.ndarray | None) -> TargetSettings | None:
    layer = whole.area or whole.points
    if layer is None:
        return whole
    if owned is None:
        hull = hull_with_margin(xy)
        pieces = [shape and shape.intersection(hull) for shape in layer.geometries]
    else:
        pieces = [shape if is_own else None for shape, is_own in zip(layer.geometries, owned)]
    if not any(piece and (piece.area or whole.area is None) for piece in pieces):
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
