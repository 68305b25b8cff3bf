"""Layer styles. A style is a function that QGIS calls on the main thread once a layer is loaded."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsExpression,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalettedRasterRenderer,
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

from ..core.presentation import palette
from ..core.presentation.wording import figure
from .crowded_marks import is_crowded, shrink_with_scale
from .result_layers import note_if_copy
from .stacking import activate, stack

Style = Callable[[QgsMapLayer], None]

_SHAPES = ("circle", "square", "triangle", "diamond", "pentagon")
# The disc is wider than a mark of the usual size, with its outline.
_DOT_SIZE, _DISC_SIZE, _COVERING_SIZE = 2.0, 3.1, 4.0


@dataclass(frozen=True)
class Mark:
    """How features look. `size` is a marker's, in millimetres; a line is a quarter as wide."""

    colour: str
    shape: str = "circle"
    size: float = 2.8
    hollow: bool = False
    outline: str = palette.WHITE

    def symbol(self, layer: QgsMapLayer) -> QgsSymbol:
        default = QgsSymbol.defaultSymbol(layer.geometryType())
        if isinstance(default, QgsLineSymbol):
            return QgsLineSymbol.createSimple({"color": self.colour, "width": str(self.size / 4)})
        is_stroked = self.hollow or self.shape.startswith("cross")
        look = {
            "color": "0,0,0,0" if self.hollow else self.colour,
            "outline_color": self.colour if is_stroked else self.outline,
            "outline_width": "0.5" if is_stroked else "0.25",
        }
        if isinstance(default, QgsFillSymbol):
            return QgsFillSymbol.createSimple(look)
        marker = QgsMarkerSymbol.createSimple({**look, "name": self.shape, "size": str(self.size)})
        is_angular = self.shape.startswith(("cross", "triangle"))
        if self.size < (_COVERING_SIZE if is_angular else _DOT_SIZE):
            _lay_on_disc(marker, layer)
        return marker


def _lay_on_disc(marker: QgsMarkerSymbol, layer: QgsMapLayer) -> None:
    """A white disc hides the input layer's own marker, which would show round a slight one."""
    disc = Mark(palette.WHITE, size=_DISC_SIZE).symbol(layer)
    marker.insertSymbolLayer(0, disc.symbolLayer(0).clone())


def single(mark: Mark) -> Style:
    return lambda layer: layer.setRenderer(QgsSingleSymbolRenderer(mark.symbol(layer)))


def by_rule(*rules: tuple[str, str, Mark]) -> Style:
    """Each rule is a label, an expression (never a user's text) and a mark.

    The first is on top. But a cross hides little, so it is drawn over all the rest: a dropped
    well must show among the kept ones of its cluster. Thousands of crosses would hide all.
    """

    def apply(layer: QgsMapLayer) -> None:
        root = QgsRuleBasedRenderer.Rule(None)
        for index, (label, expression, mark) in enumerate(rules):
            symbol = mark.symbol(layer)
            if isinstance(symbol, QgsMarkerSymbol) and is_crowded(layer):
                if symbol.symbolLayerCount() == 1 and not mark.hollow:
                    _lay_on_disc(symbol, layer)
                # The disc too, or thousands of them would white out the map beneath.
                for part in symbol.symbolLayers():
                    shrink_with_scale(part, layer)
            # A white disc stays in pass 0, under all the marks.
            is_on_top = mark.shape.startswith("cross") and not is_crowded(layer)
            level = len(rules) + 1 if is_on_top else len(rules) - index
            symbol.symbolLayers()[-1].setRenderingPass(level)
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, label))
        layer.setRenderer(QgsRuleBasedRenderer(root))

    return apply


def by_category(field: str, prefix: str = "") -> Style:
    """A colour and a shape for each value of a field."""

    def apply(layer: QgsMapLayer) -> None:
        values = _present(layer, field)
        marks = map(Mark, cycle(palette.CATEGORIES), cycle(_SHAPES))
        categories = [
            QgsRendererCategory(value, mark.symbol(layer), f"{prefix}{value}")
            for value, mark in zip(sorted(set(values)), marks)
        ]
        if len(values) < layer.featureCount():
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
        label = dict(zip(edges, _distinct_figures(edges)))
        classes = []
        for at, (low, high) in zip(np.linspace(0, 1, len(spans)), spans):
            symbol = Mark(_gradient(ramp).color(at).name(), outline=palette.BLACK).symbol(layer)
            classes.append(QgsRendererRange(low, high, symbol, f"{label[low]} to {label[high]}"))
        layer.setRenderer(QgsGraduatedSymbolRenderer(field, classes))

    return apply


def labelled(style: Style, field: str, skip_zero: bool = False) -> Style:
    def apply(layer: QgsMapLayer) -> None:
        style(layer)
        text = QgsTextFormat()
        text.setSize(8)
        text.buffer().setEnabled(True)
        settings = QgsPalLayerSettings()
        column = QgsExpression.quotedColumnRef(field)
        settings.fieldName = f"nullif({column}, 0)" if skip_zero else column
        settings.isExpression = True
        settings.dist = 1.5
        settings.setFormat(text)
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        layer.setLabelsEnabled(True)

    return apply


def raster_ramp(
    ramp: Sequence[str] = palette.VALUE_RAMP, band: int = 1, floor: float = -np.inf
) -> Style:
    """A continuous ramp over a band, from `floor` up. A difference is centred on zero."""

    def apply(layer: QgsMapLayer) -> None:
        statistics = layer.dataProvider().bandStatistics(band)
        low, high = statistics.minimumValue, statistics.maximumValue
        is_cut = low < floor < high
        low = floor if is_cut else low
        if ramp == palette.DIFFERENCE_RAMP:
            high = max(-low, high)
            low = -high
        stops = np.linspace(low, high, len(ramp)).tolist()
        labels = _distinct_figures(stops)
        labels[0] += " or less" * is_cut
        colours = QgsColorRampShader(low, high, _gradient(ramp))
        colours.setColorRampItemList(
            [
                QgsColorRampShader.ColorRampItem(value, QColor(colour), label)
                for value, colour, label in zip(stops, ramp, labels)
            ]
        )
        legend = QgsColorRampLegendNodeSettings()
        legend.setMinimumLabel(labels[0])
        legend.setMaximumLabel(labels[-1])
        colours.setLegendSettings(legend)
        shader = QgsRasterShader(low, high)
        shader.setRasterShaderFunction(colours)
        renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
        renderer.setClassificationMin(low)
        renderer.setClassificationMax(high)
        layer.setRenderer(renderer)

    return apply


def raster_classes(*classes: tuple[int, str, str]) -> Style:
    """Each class is a cell value, a label and a colour. Other cells are left clear."""

    def apply(layer: QgsMapLayer) -> None:
        entries = [
            QgsPalettedRasterRenderer.Class(value, QColor(colour), label)
            for value, label, colour in classes
        ]
        layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, entries))

    return apply


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style | None, is_main: bool, input_id: str) -> None:
        super().__init__()
        self._style = style
        self.is_main = is_main
        self.input_id = input_id
        self.layer_id = ""

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        self.layer_id = layer.id()
        outputs = context.layersToLoadOnCompletion()
        processors = [each.postProcessor() for each in outputs.values()]
        same_run = [each for each in _stylers if each in processors]
        try:
            _read_again(layer)
            note_if_copy(layer, self.input_id)
            if self._style is not None:
                self._style(layer)
            stack(layer, outputs, [each.layer_id for each in same_run[: same_run.index(self)]])
            layer.triggerRepaint()
        except Exception as error:  # A fault in a style must not cost the result.
            feedback.pushWarning(f"'{layer.name()}' was loaded without its style: {error}")
        # Any output may be the last to load. In a model, the last step's main output wins.
        for each in same_run:
            if each.is_main:
                activate(each.layer_id, each.input_id)


# QGIS skips a post-processor that Python no longer refers to.
_stylers: list[_Styler] = []


def style_when_loaded(
    context: QgsProcessingContext,
    layer: str,
    style: Style | None,
    is_main: bool = False,
    input_id: str = "",
) -> None:
    """Name, style and stack an output if QGIS is going to load it.

    The main one becomes active, or the layer `input_id` in place of a table.
    """
    if context.willLoadLayerOnCompletion(layer):
        details = context.layerToLoadOnCompletionDetails(layer)
        details.forceName = True
        _stylers.append(_Styler(style, is_main, input_id))
        details.setPostProcessor(_stylers[-1])


def _read_again(layer: QgsMapLayer) -> None:
    """For a file that is in the project already, QGIS hands over the layer of the earlier run."""
    if layer.providerType() in ("ogr", "gdal") and not layer.isEditable():
        layer.reload()
        layer.setDataSource(layer.source(), layer.name(), layer.providerType())


def _distinct_figures(values: Sequence[float]) -> list[str]:
    """Round for a legend, but not so far that two values read the same.

    >>> _distinct_figures([103.21, 103.58, 103.97])
    ['103.2', '103.6', '104']
    """
    for digits in range(3, 13):
        labels = [figure(value, digits) for value in values]
        if len(set(labels)) == len(set(values)):
            break
    return labels


def _gradient(ramp: Sequence[str]) -> QgsGradientColorRamp:
    places = np.linspace(0, 1, len(ramp)).tolist()
    stops = [QgsGradientStop(at, QColor(colour)) for at, colour in zip(places, ramp)]
    return QgsGradientColorRamp(QColor(ramp[0]), QColor(ramp[-1]), False, stops[1:-1])


def _present(layer: QgsMapLayer, field: str) -> list[Any]:
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes([field], layer.fields())
    cells = (feature[field] for feature in layer.getFeatures(request))
    return [cell for cell in cells if isinstance(cell, (int, float, str))]
