"""How a network was found, and how it compares with chance."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..arrays import Floats
from ..criteria.terms import Term
from ..presentation import palette
from ..presentation.figures import Figure, new_chart, new_panels
from ..presentation.page import Report
from ..presentation.wording import figure
from ..search.settings import SearchSettings
from ..search.solve import Solution


def term_label(term: Term) -> str:
    return f"{term.name}, {term.unit}" if term.unit else term.name


def add_random_comparison(
    report: Report, term: Term, chosen: float, full: float, random_values: Floats
) -> None:
    report.figure(
        partial(_random_figure, term, chosen, full, random_values),
        f"Lower is better. The chosen network scores {figure(chosen, 4)}, the median random one "
        f"of its size {figure(np.median(random_values), 4)}, and the full network "
        f"{figure(full, 4)}.",
    )


def _random_figure(term: Term, chosen: float, full: float, random_values: Floats) -> Figure:
    canvas, axes = new_chart(term_label(term), "", height=1.7)
    axes.scatter(random_values, np.zeros(len(random_values)), 90, palette.GREY, marker="|")
    axes.scatter([chosen], [1], 60, palette.KEPT)
    axes.scatter([full], [2], 45, palette.BLACK, marker="s")
    axes.set_yticks([0, 1, 2])
    axes.set_yticklabels(["Random networks", "Chosen network", "Full network"])
    axes.set_ylim(-0.6, 2.6)
    if random_values.max() > 30 * full > 0:
        axes.set_xscale("log")
    return canvas


def add_search(report: Report, solution: Solution, settings: SearchSettings) -> None:
    if solution.is_proved:
        report.paragraph("Every possible network was tried, so the optimum is proved.")
        return
    if solution.is_tiled:
        report.paragraph(
            f"The search ran in tiles, at {settings.effort} effort with seed {settings.seed}: "
            "wells were dropped one by one, then exchanged within and between tiles of a few "
            "hundred, which were cut anew for each sweep. The result is not proved to be the best."
        )
        return
    steps = ": wells were chosen one by one, then exchanged" if solution.milestones else ""
    report.paragraph(
        f"The search ran at {settings.effort} effort with seed {settings.seed}{steps}"
        f"{', then annealed' if solution.stages else ''}. The result is not proved to be the best."
    )
    if not solution.stages:
        return
    report.figure(
        partial(_convergence_figure, solution),
        "The objective as the search cools, once or several times. Acceptance is the share of "
        "trials that made a swap; relative entropy falls from 1 to 0 as the search stops visiting "
        "new networks.",
    )
    if settings.annealing == "classic":
        report.table(
            ["Temperature", "Mean objective", "Best so far", "Acceptance", "Relative entropy"],
            ([s.temperature, s.value, s.best, s.acceptance, s.entropy] for s in solution.stages),
        )


def _convergence_figure(solution: Solution) -> Figure:
    canvas, (left, right) = new_panels(2, height=2.8)
    stages, steps = solution.stages, np.arange(1, len(solution.stages) + 1)
    milestones = solution.milestones
    left.plot(steps, [stage.value for stage in stages], color=palette.SKY, label="Visited")
    best = [milestones["exchange"], *(stage.best for stage in stages), milestones["annealing"]]
    left.plot(range(len(best)), best, color=palette.KEPT, label="Best so far")
    left.scatter([0], [milestones["greedy"]], 25, palette.BLACK, label="One by one")
    left.set(xlabel="Temperature step", ylabel="Objective")
    left.ticklabel_format(useOffset=False)
    right.plot(
        steps, [stage.acceptance for stage in stages], color=palette.ORANGE, label="Acceptance"
    )
    entropy = [stage.entropy for stage in stages]
    right.plot(steps, entropy, "--", color=palette.GREEN, label="Relative entropy")
    right.set(xlabel="Temperature step", ylim=(0, 1.05))
    for axes in (left, right):
        axes.legend(frameon=False, fontsize=9)
    return canvas
