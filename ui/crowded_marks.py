"""Marks that shrink as the map zooms out, for a layer whose wells would be one blot."""

from __future__ import annotations

import math

from qgis.core import QgsMapUnitScale, QgsMarkerSymbolLayer, QgsUnitTypes, QgsVectorLayer

MOST_AT_FULL_SIZE = 5_000
# A mark has its full size once evenly spread wells would stand this far apart on the screen.
_ROOMY_MILLIMETRES = 7.0
_SMALLEST_SHARE = 0.18


def is_crowded(layer: QgsVectorLayer) -> bool:
    return layer.featureCount() > MOST_AT_FULL_SIZE and layer.extent().area() > 0


def shrink_with_scale(mark: QgsMarkerSymbolLayer, layer: QgsVectorLayer) -> None:
    """`mark` is a simple marker, with its size and its stroke in millimetres."""
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    to_metres = QgsUnitTypes.fromUnitToUnitFactor(layer.crs().mapUnits(), metres)
    spacing = to_metres * math.sqrt(layer.extent().area() / layer.featureCount())
    size, stroke = mark.size(), mark.strokeWidth()
    mark.setOutputUnit(QgsUnitTypes.RenderUnit.RenderMetersInMapUnits)
    mark.setSize(size * spacing / _ROOMY_MILLIMETRES)
    mark.setSizeMapUnitScale(_at_most(size))
    mark.setStrokeWidth(stroke * spacing / _ROOMY_MILLIMETRES)
    mark.setStrokeWidthMapUnitScale(_at_most(stroke))


def _at_most(millimetres: float) -> QgsMapUnitScale:
    limits = QgsMapUnitScale()
    limits.minSizeMMEnabled = limits.maxSizeMMEnabled = True
    limits.minSizeMM, limits.maxSizeMM = _SMALLEST_SHARE * millimetres, millimetres
    return limits
