"""Where the kept wells went: how the groups share them, and why two can be at one place."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats
from ..design.groups import Group
from ..design.losses import Loss
from ..design.reasons import share_a_place
from ..jobs.reduce import Reduction
from ..phrases import counted, name_some
from ..presentation.page import Report
from ..presentation.wording import percent
from ..progress import Progress
from .units import map_unit
from .well_names import DisplayNames


def share_sentence(result: Reduction) -> str:
    """For the first page; "" without groups."""
    groups = result.study.groups
    if len(groups) < 2:
        return ""
    opening = f"The {len(groups)} groups of wells are mapped apart"
    if result.is_given or result.kept.all():
        return f"{opening}."
    shares = _kept_shares(result)
    least, most = int(shares.argmin()), int(shares.argmax())
    spread = f"each keeps {percent(shares[least])}"
    if percent(shares[least]) != percent(shares[most]):
        spread = (
            f"{groups[least].name} keeps {percent(shares[least])} and {groups[most].name} "
            f"{percent(shares[most])}"
        )
    bounds = "not by quota" if result.study.strata is None else "within the strata's bounds"
    return f"{opening}, and wells are kept where they help most, {bounds}: {spread}."


def add_shares(report: Report, result: Reduction) -> None:
    study, groups = result.study, result.study.groups
    if len(groups) < 2 or result.kept.all():
        return
    report.heading("Each group's share")
    report.paragraph(_how_shared(result))
    columns: dict[str, list[object]] = {
        "Group": [group.name for group in groups],
        "Wells": [len(group.members) for group in groups],
        "Kept": [int(result.kept[group.members].sum()) for group in groups],
        "Kept, of its wells": list(map(percent, _kept_shares(result))),
        "Its weight (share of the area)": [percent(group.share) for group in groups],
    }
    surfaces = [loss.surface for loss in result.losses]
    if len(study.variables) == 1 and {each.model.transform for each in surfaces} == {"none"}:
        errors = {loss.surface.group.name: math.sqrt(loss.variance) for loss in result.losses}
        title = f"Standard error after the cut ({map_unit(surfaces[0])})"
        columns[title] = [errors.get(group.name) for group in groups]
    columns["Rise of the standard error"] = [_largest_rise(result, group) for group in groups]
    report.table(list(columns), zip(*columns.values()), (_remark(result, g) for g in groups))


def _how_shared(result: Reduction) -> str:
    study, kind = result.study, result.study.criterion_kind
    if result.is_given:
        return "The network was given, and with it each group's share."
    said = [
        "All groups compete for the one count, and a well is kept wherever it does "
        f"most for the criterion '{kind.name}'."
    ]
    if kind.is_mean_variance:
        said.append(
            "That is the error of the maps, averaged over the area of all groups. So a group keeps "
            "more wells if it covers more ground, or if its values vary more from well to well; "
            "how many it has today counts for little."
        )
    if study.strata is not None:
        return " ".join([*said, "The shares also had to meet the bounds of the strata."])
    return " ".join(
        [
            *said,
            "No group has a quota. To guarantee each a number, protect some of its wells "
            "(MUST_KEEP) or, in 'Reduce network', give the groups as strata too (STRATUM_FIELD, "
            "STRATUM_MINIMUM).",
        ]
    )


def _kept_shares(result: Reduction) -> Floats:
    return np.array([result.kept[group.members].mean() for group in result.study.groups])


def _losses(result: Reduction, group: Group) -> list[Loss]:
    return [loss for loss in result.losses if loss.surface.group.name == group.name]


def _largest_rise(result: Reduction, group: Group) -> str | None:
    rises = [loss.error_rise for loss in _losses(result, group)]
    return percent(max(rises)) if rises else None


def _remark(result: Reduction, group: Group) -> str:
    study = result.study
    if study.criterion_kind.judges_series:
        return ""
    own = [surface for surface in study.scored_surfaces if surface.group.name == group.name]
    if not own:
        return "It could not be mapped, so its wells were not weighed against the others."
    noisy = [surface.variable.name for surface in own if surface.is_noise]
    if not noisy:
        return (
            "Its wells out of line were left out of its variogram. If they are real, it needs more "
            "wells."
        ) * any(surface.is_fitted_without_outliers for surface in own)
    return (
        f"Its {name_some(noisy)} cannot be told from noise (a pure nugget), so that says "
        "little about which of its wells to keep."
    )


def shared_place_sentences(result: Reduction, names: DisplayNames, progress: Progress) -> str:
    """Why a second well at a place was kept; "" if none was, or if the user would have it so."""
    study = result.study
    wells = np.flatnonzero(share_a_place(study, result.kept, progress) & ~study.protected)
    if not len(wells) or result.is_given or result.kept.all():
        return ""
    said = f"At the same place as another kept well: {counted(len(wells), 'kept well')}"
    said += f" ({name_some(names.labels[wells], 4)})."
    if study.criterion_kind.judges_series or study.judges_plume:
        return f"{said} They were judged by their own readings, and not by their place alone."
    return (
        f"{said} The variogram takes part of each reading for noise (its nugget). A second reading "
        "averages that out, and where one place informs much ground, this can help the map more "
        "than another well in a crowd. That holds only if they are separate wells in the same "
        "water. If they are one well listed twice, remove a row; if they tap different depths, "
        "give the screens. MIN_SPACING in 'Reduce network' keeps one well at each place."
    )
