"""The layers with which a dialog for wells and their measurements should open."""

from __future__ import annotations

from qgis import utils
from qgis.core import QgsProject, QgsVectorLayer, QgsWkbTypes

from ..core.series.overview import likeness_to_measurements
from ..core.tables.vocabulary import rank


def likely_layers() -> dict[str, QgsVectorLayer]:
    """By parameter; QGIS alone would offer the active layer for both. Only headings are read.

    Among equals the active layer wins, and then the highest in the Layers panel.
    """
    active = utils.iface.activeLayer()
    listed = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    layers = [layer for layer in [active, *listed] if isinstance(layer, QgsVectorLayer)]
    likeness = {layer: likeness_to_measurements(layer.fields().names()) for layer in layers}
    tables = [layer for layer in layers if likeness[layer]]
    if not tables:
        return {}
    table = max(tables, key=lambda layer: (not layer.isSpatial(), likeness[layer]))
    if table != active and active in tables and not active.isSpatial():
        table = active

    names = {name.casefold() for name in table.fields().names() if rank(name, "id") is not None}
    wells = [
        layer
        for layer in layers
        if layer != table
        and layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
        and (layer == active or names & set(map(str.casefold, layer.fields().names())))
    ]
    return {"MEASUREMENTS": table, **({"INPUT": wells[0]} if wells else {})}
