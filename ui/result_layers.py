"""Telling WellNet's results from the user's own wells, among a project's layers."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer, QgsWkbTypes

_MADE_FROM = "wellnet/made_from"
_CHOICE_FIELDS = {"keep", "rank", "reason", "stand_in"}


def is_point_layer(layer: QgsMapLayer | None) -> bool:
    points = QgsWkbTypes.GeometryType.PointGeometry
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == points


def is_choice_of_wells(layer: QgsMapLayer | None) -> bool:
    """Whether it has the fields of a result of `review` or `reduce`."""
    return isinstance(layer, QgsVectorLayer) and set(layer.fields().names()) >= _CHOICE_FIELDS


def is_result(layer: QgsMapLayer | None) -> bool:
    """Whether it is another layer's wells with WellNet's findings. Imported wells are not."""
    return is_point_layer(layer) and (is_choice_of_wells(layer) or bool(_origin_id(layer)))


def made_from(layer: QgsMapLayer) -> QgsMapLayer | None:
    """The layer that was noted as its origin, if the project still has it."""
    return QgsProject.instance().mapLayer(_origin_id(layer))


def note_origin(layer: QgsMapLayer, origin: QgsMapLayer) -> None:
    layer.setCustomProperty(_MADE_FROM, origin.id())


def note_if_copy(output: QgsMapLayer, input_id: str) -> None:
    """Note a run's input as the origin of an output that holds its wells with added fields."""
    output.removeCustomProperty(_MADE_FROM)
    wells = QgsProject.instance().mapLayer(input_id)
    are_points = is_point_layer(wells) and is_point_layer(output)
    if are_points and set(wells.fields().names()) < set(output.fields().names()):
        note_origin(output, wells)


def _origin_id(layer: QgsMapLayer) -> str:
    return layer.customProperty(_MADE_FROM) or ""
