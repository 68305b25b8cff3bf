"""The chart of a well's record beside its stand-in's. Qt draws it, so that it keeps up."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ...core.presentation import palette
from ...core.presentation.small_charts import WellTrace
from ...core.quantities import figure
from ...core.what_if.records import RecordChart

_COLOURS = (palette.VERMILION, palette.BLUE)
_MOST_MARKS = 400
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_Scale = Callable[[Any], Any]


class ChartView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart: RecordChart | None = None
        self.setMinimumHeight(7 * self.fontMetrics().height())
        self.setMaximumHeight(16 * self.fontMetrics().height())
        self.setToolTip(
            "A hollow mark is a non-detect, at its limit. A dashed line is the standard."
        )

    def show_chart(self, chart: RecordChart) -> None:
        self.chart = chart
        self.update()

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(palette.WHITE))
            painter.setPen(QColor(palette.BLACK))
            font = painter.font()
            font.setPointSizeF(0.85 * self.fontInfo().pointSizeF())
            painter.setFont(font)
            if self.chart is not None and len(self.chart.values):
                self._draw(painter, self.chart)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No readings")
        finally:
            painter.end()

    def _draw(self, painter: QPainter, chart: RecordChart) -> None:
        line, width_of = painter.fontMetrics().height(), painter.fontMetrics().horizontalAdvance
        warp: _Scale = np.log10 if chart.is_logarithmic else np.asarray
        low, high = _padded(warp(chart.values))
        values = _ticks(low, high, is_whole=chart.is_logarithmic)
        values = [10.0**tick for tick in values] if chart.is_logarithmic else values
        first, last = _padded(np.concatenate([trace.years for trace in chart.traces.values()]), 1.1)
        left = 10 + max(width_of(figure(value, 6)) for value in values)
        box = QRectF(left, 1.5 * line, self.width() - left - 8, self.height() - 2.8 * line)

        def x_of(years: Any) -> Any:
            return box.left() + box.width() * (years - first) / (last - first)

        def y_of(value: Any) -> Any:
            return box.bottom() - box.height() * (warp(value) - low) / (high - low)

        for value in values:
            y = float(y_of(value))
            _rule(painter, box, y, QPen(QColor("#e4e4e4")))
            painter.drawText(QRectF(0, y - line, left - 5, 2 * line), _RIGHT, figure(value, 6))
        for year in _ticks(first, last, is_whole=True):
            place = QRectF(x_of(year) - 3 * line, box.bottom() + 2, 6 * line, line)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, f"{year:.0f}")
        for limit in (each for each in chart.limits if each > 0 or not chart.is_logarithmic):
            if low <= warp(limit) <= high:
                dashed = QPen(QColor(palette.BLACK), 1, Qt.PenStyle.DashLine)
                _rule(painter, box, float(y_of(limit)), dashed)
        for trace, colour in reversed(list(zip(chart.traces.values(), _COLOURS))):
            _draw_trace(painter, trace, QColor(colour), x_of, y_of)
        self._draw_legend(painter, chart)

    def _draw_legend(self, painter: QPainter, chart: RecordChart) -> None:
        metrics, x = painter.fontMetrics(), 4
        entries = [(f"● {label}", colour) for label, colour in zip(chart.traces, _COLOURS)]
        entries = [(chart.unit, palette.BLACK)] * bool(chart.unit) + entries
        for index, (text, colour) in enumerate(entries):
            room = (self.width() - x) // (1 if index == len(entries) - 1 else 2)
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)
            painter.setPen(QColor(colour))
            painter.drawText(x, metrics.height(), text)
            x += metrics.horizontalAdvance(text) + 10


def _rule(painter: QPainter, box: QRectF, y: float, pen: QPen) -> None:
    painter.save()
    painter.setPen(pen)
    painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))
    painter.restore()


def _draw_trace(
    painter: QPainter, trace: WellTrace, colour: QColor, x_of: _Scale, y_of: _Scale
) -> None:
    places = zip(x_of(trace.years).tolist(), y_of(trace.values).tolist())
    points = [QPointF(x, y) for x, y in places]
    painter.setPen(QPen(colour, 1))
    if points:
        painter.drawPolyline(QPolygonF(points))
    for point, is_censored in zip(points, trace.is_non_detect.tolist()):
        if is_censored or len(points) <= _MOST_MARKS:
            painter.setBrush(QColor(palette.WHITE) if is_censored else colour)
            painter.drawEllipse(point, 1.5 + is_censored, 1.5 + is_censored)


def _padded(values: np.ndarray, least_span: float = 0.0) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    span = max(1.1 * (high - low), least_span) or abs(high) or 1.0
    return (low + high - span) / 2, (low + high + span) / 2


def _ticks(low: float, high: float, is_whole: bool) -> list[float]:
    """Two to five round numbers, or fewer where they must be whole.

    >>> _ticks(2004.2, 2021.5, True), _ticks(0.9, 1.7, False), _ticks(2020.9, 2022.0, True)
    ([2005.0, 2010.0, 2015.0, 2020.0], [1.0, 1.2, 1.4, 1.6], [2021.0, 2022.0])
    """
    rough = (high - low) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(next(n * power for n in (1, 2, 5, 10) if n * power >= rough), float(is_whole))
    numbers = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [float(f"{number * step:.12g}") for number in numbers]
