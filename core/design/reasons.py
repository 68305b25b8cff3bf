"""Why each well is kept or dropped, in plain words."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from .study import Study


def give_reasons(study: Study, kept: Mask, stand_ins: Ints) -> np.ndarray:
    xy, ids = study.wells.xy, study.wells.ids
    by_series = study.settings.criterion == "hydrographs"
    gaps = _gaps_between_kept(study, kept)
    reasons = study.protection.copy()
    for well in np.flatnonzero(kept & ~study.protected):
        if by_series:
            reasons[well] = "Kept: its series helps to rebuild the others"
        elif np.isfinite(gaps[well]):
            reasons[well] = f"Kept: the next kept well is {_apart(gaps[well])}"
        else:
            reasons[well] = "Kept: no other kept well could stand in"
    for well in np.flatnonzero(~kept):
        reasons[well] = "Candidate for removal"
        other = stand_ins[well]
        if other >= 0:
            role = "follows its series best" if by_series else "stands in"
            distance = float(np.linalg.norm(xy[well] - xy[other]))
            reasons[well] += f": {ids[other]}, {_apart(distance)}, {role}"
        if study.concerns is not None and study.concerns.flagged[well]:
            reasons[well] += ". Review first: it breaks a standard or is heading for one"
    return reasons


def _gaps_between_kept(study: Study, kept: Mask) -> Floats:
    gaps = np.full(len(kept), np.inf)
    for group in study.groups:
        own = group.members[kept[group.members]]
        if len(own) > 1:
            gaps[own] = cKDTree(study.wells.xy[own]).query(study.wells.xy[own], 2)[0][:, 1]
    return gaps


def _apart(metres: float) -> str:
    if metres < 0.5:
        return "at the same place"
    return f"{metres:.0f} m away" if metres < 999.5 else f"{metres / 1000:,.1f} km away"
