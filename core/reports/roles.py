"""The report's section on plumes: each well's part, and what a campaign's map loses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..design.rehearsal import StatedLoss
from ..design.study import Study
from ..plume.roles import ROLES, Roles, role_names
from ..presentation import palette
from ..presentation.figures import Figure, legend_below, new_map
from ..presentation.page import Report
from ..presentation.thinning import Thinning
from ..presentation.wording import percent
from ..quantities import with_unit
from .surface import dot_size
from .units import amount

_LOOKS = {
    "source": (palette.BLACK, "*", 2.6),
    "plume": (palette.VERMILION, "o", 1.0),
    "sentinel": (palette.GREEN, "^", 1.2),
    "clean": (palette.KEPT, "s", 0.7),
}
_MOST_MAPS = 6


def add_campaign_losses(report: Report, losses: Sequence[StatedLoss], is_given: bool) -> None:
    if not losses:
        return
    report.heading("The loss on one campaign")
    report.table(
        ["Variable", "Tested on", "Map changes by", "As recommended", "Error at dropped wells"],
        (
            [
                loss.name,
                loss.campaign or "the values chosen on",
                None if math.isnan(loss.map_change) else percent(loss.map_change),
                None if math.isnan(loss.own_change) else percent(loss.own_change),
                amount(loss.rmse, loss.variable.unit, loss.variable.name),
            ]
            for loss in losses
        ),
    )
    said = []
    if any(loss.campaign for loss in losses):
        said.append(
            "A named campaign was held back, a network of this size was chosen on the earlier "
            "ones, and that network was tested on it. The one that is recommended has seen that "
            "campaign, which can flatter its own figure."
        )
        said += ["As it was given, the worse of the two scores is stated."] * is_given
    if any(math.isfinite(loss.map_change) for loss in losses):
        said.append(
            "The map's change is the root-mean-square difference between the maps from the kept "
            "wells and from all wells, over the root mean square of the latter. Both are drawn on "
            "triangles, in logarithms, within the wells' outline."
        )
    report.paragraph(" ".join([*said, "The error at the dropped wells is a root mean square."]))


def add_role_table(report: Report, study: Study, kept: Mask) -> None:
    if not study.roles:
        return
    report.heading("Source, plume and sentinels")
    parts = {roles.plume.name: role_names([roles]) for roles in study.roles}
    if len(parts) > 1:
        parts["Over all"] = role_names(study.roles)
    report.table(
        ["Wells kept", *(role.capitalize() for role in ROLES)],
        (
            [name, *(f"{np.sum(kept[own == role])} of {np.sum(own == role)}" for role in ROLES)]
            for name, own in parts.items()
        ),
    )
    report.paragraph(
        "A well is in the plume if its recent median or its last reading is above the standard. "
        "The highest of them are the source. A sentinel is a clean well with a neighbour in the "
        "plume, and is the first to show that the plume grows."
    )


def add_roles(report: Report, study: Study, kept: Mask) -> None:
    """The table, and a map of each plume."""
    add_role_table(report, study, kept)
    maps = [
        (roles, group)
        for roles in study.roles
        for group in study.groups
        if roles.plume.exceeds[group.members].any()
    ]
    for roles, group in maps[:_MOST_MAPS]:
        plume, where = roles.plume, f" in {group.name}" if group.name else ""
        report.figure(
            partial(_role_map, study.wells.xy, roles, group.members, kept),
            f"The plume of {plume.name}{where}, above {with_unit(plume.edge, plume.unit)}, and the "
            "wells around it. Filled marks are kept, and hollow ones are candidates for removal.",
        )


def _role_map(xy: Floats, roles: Roles, members: Ints, kept: Mask) -> Figure:
    """The view is of the plume and its sentinels, which can be a small part of the network."""
    xy, kept, names = xy[members], kept[members], role_names([roles])[members]
    near = xy[(roles.plume.exceeds | roles.is_sentinel)[members]]
    is_shown = ((xy >= near.min(axis=0)) & (xy <= near.max(axis=0))).all(axis=1)
    canvas, axes = new_map(near)
    size = 2 * dot_size(int(is_shown.sum()))
    thinning = Thinning(int(is_shown.sum()))
    thinning.say_on(axes)
    for role, (colour, marker, scale) in _LOOKS.items():
        wells = is_shown & (names == role)
        if wells.any():
            look = {"marker": marker, "edgecolors": colour, "linewidths": min(0.9, size / 4)}
            label = role.capitalize()
            axes.scatter(
                *thinning.of(xy[wells & kept]).T, scale * size, colour, label=label, **look
            )
            # Larger, so that it shows around a kept well of its nest.
            axes.scatter(*thinning.of(xy[wells & ~kept]).T, 2 * scale * size, "none", **look)
    legend_below(axes)
    return canvas
