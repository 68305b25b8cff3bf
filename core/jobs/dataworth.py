"""Choose and rank wells by what they would tell about the forecasts of a modeller's own model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, Mask
from ..checks import Check, notice_failures
from ..criteria.limits import Spacing
from ..design.protection import protected_by_user
from ..design.ranked import ranked_columns
from ..errors import InputError
from ..percentages import percent
from ..phrases import counted, name_some
from ..progress import Progress
from ..routing.field_cost import RoundCost, plan_field_cost
from ..routing.itinerary import Itinerary
from ..search.ranking import rank_wells
from ..search.solve import Solution
from ..worth.assessment import (
    ForecastVariances,
    UnseenTest,
    assess,
    model_of_wells,
    try_on_unseen,
)
from ..worth.checks import ensemble_checks, gain, worth_checks
from ..worth.choosing import ChoiceRules
from ..worth.evidence import ModelEvidence, gather_evidence
from ..worth.gradients import GradientPair, gradient_check, gradient_pairs
from ..worth.linear import LinearModel
from ..worth.overfitting import MadeFit, damp_made, weighing_check
from ..worth.settings import DataWorthSettings

MOST_WELLS = 20_000
_SIZES_ON_THE_CURVE = 16
_MOST_LISTED = 20
_NO_WORTH = 1e-9


@dataclass(frozen=True)
class DataWorth:
    """Arrays have an entry for each well with an observation. Every figure is a slow evaluation.

    For an ensemble, `variances` are from `unseen`, and `claimed_start` and `claimed_gain` are
    what all of the members make of the protected wells and of their own choice. Only a Jacobian
    has a `curve`: the variances with the first wells by rank, for some numbers of them.
    """

    evidence: ModelEvidence
    rules: ChoiceRules
    solution: Solution
    ranks: Ints
    prior_variances: Floats
    variances: ForecastVariances
    claimed_start: Floats
    claimed_gain: float
    pairs: list[GradientPair]
    unseen: UnseenTest | None
    made_fit: MadeFit | None
    curve: dict[int, Floats]
    cost: RoundCost | None
    full_cost: RoundCost | None

    @property
    def kept(self) -> Mask:
        return self.solution.kept

    @property
    def chosen(self) -> Mask:
        """The kept wells that are not protected. Only they are credited with the gain."""
        return self.kept & ~self.rules.protected

    @property
    def count(self) -> int:
        return int(self.kept.sum())

    @property
    def kept_rows(self) -> Ints:
        return self.evidence.wells.rows[self.kept]

    @property
    def itinerary(self) -> Itinerary | None:
        return self.cost.itinerary if self.cost else None

    @property
    def gain(self) -> float:
        return gain(self.variances.kept, self.variances.start, self.evidence.weights)

    @property
    def alone_shares(self) -> Floats:
        """By well and forecast, as shares of the variance that the protected wells leave."""
        return self._shares(self.variances.alone)

    @property
    def best_alone_share(self) -> float:
        """Of a well that is not protected: where a map's colours end."""
        shares = self.alone_shares[~self.rules.protected] @ self.evidence.weights
        return float(shares.max(initial=0))

    @property
    def unique_shares(self) -> Floats:
        return self._shares(self.variances.unique)

    @property
    def checks(self) -> list[Check]:
        of_the_gain = worth_checks(self.evidence, self.variances) if self.chosen.any() else []
        return [*self.checks_of_the_ensemble, *of_the_gain, gradient_check(self.pairs)]

    @property
    def checks_of_the_ensemble(self) -> list[Check]:
        if self.unseen is None:
            return []
        weights, members, checks = self.evidence.weights, self.evidence.values.shape[1], []
        if self.chosen.any():
            error = self.unseen.gain_error(weights)
            checks += ensemble_checks(self.gain, error, self.claimed_gain, members)
        if self.made_fit:
            checks.append(weighing_check("the observations already made", self.made_fit.optimism))
        if self.rules.protected.any():
            optimism = float(self.variances.start / self.claimed_start @ weights)
            checks.append(weighing_check("the protected wells", optimism))
        return checks

    @property
    def figures(self) -> dict[str, Any]:
        """The numbers that both front doors return; NaN where one does not apply."""
        variances, cost = self.variances, self.cost
        # Several forecasts have several units, so they can be added only as shares.
        scale = self.evidence.weights / variances.base if len(variances.base) > 1 else np.ones(1)
        return {
            "kept_count": self.count,
            "forecast_variance": float(variances.kept @ scale),
            "forecast_variance_full": float(variances.full @ scale),
            "forecast_variance_base": float(variances.base @ scale),
            "forecast_variance_prior": float(self.prior_variances @ scale),
            "travel_minutes": cost.travel_minutes if cost and cost.round else np.nan,
            "total_minutes": cost.total_minutes if cost else np.nan,
            "money": np.nan if cost is None or cost.money is None else cost.money,
        }

    def columns(self) -> Columns:
        """The fields added to every row of the layer."""
        evidence = self.evidence
        details = {
            "obs_count": evidence.reading_counts,
            "has_weight": evidence.is_present.astype(int),
            "alone_pct": 100 * self.alone_shares @ evidence.weights,
            "unique_pct": 100 * self.unique_shares @ evidence.weights,
        }
        if self.unseen is not None:
            details["stability"] = self.unseen.stability
        if self.itinerary is not None:
            details["stop"] = self.itinerary.stops()
        return ranked_columns(
            evidence.wells, self.count, self.ranks, self._reasons(), details, None
        )

    def worth_columns(self) -> Columns:
        """A row for each well and forecast, by rank."""
        forecasts, order = self.evidence.forecasts, np.argsort(self.ranks)
        wells = np.repeat(order, len(forecasts))
        return {
            "well_id": self.evidence.wells.ids[wells],
            "forecast": np.tile(np.array(forecasts, dtype=object), len(order)),
            "keep": self.kept[wells].astype(int),
            "rank": self.ranks[wells],
            "alone_pct": 100 * self.alone_shares[order].ravel(),
            "unique_pct": 100 * self.unique_shares[order].ravel(),
        }

    def forecast_columns(self) -> Columns:
        return {
            "forecast": np.array(self.evidence.forecasts, dtype=object),
            "weight": self.evidence.weights,
            "var_prior": self.prior_variances,
            "var_base": self.variances.base,
            "var_prot": self.variances.start,
            "var_kept": self.variances.kept,
            "var_full": self.variances.full,
        }

    def _shares(self, falls: Floats) -> Floats:
        shares = falls / self.variances.start
        return np.where(np.abs(shares) < _NO_WORTH, 0.0, shares)

    def _reasons(self) -> np.ndarray:
        reasons = np.empty(len(self.kept), dtype=object)
        for well, (alone, unique) in enumerate(zip(self.alone_shares, self.unique_shares)):
            verdict = "Kept" if self.kept[well] else "Not kept"
            best = int(np.argmax(unique * self.evidence.weights))
            name = self.evidence.forecasts[best]
            if self.rules.protected[well]:
                reasons[well] = "Protected: it must be kept"
            elif not alone.any() and not unique.any():
                reasons[well] = f"{verdict}: the model gives it no bearing on the forecasts"
            elif unique[best] <= 0:
                reasons[well] = f"{verdict}: it shows no gain beside the kept wells"
            else:
                takes = "takes" if self.kept[well] else "would take"
                reasons[well] = (
                    f"{verdict}: it {takes} a further {percent(unique[best])} off the variance of "
                    f"{name}"
                ).replace("a further less than", "less than")
        return reasons


def weigh_data_worth(settings: DataWorthSettings, progress: Progress) -> DataWorth:
    _check_size(settings)
    evidence = gather_evidence(settings, progress.part(0, 0.15, "Reading the model's files"))
    rules = _rules(settings, evidence, progress.part(0.15, 0.2))
    made_fit = None
    if evidence.is_ensemble and evidence.made:
        evidence, made_fit = damp_made(evidence, settings.search.seed, progress.part(0.2, 0.25))
    model = model_of_wells(evidence, progress.part(0.25, 0.3))
    split = 0.5 if evidence.is_ensemble else 0.8
    searching = progress.part(0.3, split, "Searching for the best wells")
    problem, solution = rules.choose(model, settings.search, searching.part(0, 0.7))
    kept = solution.kept
    ranks = rank_wells(problem, kept, searching.part(0.7, 1, "Ranking the wells"))

    forecasts, unseen, curve = evidence.values[: len(evidence.forecasts)], None, {}
    if evidence.is_ensemble:
        testing = progress.part(split, 0.95, "Testing the choice on members that it did not see")
        unseen = try_on_unseen(evidence, rules, testing)
        variances, prior = unseen.variances, forecasts.var(axis=1, ddof=1)
    else:
        weighing = progress.part(split, 0.95, "Weighing each well")
        variances = assess(model, kept, rules.protected, evidence.is_present, weighing)
        prior = np.sum(forecasts**2, axis=1)
        curve = _curve(model, ranks, int(rules.protected.sum()), int(kept.sum()), progress)
    start = model.variances_given(rules.protected, progress)
    cost = full_cost = None
    if rules.cost is not None:
        cost = rules.cost.of(kept, progress.part(0.95, 0.97))
        full_cost = rules.cost.of(np.ones_like(kept), progress.part(0.97, 1))
    result = DataWorth(
        evidence=evidence,
        rules=rules,
        solution=solution,
        ranks=ranks,
        prior_variances=prior,
        variances=variances,
        claimed_start=start,
        claimed_gain=gain(model.variances_given(kept, progress), start, evidence.weights),
        pairs=gradient_pairs(evidence, model, kept, rules.protected, progress.quiet()),
        unseen=unseen,
        made_fit=made_fit,
        curve=curve,
        cost=cost,
        full_cost=full_cost,
    )
    notice_failures(result.checks, progress)
    return result


def _check_size(settings: DataWorthSettings) -> None:
    if settings.keep_count is None and not settings.cost.has_budget:
        raise InputError(
            "The number of wells to keep is not given.",
            "Give it, or give a time or money budget and let that decide.",
        )
    if len(settings.wells) > MOST_WELLS:
        raise InputError(
            f"There are {len(settings.wells):,} wells, and the limit is {MOST_WELLS:,}.",
            "Use fewer candidates, such as every second cell.",
        )


def _rules(settings: DataWorthSettings, evidence: ModelEvidence, progress: Progress) -> ChoiceRules:
    wells, count, distance = evidence.wells, settings.keep_count, settings.min_spacing
    protected = protected_by_user(wells, settings.must_keep, progress)
    if settings.must_keep is not None and (lost := settings.must_keep[wells.idle_rows]).any():
        raise InputError(
            "A protected well has no usable observation in the model: "
            f"{name_some(wells.row_ids[wells.idle_rows][lost])}.",
            f"Correct its name in '{settings.observation_field}', or leave it out of the wells to "
            "protect.",
        )
    if count is not None and count > len(wells):
        raise InputError(
            f"The number to keep, {count:,}, is more than the {counted(len(wells), 'well')} with "
            "a location and an observation.",
            f"Keep at most {len(wells):,}, or check the names that do not match.",
        )
    if count is not None and count < protected.sum():
        raise InputError(
            f"The number to keep, {count:,}, is below the {protected.sum():,} protected wells "
            f"({name_some(wells.ids[protected])}).",
            f"Keep at least {protected.sum():,}, or protect fewer.",
        )
    if (at_stake := evidence.is_present & ~protected).any() and not evidence.is_present.all():
        progress.notice(
            f"The weighted observations of {counted(int(at_stake.sum()), 'well')} count only if "
            f"their well is kept: {name_some(wells.ids[at_stake], _MOST_LISTED)}. To add to "
            "today's network, protect these wells or leave them out of the layer."
        )
    spacing = Spacing(wells.xy, distance, protected) if distance else None
    if spacing is not None and spacing.exempt_pairs:
        progress.notice(
            f"Protected wells stand closer than {distance:g} m in "
            f"{counted(spacing.exempt_pairs, 'pair')}; they are kept all the same."
        )
    cost = plan_field_cost(wells, settings.cost, progress)
    return ChoiceRules(settings, evidence.weights, protected, spacing, cost)


def _curve(
    model: LinearModel, ranks: Ints, fixed: int, count: int, progress: Progress
) -> dict[int, Floats]:
    largest = min(len(ranks), fixed + max(2 * (count - fixed), 12))
    sizes = {count, *np.linspace(fixed, largest, _SIZES_ON_THE_CURVE).round().astype(int).tolist()}
    return {size: model.variances_given(ranks <= size, progress) for size in sorted(sizes)}
