"""A second look at a chosen network: beside random ones, at other sizes, and on the map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..checks import Check
from ..errors import InputError
from ..geostat.comparison import AllWells, MapComparison, NetworkPair
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.evaluation import Evaluation
from ..geostat.validation import OUTLIER_CHECK, CrossValidation, cross_validate
from ..phrases import counted, name_some
from ..plume.roles import role_checks
from ..progress import Progress
from ..search.scaling import random_subsets
from .optimise import smallest_count, wells_needed
from .study import Study
from .surfaces import Surface

# Maps with more wells than this get fewer of the slow evaluations.
_SMALL_NETWORK = 600
_RANDOM_SUBSETS = 40
_CURVE_SIZES = 12
_FEWEST_EVALUATIONS = 5
_NEARLY_THE_COUNT = 0.25
# Random networks of many thousands of wells hardly differ.
_HUGE_NETWORK, _RANDOM_WHEN_HUGE = 10_000, 3


@dataclass(frozen=True)
class SurfaceAppraisal:
    """A part is None where too few wells have a value for it."""

    surface: Surface
    bins: BinnedVariogram | None
    validation: CrossValidation | None
    comparison: MapComparison | None

    @property
    def checks(self) -> list[Check]:
        parts = (self.comparison, self.validation)
        return [check for part in parts if part is not None for check in part.checks]


@dataclass(frozen=True)
class Appraisal:
    """`random_values` are of the accuracy criterion; `term_values` pair kept with typical.

    There are none where no other network of the size could be scored. The curve gives the
    accuracy criterion of the best-ranked wells at each of `curve_sizes`.
    """

    random_values: Floats
    term_values: list[tuple[float, float]]
    curve_sizes: Ints
    curve_values: Floats
    surfaces: list[SurfaceAppraisal]
    checks: list[Check]

    @property
    def evaluation(self) -> Evaluation:
        parts = (part for each in self.surfaces for part in (each.comparison, each.validation))
        return Evaluation().joined(*(part.evaluation for part in parts if part is not None))


def appraise_choice(study: Study, kept: Mask, ranks: Ints, progress: Progress) -> Appraisal:
    count, size, quiet = int(kept.sum()), len(kept), progress.quiet()
    largest = max(len(group.members) for group in study.groups)
    ration = min(1.0, _SMALL_NETWORK / largest, 10 / max(len(study.surfaces), 1))
    how_many = max(_FEWEST_EVALUATIONS, round(ration * _RANDOM_SUBSETS))
    subsets = _random_networks(
        study, count, _RANDOM_WHEN_HUGE if size > _HUGE_NETWORK else how_many
    )
    values = _accuracies(study, subsets, progress.part(0, 0.3))
    random_values = values[
        np.isfinite(values) & (study.protected.sum() < count < study.candidates.sum())
    ]
    typical = np.median(random_values if len(random_values) else values)
    term_values = [(study.accuracy.evaluate(kept, quiet), float(typical))]
    for term in study.terms[1:]:
        typical = np.median([term.criterion.estimate(subset, quiet) for subset in subsets[:9]])
        term_values.append((term.criterion.evaluate(kept, quiet), float(typical)))

    smallest = min(count, max(smallest_count(study) + 2, min(size // 12, count // 2)))
    steps = np.geomspace(smallest, size, max(_FEWEST_EVALUATIONS, round(ration * _CURVE_SIZES)))
    if study.is_tiled:
        steps = steps[(np.abs(steps / count - 1) > _NEARLY_THE_COUNT) | (steps.round() == size)]
    sizes = np.unique([count, *steps.round().astype(int)])
    curve = _accuracies(study, [ranks <= at for at in sizes], progress.part(0.3, 0.6))

    scored, appraisals = study.scored_surfaces, []
    for index, surface in enumerate(scored):
        step = progress.part(0.6 + 0.4 * index / len(scored), 0.6 + 0.4 * (index + 1) / len(scored))
        appraisals.append(_appraise_surface(study, surface, kept, step))
    checks = [
        *_choice_checks(study, kept, term_values[0][0], random_values),
        *_pooled_checks(study, appraisals),
    ]
    appraisal = Appraisal(random_values, term_values, sizes, curve, appraisals, checks)
    if appraisal.evaluation.unsettled or not study.evaluation.is_local:
        appraisal.evaluation.tell(progress)
    return appraisal


def _random_networks(study: Study, count: int, how_many: int) -> list[Mask]:
    """Draw random networks to compare with. Each group gets enough wells to be kriged."""
    rng, needed = np.random.default_rng([study.settings.search.seed, 2]), wells_needed(study)
    networks = []
    for _ in range(how_many):
        kept = study.protected.copy()
        for group in study.groups:
            free = group.members[(study.candidates & ~kept)[group.members]]
            kept[rng.permutation(free)[: needed[group.name]]] = True
        networks += random_subsets(kept, count, 1, rng, study.candidates)
    return networks


def _accuracies(study: Study, subsets: list[Mask], progress: Progress) -> Floats:
    values = []
    for index, subset in enumerate(subsets):
        progress.advance(index / len(subsets))
        values.append(study.accuracy.evaluate(subset, progress.quiet()))
    return np.array(values)


def _appraise_surface(
    study: Study, surface: Surface, kept: Mask, progress: Progress
) -> SurfaceAppraisal:
    model, sample, targets = surface.model, surface.sample, surface.targets
    quiet = progress.quiet()
    standard = study.standards.get(surface.variable.name)
    names = study.wells.ids[surface.members]
    everyone = AllWells(surface.network.xy, surface.network.error_variance, kept[surface.members])
    bins = validation = comparison = None
    try:
        system = sample.system(model, quiet, surface.group.is_tiled)
        validation = cross_validate(
            model, surface.network.xy, surface.values, names, surface.error_sd, quiet, system
        )
        bins = model_bins(model, sample, quiet)
        step = progress.part(0.3, 0.4)
        pair = NetworkPair(
            model, sample, surface.sampled(kept), step, everyone, surface.group.is_tiled, system
        )
        comparison = pair.compare(targets.xy, targets.weights, standard, progress.part(0.4, 1))
        comparison = replace(comparison, names=names)
    except InputError as error:
        progress.notice(f"The map of {surface.name} is not fully checked. {error.cause}")
    return SurfaceAppraisal(surface, bins, validation, comparison)


def _choice_checks(study: Study, kept: Mask, value: float, random_values: Floats) -> list[Check]:
    checks = []
    if len(random_values):
        beaten = int(np.sum(value <= random_values * (1 + 1e-9)))
        finding = (
            f"It is at least as accurate as {beaten} of {len(random_values)} random networks of "
            "its size; the limit is 95% of them."
        )
        settings = study.settings
        if study.terms[1:] or study.strata or settings.min_spacing or settings.cost.has_budget:
            finding += " They need not heed the other terms and constraints, as it must."
        elif any(variable.plume for variable in study.variables):
            finding += " They need not keep the highest wells, as it must."
        checks.append(
            Check("The choice beats chance", beaten >= 0.95 * len(random_values), finding)
        )
    finding = (
        f"{len(study.wells.whole or study.wells):,} of {study.wells.table.size:,} have a location."
    )
    checks.append(Check("Every well was assessed", not len(study.wells.unlocated_ids), finding))
    if study.wells.looks_like_readings:
        finding = "Rows at one location look like the readings of one well. Import the table first."
        checks.append(Check("Each row is one well", False, finding))
    unread = study.has_no_reading
    if unread.any():
        finding = (
            f"Without one: {counted(int(unread.sum()), 'well')}, {(unread & kept).sum():,} of them "
            "kept. Precision and savings are reckoned as if all are sampled; leave out any that "
            "are no longer in use."
        )
        checks.append(Check("Every well has a reading", False, finding))
    if study.concerns is not None:
        checks.append(study.concerns.check(kept))
    return checks + role_checks(study.roles, kept, study.wells.ids)


def outlying_names(appraisals: Sequence[SurfaceAppraisal]) -> list[str]:
    """The wells that the cross-validations find outlying, the farthest off first."""
    validations = [each.validation for each in appraisals if each.validation is not None]
    misses = [(-abs(own.z[at]), own.names[at]) for own in validations for at in own.outliers]
    return list(dict.fromkeys(name for _, name in sorted(misses)))


def _pooled_checks(study: Study, appraisals: list[SurfaceAppraisal]) -> list[Check]:
    """With many maps, one row for each check, which names the maps that fail it."""
    if len(appraisals) == 1:
        return appraisals[0].checks
    by_name: dict[str, list[tuple[str, Check]]] = {}
    for appraisal in appraisals:
        for check in appraisal.checks:
            by_name.setdefault(check.name, []).append((study.short_name(appraisal.surface), check))
    pooled = []
    for name, results in by_name.items():
        failed = [(surface, check) for surface, check in results if not check.passed]
        maps = counted(len(results), "map")
        finding = " ".join(f"For {surface}: {check.finding}" for surface, check in failed)
        if len(failed) > 3:
            finding = f"Of {maps}, it fails for: {'; '.join(surface for surface, _ in failed)}."
            if name == OUTLIER_CHECK:
                finding += f" The farthest off: {name_some(outlying_names(appraisals), 5)}."
        finding = finding or f"It holds for {len(results)} of {maps}."
        pooled.append(Check(name, not failed, finding))
    return pooled
