"""The report on more wells against more visits."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..groundwater.filtering.alternatives import Alternative
from ..groundwater.filtering.persistent import PersistentFilter
from ..groundwater.filtering.scoring import HELPFUL_SHARE
from ..jobs.densityfrequency import TIE, DensityFrequency
from ..phrases import counted, name_some
from ..presentation import palette
from ..presentation.figures import (
    Figure,
    draw_outline,
    legend_below,
    legend_beside,
    mark_unused,
    mark_wells,
    new_chart,
)
from ..presentation.page import Report
from ..presentation.wording import distance, figure, money, percent
from ..quantities import DAYS_PER_YEAR, significant
from .aquifer import add_model, aquifer_map

_MOMENTS = {
    "mean": "averaged over time",
    "before-visit": "just before a visit",
    "after-visit": "just after a visit",
}
_LISTED = 10
_SEASONAL_VISITS = 4


def decision(result: DensityFrequency) -> list[str]:
    best, settings, scores = result.best, result.settings, result.scores
    name = f" (alternative {result.names[best.wells]})" if best.wells in result.names else ""
    drilled = int(result.is_drilled.sum())
    drilling = f"drill {counted(drilled, 'well')}" if drilled else "drill none"
    two_digits = significant(result.information_distance, 2)
    unmonitored = f"with no monitoring it is {figure(scores.mean_error(None))} m"
    if result.model.misfit is not None:
        unmonitored = f"the model alone is {figure(result.model.head_misfit)} m off"
    sentences = [
        f"Read {counted(len(best.wells), 'well')}{name} {_how_often(best)}, "
        f"and {drilling}. Over {counted(settings.years, 'year')} that costs {money(result.cost)} "
        f"of the budget of {money(settings.budget)}.",
        f"The typical error in the head, {_MOMENTS[settings.moment]}, is then "
        f"{figure(scores.mean_error(best))} m; {unmonitored}. A reading helps out to about "
        f"{distance(two_digits)}.",
        _trust(result),
        *_on_visits(result),
    ]
    cheaper = result.cheaper
    if result.prices.total(cheaper) < 0.9 * result.cost:
        sentences.append(
            f"Part of the budget buys little: {counted(len(cheaper.wells), 'well')} read "
            f"{_how_often(cheaper)} "
            f"({name_some(result.wells.ids[sorted(cheaper.wells)], _LISTED)}) would give "
            f"{figure(scores.mean_error(cheaper))} m for {money(result.prices.total(cheaper))}."
        )
    return sentences


def density_frequency_report(result: DensityFrequency) -> Report:
    report, best = Report("More wells or more visits", decision(result)), result.best
    doubt = "" if result.is_borne_out else ", not confirmed"
    report.key_figures(
        [
            (str(len(best.wells)), f"of {len(result.wells)} wells"),
            (str(best.frequency), "visits a year"),
            (money(result.cost), "cost"),
            (f"{figure(result.scores.mean_error(best))} m", f"typical error{doubt}"),
        ]
    )
    report.heading("The network")
    report.figure(
        partial(_error_map, result), f"The error in the head, {_MOMENTS[result.settings.moment]}."
    )
    report.paragraph(
        "A zone's threshold is the information (1 / variance) that its reliable share of cells "
        f"reaches. The design has the largest sum of thresholds{_ties(result)}. A reading is said "
        f"to help as far as it removes {percent(HELPFUL_SHARE)} of the variance that all the "
        "others leave. The reliability is a share of the area, and no level of confidence: that "
        "share has a standard deviation of at most the one shown, and a single error can be two "
        "or three times as large."
    )
    variance = result.scores.variance(best)
    thresholds = [float(zone.threshold(variance)) for zone in result.zones]
    report.table(
        ["Zone", "Reliability (%)", "Threshold (1/m²)", "Standard deviation (m)"],
        ([z.name, z.reliability, value, value**-0.5] for z, value in zip(result.zones, thresholds)),
    )
    _add_alternatives(report, result)
    report.checks(result.checks)
    _add_assumptions(report, result)
    add_model(report, result.model)
    _add_wells(report, result)
    return report


def _add_wells(report: Report, result: DensityFrequency) -> None:
    best = result.best
    report.heading("The wells to read")
    report.table(
        ["Well", "To drill", "Cost", "Helps out to (m)"],
        (
            [result.wells.ids[well], "yes" if result.is_drilled[well] else "no", cost, round(reach)]
            for well, (cost, reach) in enumerate(
                zip(result.prices.of_wells(best.frequency), result.reach)
            )
            if well in best.wells
        ),
    )


def _ties(result: DensityFrequency) -> str:
    if result.settings.follows_paper:
        return ""
    return f", to within {100 * TIE:g}%, and no visits that add next to nothing"


def _trust(result: DensityFrequency) -> str:
    if result.trial is None:
        return (
            "That error rests on the model alone, and the real one can be many times larger: give "
            "measured heads before you quote it."
        )
    tried = (
        f"Tried on the {counted(result.trial.count, 'well')} with a measured head, the network is "
        f"{figure(result.trial.real)} m off"
    )
    if result.is_borne_out:
        untested = " The change between visits was not tested; that takes a record (MEASUREMENTS)."
        return f"{tried}, which bears the stated error out.{untested * (not result.trial.is_dated)}"
    return f"{tried}. The stated error is not confirmed; the first check says why."


def _on_visits(result: DensityFrequency) -> list[str]:
    visits, best = result.scores.filter, result.best
    if not isinstance(visits, PersistentFilter):
        return []
    change = visits.fluctuation.change_in(DAYS_PER_YEAR / best.frequency)
    moves = "moves" if visits.fluctuation.is_from_record else "is assumed to move"
    sentence = (
        f"Between visits a level {moves} by about {figure(significant(change, 2))} m (root mean "
        "square)."
    )
    busiest = Alternative(best.wells, max(result.settings.frequencies))
    if busiest != best:
        sentence += (
            f" Reading the same wells {_how_often(busiest)} would leave an error of "
            f"{figure(result.scores.mean_error(busiest))} m."
        )
    if best.frequency < _SEASONAL_VISITS:
        sentence += (
            " This design maps the heads. To follow the seasons as well, read a few wells monthly "
            "or give them loggers."
        )
    return [sentence]


def _add_assumptions(report: Report, result: DensityFrequency) -> None:
    settings, visits = result.settings, result.scores.filter
    items = [
        f"ln T has a variance of {figure(settings.log_variance)} and a correlation length of "
        f"{figure(result.correlation_length)} m."
    ]
    if isinstance(visits, PersistentFilter):
        lasting, fluctuation = visits.lasting, visits.fluctuation
        items.append("The error in heads that this causes lasts; only more wells lower it.")
        if result.model.misfit is not None:
            items.append(
                f"To match the misfit, its variance counts {figure(lasting.scale)} times, and "
                f"three more lasting errors are added: {figure(lasting.offset**0.5)} m everywhere, "
                f"{figure(lasting.regional**0.5)} m correlated over {distance(lasting.length)}, "
                f"and {figure(lasting.local**0.5)} m at each place alone."
            )
            items.append(
                "The measured heads set the size of the error, but do not correct the model: the "
                "network is judged on its own readings."
            )
        items.append(
            f"Levels fluctuate by {figure(fluctuation.sd)} m, with a memory of "
            f"{figure(fluctuation.days)} days. {percent(fluctuation.shared)} of that variance is "
            f"shared between places, over {distance(fluctuation.length)}."
        )
    else:
        items.append(
            "The model takes on the error in heads that this causes once in "
            f"{figure(visits.renewal_days)} days."
        )
    report.heading("Assumed errors")
    report.bullets(
        [*items, f"A reading has a standard deviation of {figure(settings.measurement_sd)} m."]
    )


def _how_often(alternative: Alternative) -> str:
    frequency = alternative.frequency
    return {1: "once", 2: "twice"}.get(frequency, f"{frequency} times") + " a year"


def _add_alternatives(report: Report, result: DensityFrequency) -> None:
    report.heading("Density against frequency")
    report.figure(
        partial(_trade_off_chart, result),
        "Where a line is flat, only more visits help; where lines lie together, only more wells. "
        "The chosen frequency is drawn boldest, on top. Hollow points are over the budget.",
    )
    origin = (
        "The choice is proved best among them."
        if result.is_proved
        else "They were generated by greedy choice and exchange, so a better set may exist."
    )
    report.paragraph(
        f"The budget allows {counted(result.alternative_count, 'alternative')}, and branch and "
        f"bound needed {counted(result.visited_count, 'run')} of the filter to find the best. "
        f"{origin}"
    )
    scores, affordable = result.scores, filter(result.prices.affords, result.compared)
    report.table(
        ["Alternative", "Wells", "Visits a year", "Cost", "Sum of thresholds", "Typical error (m)"],
        (
            [
                result.names.get(one.wells, f"No. {rank}"),
                len(one.wells),
                one.frequency,
                result.prices.total(one),
                scores.threshold(one),
                scores.mean_error(one),
            ]
            for rank, one in zip(range(1, _LISTED + 1), affordable)
        ),
    )


def _error_map(result: DensityFrequency) -> Figure:
    canvas, axes = aquifer_map(result.model.aquifer, result.error_raster, "Standard deviation (m)")
    xy = result.wells.xy
    for zone in result.zones:
        draw_outline(axes, zone.outline, palette.BLACK)
    mark_unused(axes, xy[~result.chosen], "Not used")
    mark_wells(axes, xy[result.chosen & ~result.is_drilled], "Read", palette.KEPT)
    mark_wells(axes, xy[result.is_drilled], "Drill and read", palette.NEW, "D")
    legend_below(axes)
    return canvas


def _trade_off_chart(result: DensityFrequency) -> Figure:
    from matplotlib.ticker import MaxNLocator

    canvas, axes = new_chart("Wells", "Typical error (m)", height=3.8)
    sizes = np.array([len(wells) for wells in result.charted])
    for frequency in result.settings.frequencies:
        row = [Alternative(wells, frequency) for wells in result.charted]
        errors = np.array([result.scores.mean_error(one) for one in row])
        is_chosen = frequency == result.best.frequency
        label, lift = f"{frequency} a year" + ", chosen" * is_chosen, 0.2 * is_chosen
        (line,) = axes.plot(
            sizes, errors, label=label, linewidth=2.6 if is_chosen else 1.2, zorder=2 + lift
        )
        fits, colour = np.array([result.prices.affords(one) for one in row]), line.get_color()
        # Where the lines lie together, the affordable points must not be covered.
        axes.scatter(sizes, errors, 28, palette.WHITE, edgecolors=colour, zorder=3 + lift)
        axes.scatter(sizes[fits], errors[fits], 28, colour, zorder=3.5 + lift)
    chosen = len(result.best.wells), result.scores.mean_error(result.best)
    axes.scatter(*chosen, 220, "none", edgecolors=palette.BLACK, label="Chosen", zorder=4)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_beside(axes)
    return canvas
