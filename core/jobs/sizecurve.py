"""How many wells: the best network at each of a range of sizes."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import declare
from ..arrays import Columns, Ints, Mask
from ..checks import Check
from ..criteria.terms import Term
from ..design.idle import retry_with_idle
from ..design.optimise import (
    build_problem,
    check_keep_count,
    layout_constraints,
    optimise,
    smallest_count,
)
from ..design.rehearsal import StatedLoss, campaign_losses, present_map_change
from ..design.settings import DesignSettings
from ..design.sizes import MOST_SIZES, USUAL_SIZE_COUNT, knee, spread_sizes, unbeaten
from ..design.study import Study, prepare_study
from ..errors import InputError
from ..geostat.map_error import error_rise
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parallel import run_each
from ..parameters import Settings
from ..percentages import limit_clause, percent
from ..phrases import counted
from ..plume.roles import role_checks
from ..progress import Progress
from ..routing.field_cost import RoundCost
from ..tables.parameter_text import typed_counts

# Each size gets this share of one run's annealing: the curve needs its shape, not the last digit.
_SHARE = 0.25
# Where cost is in play, each size is also optimised with the cost weights scaled by these.
_COST_FACTORS = (0.0, 0.25, 4.0)
# Local evaluations cannot tell apart sizes that are closer than this share.
_PRECISION_IN_TILES = 0.005


@dataclass(frozen=True)
class CurveSettings(Settings):
    first_view = ("wells", "value_field", "max_loss", "standard", "id_field", "area", "must_keep")

    wells: Wells = declare_wells(dates=True)
    max_loss: float | None = declare.number(
        "Acceptable rise of the standard error (%)",
        "The smallest network within it is suggested. Left empty, the knee is.",
        least=0,
    )
    min_count: int | None = declare.whole_number(
        "Smallest size", "Left empty: a tenth of the largest.", least=1
    )
    max_count: int | None = declare.whole_number(
        "Largest size", "Left empty: all the wells.", least=1
    )
    size_count: int = declare.whole_number(
        "Number of sizes",
        "They lie closer together at the small end, where the curve bends.",
        USUAL_SIZE_COUNT,
        least=2,
        most=MOST_SIZES,
    )
    sizes: tuple[int, ...] = declare.text(
        "Sizes to try",
        "A list such as 50; 100; 150, instead of the three above.",
        parse=partial(typed_counts, what="the list of sizes"),
    )
    design: DesignSettings = declare.part(
        DesignSettings, without=("naming", "must_drop", "network")
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.sizes) > MOST_SIZES:
            raise InputError(f"{len(self.sizes)} sizes are listed.", f"List up to {MOST_SIZES}.")
        if self.min_count and self.max_count and self.min_count > self.max_count:
            raise InputError("The smallest size is above the largest.", "Exchange the two.")


@dataclass(frozen=True)
class SizedNetwork:
    """`cost_factor` is 1 for a network on the curve, and otherwise scales the cost weights."""

    kept: Mask
    cost_factor: float
    criterion_value: float
    mean_variance: float
    loss: float
    map_change: float
    cost: RoundCost | None

    @property
    def count(self) -> int:
        return int(self.kept.sum())

    @property
    def price(self) -> float:
        """A round's money if it has a price, else its minutes."""
        if self.cost is None:
            return np.nan
        return self.cost.total_minutes if self.cost.money is None else self.cost.money


@dataclass(frozen=True)
class SizeCurve:
    """`curve` ascends in size; `trade_offs` weigh cost otherwise."""

    study: Study
    settings: CurveSettings
    curve: list[SizedNetwork]
    trade_offs: list[SizedNetwork]
    suggested: SizedNetwork
    full: SizedNetwork
    campaign_losses: list[StatedLoss]

    @property
    def networks(self) -> list[SizedNetwork]:
        return [*self.curve, *self.trade_offs]

    @property
    def is_unbeaten(self) -> Mask:
        networks = self.networks
        prices = [each.count if each.cost is None else each.price for each in networks]
        return unbeaten([each.criterion_value for each in networks], prices)

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "suggested_count": self.suggested.count,
            "mean_variance": self.suggested.mean_variance,
            "mean_variance_full": self.full.mean_variance,
            "variogram": self.study.variogram,
        }

    @property
    def checks(self) -> list[Check]:
        study, kept = self.study, self.suggested.kept
        return [
            self.rule_check,
            *([study.concerns.check(kept)] if study.concerns else []),
            *role_checks(study.roles, kept, study.wells.ids),
        ]

    @property
    def rule_check(self) -> Check:
        """Whether the suggested size meets the rule, and is not merely the largest one tried."""
        limit, loss = self.settings.max_loss, 100 * self.suggested.loss
        if limit is not None:
            rise = f"by {percent(loss / 100)}" if np.isfinite(loss) else "from zero"
            finding = f"The standard error rises {rise}; {limit_clause(loss / 100, limit / 100)}."
            return Check("The loss is acceptable", loss <= limit, finding)
        first, last = self.curve[0].count, self.curve[-1].count
        finding = (
            f"The curve runs from {first:,} to {counted(last, 'well')}. A knee depends on that "
            "range, and one at its end is no knee."
        )
        return Check("The curve has a knee", first < self.suggested.count < last, finding)

    def columns(self) -> Columns:
        """One row for each network."""
        networks = self.networks
        columns = {
            "network": np.arange(1, len(networks) + 1),
            "size": np.array([each.count for each in networks]),
            "mean_var": np.array([each.mean_variance for each in networks]),
            "rise_pct": np.array([100 * each.loss for each in networks]),
            "criterion": np.array([each.criterion_value for each in networks]),
            "suggested": np.array([each is self.suggested for each in networks]),
        }
        if self.study.plumes:
            columns["change_pct"] = np.array([100 * each.map_change for each in networks])
        costs = [each.cost for each in networks if each.cost is not None]
        if costs:
            columns |= {
                "cost_scale": np.array([each.cost_factor for each in networks]),
                "travel_min": np.array([cost.travel_minutes for cost in costs]),
                "total_min": np.array([cost.total_minutes for cost in costs]),
                "money": np.array([cost.money for cost in costs], dtype=float),
                "unbeaten": self.is_unbeaten,
            }
        return columns

    def subset_rows(self) -> tuple[Ints, Columns]:
        """The layer's rows, once for each network that keeps them, and that network's fields."""
        network, well = np.nonzero([each.kept for each in self.networks])
        shown = ("network", "size", "suggested", "cost_scale", "unbeaten")
        columns = {name: cells[network] for name, cells in self.columns().items() if name in shown}
        return self.study.wells.rows[well], columns


class _Trial(NamedTuple):
    study: Study
    size: int
    cost_factor: float = 1.0
    start: Mask | None = None


def size_curve(
    settings: CurveSettings, progress: Progress, executor: Executor | None = None
) -> SizeCurve:
    wells, design = settings.wells, settings.design
    for count in filter(None, [*settings.sizes, settings.min_count, settings.max_count]):
        check_keep_count(wells, design, count)
    study = prepare_study(wells, design, progress.part(0, 0.1), executor)
    if settings.max_loss is not None and not study.scored_surfaces:
        raise InputError(
            "The acceptable loss is that of a map, and nothing could be mapped.",
            "Give a variogram, or clear the acceptable loss.",
        )
    sizes = _sizes(study, settings, progress)
    factors = _COST_FACTORS if study.cost and study.cost.terms and design.accuracy_weight else ()
    split = 0.5 if factors else 0.85
    sizing = progress.part(0.1, split, "Optimising each size")
    outcomes = _try_sizes(study, sizes, sizing, executor)

    refusals = [(size, o) for size, o in zip(sizes, outcomes) if isinstance(o, InputError)]
    if len(refusals) == len(sizes):
        wider = replace(settings, design=replace(design, idle_candidates=True))
        retry = partial(size_curve, wider, progress, executor)
        return retry_with_idle(refusals[0][1], study.wells, retry, progress)
    for size, refusal in refusals:
        progress.notice(f"The curve has no network of {counted(size, 'well')}. {refusal.cause}")
    curve = [outcome for outcome in outcomes if isinstance(outcome, SizedNetwork)]
    trials = [_Trial(study, each.count, factor) for factor in factors for each in curve]
    outcomes += run_each(_try_size, trials, progress.part(split, 0.85), executor)
    found = [outcome for outcome in outcomes if isinstance(outcome, SizedNetwork)]
    curve = _never_worse(study, curve, progress.part(0.85, 0.9).quiet())
    suggested = _suggest(study, curve, settings, progress.part(0.9, 1))
    layout_constraints(study, suggested.count, progress)  # For their notices.
    study.warn_of_dropped(suggested.kept, progress)
    curve = sorted([suggested, *(n for n in curve if n is not suggested)], key=lambda n: n.count)
    distinct = {each.kept.tobytes(): each for each in [*found[::-1], *curve]}
    trade_offs = [each for each in distinct.values() if each.cost_factor != 1]
    trade_offs.sort(key=lambda each: (each.count, each.cost_factor))
    full = _assess(study, study.everything, 1.0, progress.quiet())
    study.tell_of_evaluation(progress)
    losses = campaign_losses(study, suggested.count, suggested.kept, progress)
    return SizeCurve(study, settings, curve, trade_offs, suggested, full, losses)


def _sizes(study: Study, settings: CurveSettings, progress: Progress) -> list[int]:
    largest = min(settings.max_count or len(study.wells), len(study.wells))
    smallest = settings.min_count or min(largest, max(smallest_count(study) + 2, largest // 10))
    sizes = list(settings.sizes) or spread_sizes(smallest, largest, settings.size_count)
    if max(sizes) > len(study.wells):
        progress.notice(f"The curve ends at the {counted(len(study.wells), 'well')} in use.")
    return sorted({min(size, len(study.wells)) for size in sizes})


def _try_sizes(
    study: Study, sizes: list[int], progress: Progress, executor: Executor | None
) -> list[SizedNetwork | InputError]:
    if not study.is_tiled:
        return run_each(_try_size, [_Trial(study, size) for size in sizes], progress, executor)
    # The tiles keep the executor busy, so each size can start from the one above it.
    outcomes, start = [], None
    for done, size in enumerate(reversed(sizes)):
        step = progress.part(done / len(sizes), (done + 1) / len(sizes))
        outcomes.append(outcome := _try_size(_Trial(study, size, start=start), step))
        start = outcome.kept if isinstance(outcome, SizedNetwork) else start
    return outcomes[::-1]


def _try_size(trial: _Trial, progress: Progress) -> SizedNetwork | InputError:
    study, count, factor, start = trial
    names = {term.name for term in study.cost.terms} if study.cost else set()
    terms: list[Term] = [
        replace(term, weight=term.weight * factor) if term.name in names else term
        for term in study.terms
        if factor or term.name not in names
    ]
    weighed = replace(study, terms=terms)
    is_main = factor == 1 and start is None
    search = replace(study.settings.search, share=_SHARE if is_main else _SHARE / 4)
    try:
        problem = build_problem(weighed, count, progress.quiet())
        solution = optimise(weighed, problem, count, search, progress, start)
    except InputError as error:
        return error
    return _assess(study, solution.kept, factor, progress.quiet())


def _assess(study: Study, kept: Mask, factor: float, progress: Progress) -> SizedNetwork:
    variance = study.mean_variance(kept, progress)
    loss = error_rise(variance, study.mean_variance(study.everything, progress))
    cost = study.round_cost(kept, progress)
    value = study.accuracy.evaluate(kept, progress)
    change = present_map_change(study, kept, progress)
    return SizedNetwork(kept, factor, value, variance, loss, change, cost)


def _never_worse(study: Study, curve: list[SizedNetwork], progress: Progress) -> list[SizedNetwork]:
    """Where a larger network came out worse than a smaller one, grow it from that one instead."""
    mended = curve[:1]
    for network in curve[1:]:
        before = mended[-1]
        if len(study.terms) == 1 and network.criterion_value > before.criterion_value:
            grown = _try_size(_Trial(study, network.count, start=before.kept), progress)
            if isinstance(grown, SizedNetwork) and grown.criterion_value < network.criterion_value:
                network = grown
        mended.append(network)
    return mended


def _suggest(
    study: Study, curve: list[SizedNetwork], settings: CurveSettings, progress: Progress
) -> SizedNetwork:
    max_loss = settings.max_loss
    if max_loss is None:
        sizes = np.array([each.count for each in curve])
        return curve[knee(sizes, np.sqrt([max(each.criterion_value, 0) for each in curve]))]
    meeting = [each for each in curve if 100 * each.loss <= max_loss]
    if not meeting:
        progress.notice(f"No size on the curve loses {max_loss:g}% or less.")
        return curve[-1]
    # Halve the gap to the next size down, so that the answer is to one well, unless in tiles.
    best = meeting[0]
    lowest = min(settings.sizes, default=settings.min_count or smallest_count(study))
    failing = max((each.count for each in curve if each.count < best.count), default=lowest - 1)
    while best.count - failing > max(1, study.is_tiled * _PRECISION_IN_TILES * best.count):
        count = (best.count + failing) // 2
        trial = _try_size(_Trial(study, count, start=best.kept), progress.quiet())
        if isinstance(trial, SizedNetwork) and 100 * trial.loss <= max_loss:
            best = trial
        else:
            failing = count
    return best
