"""Layer styles. A style is a function that QGIS calls on the main thread once a layer is loaded."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsExpression,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRendererRange,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from . import palette
from .wording import figure

Style = Callable[[QgsMapLayer], None]

_SHAPES = ("circle", "square", "triangle", "diamond", "pentagon")


@dataclass(frozen=True)
class Mark:
    """How features look. `size` is a marker's, in millimetres; a line is a quarter as wide."""

    colour: str
    shape: str = "circle"
    size: float = 2.8
    hollow: bool = False

    def symbol(self, layer: QgsMapLayer) -> QgsSymbol:
        default = QgsSymbol.defaultSymbol(layer.geometryType())
        if isinstance(default, QgsLineSymbol):
            return QgsLineSymbol.createSimple({"color": self.colour, "width": str(self.size / 4)})
        is_stroked = self.hollow or self.shape.startswith("cross")
        look = {
            "color": "0,0,0,0" if self.hollow else self.colour,
            "outline_color": self.colour if is_stroked else palette.WHITE,
            "outline_width": "0.5" if is_stroked else "0.25",
        }
        if isinstance(default, QgsFillSymbol):
            return QgsFillSymbol.createSimple(look)
        return QgsMarkerSymbol.createSimple({**look, "name": self.shape, "size": str(self.size)})


def single(mark: Mark) -> Style:
    return lambda layer: layer.setRenderer(QgsSingleSymbolRenderer(mark.symbol(layer)))


def by_rule(*rules: tuple[str, str, Mark]) -> Style:
    """Each rule is a label, an expression (never a user's text) and a mark; the first is on top."""

    def apply(layer: QgsMapLayer) -> None:
        root = QgsRuleBasedRenderer.Rule(None)
        for index, (label, expression, mark) in enumerate(rules):
            symbol = mark.symbol(layer)
            symbol.symbolLayer(0).setRenderingPass(len(rules) - index)
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, label))
        layer.setRenderer(QgsRuleBasedRenderer(root))

    return apply


def by_category(field: str, prefix: str = "") -> Style:
    """A colour and a shape for each value of a field."""

    def apply(layer: QgsMapLayer) -> None:
        marks = map(Mark, cycle(palette.CATEGORIES), cycle(_SHAPES))
        categories = [
            QgsRendererCategory(value, mark.symbol(layer), f"{prefix}{value}")
            for value, mark in zip(sorted(set(_present(layer, field))), marks)
        ]
        categories.append(QgsRendererCategory("", Mark(palette.GREY).symbol(layer), "None"))
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))

    return apply


def by_value(
    field: str, ramp: Sequence[str] = palette.VALUE_RAMP, breaks: Sequence[float] | None = None
) -> Style:
    """Classes of a numeric field: between `breaks`, or of equal count."""

    def apply(layer: QgsMapLayer) -> None:
        values = _present(layer, field) or [0]
        edges = np.unique(np.quantile(values, np.linspace(0, 1, len(ramp) + 1))).tolist()
        if breaks is not None:
            edges = [min(edges[0], breaks[0]), *breaks, max(edges[-1], breaks[-1])]
        spans = list(zip(edges, edges[1:] or edges))
        classes = []
        for at, (low, high) in zip(np.linspace(0, 1, len(spans)), spans):
            symbol = Mark(_gradient(ramp).color(at).name()).symbol(layer)
            symbol.symbolLayer(0).setStrokeColor(QColor(palette.BLACK))
            classes.append(QgsRendererRange(low, high, symbol, f"{figure(low)} to {figure(high)}"))
        layer.setRenderer(QgsGraduatedSymbolRenderer(field, classes))

    return apply


def labelled(style: Style, field: str) -> Style:
    def apply(layer: QgsMapLayer) -> None:
        style(layer)
        text = QgsTextFormat()
        text.setSize(8)
        text.buffer().setEnabled(True)
        settings = QgsPalLayerSettings()
        settings.fieldName = QgsExpression.quotedColumnRef(field)
        settings.isExpression = True
        settings.dist = 1.5
        settings.setFormat(text)
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        layer.setLabelsEnabled(True)

    return apply


def raster_ramp(ramp: Sequence[str] = palette.VALUE_RAMP, band: int = 1) -> Style:
    """A continuous ramp over a band. A difference is centred on zero."""

    def apply(layer: QgsMapLayer) -> None:
        statistics = layer.dataProvider().bandStatistics(band)
        low, high = statistics.minimumValue, statistics.maximumValue
        if ramp == palette.DIFFERENCE_RAMP:
            high = max(-low, high)
            low = -high
        colours = QgsColorRampShader(low, high, _gradient(ramp))
        colours.setColorRampItemList(
            [
                QgsColorRampShader.ColorRampItem(value, QColor(colour), figure(value))
                for value, colour in zip(np.linspace(low, high, len(ramp)).tolist(), ramp)
            ]
        )
        shader = QgsRasterShader(low, high)
        shader.setRasterShaderFunction(colours)
        renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
        renderer.setClassificationMin(low)
        renderer.setClassificationMax(high)
        layer.setRenderer(renderer)

    return apply


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        try:
            self._style(layer)
            layer.triggerRepaint()
        except Exception as error:  # A fault in a style must not cost the result.
            feedback.pushWarning(f"'{layer.name()}' was loaded without its style: {error}")


# QGIS skips a post-processor that Python no longer refers to.
_stylers: list[_Styler] = []


def style_when_loaded(context: QgsProcessingContext, layer: str, style: Style | None) -> None:
    """Name and style an output if QGIS is going to load it."""
    if context.willLoadLayerOnCompletion(layer):
        details = context.layerToLoadOnCompletionDetails(layer)
        details.forceName = True
        if style is not None:
            styler = _Styler(style)
            _stylers.append(styler)
            details.setPostProcessor(styler)


def _gradient(ramp: Sequence[str]) -> QgsGradientColorRamp:
    places = np.linspace(0, 1, len(ramp)).tolist()
    stops = [QgsGradientStop(at, QColor(colour)) for at, colour in zip(places, ramp)]
    return QgsGradientColorRamp(QColor(ramp[0]), QColor(ramp[-1]), False, stops[1:-1])


def _present(layer: QgsMapLayer, field: str) -> list[Any]:
    cells = (feature[field] for feature in layer.getFeatures())
    return [cell for cell in cells if isinstance(cell, (int, float, str))]
