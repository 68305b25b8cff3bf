"""A result layer of `reduce` or `review`, read and styled for a print layout."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsExpression,
    QgsExpressionContext,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProject,
    QgsProperty,
    QgsRenderContext,
    QgsSimpleLineCallout,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..core.arrays import Floats, Ints, Mask
from ..core.errors import InputError
from ..core.presentation.insets import MapView, home_views, spots_of, taken_by_furniture
from ..core.presentation.map_labels import MOST_LABELLED, ONE_SPOT, place_labels
from ..core.presentation.paper_maps import scale_bar_length
from ..core.runs.record import RunRecord
from ..core.space.great_circle import centre
from . import network_styles
from .styles import Style

_FIELDS = ("keep", "rank", "reason", "stand_in")
_MOST_NAMED_AT_A_SPOT = 2
# Marks that suit a screen are too large for an inset.
_MARK_SHARE = 0.7
_RANK = "concat('rank ', \"rank\")"


@dataclass(frozen=True)
class ResultWells:
    """The wells in use. `xy` is in metres, on `crs`. `name` is the expression for their `names`.

    `symbols` is the style that the run gives its result.
    """

    layer: QgsVectorLayer
    site: str
    crs: QgsCoordinateReferenceSystem
    metres_per_unit: float
    xy: Floats
    kept: Mask
    feature_ids: Ints
    name: str
    names: list[str]
    symbols: Style

    def style(self, views: list[MapView], view: MapView) -> str:
        """The layer's style in one view, as XML. It names the dropped wells that it shows best."""
        copy, style = self.layer.clone(), QgsMapLayerStyle()
        for symbol in copy.renderer().symbols(QgsRenderContext()):
            if isinstance(symbol, QgsMarkerSymbol):
                symbol.setSize(_MARK_SHARE * symbol.size())
        at = [each.name for each in views].index(view.name)
        wells = np.flatnonzero(~self.kept & (home_views(views, self.xy) == at))
        is_labelled = bool(len(wells) and np.sum(~self.kept) <= MOST_LABELLED)
        copy.setLabelsEnabled(is_labelled)
        if is_labelled:
            copy.setLabeling(_labelling(*self._label_expressions(wells, views, view)))
        style.readFromLayer(copy)
        return style.xmlData()

    def _label_expressions(
        self, wells: Ints, views: list[MapView], view: MapView
    ) -> tuple[str, str]:
        """For the labels' texts and offsets. QGIS's own placing tries only one distance."""
        spots = spots_of(self.xy[wells], ONE_SPOT * view.scale)
        sizes = np.bincount(spots, minlength=len(wells))
        is_crowd = sizes[spots] > _MOST_NAMED_AT_A_SPOT
        is_named = ~is_crowd | (sizes > 0)
        endings = [f" +{size - 1}" * bool(crowd) for size, crowd in zip(sizes, is_crowd)]
        named = [(wells[at], endings[at]) for at in np.flatnonzero(is_named)]
        placed = place_labels(
            [self.names[well] + ending for well, ending in named],
            view.on_paper(self.xy[wells[is_named]]),
            view.on_paper(self.xy[view.holds(self.xy)]),
            view.box.size,
            taken_by_furniture(views, view, self.xy, scale_bar_length(view)),
        )
        texts, offsets = [], []
        for (well, ending), label in zip(named, placed):
            when, (right, up) = (
                f"WHEN $id = {self.feature_ids[well]} THEN",
                label.centre - label.well,
            )
            texts.append(f"{when} concat({self.name}, '{ending}')")
            offsets.append(f"{when} '{right:.1f},{-up:.1f}'")
        return f"CASE {' '.join(texts)} END", f"CASE {' '.join(offsets)} END"


def read_result(
    layer: QgsMapLayer | None, record: RunRecord | None, project: QgsProject
) -> ResultWells:
    if not isinstance(layer, QgsVectorLayer) or not set(_FIELDS) <= set(layer.fields().names()):
        raise InputError(
            "No layer is selected."
            if layer is None
            else f"'{layer.name()}' is no result of a review or a reduction.",
            "In the Layers panel, select the result of 'Review a programme' or 'Reduce network'. "
            f"It has the fields {', '.join(_FIELDS)}.",
        )
    located = [each for each in layer.getFeatures() if not each.geometry().isEmpty()]
    features = [each for each in located if not str(each["reason"]).startswith("Idle")]
    if not features:
        raise InputError(
            f"'{layer.name()}' has no well in use with a location.", "Check the layer's filter."
        )
    crs, points = _in_true_metres(
        layer, [f.geometry().centroid().asPoint() for f in features], project
    )
    to_metres = QgsUnitTypes.fromUnitToUnitFactor(
        crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters
    )
    given = record.parameters if record else {}
    name = _name_expression(layer, located, given)
    return ResultWells(
        layer,
        given.get("SITE_NAME") or layer.name(),
        crs,
        to_metres,
        to_metres * np.array([(point.x(), point.y()) for point in points]),
        np.array([str(each["keep"]) in ("1", "1.0", "True") for each in features]),
        np.array([each.id() for each in features]),
        name,
        _evaluated(name, features),
        _symbols(layer, located, has_idle=len(features) < len(located)),
    )


def _in_true_metres(
    layer: QgsVectorLayer, points: list[QgsPointXY], project: QgsProject
) -> tuple[QgsCoordinateReferenceSystem, list[QgsPointXY]]:
    """A projection centred on the wells is true to scale and to north. A site grid stays."""
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    to_degrees = QgsCoordinateTransform(layer.crs(), degrees, project)
    if not to_degrees.isValid():
        return layer.crs(), points
    try:
        placed = [to_degrees.transform(point) for point in points]
        longitude, latitude = centre(np.array([(each.x(), each.y()) for each in placed]))
        crs = QgsCoordinateReferenceSystem.fromProj(
            f"+proj=aeqd +lat_0={latitude:.4f} +lon_0={longitude:.4f} +datum=WGS84 +units=m"
        )
        to_metres = QgsCoordinateTransform(layer.crs(), crs, project)
        return crs, [to_metres.transform(point) for point in points]
    except QgsCsException:
        raise InputError(
            f"The coordinates of '{layer.name()}' do not fit its CRS.", "Assign the right CRS."
        ) from None


def _name_expression(layer: QgsVectorLayer, features: list[Any], given: dict[str, Any]) -> str:
    """The display name, or else the well name: the field whose values the stand-ins are."""
    fields = [name for name in layer.fields().names() if name != "stand_in"]
    stand_ins = {str(each["stand_in"]).strip() for each in features if each["stand_in"]}
    found = (f for f in fields if stand_ins <= {str(each[f]).strip() for each in features})
    naming = given.get("ID_FIELD") or (next(found, "") if stand_ins else layer.displayField())
    columns = [
        QgsExpression.quotedColumnRef(f) for f in (given.get("LABEL_FIELD"), naming) if f in fields
    ]
    texts = [f"nullif(trim(to_string({column})), '')" for column in columns]
    return f"coalesce({', '.join([*texts, _RANK])})"


def _evaluated(text: str, features: list[Any]) -> list[str]:
    expression, context, values = QgsExpression(text), QgsExpressionContext(), []
    for feature in features:
        context.setFeature(feature)
        context.setFields(feature.fields())
        values.append(str(expression.evaluate(context)))
    return values


def _symbols(layer: QgsVectorLayer, features: list[Any], has_idle: bool) -> Style:
    if "action" in layer.fields().names() and "months" in layer.fields().names():
        return network_styles.programme({str(each["action"]) for each in features})
    has_protected = any(str(each["reason"]).startswith("Protected") for each in features)
    has_concerns = "concern" in layer.fields().names() and any(
        each["concern"] and not each["keep"] for each in features
    )
    return network_styles.ranked_wells(has_protected, has_concerns, has_idle)


def _labelling(expression: str, offset: str) -> QgsVectorLayerSimpleLabeling:
    text, settings, callout = QgsTextFormat(), QgsPalLayerSettings(), QgsSimpleLineCallout()
    text.setSize(6.5)
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.5)
    callout.setEnabled(True)
    callout.setMinimumLength(2.2)
    callout.lineSymbol().setWidth(0.1)
    settings.fieldName, settings.isExpression = expression, True
    settings.placement = QgsPalLayerSettings.Placement.OverPoint
    offsets = QgsProperty.fromExpression(offset)
    settings.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.OffsetXY, offsets)
    # A dropped well is named even where its name must overlap another.
    settings.displayAll = True
    settings.setFormat(text)
    settings.setCallout(callout)
    return QgsVectorLayerSimpleLabeling(settings)
