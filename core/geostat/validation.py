"""Leave-one-out cross-validation of a model, and what it says about trusting it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..checks import Check
from ..errors import InputError
from ..phrases import counted, name_some
from ..progress import Progress
from .evaluation import Evaluation
from .local_kriging import Kriging, evaluation_of
from .model import Model
from .sample import model_sample
from .transforms import Names

OUTLIER_CHECK = "Few wells are outliers"
_OUTLYING_Z = 3.0
MOST_OUTLYING_SHARE = 0.02
_LEAST_SKILL = 0.1


@dataclass(frozen=True)
class CrossValidation:
    """One entry for each well, NaN where it has no value.

    `observed` and `predicted` are in the values' unit, or for an indicator 0 or 1 and a chance.
    `scores`, `variance` and `z` are on the transformed scale. Errors are observed minus predicted.
    """

    names: np.ndarray
    observed: Floats
    predicted: Floats
    scores: Floats
    variance: Floats
    z: Floats
    evaluation: Evaluation = field(default_factory=Evaluation)

    @property
    def count(self) -> int:
        return int(np.isfinite(self.z).sum())

    @property
    def rmse(self) -> float:
        return math.sqrt(np.nanmean((self.observed - self.predicted) ** 2))

    @property
    def mean_error(self) -> float:
        return float(np.nanmean(self.observed - self.predicted))

    @property
    def z_rms(self) -> float:
        return math.sqrt(np.nanmean(self.z**2))

    @property
    def skill(self) -> float:
        """The share of the scores' variance that the other wells explain."""
        spread = float(np.nanvar(self.scores))
        return 1 - float(np.nanmean(self.z**2 * self.variance)) / spread if spread else math.nan

    @property
    def outliers(self) -> np.ndarray:
        """The wells that are more than three standard errors off, the worst first."""
        misses = np.abs(np.nan_to_num(self.z))
        return np.argsort(-misses, kind="stable")[: int(np.sum(misses > _OUTLYING_Z))]

    @property
    def checks(self) -> list[Check]:
        return [self._skill_check(), self._error_check(), self._bias_check(), self._outlier_check()]

    def _skill_check(self) -> Check:
        explained = self.skill if self.skill > 0 else 0.0
        return Check(
            "Wells predict their neighbours",
            explained >= _LEAST_SKILL,
            f"Left out in turn, wells are predicted with an RMSE of {self.rmse:.4g}. That explains "
            f"{explained:.0%} of the variance; below {_LEAST_SKILL:.0%}, a map says little.",
        )

    def _error_check(self) -> Check:
        margin = z_margin(self.count)
        passed = abs(self.z_rms - 1) <= margin
        verdict = "too small" if self.z_rms > 1 else "too large"
        return Check(
            "Stated errors are realistic",
            passed,
            f"The z-scores have an RMS of {self.z_rms:.2f}, and should have {1 - margin:.2f} to "
            f"{1 + margin:.2f}." + ("" if passed else f" The model's errors are {verdict}."),
        )

    def _bias_check(self) -> Check:
        mean, limit = float(np.nanmean(self.z)), max(0.1, 2 / math.sqrt(self.count))
        return Check(
            "Predictions are unbiased",
            abs(mean) <= limit,
            f"The mean z-score is {round(mean, 2) + 0.0:.2f}, and should be within ±{limit:.2f}.",
        )

    def _outlier_check(self) -> Check:
        allowed = int(MOST_OUTLYING_SHARE * self.count)
        named = f" ({name_some(self.names[self.outliers], 5)})" if len(self.outliers) else ""
        return Check(
            OUTLIER_CHECK,
            len(self.outliers) <= allowed,
            f"More than {_OUTLYING_Z:g} standard errors off: "
            f"{counted(len(self.outliers), 'well')}{named}. The limit is {allowed:,}.",
        )


def z_margin(count: int) -> float:
    """How far the RMS of z-scores may lie from 1: a fifth, or two standard errors if more."""
    return max(0.2, math.sqrt(2 / count))


def fewest_to_validate(model: Model) -> int:
    return model.trend_size + 2


def model_checks(
    model: Model,
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    progress: Progress,
    system: Kriging | None = None,
) -> list[Check]:
    """Return the checks of a cross-validation, or none if the wells are too few for one."""
    if np.isfinite(values).sum() < fewest_to_validate(model):
        return []
    return cross_validate(model, xy, values, names, error_sd, progress, system).checks


def cross_validate(
    model: Model,
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    progress: Progress,
    system: Kriging | None = None,
) -> CrossValidation:
    """Predict each well that has a value from all the others. Give their `system` if it is made."""
    sample = model_sample(model, xy, values, names, error_sd)
    if len(sample) < fewest_to_validate(model):
        raise InputError(
            f"There are too few wells to cross-validate: {counted(len(sample), 'well')} with a "
            f"value, and this model takes at least {fewest_to_validate(model)}.",
            "Check the value field and the selection.",
        )
    system = system or sample.system(model, progress.part(0, 0.5))
    estimate, variance = np.full((2, len(xy)), np.nan)
    found = system.leave_one_out(sample.scores, progress.part(0.5, 1))
    estimate[sample.wells], variance[sample.wells] = found
    names = np.asarray(names, dtype=object)
    needed = names[sample.wells[np.isnan(found[1])]]
    if len(needed):
        progress.notice(
            f"Not cross-validated, because the trend cannot do without them: {name_some(needed)}."
        )
    scores = sample.scale.forward(values)
    observed = scores if model.transform == "indicator" else values
    z = (scores - estimate) / np.sqrt(variance)
    predicted = sample.scale.back(estimate)
    return CrossValidation(names, observed, predicted, scores, variance, z, evaluation_of(system))
