"""Small charts of two wells' records, as SVG.

A report can have hundreds. matplotlib would take longer over them than the run itself, and a
picture of many could not be split between pages.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask
from ..quantities import significant
from .markup import Markup, wrapped
from .wording import round_down

_WIDTH, _HEIGHT = 600, 215
_LEFT, _RIGHT, _TOP, _BOTTOM = 115, 575, 14, 178
_LOGARITHMIC_RATIO = 50
# A standard farther from the readings than this many times their range would flatten them.
_FARTHEST_LIMIT = 3


class WellTrace(NamedTuple):
    """A non-detect's value is its detection limit."""

    years: Floats
    values: Floats
    is_non_detect: Mask


@dataclass(frozen=True)
class SmallChart:
    """`well` is drawn over `stand_in`. `limits` are those of the standard."""

    title: str
    stand_in_title: str
    quantity: str
    well: WellTrace
    stand_in: WellTrace
    limits: Sequence[float] = ()

    def html(self, markup: Markup) -> str:
        lines = [
            markup.element("b", self.title),
            markup.element("i", self.stand_in_title),
            markup.element("small", self.quantity),
        ]
        drawing = self._svg() if len(self.well.years) else markup.element("p", "No readings")
        return wrapped("div", "".join(lines) + drawing)

    def _svg(self) -> str:
        years, values, _ = (np.concatenate(both) for both in zip(self.well, self.stand_in))
        first, last = math.floor(years.min()), math.floor(years.max()) + 1
        to_y, ticks = _value_axis(values, self.limits)

        def to_x(year: Floats) -> Floats:
            return np.interp(year, [first, last], [_LEFT, _RIGHT])

        parts = []
        for tick, y in zip(ticks, to_y(ticks)):
            parts.append(f'<path class="grid" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>')
            label = f"{significant(tick, 7) + 0.0:,.10g}"
            parts.append(f'<text x="{_LEFT - 8}" y="{y + 7:.0f}" text-anchor="end">{label}</text>')
        step = max(1, int(round_down((last - first) / 2)))
        shown = np.arange(math.ceil(first / step) * step, last + 1, step)
        for year, x in zip(shown, to_x(shown)):
            parts.append(f'<path class="grid" d="M{x:.0f} {_TOP}V{_BOTTOM + 6}"/>')
            parts.append(
                f'<text x="{x - 2:.0f}" y="{_HEIGHT - 6}" text-anchor="middle">{year}</text>'
            )
        for y in to_y(np.array(self.limits, dtype=float)):
            parts += [f'<path class="limit" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>'] * _is_on_chart(y)
        for style, trace in (("stand-in", self.stand_in), ("dropped", self.well)):
            parts.append(_trace(style, to_x(trace.years), to_y(trace.values), trace.is_non_detect))
        return f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img">{"".join(parts)}</svg>'


def _is_on_chart(y: float) -> bool:
    return bool(_TOP - 1 <= y <= _BOTTOM + 1)


def _value_axis(
    values: Floats, limits: Sequence[float]
) -> tuple[Callable[[Floats], Floats], Floats]:
    """Return the function from values to heights on the chart, and the ticks."""
    is_logarithmic = values.max() > _LOGARITHMIC_RATIO * values.min() > 0

    def scaled(numbers: Floats) -> Floats:
        return np.log10(np.maximum(numbers, 1e-300)) if is_logarithmic else numbers

    low, high = scaled(values).min(), scaled(values).max()
    reach = 1.0 if is_logarithmic else _FARTHEST_LIMIT * (high - low)
    near = [at for at in scaled(np.array(limits, dtype=float)) if low - reach <= at <= high + reach]
    low, high = min([low, *near]), max([high, *near])
    if high - low <= 1e-5 * abs(high):
        low, high = low - (abs(low) or 1.0) / 10, high + (abs(high) or 1.0) / 10
    step = round_down((high - low) / 2)
    step = max(1.0, step) if is_logarithmic else step
    ticks = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)

    def to_y(numbers: Floats) -> Floats:
        return _BOTTOM + (scaled(numbers) - low) / (high - low) * (_TOP - _BOTTOM)

    return to_y, 10**ticks if is_logarithmic else ticks


def _trace(style: str, x: Floats, y: Floats, is_non_detect: Mask) -> str:
    if not len(x):
        return ""
    points = np.array([f"{across:.0f} {down:.0f}" for across, down in zip(x, y)])
    paths = {
        "line": "M" + "L".join(points),
        "dots": "".join(f"M{point}h0" for point in points[~is_non_detect]),
        "below": "".join(f"M{point}m-7-5h14l-7 12z" for point in points[is_non_detect]),
    }
    drawn = (f'<path class="{kind}" d="{path}"/>' for kind, path in paths.items() if path)
    return wrapped("g", "".join(drawn), style)
