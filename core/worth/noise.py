"""The error of each reading at the layer's wells."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..network.wells import Wells
from ..pest.control import Observation
from ..phrases import counted, name_some
from ..progress import Progress
from .settings import DataWorthSettings


def reading_errors(
    wells: Wells,
    owned: list[list[str]],
    observations: Mapping[str, Observation],
    settings: DataWorthSettings,
    progress: Progress,
) -> list[Floats]:
    """For each well's observations: its field, else the setting, else the control file."""
    names = np.array([name for own in owned for name in own], dtype=object)
    counts = [len(own) for own in owned]
    stated = np.array([observations[n].sd if n in observations else np.nan for n in names])
    given = np.repeat(_given_errors(wells, settings, progress), counts)
    replaced = np.abs(given - stated) > 1e-3 * given
    if replaced.any():
        progress.notice(
            "The given measurement error replaces the control file's for "
            f"{counted(int(replaced.sum()), 'observation')} of the wells "
            f"({name_some(names[replaced], 3)})."
        )
    errors = np.where(np.isnan(given), stated, given)
    if (unknown := np.isnan(errors)).any():
        others = stated[np.isfinite(stated)].tolist()
        others = others or [each.sd for each in observations.values() if each.is_made]
        # Unequal weights may be of heads and flows, so that no one of them can be borrowed.
        if not others or max(others) > 1.001 * min(others):
            raise InputError(
                f"No measurement error is known for {counted(int(unknown.sum()), 'observation')} "
                f"without a weight ({name_some(names[unknown], 3)}).",
                "Give the measurement error (MEASUREMENT_SD), in the unit of those observations.",
            )
        errors[unknown] = others[0]
        progress.notice(
            f"No measurement error is given, so observations without a weight get {others[0]:g}, "
            "like the weighted ones."
        )
    return np.split(errors, np.cumsum(counts)[:-1])


def _given_errors(wells: Wells, settings: DataWorthSettings, progress: Progress) -> Floats:
    usual = np.full(len(wells), settings.measurement_sd or np.nan)
    if not settings.error_field:
        return usual
    own = wells.numbers(settings.error_field, progress)
    if (own <= 0).any():
        raise InputError(
            f"The measurement error in '{settings.error_field}' is not above zero at "
            f"{name_some(wells.ids[own <= 0])}.",
            "Give a standard deviation above zero, or leave the cell empty.",
        )
    return np.where(np.isnan(own), usual, own)
