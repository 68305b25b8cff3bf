"""The frame that the before-and-after maps share: two maps at one scale, and a colour bar."""

from __future__ import annotations

import textwrap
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
_LINE, _KEY, _GAP, _MARGIN = 4.5, 5.0, 2.0, 4.0
_BAR_SPACE, _LOWEST, _HIGHEST = 22.0, 44.0, 54.0
_HIGHEST_ABREAST, _HIGHEST_STACKED = 170.0, 95.0
_MOST_ON_A_SMALL_MAP = 400
_LEAST_GAIN_OF_STACKING = 1.3
_TITLE_LETTERS = 85


def is_large(well_count: int) -> bool:
    """Whether a pair of maps may take most of a page."""
    return well_count > _MOST_ON_A_SMALL_MAP


def new_pair(name: str, frame: Floats, counts: Sequence[int]) -> tuple[Figure, list[Axes]]:
    """Return the figure, and its maps before and after, which show the points `frame`."""
    lines = textwrap.wrap(name, _TITLE_LETTERS, max_lines=3, placeholder="…")
    titles = (f"Before: all {counts[0]:,} wells", f"After: the {counts[1]:,} kept")
    top = _LINE * (len(lines) + 1)
    canvas, panels = _two_maps(titles, frame, is_large(counts[0]), top=top, gap=_GAP, foot=_KEY)
    height = canvas.get_size_inches()[1] * 25.4
    canvas.text(0, 1 - 0.5 / height, plain("\n".join(lines)), size=8, weight="bold", va="top")
    return canvas, panels


def new_unlike_pair(titles: Sequence[str], frame: Floats) -> tuple[Figure, list[Axes]]:
    """Two large maps of different things, so each has room for a colour bar on its right."""
    return _two_maps(titles, frame, True, top=_LINE, gap=_BAR_SPACE, foot=2 * _KEY)


def _two_maps(
    titles: Sequence[str], frame: Floats, may_be_large: bool, top: float, gap: float, foot: float
) -> tuple[Figure, list[Axes]]:
    """`top` and `foot` are the room above and below them, and `gap` that between two abreast."""
    low, high = frame.min(axis=0), frame.max(axis=0)
    size, scale, is_stacked = _layout(np.maximum(high - low, 1.0), may_be_large, gap)
    step = (0.0, size[1] + _LINE + _GAP) if is_stacked else (size[0] + gap, 0.0)
    canvas, panels = new_sheet(top + size[1] + step[1] + foot), []
    for at, title in enumerate(titles):
        box = Box(at * step[0], top + at * step[1], *size)
        axes = add_view(canvas, MapView("", box, (low + high) / 2, scale), has_north=not at)
        axes.text(0, 1 + 1.2 / size[1], title, size=7.5, transform=axes.transAxes)
        panels.append(axes)
    return canvas, panels


def _layout(span: Floats, may_be_large: bool, gap: float) -> tuple[Floats, float, bool]:
    """Each map's size on paper, its metres to a millimetre, and whether the two are stacked."""

    def fitted(width: float, highest: float) -> tuple[Floats, float]:
        size = np.array([width, np.clip(width * span[1] / span[0], _LOWEST, highest)])
        return size, float(np.max(span / (size - 2 * _MARGIN)))

    room = PAGE_WIDTH - _BAR_SPACE
    abreast = fitted((room - gap) / 2, _HIGHEST_ABREAST if may_be_large else _HIGHEST)
    stacked = fitted(room, _HIGHEST_STACKED)
    if may_be_large and abreast[1] > _LEAST_GAIN_OF_STACKING * stacked[1]:
        return (*stacked, True)
    return (*abreast, False)


def add_bar(canvas: Figure, drawn: Any, label: str) -> Any:
    """Beside the first map."""
    place, sheet = canvas.axes[0].get_position(), canvas.get_size_inches()[1] * 25.4
    top, height = sheet * (1 - place.y1), min(sheet * place.height, _HIGHEST_STACKED)
    space = add_box(canvas, Box(PAGE_WIDTH - _BAR_SPACE + 2, top + 1, 2.5, height - 2))
    bar = canvas.colorbar(drawn, cax=space)
    bar.set_label(plain(label), fontsize=7, labelpad=2)
    bar.ax.tick_params(labelsize=6.5, length=2, pad=1.5)
    bar.outline.set_linewidth(0.4)
    return bar


def mark_wells(axes: Axes, kept: Floats, dropped: Floats, is_after: bool) -> None:
    """Before, both are dots. After, the dropped wells are crosses, under the kept ones."""
    count = len(kept) + len(dropped)
    size = float(np.clip((2000 if is_large(count) else 900) / count, 0.6, 9))
    thinning = Thinning(count)
    thinning.say_on(axes)
    kept, dropped = thinning.of(kept), thinning.of(dropped)
    dots = kept if is_after else np.vstack([kept, dropped])
    look = {"edgecolors": palette.WHITE, "linewidths": size / 25, "zorder": 5}
    dot = 2 * size if is_after and is_large(count) else size
    axes.scatter(*dots.T, dot, palette.BLACK, label="Kept well" if is_after else "Well", **look)
    if is_after and len(dropped):
        look = {"marker": "x", "linewidths": np.sqrt(size) / 4, "zorder": 4}
        # Among few wells, a cross must show round a kept well at the same place.
        size *= 1 if is_large(count) else 1.8
        axes.scatter(*dropped.T, size, palette.DROPPED, label="Dropped well", **look)


def add_key(*panels: Axes) -> None:
    """One key below the sheet, to what is marked on these maps."""
    marks = [mark for axes in panels for mark in axes.get_legend_handles_labels()[0]]
    place = {"bbox_to_anchor": (0.45, 0), "bbox_transform": panels[-1].figure.transFigure}
    key = panels[-1].legend(
        handles=marks,
        loc="lower center",
        ncol=4,
        frameon=False,
        fontsize=7,
        borderaxespad=0,
        **place,
    )
    for handle in key.findobj(lambda part: hasattr(part, "set_sizes")):
        handle.set_sizes([14])
        handle.set_linewidth(0.8)
