"""Marks that shrink as the map zooms out, for a layer whose wells would be one blot."""

from __future__ import annotations

import math

from qgis.core import (
    QgsMarkerSymbolLayer,
    QgsProperty,
    QgsSymbolLayer,
    QgsUnitTypes,
    QgsVectorLayer,
)

MOST_AT_FULL_SIZE = 5_000
# A mark has its full size once evenly spread wells would stand this far apart on the screen.
_ROOMY_MILLIMETRES = 7.0
_SMALLEST_SHARE = 0.18


def is_crowded(layer: QgsVectorLayer) -> bool:
    return layer.featureCount() > MOST_AT_FULL_SIZE and layer.extent().area() > 0


def shrink_with_scale(mark: QgsMarkerSymbolLayer, layer: QgsVectorLayer) -> None:
    """`mark` is a simple marker. Its unit stays millimetres, as one in metres swells the legend."""
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    to_metres = QgsUnitTypes.fromUnitToUnitFactor(layer.crs().mapUnits(), metres)
    spacing = to_metres * math.sqrt(layer.extent().area() / layer.featureCount())
    roomy_scale = 1000 * spacing / _ROOMY_MILLIMETRES
    share = f"coalesce(clamp({_SMALLEST_SHARE}, {roomy_scale:f} / @map_scale, 1), 1)"
    names = QgsSymbolLayer.Property
    for name, full in (
        (names.PropertySize, mark.size()),
        (names.PropertyStrokeWidth, mark.strokeWidth()),
    ):
        mark.setDataDefinedProperty(name, QgsProperty.fromExpression(f"{full:f} * {share}"))
