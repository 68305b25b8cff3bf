"""From a model's files and the layer to the numbers that the choice rests on."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..network.wells import Wells
from ..pest.control import ControlFile, read_control
from ..pest.outputs import ModelOutputs, open_outputs
from ..pest.prior import ParameterPrior
from ..phrases import counted, name_some, shown
from ..progress import Progress
from .matching import match_observations
from .noise import reading_errors
from .settings import MOST_FORECASTS, DataWorthSettings

FEWEST_MEMBERS = 20
_MOST_LISTED = 20
_CALIBRATED_ENSEMBLE = re.compile(r"\.([1-9]\d*)\.obs\.\w+$", re.IGNORECASE)


@dataclass(frozen=True)
class ModelEvidence:
    """`values` has a row for each forecast, then for each well's readings, then for those `made`.

    Readings are divided by their errors. A column is a member of the ensemble, or with a `prior`
    one independent part of it. `wells` are those with an observation; `is_present` marks the
    ones that have a weighted observation.
    """

    wells: Wells
    forecasts: list[str]
    weights: Floats
    owned: list[list[str]]
    errors: Floats
    is_present: Mask
    made: list[str]
    values: Floats
    prior: ParameterPrior | None
    files: list[Path]

    @property
    def is_ensemble(self) -> bool:
        return self.prior is None

    @property
    def reading_counts(self) -> Ints:
        return np.array([len(own) for own in self.owned])


def gather_evidence(settings: DataWorthSettings, progress: Progress) -> ModelEvidence:
    control = None
    if settings.control_file is not None:
        control = read_control(settings.control_file, progress.part(0, 0.1))
    weights = _forecast_weights(settings, control, progress)
    forecasts, listed = list(weights), control.observations if control else {}
    outputs = open_outputs(
        settings.model_file, forecasts, control, settings.prior_file, progress.part(0.1, 0.3)
    )
    # An observation that the model's file lacks may be another model's, so it lends no error.
    observations = {name: each for name, each in listed.items() if name in outputs.places}
    # The control file's forecasts cannot be measured either, though this run is for others.
    future = dict.fromkeys([*forecasts, *(control.forecasts if control else [])])
    owned, is_matched = match_observations(
        settings.wells, settings.observation_field, outputs.places, future, progress
    )
    in_layer = dict.fromkeys(name for own in owned for name in own)
    made = [name for name in _weighted(control, outputs, progress) if name not in in_layer]
    if weighted := [name for name in forecasts if name in made]:
        progress.notice(f"A forecast has a weight, and counts as measured: {name_some(weighted)}.")

    names = list(dict.fromkeys([*forecasts, *in_layer, *made]))
    values = outputs.read(names, progress.part(0.3, 1))
    if outputs.prior is None:
        values = _whole_members(values, len(forecasts), outputs, progress)
        _warn_if_calibrated(outputs.file_name, progress)
    row = _usable_rows(values, names, forecasts, outputs, progress)
    usable = [[name for name in own if name in row] for own in owned]
    wells = _with_observations(settings, is_matched, owned, usable, outputs, progress)
    owned, made = [own for own in usable if own], [name for name in made if name in row]

    errors = np.concatenate(reading_errors(wells, owned, observations, settings, progress))
    scales = np.concatenate([np.ones(len(forecasts)), errors, [observations[n].sd for n in made]])
    order = [*forecasts, *(name for own in owned for name in own), *made]
    return ModelEvidence(
        wells=wells,
        forecasts=forecasts,
        weights=np.array(list(weights.values())) / sum(weights.values()),
        owned=owned,
        errors=errors,
        is_present=np.array(
            [any(n in observations and observations[n].is_made for n in own) for own in owned]
        ),
        made=made,
        values=values[[row[name] for name in order]] / scales[:, None],
        prior=outputs.prior,
        files=[
            settings.model_file,
            *(control.files if control else []),
            *(outputs.prior.files if outputs.prior else []),
        ],
    )


def _forecast_weights(
    settings: DataWorthSettings, control: ControlFile | None, progress: Progress
) -> dict[str, float]:
    weights = dict(settings.forecasts) or dict.fromkeys(control.forecasts if control else [], 1.0)
    if not weights:
        raise InputError(
            "No forecast is given, and no control file lists any.",
            "Name the observations of the model that the wells should make more certain.",
        )
    if len(weights) > MOST_FORECASTS:
        raise InputError(
            f"There are {len(weights):,} forecasts, and the limit is {MOST_FORECASTS}.",
            "List the ones that matter.",
        )
    if not settings.forecasts:
        progress.notice(f"The forecasts are those of the control file: {name_some(weights)}.")
    return weights


def _weighted(control: ControlFile | None, outputs: ModelOutputs, progress: Progress) -> list[str]:
    """The observations that were made, and what the two files disagree about."""
    if control is None:
        progress.notice("Without a control file, no observation counts as already made.")
        return []
    file, pst, observations = outputs.file_name, control.path.name, control.observations
    if unknown := [name for name in outputs.places if name not in observations]:
        progress.notice(
            f"{file} has {counted(len(unknown), 'name')} that {pst} does not list as "
            f"observations, such as prior information; none counts as made: {name_some(unknown)}."
        )
    if other := [name for name, each in observations.items() if each.weight and not each.is_made]:
        progress.notice(
            "Not counted as made, since their groups' names mark regularisation or one-sided "
            f"limits: {name_some(other)}."
        )
    if control.has_noise_covariance:
        progress.notice(
            f"{pst} names a covariance of the observations' noise, which is not read. The noise "
            "comes from the weights, and counts as independent.",
            leads=True,
        )
    made = [name for name, each in observations.items() if each.is_made]
    if absent := [name for name in made if name not in outputs.places]:
        progress.notice(
            f"{file} lacks {counted(len(absent), 'weighted observation')} of {pst}, which cannot "
            f"count as made: {name_some(absent, _MOST_LISTED)}.",
            leads=True,
        )
    return [name for name in made if name in outputs.places]


def _whole_members(
    values: Floats, forecast_count: int, outputs: ModelOutputs, progress: Progress
) -> Floats:
    has_failed = np.isnan(values[:forecast_count]).any(axis=0)
    if has_failed.any():
        progress.notice(
            f"Left out for lacking a forecast: {counted(int(has_failed.sum()), 'member')} "
            f"({name_some(np.array(outputs.across)[has_failed])})."
        )
    if (count := int(np.sum(~has_failed))) < FEWEST_MEMBERS:
        raise InputError(
            f"{outputs.file_name} has {counted(count, 'usable member')}, and it takes "
            f"{FEWEST_MEMBERS} to test a choice on some of them.",
            "Run a larger ensemble; several hundred members are needed for a sound choice.",
        )
    return values[:, ~has_failed]


def _warn_if_calibrated(file_name: str, progress: Progress) -> None:
    if found := _CALIBRATED_ENSEMBLE.search(file_name):
        progress.notice(
            f"By its name, {file_name} is from iteration {found[1]} of a calibration, and already "
            "holds what the weighted observations tell. It can judge only new observations, and "
            "with a control file the weighted ones count twice. The prior is iteration 0.",
            leads=True,
        )


def _usable_rows(
    values: Floats,
    names: list[str],
    forecasts: list[str],
    outputs: ModelOutputs,
    progress: Progress,
) -> dict[str, int]:
    """The row of each observation that has all of its values."""
    own = values[: len(forecasts)]
    spread = np.abs(own).max(axis=1) if outputs.prior else np.ptp(own, axis=1)
    if lifeless := [name for name, size in zip(forecasts, spread) if not size > 0]:
        raise InputError(
            f"In {outputs.file_name}, the forecast {name_some(lifeless)} does not vary, or has "
            "values that are no numbers.",
            "Choose a forecast that the parameters affect. An ensemble must hold simulated "
            "values, not the observations with noise (obs+noise).",
        )
    has_gap = np.isnan(values).any(axis=1)
    if has_gap.any():
        progress.notice(
            f"Left out for a missing value in {outputs.file_name}, as from a dry cell: "
            f"{counted(int(has_gap.sum()), 'observation')} "
            f"({name_some(np.array(names)[has_gap], _MOST_LISTED)})."
        )
    return {name: at for at, name in enumerate(names) if not has_gap[at]}


def _with_observations(
    settings: DataWorthSettings,
    is_matched: Mask,
    owned: list[list[str]],
    usable: list[list[str]],
    outputs: ModelOutputs,
    progress: Progress,
) -> Wells:
    wells, field, file = settings.wells, settings.observation_field, outputs.file_name
    labels, reasons = wells.labels(field), np.full(len(wells), "", dtype=object)
    reasons[[not own for own in usable]] = "Not assessed: the model lacks values for it"
    reasons[[not own for own in owned]] = "Not assessed: its only observations are forecasts"
    is_unmatched = ~is_matched
    reasons[is_unmatched] = "Not assessed: no observation of the model matches it"
    if is_unmatched.all():
        raise InputError(
            f"No name in '{field}' matches an observation of {file}: the layer has "
            f"{name_some(map(shown, labels), 3)}, and the model {name_some(outputs.places, 3)}.",
            "Choose the field with the observations' names or their beginnings. Use * where a "
            "name has other text before it, or goes on in the middle of a number.",
        )
    if not any(usable):
        raise InputError(
            f"Every observation of the wells is a forecast, or has a missing value in {file}.",
            "Remove the failed runs from it, or choose wells that the model has readings for.",
        )
    if is_unmatched.any():
        pairs = zip(wells.ids[is_unmatched], labels[is_unmatched])
        listed = (name if name == label else f"{name} ({shown(label)})" for name, label in pairs)
        progress.notice(
            f"Not assessed, since no observation of {file} matches: "
            f"{counted(int(is_unmatched.sum()), 'well')} ({name_some(listed, _MOST_LISTED)})."
        )
    return wells.without_idle(reasons)
