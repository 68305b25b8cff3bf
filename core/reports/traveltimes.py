"""The report of `traveltimes`: how long the trips are, and which wells are hard to reach."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.traveltimes import TravelTable
from ..phrases import counted, name_some
from ..presentation import palette
from ..presentation.figures import Figure, colour_bar, colour_map, legend_below, new_map
from ..presentation.page import Report
from ..presentation.wording import duration
from ..routing.roads import RoadNetwork
from ..routing.times import TravelTimes
from .field_cost import draw_base

_MOST_LISTED = 10


def decision(table: TravelTable) -> list[str]:
    times = table.times
    is_trip = np.isfinite(times.minutes) & ~np.eye(len(times.names), dtype=bool)
    trips = times.minutes[is_trip]
    sentences = [
        f"Between {counted(times.well_count, 'well')}{' and the base' * times.has_base}, the "
        f"median trip takes {duration(np.median(trips))} and the longest {duration(trips.max())}. "
        f"The times come from {times.source}."
    ]
    skew = np.abs(trips - times.minutes.T[is_trip]).max()
    if skew > 0.01:
        sentences.append(f"One-way roads make there and back differ by up to {duration(skew)}.")
    if times.unreachable():
        sentences.append(f"Too far from a road to have a time: {name_some(times.unreachable())}.")
    return sentences


def travel_report(table: TravelTable) -> Report:
    times = table.times
    report = Report("Travel times", decision(table), names=table.wells.row_ids)
    if times.network is not None:
        caption = "The roads that are used, and each well's distance from the nearest."
        report.figure(partial(_access_map, times, times.network), caption)
        report.checks(table.checks)
        report.heading("Farthest from a road")
        off_road, is_reachable = times.network.off_road, times.network.is_reachable
        count = max(_MOST_LISTED, int((~is_reachable).sum()))
        report.table(
            ["Well", "Off-road stretch (m)", "Reachable"],
            (
                (times.names[at], round(off_road[at]), "yes" if is_reachable[at] else "no")
                for at in np.argsort(-off_road, kind="stable")[:count]
            ),
        )
    return report


def _access_map(times: TravelTimes, network: RoadNetwork) -> Figure:
    canvas, axes = new_map(times.xy)
    axes.plot(*network.connected_roads.T, color=palette.GREY, lw=0.4, zorder=1, label="Road")
    wells = slice(times.well_count)
    xy, near = times.xy[wells], network.is_reachable[wells]
    look = {"s": 20, "edgecolors": palette.BLACK, "lw": 0.4, "zorder": 3}
    ramp = colour_map(palette.UNCERTAINTY_RAMP)
    drawn = axes.scatter(*xy[near].T, c=network.off_road[wells][near], cmap=ramp, vmin=0, **look)
    colour_bar(axes, drawn, "Off-road stretch (m)")
    if not near.all():
        axes.scatter(*xy[~near].T, c=palette.DROPPED, marker="x", zorder=3, label="Unreachable")
    draw_base(axes, times)
    legend_below(axes)
    return canvas
