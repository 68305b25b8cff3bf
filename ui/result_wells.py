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
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProject,
    QgsSimpleLineCallout,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..core.arrays import Floats, Ints, Mask
from ..core.errors import InputError
from ..core.presentation.insets import MapView, home_views, spots_of
from ..core.presentation.map_labels import MOST_LABELLED, ONE_SPOT
from ..core.runs.record import RunRecord
from ..core.space.great_circle import centre
from . import network_styles
from .styles import Style

_FIELDS = ("keep", "rank", "reason", "stand_in")
_MOST_NAMED_AT_A_SPOT = 2
_RANK = "concat('rank ', \"rank\")"


@dataclass(frozen=True)
class ResultWells:
    """The wells in use. `xy` is in metres, on `crs`. `name` is an expression for their names.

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
    symbols: Style

    def style(self, views: list[MapView], view: MapView) -> str:
        """The layer's style in one view, as XML. It names the dropped wells that it shows best."""
        copy, style = self.layer.clone(), QgsMapLayerStyle()
        is_named = ~self.kept & (
            home_views(views, self.xy) == [v.name for v in views].index(view.name)
        )
        is_labelled = bool(is_named.any() and np.sum(~self.kept) <= MOST_LABELLED)
        copy.setLabelsEnabled(is_labelled)
        if is_labelled:
            copy.setLabeling(_labelling(self._label_expression(is_named, view)))
        style.readFromLayer(copy)
        return style.xmlData()

    def _label_expression(self, is_named: Mask, view: MapView) -> str:
        ids, spots = self.feature_ids[is_named], spots_of(self.xy[is_named], ONE_SPOT * view.scale)
        sizes = np.bincount(spots)
        cases = [
            f"WHEN $id = {ids[first]} THEN concat({self.name}, ' +{sizes[first] - 1}')"
            for first in np.flatnonzero(sizes > _MOST_NAMED_AT_A_SPOT)
        ]
        alone = ", ".join(map(str, ids[sizes[spots] <= _MOST_NAMED_AT_A_SPOT]))
        cases += [f"WHEN $id IN ({alone}) THEN {self.name}"] * bool(alone)
        return f"CASE {' '.join(cases)} END"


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
    return ResultWells(
        layer,
        given.get("SITE_NAME") or layer.name(),
        crs,
        to_metres,
        to_metres * np.array([(point.x(), point.y()) for point in points]),
        np.array([str(each["keep"]) in ("1", "1.0", "True") for each in features]),
        np.array([each.id() for each in features]),
        _name_expression(layer, located, given),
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


def _symbols(layer: QgsVectorLayer, features: list[Any], has_idle: bool) -> Style:
    if "action" in layer.fields().names() and "months" in layer.fields().names():
        return network_styles.programme({str(each["action"]) for each in features})
    has_protected = any(str(each["reason"]).startswith("Protected") for each in features)
    has_concerns = "concern" in layer.fields().names() and any(
        each["concern"] and not each["keep"] for each in features
    )
    return network_styles.ranked_wells(has_protected, has_concerns, has_idle)


def _labelling(expression: str) -> QgsVectorLayerSimpleLabeling:
    text, settings, callout = QgsTextFormat(), QgsPalLayerSettings(), QgsSimpleLineCallout()
    text.setSize(6.5)
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.5)
    callout.setEnabled(True)
    callout.lineSymbol().setWidth(0.1)
    settings.fieldName, settings.isExpression = expression, True
    settings.dist = 1.8
    # A dropped well is named even where its name must overlap another.
    settings.displayAll = True
    settings.setFormat(text)
    settings.setCallout(callout)
    return QgsVectorLayerSimpleLabeling(settings)
