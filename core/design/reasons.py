"""Why each well is kept or dropped, in plain words that name the evidence."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..plume.roles import ROLES, Roles
from ..progress import Progress
from ..quantities import significant, with_unit
from ..series.standards import REVIEW_FIRST
from ..tables.coded import cancellable
from .contrasts import Outlier
from .predictions import Prediction
from .study import Study
from .variables import Variable

_SAME_PLACE = 0.5  # metres
_CLOSE_SHARE = 0.5  # of a standard

Predictions = Mapping[str, Prediction]


def give_reasons(
    study: Study, kept: Mask, stand_ins: Ints, predictions: Predictions, progress: Progress
) -> np.ndarray:
    ids, gaps = study.wells.ids, _gaps_to_kept(study, kept, study.everything, progress)
    progress.check()
    contrasts, why_kept = _contrasts_in_nests(study, kept), study.criterion_kind.why_kept
    reasons, is_untested = study.protection.copy(), _too_short_to_judge(study)
    is_none_dropped = kept.all()
    for well in _each(kept & ~study.protected, progress):
        if is_none_dropped:
            reasons[well] = "Kept: no well is dropped"
        elif is_untested[well]:
            reasons[well] = "Kept: its record is too short to show that others could replace it"
        else:
            why = why_kept or contrasts[well] or _why_kept(study, gaps[well])
            reasons[well] = f"Kept: {'; '.join(filter(None, [_part(study, well), why]))}"
    grounds = _grounds(study, kept, ~kept, predictions, gaps, progress)
    poor = poor_stand_ins(study, stand_ins)
    distances = stand_in_distances(study, stand_ins).tolist()
    for well in _each(~kept, progress):
        verdict = "Dropped" if study.excluded[well] else "Candidate for removal"
        stand_in = "no kept well can stand in"
        if stand_ins[well] >= 0:
            stand_in = f"well {ids[stand_ins[well]]} stands in, {_apart(distances[well])}"
        if well in poor:
            theirs = with_unit(poor[well].values.item(stand_ins[well]), poor[well].unit, 4)
            stand_in += f", but poorly: its {poor[well].name} is {theirs}"
        reasons[well] = f"{verdict}: {grounds[well]}; {stand_in}"
    for outlier in study.contrasts.outliers:
        reasons[outlier.well] += f". {out_of_line(outlier)}"
    if study.concerns is not None:
        reasons[study.concerns.flagged & ~kept] += REVIEW_FIRST
    unread = study.has_no_reading & ~study.protected
    reasons[unread] += ". It has no reading, and was judged by its place"
    return reasons


def removal_grounds(
    study: Study, kept: Mask, wells: Ints, predictions: Predictions, progress: Progress
) -> np.ndarray:
    """An entry for every well: for these dropped `wells`, the reason to give."""
    wanted = np.isin(np.arange(len(kept)), wells)
    gaps = _gaps_to_kept(study, kept, wanted, progress)
    return _grounds(study, kept, wanted, predictions, gaps, progress)


def out_of_line(outlier: Outlier) -> str:
    name, unit = outlier.variable.name, outlier.variable.unit
    return (
        f"Out of line: its {name} is {with_unit(outlier.value, unit, 4)}, among wells near "
        f"{with_unit(outlier.around, unit, 4)}"
    )


def poor_stand_ins(study: Study, stand_ins: Ints) -> dict[int, Variable]:
    """Where series decide, a stand-in need only rise and fall with its well, at any level."""
    return {} if study.criterion_kind.judges_series else study.contrasts.poor_stand_ins(stand_ins)


def share_a_place(study: Study, kept: Mask, progress: Progress) -> Mask:
    """The kept wells at the place of another of their group and screen zone."""
    return _gaps_to_kept(study, kept, kept, progress) < _SAME_PLACE


def stand_in_distances(study: Study, stand_ins: Ints) -> Floats:
    xy = study.wells.xy
    return np.where(stand_ins < 0, np.nan, np.linalg.norm(xy - xy[stand_ins], axis=1))


def _each(wells: Mask, progress: Progress) -> Iterator[int]:
    return cancellable(np.flatnonzero(wells).tolist(), progress)


def _grounds(
    study: Study,
    kept: Mask,
    wanted: Mask,
    predictions: Predictions,
    gaps: Floats,
    progress: Progress,
) -> np.ndarray:
    causes, grounds = _causes(study, kept, gaps), np.full(len(kept), "", dtype=object)
    readings = [] if study.criterion_kind.judges_series else study.variables
    readings = [variable for variable in readings if variable.cutoff is None]
    for well in _each(wanted, progress):
        said = [_evidence(study, well, readings, predictions), causes[well]]
        grounds[well] = "; ".join(filter(None, said)) or "the kept wells are better placed"
    return grounds


def _causes(study: Study, kept: Mask, gaps: Floats) -> np.ndarray:
    """Why each well would be dropped. A later cause outranks an earlier one."""
    has_cost = study.cost is not None and bool(study.cost.terms or study.cost.budgets)
    usual = "others do more for their cost" if has_cost else study.criterion_kind.why_dropped
    causes = np.array([usual] * len(kept), dtype=object)
    causes[_too_short_to_judge(study)] = "short record, so judged mainly by its place"
    causes[gaps < (study.settings.min_spacing or 0)] = "too close to a kept well"
    if study.given_network is not None:
        causes[:] = "it is not in the network that was given"
    causes[gaps < _SAME_PLACE] = "at the place of a kept well"
    contrasts = _contrasts_in_nests(study, kept)
    differs = contrasts != ""
    causes[differs] = contrasts[differs]
    causes[study.excluded] = "it must go, by the user's order"
    causes[study.excluded & differs] += "; " + contrasts[study.excluded & differs]
    return causes


def _why_kept(study: Study, gap: float) -> str:
    if gap < _SAME_PLACE:
        if study.given_network is not None or study.judges_plume:
            return "a further reading at the place of another kept well"
        return (
            "at the place of another kept well, as a second reading there averages out noise. "
            "Make sure that they are separate wells"
        )
    if math.isfinite(gap):
        zone = " in its screen zone" if study.screens else ""
        return f"the next kept well{zone} is {_apart(gap)}"
    return "no other kept well could stand in"


def _evidence(
    study: Study, well: int, readings: Sequence[Variable], predictions: Predictions
) -> str:
    """What a dropped well reads, and what the kept wells would make of it."""
    roles = _telling_roles(study, well)
    read = [variable for variable in readings if math.isfinite(variable.values[well])]
    if roles is not None:
        said, name, unit = _part(study, well), roles.plume.name, roles.plume.unit
    elif read:
        name, unit = read[0].name, read[0].unit
        said = f"{name} is {with_unit(read[0].values.item(well), unit, 4)}"
    else:
        return ""
    estimate = predictions[name].estimate.item(well) if name in predictions else math.nan
    if math.isnan(estimate):
        return said
    if roles is None:
        return f"{said}; the kept wells predict {with_unit(estimate, unit, 4)}"
    only = "only " if estimate < roles.plume.levels[well] / 2 else ""
    which = f" for {name}" if len(study.roles) > 1 else ""
    predicted = with_unit(significant(estimate, 2), unit)
    return f"{said}; the kept wells predict {only}{predicted}{which}"


def _part(study: Study, well: int) -> str:
    """A well's part in the plume that it says most about; "" if there is none."""
    roles = _telling_roles(study, well)
    if roles is None:
        return ""
    opening = {
        "source": "at the source",
        "plume": "in the plume",
        "sentinel": f"a sentinel, clean beside {study.wells.ids[roles.guarded[well]]} in the plume",
        "clean": "clean",
    }[ROLES[roles.codes[well]]]
    said = f"{opening}, with {_reading(roles, well)}"
    nearest = max(_read_roles(study, well), key=lambda each: _share_of_edge(each, well))
    if nearest is not roles and _is_close(nearest, well):
        said += f", but {_reading(nearest, well)}"
    return said


def _reading(roles: Roles, well: int) -> str:
    plume = roles.plume
    said = f"{plume.name} at {with_unit(plume.levels[well], plume.unit)}"
    if plume.is_undetected[well]:
        said = f"{plume.name} below the detection limit"
    if plume.old_years[well]:
        said += f" (last read in {plume.old_years[well]})"
    if plume.latest[well] > plume.edge >= plume.levels[well]:
        return f"{said}, and lately {with_unit(plume.latest[well], plume.unit)}"
    if _is_close(roles, well):
        return f"{said}, or {plume.levels[well] / plume.edge:.0%} of the standard"
    return f"{said}, among the highest" if roles.standing[well] else said


def _is_close(roles: Roles, well: int) -> bool:
    """Whether a well complies only narrowly."""
    is_measured = bool(roles.plume.standard) and not roles.plume.is_undetected[well]
    return is_measured and _CLOSE_SHARE <= _share_of_edge(roles, well) <= 1


def _share_of_edge(roles: Roles, well: int) -> float:
    return roles.plume.current[well] / (roles.plume.edge or np.inf)


def _read_roles(study: Study, well: int) -> list[Roles]:
    return [roles for roles in study.roles if roles.plume.is_read[well]]


def _telling_roles(study: Study, well: int) -> Roles | None:
    """The substance that gives a well its role; of several, the highest against its standard."""
    read = study.roles and _read_roles(study, well)
    if not read:
        return None
    return min(
        read,
        key=lambda roles: (
            roles.codes[well],
            not roles.is_highest[well],
            bool(roles.plume.old_years[well]),
            -_share_of_edge(roles, well),
        ),
    )


def _contrasts_in_nests(study: Study, kept: Mask) -> np.ndarray:
    mates, contrasts = study.nests.unlike_kept_mates(kept), np.full(len(kept), "", dtype=object)
    contrasts[mates >= 0] = [
        f"it differs widely from {mate} in its nest, and probably samples another depth"
        for mate in study.wells.ids[mates[mates >= 0]]
    ]
    return contrasts


def _too_short_to_judge(study: Study) -> Mask:
    """Where series decide, the wells with a short record of every analyte."""
    if not study.criterion_kind.judges_series:
        return ~study.everything
    return np.all([hydrographs.is_short for _, hydrographs in study.series_models], axis=0)


def _gaps_to_kept(study: Study, kept: Mask, wanted: Mask, progress: Progress) -> Floats:
    """From each wanted well, the distance to the nearest other kept one of its group and zone."""
    gaps, xy = np.full(len(kept), np.inf), study.wells.xy
    for members in (group.members for group in study.groups):
        progress.check()
        wells, others = members[wanted[members]], members[kept[members]]
        if not len(wells) or not len(others):
            continue
        if study.screens is not None:
            gaps[wells] = study.screens.gaps_in_zone(xy, wells, others, progress)
            continue
        nearest, second = cKDTree(xy[others], balanced_tree=False).query(xy[wells], 2)[0].T
        gaps[wells] = np.where(kept[wells], second, nearest)
    return gaps


def _apart(metres: float) -> str:
    if metres < _SAME_PLACE:
        return "at the same place"
    return f"{metres:.0f} m away" if metres < 999.5 else f"{metres / 1000:,.1f} km away"
