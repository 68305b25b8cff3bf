"""Maps at a set place and scale on paper. They need no layout engine, which is slow."""

from __future__ import annotations

from ..arrays import Floats
from . import palette
from .figures import Axes, Figure
from .insets import Box, MapView
from .wording import distance, round_down

# In millimetres. The edge keeps a frame's line on the sheet.
PAGE_WIDTH, EDGE = 180.0, 0.2
_MM_PER_INCH = 25.4
_SCALE_BAR_SHARE = 0.3


def new_sheet(height: float, dpi: int = 170) -> Figure:
    """An empty figure as wide as the page, and `height` millimetres high."""
    from matplotlib.figure import Figure as MatplotlibFigure

    return MatplotlibFigure(figsize=(PAGE_WIDTH / _MM_PER_INCH, height / _MM_PER_INCH), dpi=dpi)


def add_box(canvas: Figure, box: Box) -> Axes:
    width, height = canvas.get_size_inches() * _MM_PER_INCH
    left, bottom = box.left + EDGE, height - EDGE - box.top - box.height
    return canvas.add_axes([left / width, bottom / height, *(box.size / (width, height))])


def add_view(canvas: Figure, view: MapView, has_north: bool = False) -> Axes:
    """A framed map with a scale bar."""
    axes = add_box(canvas, view.box)
    west, south, east, north = view.bounds
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[])
    for side in axes.spines.values():
        side.set(color=palette.GREY, linewidth=0.6)
    length = scale_bar_length(view)
    x, y = west + 2 * view.scale, south + 1.8 * view.scale
    axes.plot([x, x + length], [y, y], color=palette.BLACK, solid_capstyle="butt", lw=2, zorder=8)
    write(axes, (x + length + view.scale, y + 0.3 * view.scale), distance(length), ha="left")
    if has_north:
        x, y = east - 4 * view.scale, north - 5 * view.scale
        head = {"width": 0.5 * view.scale, "head_width": 2.2 * view.scale, "linewidth": 0}
        look = {"color": palette.BLACK, "length_includes_head": True, "zorder": 8, **head}
        axes.arrow(x, y - 6 * view.scale, 0, 6 * view.scale, head_length=3 * view.scale, **look)
        write(axes, (x, y + 2 * view.scale), "N", size=8, weight="bold")
    return axes


def scale_bar_length(view: MapView) -> float:
    return round_down(_SCALE_BAR_SHARE * min(view.box.width, 110) * view.scale)


def write(axes: Axes, at: Floats | tuple[float, float], text: str, **look: object) -> None:
    """Text on a map, with a white edge so that it reads over anything."""
    from matplotlib.patheffects import withStroke

    edge = [withStroke(linewidth=1.6, foreground=palette.WHITE)]
    usual = {"size": 6.5, "ha": "center", "va": "center", "color": palette.BLACK, "zorder": 9}
    axes.text(*at, text, path_effects=edge, **{**usual, **look})
