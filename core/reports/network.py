"""The map of a network's kept and dropped wells, for any report."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Mask
from ..design.study import Study
from ..presentation import palette
from ..presentation.figures import Axes, Figure, draw_outline, legend_below, new_map
from ..presentation.thinning import Thinning
from .surface import dot_size


def outlined_map(xy: Floats, outlines: Sequence[BaseGeometry]) -> tuple[Figure, Axes]:
    corners = [np.reshape(outline.bounds, (2, 2)) for outline in outlines]
    canvas, axes = new_map(np.vstack([xy, *corners]))
    for outline in outlines:
        draw_outline(axes, outline)
    return canvas, axes


def network_map(
    xy: Floats, outlines: Sequence[BaseGeometry], kept: Mask, protected: Mask, flagged: Mask | None
) -> Figure:
    canvas, axes = outlined_map(xy, outlines)
    draw_network(axes, xy, kept, protected)
    if flagged is not None and (flagged & ~kept).any():
        thinning = Thinning(len(xy))
        ring = {"facecolors": "none", "edgecolors": palette.BLACK, "zorder": 4}
        ring["linewidths"] = 1 if thinning.step == 1 else 0.3
        axes.scatter(
            *thinning.of(xy[flagged & ~kept]).T,
            90 if thinning.step == 1 else 12,
            label="Review first",
            **ring,
        )
    legend_below(axes)
    return canvas


def study_map(study: Study, kept: Mask) -> Figure:
    outlines = [group.targets.outline for group in study.groups]
    flagged = None if study.concerns is None else study.concerns.flagged
    return network_map(study.wells.xy, outlines, kept, study.protected, flagged)


def draw_network(axes: Axes, xy: Floats, kept: Mask, protected: Mask) -> None:
    size, kept_size = 1.5 * dot_size(len(xy)), 1.6 * dot_size(int(kept.sum()))
    edge = {"edgecolors": palette.WHITE, "linewidths": min(0.5, size / 20), "zorder": 3}
    thinning = Thinning(len(xy))
    thinning.say_on(axes)
    for label, wells, look in (
        ("Kept", kept & ~protected, {"s": kept_size, "color": palette.KEPT, **edge}),
        ("Protected", protected, {"s": kept_size, "color": palette.BLACK, "marker": "s", **edge}),
        (
            "Candidate for removal",
            ~kept,
            {"s": size, "color": palette.DROPPED, "marker": "x", "linewidths": min(1, size / 9)},
        ),
    ):
        if wells.any():
            # In a cluster, the dropped wells must not hide under the kept ones.
            axes.scatter(*thinning.of(xy[wells]).T, **{"zorder": 3.5, **look})
            # The dots of a large network are too small to tell apart in a legend.
            key = {**look, "s": 30, "linewidths": 1}
            axes.scatter([], [], label=f"{label} ({wells.sum():,})", **key)
