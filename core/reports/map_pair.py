"""The frame that the before-and-after maps share: two maps at one scale, and a colour bar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats
from ..presentation import palette
from ..presentation.figures import Axes, Figure, plain
from ..presentation.insets import Box, MapView
from ..presentation.paper_maps import PAGE_WIDTH, add_box, add_view, new_sheet
from ..presentation.thinning import Thinning

OUTLINE = "#d7191c"
# On paper, in millimetres.
_TITLE, _KEY, _GAP, _MARGIN = 5.0, 5.0, 2.0, 4.0
_BAR_SPACE, _LOWEST, _HIGHEST = 22.0, 44.0, 54.0


def new_pair(name: str, frame: Floats, counts: Sequence[int]) -> tuple[Figure, list[Axes]]:
    """Return the figure, and its maps before and after, which show the points `frame`."""
    low, high = frame.min(axis=0), frame.max(axis=0)
    span = np.maximum(high - low, 1.0)
    width = (PAGE_WIDTH - _BAR_SPACE - _GAP) / 2
    height = float(np.clip(width * span[1] / span[0], _LOWEST, _HIGHEST))
    scale = float(np.max(span / (np.array([width, height]) - 2 * _MARGIN)))
    canvas, panels = new_sheet(_TITLE + height + _KEY), []
    titles = (f"Before: all {counts[0]:,} wells", f"After: the {counts[1]:,} kept")
    for at, title in enumerate(titles):
        box = Box(at * (width + _GAP), _TITLE, width, height)
        axes = add_view(canvas, MapView("", box, (low + high) / 2, scale), has_north=not at)
        shown = f"{name if len(name) <= 26 else name[:25] + '…'}. {title}"
        axes.text(0, 1.02, plain(shown), size=7.5, weight="bold", transform=axes.transAxes)
        panels.append(axes)
    return canvas, panels


def add_bar(canvas: Figure, drawn: Any, label: str) -> Any:
    height = canvas.get_size_inches()[1] * 25.4 - _TITLE - _KEY
    space = add_box(canvas, Box(PAGE_WIDTH - _BAR_SPACE + 2, _TITLE + 1, 2.5, height - 2))
    bar = canvas.colorbar(drawn, cax=space)
    bar.set_label(plain(label), fontsize=7, labelpad=2)
    bar.ax.tick_params(labelsize=6.5, length=2, pad=1.5)
    bar.outline.set_linewidth(0.4)
    return bar


def mark_wells(axes: Axes, kept: Floats, dropped: Floats, is_after: bool) -> None:
    """Before, both are dots. After, the dropped wells are crosses."""
    size = float(np.clip(900 / (len(kept) + len(dropped)), 0.6, 9))
    thinning = Thinning(len(kept) + len(dropped))
    thinning.say_on(axes)
    kept, dropped = thinning.of(kept), thinning.of(dropped)
    dots = kept if is_after else np.vstack([kept, dropped])
    look = {"edgecolors": palette.WHITE, "linewidths": size / 25, "zorder": 5}
    axes.scatter(*dots.T, size, palette.BLACK, label="Well", **look)
    if is_after and len(dropped):
        look = {"marker": "x", "linewidths": np.sqrt(size) / 4, "zorder": 6}
        axes.scatter(*dropped.T, 1.2 * size, palette.DROPPED, label="Dropped well", **look)


def add_key(after: Axes) -> None:
    place = {"bbox_to_anchor": (0.45, 0), "bbox_transform": after.figure.transFigure}
    key = after.legend(
        loc="lower center", ncol=4, frameon=False, fontsize=7, borderaxespad=0, **place
    )
    for handle in key.findobj(lambda part: hasattr(part, "set_sizes")):
        handle.set_sizes([14])
        handle.set_linewidth(0.8)
