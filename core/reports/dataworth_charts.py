"""The maps and the curve in the report on the worth of wells."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, Mask
from ..jobs.dataworth import DataWorth
from ..presentation import palette
from ..presentation.figures import (
    Axes,
    Figure,
    colour_bar,
    colour_map,
    legend_below,
    legend_beside,
    new_chart,
    new_map,
    new_panels,
    plain,
)
from ..worth.gradients import usual_spacing

_MOST_NUMBERED = 30
_MOST_FORECASTS_DRAWN = 4
_LONGEST_NAME = 22
# The height of a map and the diameters of a well on it, in points.
_MAP_POINTS, _SMALLEST_DOT, _LARGEST_DOT = 360, 2.5, 12


def worth_map(result: DataWorth) -> Figure:
    xy, protected = result.evidence.wells.xy, result.rules.protected
    canvas, axes = new_map(xy)
    width, shares = _dot_width(xy), result.alone_shares @ result.evidence.weights
    dots = _draw_worth(axes, xy, shares, protected, width)
    colour_bar(axes, dots, "Fall in variance by one well alone (%)")
    # A colour bar pulls its map to the right.
    axes.set_anchor("C")
    for label, wells, colour, marker in (
        ("Kept", result.chosen, palette.KEPT, "o"),
        ("Protected", protected, palette.BLACK, "s"),
        ("Weighted, not kept", result.evidence.is_present & ~result.kept, palette.GREY, "D"),
    ):
        if wells.any():
            _ring(axes, xy[wells], width + 2, colour, marker, f"{label} ({wells.sum():,})")
    if result.chosen.sum() <= _MOST_NUMBERED:
        for well in np.flatnonzero(result.chosen):
            _badge(axes, xy[well], result.ranks[well], dots.to_rgba(100 * shares[well]))
    legend_below(axes)
    return canvas


def forecast_maps(result: DataWorth) -> Figure:
    xy, forecasts = result.evidence.wells.xy, _heaviest(result)
    east, north = np.ptp(xy, axis=0) + 0.1 * _extent(xy)
    canvas, panels = new_panels(len(forecasts), 1 + min(7 / len(forecasts) * north / east, 3.5))
    width = 0.6 * _dot_width(xy)
    for axes, at in zip(panels, forecasts):
        dots = _draw_worth(axes, xy, result.alone_shares[:, at], result.rules.protected, width)
        _ring(axes, xy[result.chosen], width + 2, palette.KEPT)
        _ring(axes, xy[result.rules.protected], width, palette.BLACK, "s")
        axes.set_title(_name(result, at), fontsize=9)
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
        bar = canvas.colorbar(dots, ax=axes, orientation="horizontal", shrink=0.8)
        bar.ax.tick_params(labelsize=8)
    return canvas


def curve_chart(result: DataWorth) -> Figure:
    canvas, axes = new_chart("Wells, by rank", "Variance left (%)")
    shares = 100 * np.array(list(result.curve.values())) / result.variances.start
    lines = [axes.plot(list(result.curve), shares[:, at], ".-")[0] for at in _heaviest(result)]
    lines.append(axes.axvline(result.count, color=palette.GREY, linestyle="--"))
    axes.set_ylim(0, 103)
    axes.locator_params(axis="x", integer=True)
    legend_beside(axes, lines, [*(_name(result, at) for at in _heaviest(result)), "Kept"])
    return canvas


def _heaviest(result: DataWorth) -> list[int]:
    return np.argsort(-result.evidence.weights, kind="stable")[:_MOST_FORECASTS_DRAWN].tolist()


def _name(result: DataWorth, forecast: int) -> str:
    """Long names differ at their ends."""
    name = result.evidence.forecasts[forecast]
    return plain(name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}")


def _extent(xy: Floats) -> float:
    return float(np.ptp(xy, axis=0).max() or 1)


def _dot_width(xy: Floats) -> float:
    """Wide enough that a grid of candidates reads as a surface."""
    spacing = usual_spacing(xy) / _extent(xy) or 1
    return float(np.clip(0.85 * _MAP_POINTS * spacing, _SMALLEST_DOT, _LARGEST_DOT))


def _draw_worth(axes: Axes, xy: Floats, shares: Floats, protected: Mask, width: float) -> Any:
    shares = shares[~protected]
    return axes.scatter(
        *xy[~protected].T,
        width**2,
        100 * shares,
        cmap=colour_map(palette.UNCERTAINTY_RAMP),
        vmin=0,
        vmax=max(100 * shares.max(initial=0), 0.1),
        edgecolors=palette.GREY,
        linewidths=0.25,
    )


def _badge(axes: Axes, xy: Floats, rank: int, colour: tuple[float, ...]) -> None:
    ink = palette.BLACK if np.mean(colour[:3]) > 0.45 else palette.WHITE
    disc = {"boxstyle": "circle,pad=0.2", "fc": colour, "ec": palette.KEPT, "lw": 1.3}
    axes.text(*xy, str(rank), size=7, color=ink, bbox=disc, ha="center", va="center", zorder=5)


def _ring(
    axes: Axes, xy: Floats, width: float, colour: str, marker: str = "o", label: str = ""
) -> None:
    look = {"facecolors": "none", "edgecolors": colour, "linewidths": 1.3, "zorder": 4}
    axes.scatter(*xy.T, width**2, marker=marker, label=label, **look)
