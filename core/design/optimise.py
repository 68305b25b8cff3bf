"""Searching for a study's best network of one size, and saying why when none is allowed."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Ints, Mask
from ..criteria.base import Criterion
from ..criteria.limits import Spacing
from ..errors import InputError
from ..network.wells import Wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..routing.field_cost import Budget
from ..search.ranking import rank_wells
from ..search.settings import SearchSettings
from ..search.solve import NoSolution, Solution, solve
from ..search.tiles.solve import rank_in_tiles, solve_in_tiles
from ..search.walk import Problem
from .budgets import all_of, budgeted_problem, within_tightest_budget
from .priority import with_priorities
from .settings import DesignSettings
from .study import Study


def check_keep_count(wells: Wells, settings: DesignSettings, count: int | None) -> None:
    """Refuse a count that is impossible whatever the variogram, before time is spent on a fit."""
    if count is None:
        if not settings.cost.has_budget:
            raise InputError(
                "The number of wells to keep is not given.",
                "Give it, or the share to cut, or a time or money budget and let that decide.",
            )
    elif count > len(wells):
        raise InputError(
            f"The number to keep, {count:,}, is more than the {counted(len(wells), 'well')} with "
            "a location.",
            f"Keep at most {len(wells):,}, or check the layer's selection and filter.",
        )


def wells_needed(study: Study) -> dict[str, int]:
    """For each group by name, how many wells its kriging takes besides the protected ones."""
    needed, kind = {group.name: 0 for group in study.groups}, study.criterion_kind
    for surface in [] if kind.judges_series else study.scored_surfaces:
        fewest = surface.model.trend_size + kind.spare_wells
        more = fewest - int(study.protected[surface.members].sum())
        needed[surface.group.name] = max(needed[surface.group.name], more)
    return needed


def smallest_count(study: Study) -> int:
    """The protected wells, and enough others to krige every group."""
    return max(1, int(study.protected.sum()) + sum(wells_needed(study).values()))


def build_problem(study: Study, count: int | None, progress: Progress) -> Problem:
    """Combine the study's terms and constraints. With no count, the budget decides the size."""
    _check_candidates(study, count)
    if count is not None:
        _check_enough(study, count)
    layout, budgets = layout_constraints(study, count, progress), _budgets(study)
    problem = budgeted_problem(
        study.terms, study.protected, layout, budgets, count, progress, study.excluded
    )
    return replace(problem, objective=with_priorities(problem.objective, study, progress))


def optimise(
    study: Study,
    problem: Problem,
    count: int | None,
    search: SearchSettings,
    progress: Progress,
    start: Mask | None = None,
) -> Solution:
    search = replace(search, share=search.share * study.criterion_kind.annealing_share)
    with suppress(NoSolution):
        return _solve(study, problem, count, search, progress, start)
    quiet = progress.quiet()
    size = count or _fewest_allowed(study, quiet)
    layout = all_of(layout_constraints(study, count, quiet))
    solution = within_tightest_budget(
        problem, study.accuracy, layout, _budgets(study), count, size, search, quiet
    )
    if solution is not None:
        return solution
    largest_spaced = largest_spaced_network(study, quiet)
    if largest_spaced is not None and largest_spaced.sum() >= size:
        with suppress(NoSolution):
            return _solve(study, problem, count, search, quiet, largest_spaced)
    raise _explain(study, size, largest_spaced)


def _solve(
    study: Study,
    problem: Problem,
    count: int | None,
    search: SearchSettings,
    progress: Progress,
    start: Mask | None,
) -> Solution:
    if not study.is_tiled or count is None:
        return solve(problem, count, search, progress, start)
    return solve_in_tiles(problem, study.placement, count, search, progress, start)


def rank_around(study: Study, problem: Problem, kept: Mask, progress: Progress) -> Ints:
    if study.is_tiled:
        return rank_in_tiles(problem, study.placement, kept, progress)
    return rank_wells(problem, kept, progress)


def given_solution(study: Study, problem: Problem, kept: Mask, progress: Progress) -> Solution:
    """A network that the user chose. It is reported even if it breaks a constraint."""
    quiet = progress.quiet()
    if not np.isfinite(study.accuracy.evaluate(kept, quiet)):
        where = " in every group" if len(study.groups) > 1 else ""
        raise InputError(
            f"The given network has too few wells to krige{where}, or they stand in a line.",
            "Add wells to it.",
        )
    if problem.constraint and problem.constraint.evaluate(kept, quiet) > 0:
        rules = " or ".join(_rules_in_play(study))
        progress.notice(f"The given network does not meet {rules}.", leads=True)
    return Solution([kept], False, {}, [])


def _check_candidates(study: Study, count: int | None) -> None:
    """Refuse wells to drop that leave too few."""
    if not study.excluded.any():
        return
    most, ids = int(study.candidates.sum()), study.wells.ids
    if (count or 1) > most:
        raise InputError(
            f"The wells that must go ({name_some(ids[study.excluded])}) leave only {most:,} of "
            f"the {len(ids):,} in use, which is fewer than the number to keep.",
            f"Keep at most {most:,}, or drop fewer." if most else "Drop fewer.",
        )
    needed = wells_needed(study)
    for group in study.groups:
        if np.sum((study.candidates & ~study.protected)[group.members]) < needed[group.name]:
            dropped = name_some(ids[group.members[study.excluded[group.members]]])
            where = f" {group.name}" if len(study.groups) > 1 else ""
            raise InputError(
                f"The wells that must go ({dropped}) leave too few to krige{where}.",
                "Drop fewer, or filter those wells out of the layer.",
            )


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
        among = f", counting {counted(len(protected), 'protected well')}" if len(protected) else ""
        other = ", or give a variogram without a trend" if _has_trend(study) else ""
        raise InputError(
            f"With {counted(count, 'well')} kept, there are too few to krige{where}: it takes "
            f"{smallest:,}{among}.",
            f"Keep at least {smallest:,}{other}.",
        )


def _has_trend(study: Study) -> bool:
    has_trend = any(surface.model.trend != "none" for surface in study.scored_surfaces)
    return has_trend and not study.criterion_kind.judges_series


def layout_constraints(study: Study, count: int | None, progress: Progress) -> list[Criterion]:
    """The constraints of strata and spacing, with a notice where one had to be relaxed."""
    constraints: list[Criterion] = []
    if study.strata is not None:
        constraints.append(study.strata.quotas(count, study.protected, progress))
    if study.settings.min_spacing:
        constraints.append(_spacing(study, study.settings.min_spacing, progress))
    return constraints


def _spacing(study: Study, distance: float, progress: Progress) -> Spacing:
    """Wells of different groups or screen zones, and two protected wells, may stand closer."""
    group = np.zeros(len(study.wells))
    for index, own in enumerate(study.groups):
        group[own.members] = index
    places = np.column_stack([study.wells.xy, 2 * distance * group])
    share_zone = study.screens.share_zone if study.screens else None
    spacing = Spacing(places, distance, study.protected, share_zone)
    if spacing.exempt_pairs:
        progress.notice(
            f"Protected wells stand closer than {distance:g} m in "
            f"{counted(spacing.exempt_pairs, 'pair')}; they are kept all the same."
        )
    return spacing


def largest_spaced_network(study: Study, progress: Progress) -> Mask | None:
    """The largest network found that keeps the spacing; None if there is no spacing."""
    distance = study.settings.min_spacing
    if not distance:
        return None
    spacing = _spacing(study, distance, progress)
    return spacing.most_spaced_wells(study.protected, study.candidates, progress)


def _budgets(study: Study) -> list[Budget]:
    return study.cost.budgets if study.cost else []


def _fewest_allowed(study: Study, progress: Progress) -> int:
    if study.strata is None:
        return smallest_count(study)
    quotas = study.strata.quotas(None, study.protected, progress)
    return max(smallest_count(study), int(quotas.fewest.sum()))


def _rules_in_play(study: Study) -> list[str]:
    rules = {
        "the spacing": study.settings.min_spacing,
        "the strata": study.strata,
        "the budget": study.settings.cost.has_budget,
    }
    return [name for name, rule in rules.items() if rule]


def _explain(study: Study, count: int, largest_spaced: Mask | None) -> InputError:
    distance = study.settings.min_spacing
    if largest_spaced is not None and (most := int(largest_spaced.sum())) < count:
        fewer = f", or keep at most {most:,}" if most >= smallest_count(study) else ""
        return InputError(
            f"No {count:,} wells were found that are all {distance:g} m apart; the most found is "
            f"{most:,}.",
            f"Use a smaller spacing{fewer}.",
        )
    active = _rules_in_play(study)
    if active:
        without = " without the wells that must go" if study.excluded.any() else ""
        where = " in every group" if len(study.groups) > 1 else ""
        other = ", give a variogram without a trend" if _has_trend(study) else ""
        return InputError(
            f"No network of {counted(count, 'well')} was found{without} that meets "
            f"{' and '.join(active)} and can be kriged{where}.",
            f"Relax {' or '.join(active)}{other}, or try thorough effort.",
        )
    return InputError(
        f"No network of {counted(count, 'well')} can determine the trend of the variogram: the "
        "wells that would be kept stand in a line or at too few places.",
        "Keep more wells, or give a variogram without a trend.",
    )
