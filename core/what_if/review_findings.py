"""What the panel says of a review's network besides: the intervals, and a year's cost."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ..arrays import Floats, Mask
from ..design.rehearsal import StatedLoss
from ..design.study import Study
from ..jobs.review import ReviewBasis
from ..programme.suggestion import too_much_lost
from ..progress import Progress
from ..quantities import figure
from .findings import Explanation, Judge, Rows


class ReviewJudge(Judge):
    """Judges networks as `review` does: with each well's interval, and by the year."""

    def __init__(self, basis: ReviewBasis, count: int, progress: Progress) -> None:
        super().__init__(basis.study, count)
        self._basis = basis
        self._today = basis.year(basis.intervals.now, progress)

    @property
    def _counts_travel(self) -> bool:
        return self._basis.prices.includes_travel

    def _with_plan(self, study: Study, kept: Mask, explanation: Explanation) -> Explanation:
        # A pinned well is never sampled less often, so the plan needs the study with the pins.
        basis = replace(self._basis, study=study)
        plan = basis.plan(kept, explanation.stand_ins, explanation.reasons)
        return replace(explanation, reasons=plan.reasons, months=plan.months)

    def _doubts(
        self,
        study: Study,
        kept: Mask,
        stated: list[StatedLoss],
        explanation: Explanation,
        progress: Progress,
    ) -> list[str]:
        obstacle = too_much_lost(study, kept, stated, explanation.predictions, progress)
        return [f"Warning: WellNet would not suggest this network, as {obstacle}."] * bool(obstacle)

    def _costs(self, kept: Mask, explanation: Explanation, progress: Progress) -> Rows:
        year, today = self._basis.year(cast(Floats, explanation.months), progress), self._today
        made, before = self._basis.made, f"{figure(today.visits)} today"
        if made.differ_from(today.visits):
            before = f"{figure(today.visits)} planned, {figure(made.total)} made"
        rows = {f"Visits a year ({before})": figure(year.visits)}
        if year.money is not None and today.money is not None:
            rows["Cost a year"] = self._money(year.money)
            rows["Saving a year"] = self._money(today.money - year.money)
        return rows
