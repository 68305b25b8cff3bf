"""Turning the forecasts, the spacing and the costs into a search, and saying why if it fails."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Mask
from ..criteria.base import Criterion
from ..criteria.forecast import forecast_criterion
from ..criteria.limits import Spacing
from ..criteria.terms import Term
from ..design.budgets import budgeted_problem, within_tightest_budget
from ..errors import InputError
from ..phrases import counted
from ..progress import Progress
from ..routing.field_cost import Budget, CostModel
from ..search.settings import SearchSettings
from ..search.solve import NoSolution, Solution, solve
from ..search.walk import Problem
from .linear import LinearModel
from .settings import DataWorthSettings

# A choice of a few wells is settled by a part of the usual annealing.
_WELLS_FOR_FULL_ANNEALING, _LEAST_ANNEALING = 25, 0.15


@dataclass(frozen=True)
class ChoiceRules:
    """What a choice must meet, on whichever members of an ensemble it is made."""

    settings: DataWorthSettings
    weights: Floats
    protected: Mask
    spacing: Spacing | None
    cost: CostModel | None

    @property
    def budgets(self) -> list[Budget]:
        return self.cost.budgets if self.cost else []

    def choose(
        self, model: LinearModel, search: SearchSettings, progress: Progress
    ) -> tuple[Problem, Solution]:
        """Each forecast counts as a share of its variance without the wells, whatever its unit."""
        forecasts = model.factor[: model.forecast_count]
        scales = np.sqrt(self.weights / np.sum(forecasts**2, axis=1))
        accuracy = forecast_criterion(model.readings, forecasts * scales[:, None], progress)
        problem = self._problem(accuracy, progress.part(0, 0.1))
        count = self.settings.keep_count
        share = np.clip((count or problem.size) / _WELLS_FOR_FULL_ANNEALING, _LEAST_ANNEALING, 1)
        search = replace(search, share=search.share * float(share))
        with suppress(NoSolution):
            return problem, solve(problem, count, search, progress.part(0.1, 1), self._start())
        return problem, self._solve_tight(problem, accuracy, search, progress.quiet())

    def _problem(self, accuracy: Criterion, progress: Progress) -> Problem:
        terms = [Term("The forecasts' variance", "", accuracy, self.settings.accuracy_weight)]
        terms += self.cost.terms if self.cost else []
        if not any(term.weight for term in terms):
            raise InputError("Every weight is zero.", "Give accuracy a weight, such as 1.")
        layout: list[Criterion] = [self.spacing] if self.spacing else []
        count = self.settings.keep_count
        return budgeted_problem(terms, self.protected, layout, self.budgets, count, progress)

    def _start(self) -> Mask | None:
        """A few wells among many are found sooner by adding; but a round needs its stops."""
        count, has_travel = self.settings.keep_count, self.settings.cost.has_travel
        is_few = count is not None and 2 * count <= len(self.protected)
        return self.protected if is_few and not has_travel else None

    def _solve_tight(
        self, problem: Problem, accuracy: Criterion, search: SearchSettings, quiet: Progress
    ) -> Solution:
        """Start from the cheapest network or the most closely packed, or else refuse."""
        count, distance = self.settings.keep_count, self.settings.min_spacing
        size = count or max(1, int(self.protected.sum()))
        solution = within_tightest_budget(
            problem, accuracy, self.spacing, self.budgets, count, size, search, quiet
        )
        if solution is not None:
            return solution
        if self.spacing is not None:
            packed = self.spacing.most_spaced_wells(self.protected, problem.candidates, quiet)
            if (most := int(packed.sum())) < size:
                raise InputError(
                    f"No {size:,} wells were found that are all {distance:g} m apart; the most "
                    f"found is {most:,}.",
                    f"Use a smaller spacing, or keep at most {most:,}.",
                )
            with suppress(NoSolution):
                return solve(problem, count, search, quiet, packed)
        rules = ["the spacing"] * bool(self.spacing) + ["the budget"] * bool(self.budgets)
        raise InputError(
            f"No network of {counted(size, 'well')} was found that meets {' and '.join(rules)}.",
            f"Relax {' or '.join(rules)}, or try thorough effort.",
        )
