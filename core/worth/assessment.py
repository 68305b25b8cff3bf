"""What a choice of wells is worth. An ensemble is judged on members that the choice did not see."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..phrases import name_some
from ..progress import Progress
from .choosing import ChoiceRules
from .evidence import ModelEvidence
from .linear import LinearModel

FOLDS = 5
ERROR_FACTOR = 3
_SHARE_OF_THE_SEARCH = 0.25
# Beyond this ratio of a reading's uncertainty to its error, rounding would decide the choice.
_STRONGEST_SIGNAL = 1e5


@dataclass(frozen=True)
class ForecastVariances:
    """The last axis is over the forecasts. All count the observations already made.

    `base` is with no well of the layer, and `start` with the protected ones: gains count from it.
    `noisier` is with the other kept wells at `ERROR_FACTOR` times their errors. `alone` has a row
    for each well: how far it lowers the variance that the other protected wells leave. `unique`
    is the same for the other kept wells.
    """

    base: Floats
    start: Floats
    kept: Floats
    present: Floats
    full: Floats
    noisier: Floats
    alone: Floats
    unique: Floats


@dataclass(frozen=True)
class UnseenTest:
    """The choice, made again without each part of the members in turn and scored on that part."""

    folds: list[ForecastVariances]
    stability: Floats

    @property
    def variances(self) -> ForecastVariances:
        names = [each.name for each in fields(ForecastVariances)]
        return ForecastVariances(*(np.mean([getattr(f, n) for f in self.folds], 0) for n in names))

    def gain_error(self, weights: Floats) -> float:
        """The standard error of the gain, from its scatter between the parts."""
        mean = self.variances
        scatter = [(f.kept - f.start * mean.kept / mean.start) / mean.start for f in self.folds]
        return float(np.std(np.array(scatter) @ weights, ddof=1) / np.sqrt(len(self.folds)))


def model_of_wells(
    evidence: ModelEvidence, progress: Progress, is_unseen: Mask | None = None
) -> LinearModel:
    """The forecasts and the wells' readings, given the observations already made."""
    values, forecasts, wells = evidence.values, len(evidence.forecasts), len(evidence.wells)
    counts = np.append(evidence.reading_counts, len(evidence.made))
    if evidence.is_ensemble:
        is_unseen = np.zeros(values.shape[1], dtype=bool) if is_unseen is None else is_unseen
        _check_forecasts_vary(evidence, is_unseen)
        whole = LinearModel.of_members(values, is_unseen, forecasts, counts)
    else:
        whole = LinearModel(values, None, forecasts, counts)
    model = whole.given(np.array([wells]), np.arange(wells), progress)
    signals = np.array([np.linalg.norm(rows, axis=1).max() for rows in model.readings])
    if signals.max() > _STRONGEST_SIGNAL:
        raise InputError(
            f"The measurement error is under 1/{_STRONGEST_SIGNAL:,.0f} of the model's own "
            f"uncertainty at {name_some(evidence.wells.ids[signals > _STRONGEST_SIGNAL])}.",
            "Give a realistic error in the unit of those observations, and check that the wells' "
            "names take no observations of another kind.",
        )
    return model


def assess(
    model: LinearModel, kept: Mask, protected: Mask, present: Mask, progress: Progress
) -> ForecastVariances:
    added, quiet = kept & ~protected, progress.quiet()
    of_added = model.given(np.flatnonzero(protected), np.flatnonzero(added), quiet)
    return ForecastVariances(
        base=model.variances,
        start=of_added.variances,
        kept=model.variances_given(kept, quiet),
        present=model.variances_given(present, quiet),
        full=model.variances_given(np.ones_like(kept), quiet),
        noisier=of_added.noisier(ERROR_FACTOR).variances_given(added[added], quiet),
        alone=_worth_beside(model, protected, progress.part(0, 0.5)),
        unique=_worth_beside(model, kept, progress.part(0.5, 1)),
    )


def _worth_beside(model: LinearModel, read: Mask, progress: Progress) -> Floats:
    """How far each well lowers the variances that the other wells of `read` leave."""
    inside, outside, quiet = np.flatnonzero(read), np.flatnonzero(~read), progress.quiet()
    after = model.given(inside, outside, quiet)
    falls = np.empty((len(read), model.forecast_count))
    falls[outside] = after.variances - after.variances_with_each(progress)
    if read.any():
        own = model.given(np.arange(0), inside, quiet)
        falls[inside] = own.variances_without_each(quiet) - after.variances
    return falls


def member_parts(evidence: ModelEvidence, seed: int) -> Ints:
    return np.random.default_rng(seed).permutation(evidence.values.shape[1]) % FOLDS


def try_on_unseen(evidence: ModelEvidence, rules: ChoiceRules, progress: Progress) -> UnseenTest:
    search = replace(rules.settings.search, share=_SHARE_OF_THE_SEARCH)
    parts = member_parts(evidence, search.seed)
    folds, choices = [], []
    for part in range(FOLDS):
        step = progress.part(part / FOLDS, (part + 1) / FOLDS)
        model = model_of_wells(evidence, step.quiet(), parts == part)
        kept = rules.choose(model, search, step.quiet())[1].kept
        choices.append(kept)
        folds.append(assess(model, kept, rules.protected, evidence.is_present, step.part(0.7, 1)))
    return UnseenTest(folds, np.mean(choices, axis=0))


def _check_forecasts_vary(evidence: ModelEvidence, is_unseen: Mask) -> None:
    spread = np.ptp(evidence.values[: len(evidence.forecasts), ~is_unseen], axis=1)
    if not spread.all():
        raise InputError(
            f"The forecast {name_some(np.array(evidence.forecasts)[spread == 0])} is the same in "
            "nearly all members, so no choice for it can be tested.",
            "Leave it out, or run a larger ensemble.",
        )
