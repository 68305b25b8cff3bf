"""The layers with which a dialog for wells and their measurements should open."""

from __future__ import annotations

from collections.abc import Callable
from typing import Optional

from qgis import utils
from qgis.core import QgsProject, QgsVectorLayer

from ..core.series.overview import likeness_to_measurements
from ..core.tables.vocabulary import rank
from .result_layers import is_point_layer, is_result, made_from

# From a result, the wells that its run record names, if they can be found.
RecordedWells = Callable[[QgsVectorLayer], Optional[QgsVectorLayer]]


def likely_layers(recorded_wells: RecordedWells | None = None) -> dict[str, QgsVectorLayer]:
    """By parameter; QGIS alone would offer the active layer for both. Only headings are read.

    Among equals the active layer wins, and then the highest in the Layers panel. With
    `recorded_wells` no result is offered, and an active one stands for the wells it was made from.
    """
    active = utils.iface.activeLayer()
    listed = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    if recorded_wells is not None:
        active = _first_wells(active, recorded_wells)
        listed = [layer for layer in listed if not is_result(layer)]
    layers = [layer for layer in [active, *listed] if isinstance(layer, QgsVectorLayer)]
    table = _likely_table(layers, active)
    wells = [layer for layer in layers if layer != table and is_point_layer(layer)]
    headings = [] if table is None else table.fields().names()
    names = {name.casefold() for name in headings if rank(name, "id") is not None}
    linked = [
        layer
        for layer in wells
        if layer == active or names & set(map(str.casefold, layer.fields().names()))
    ]
    likely = {"MEASUREMENTS": table, "INPUT": next(iter(linked or wells), None)}
    return {name: layer for name, layer in likely.items() if layer is not None}


def _likely_table(
    layers: list[QgsVectorLayer], active: QgsVectorLayer | None
) -> QgsVectorLayer | None:
    likeness = {layer: likeness_to_measurements(layer.fields().names()) for layer in layers}
    tables = [layer for layer in layers if likeness[layer]]
    if not tables:
        return None
    if active is not None and active in tables and not active.isSpatial():
        return active
    return max(tables, key=lambda layer: (not layer.isSpatial(), likeness[layer]))


def _first_wells(
    layer: QgsVectorLayer | None, recorded_wells: RecordedWells
) -> QgsVectorLayer | None:
    """Go back from a result, which may have been made from another, to the user's own wells."""
    passed: set[str] = set()
    while layer is not None and is_result(layer):
        if layer.source() in passed:
            return None
        passed.add(layer.source())
        origin = made_from(layer)
        layer = recorded_wells(layer) if origin is None else origin
    return layer
