"""Posing a study as a search at one size, and saying why when no network is allowed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..criteria.base import Criterion
from ..criteria.limits import Limit, Spacing
from ..criteria.sums import WeightedSum
from ..errors import InputError, counted, name_some
from ..progress import Progress
from ..search.greedy import shrink_until_allowed
from ..search.scaling import scaled_sum
from ..search.settings import SearchSettings
from ..search.solve import NoSolution, Solution, solve
from ..search.walk import Problem, Walk
from ..wells import Wells
from .accuracy import fewest_wells
from .settings import DesignSettings
from .study import Study


def check_count(wells: Wells, settings: DesignSettings, count: int | None) -> None:
    """The refusals that need no fit."""
    if count is None:
        if not settings.cost.has_budget:
            raise InputError(
                "The number of wells to keep is not given.",
                "Give it, or give a time or money budget and let that decide.",
            )
    elif count != int(count) or count < 1:
        raise InputError(f"{count} wells cannot be kept.", "Give a whole number, 1 or more.")
    elif count > len(wells):
        raise InputError(
            f"The number to keep, {count:,}, is more than the {counted(len(wells), 'well')} with "
            "a location.",
            f"Keep at most {len(wells):,}, or check the layer's selection and filter.",
        )


def smallest_count(study: Study) -> int:
    """The protected wells, and enough others to krige every group."""
    needed: dict[str, int] = {}
    for surface in [] if study.settings.criterion == "hydrographs" else study.scored_surfaces:
        more = (
            fewest_wells(study.settings.criterion, surface) - study.protected[surface.members].sum()
        )
        needed[surface.group.name] = max(needed.get(surface.group.name, 0), more)
    return max(1, int(study.protected.sum() + sum(needed.values())))


def pose(study: Study, count: int | None, progress: Progress) -> Problem:
    """With no count, the budget decides it."""
    if count is not None:
        _check_enough(study, count)
    limits = [Limit(b.criterion, b.maximum) for b in study.cost.budgets] if study.cost else []
    constraint = _all_of([*_layout_constraints(study, count, progress), *limits])
    if count is None and len(study.terms) > 1:
        walk = Walk(
            Problem(study.accuracy, study.protected, constraint), study.everything, progress
        )
        shrink_until_allowed(walk, progress.quiet())
        count = min(walk.count, len(study.wells) - 1)
    objective = scaled_sum(study.terms, study.protected, count or 0, progress)
    shares = [(1 / (len(limits) * limit.maximum), limit.criterion) for limit in limits]
    return Problem(objective, study.protected, constraint, WeightedSum(shares) if shares else None)


def optimise(
    study: Study,
    problem: Problem,
    count: int | None,
    search: SearchSettings,
    progress: Progress,
    start: Mask | None = None,
) -> Solution:
    try:
        return solve(problem, count, search, progress, start)
    except NoSolution:
        return _within_tightest_budget(study, problem, count, search, progress)


def _check_enough(study: Study, count: int) -> None:
    protected, smallest = study.wells.ids[study.protected], smallest_count(study)
    if count < len(protected):
        raise InputError(
            f"The number to keep, {count:,}, is below the {len(protected):,} protected wells "
            f"({name_some(protected)}).",
            f"Keep at least {smallest:,}, or protect fewer.",
        )
    if count < smallest:
        where = " in every group" if len(study.groups) > 1 else ""
        raise InputError(
            f"With {counted(count, 'well')} kept, there are too few to krige{where}: the trend of "
            f"the variogram takes {smallest:,}.",
            f"Keep at least {smallest:,}, or give a variogram without a trend.",
        )


def _layout_constraints(study: Study, count: int | None, progress: Progress) -> list[Criterion]:
    constraints: list[Criterion] = []
    if study.strata is not None:
        constraints.append(study.strata.quotas(count, study.protected, progress))
    if study.settings.min_spacing:
        constraints.append(spacing_constraint(study, study.settings.min_spacing, progress))
    return constraints


def spacing_constraint(study: Study, distance: float, progress: Progress) -> Spacing:
    """Wells of different groups, and two protected wells, may stand closer."""
    group = np.zeros(len(study.wells))
    for index, own in enumerate(study.groups):
        group[own.members] = index
    spacing = Spacing(
        np.column_stack([study.wells.xy, 2 * distance * group]), distance, study.protected
    )
    if spacing.exempt_pairs:
        progress.notice(
            f"Protected wells stand closer than {distance:g} m in "
            f"{counted(spacing.exempt_pairs, 'pair')}; they are kept all the same."
        )
    return spacing


def _all_of(constraints: list[Criterion]) -> Criterion | None:
    if len(constraints) < 2:
        return constraints[0] if constraints else None
    return WeightedSum([(1.0, constraint) for constraint in constraints])


def _within_tightest_budget(
    study: Study, problem: Problem, count: int | None, search: SearchSettings, progress: Progress
) -> Solution:
    """Find the cheapest network. Either it breaks a budget, which explains all, or it is a start.

    So the least budget that a refusal names is one that a second run will meet.
    """
    quiet = progress.quiet()
    layout = _all_of(_layout_constraints(study, count, quiet))
    fewest = smallest_count(study)
    if study.strata is not None and count is None:
        fewest = max(fewest, int(study.strata.quotas(None, study.protected, quiet).fewest.sum()))
    size = count or fewest
    for budget in study.cost.budgets if study.cost else []:
        # A trace of the accuracy keeps out the networks that cannot be kriged.
        scale = study.accuracy.evaluate(study.everything, quiet) or 1.0
        cost = WeightedSum([(1.0, budget.criterion), (1e-12 / scale, study.accuracy)])
        try:
            cheapest = solve(Problem(cost, study.protected, layout), size, SearchSettings(), quiet)
        except NoSolution:
            break
        least = budget.criterion.evaluate(cheapest.kept, quiet)
        if Limit(budget.criterion, budget.maximum).excess(least) > 0:
            raise budget.refusal(least, size)
        if problem.constraint and problem.constraint.evaluate(cheapest.kept, quiet) <= 0:
            try:
                return solve(problem, count, search, progress, cheapest.kept)
            except NoSolution:
                return replace(cheapest, subsets=[cheapest.kept], is_proved=False, stages=[])
    raise _explain(study, size, quiet)


def _explain(study: Study, count: int, progress: Progress) -> InputError:
    distance = study.settings.min_spacing
    if distance:
        spacing = spacing_constraint(study, distance, progress)
        most = spacing.roomiest(study.protected).sum()
        if most < count:
            return InputError(
                f"No {count:,} wells were found that are all {distance:g} m apart; "
                f"{counted(int(most), 'well')} can be.",
                f"Keep at most {most:,}, or use a smaller spacing.",
            )
    rules = {
        "the spacing": distance,
        "the strata": study.strata,
        "the budgets": study.settings.cost.has_budget,
    }
    active = [name for name, rule in rules.items() if rule]
    if active:
        return InputError(
            f"No network of {counted(count, 'well')} was found that meets {' and '.join(active)} "
            "together.",
            "Relax one of them, or try thorough effort.",
        )
    return InputError(
        f"No network of {counted(count, 'well')} can determine the trend of the variogram: the "
        "wells that would be kept stand in a line or at too few places.",
        "Keep more wells, or give a variogram without a trend.",
    )
