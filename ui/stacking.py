"""Where a new layer goes in the Layers panel. QGIS loads a run's outputs in no useful order."""

from __future__ import annotations

from collections.abc import Collection

from qgis import utils
from qgis.core import QgsLayerTree, QgsMapLayer, QgsProject, QgsVectorLayer, QgsWkbTypes

from ..core.phrases import first_free_name

_GEOMETRY = QgsWkbTypes.GeometryType
_DEPTHS = {_GEOMETRY.PointGeometry: 0, _GEOMETRY.LineGeometry: 1, _GEOMETRY.PolygonGeometry: 2}
# A filled polygon would hide a raster, so a new one of either kind goes over both.
_AREA_DEPTH = _DEPTHS[_GEOMETRY.PolygonGeometry]


def stack(layer: QgsMapLayer, outputs: Collection[str], earlier_outputs: Collection[str]) -> None:
    """Put points over lines over areas and rasters, and open the layer's legend.

    Among its own kind a layer goes on top, but under the run's `earlier_outputs` (layer ids).
    `outputs` has the ids or paths of all that the run loads, which may not be in place yet.
    """
    node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
    depth = _depth(layer)
    if node is None or depth is None:
        return
    group, place = node.parent(), 0
    for index, sibling in enumerate(group.children()):
        other = sibling.layer() if QgsLayerTree.isLayer(sibling) else None
        if other is None:
            break
        other_depth = _depth(other)
        if other is layer or other_depth is None:
            continue
        if other_depth < depth or (other_depth == depth and other.id() in earlier_outputs):
            place = index + 1
        elif other.id() not in outputs and other.source() not in outputs:
            break
    moved = node.clone()
    # A layer that is nowhere in the panel leaves the project, so the old node goes last.
    group.insertChildNode(place, moved)
    group.removeChildNode(node)
    moved.setExpanded(False)
    moved.setExpanded(True)


def name_apart(layer: QgsMapLayer) -> None:
    """Number a layer whose name another layer of the project has."""
    others = QgsProject.instance().mapLayers().values()
    taken = {other.name() for other in others if other.id() != layer.id()}
    layer.setName(first_free_name(layer.name(), taken.__contains__))


def activate(layer_id: str, instead_of_a_table: str = "") -> None:
    """Make a layer the active one, if it is loaded and QGIS has a window."""
    layer = QgsProject.instance().mapLayer(layer_id)
    if layer is not None and _depth(layer) is None:
        # The next dialog opens on the active layer, and with a table it would open on nothing.
        layer = QgsProject.instance().mapLayer(instead_of_a_table) or layer
    if layer is not None and utils.iface is not None:
        utils.iface.setActiveLayer(layer)


def _depth(layer: QgsMapLayer) -> int | None:
    """None for a table."""
    return _DEPTHS.get(layer.geometryType()) if isinstance(layer, QgsVectorLayer) else _AREA_DEPTH
