"""The synthetic example site, as styled layers in the current project."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from ..core.presentation import palette
from ..core.resources import EXAMPLE
from .styles import Mark, Style, single

_AQUIFER_FILL = "#e4f0f7"
_ROAD = "#bbbbbb"
# From the bottom of the map to the top.
_LAYERS: dict[str, tuple[str, Style | None]] = {
    "readings.csv": ("Readings", None),
    "boundary.geojson": ("Aquifer", single(Mark(_AQUIFER_FILL, outline=palette.SKY))),
    "roads.geojson": ("Roads", single(Mark(_ROAD, size=1.6))),
    "depot.geojson": ("Depot", single(Mark(palette.ORANGE, "star", 5))),
    "wells.geojson": ("Wells", single(Mark("#555555", size=2))),
}


def load_example() -> dict[str, QgsVectorLayer]:
    """Add those of the example's layers that the project lacks, and return all by file stem."""
    project = QgsProject.instance()
    present = {layer.source(): layer for layer in project.mapLayers().values()}
    layers = {}
    for file, (name, style) in _LAYERS.items():
        path = EXAMPLE / file
        layer = present.get(path.as_posix())
        if layer is None:
            layer = QgsVectorLayer(path.as_posix(), f"{name} (synthetic)", "ogr")
            # The files belong to the plugin.
            layer.setReadOnly(True)
            if style is not None:
                style(layer)
            project.addMapLayer(layer, False)
            project.layerTreeRoot().insertLayer(0, layer)
        layers[path.stem] = layer
    if not present or not project.crs().isValid():
        project.setCrs(layers["wells"].crs())
    return layers


def example_review(layers: dict[str, QgsVectorLayer]) -> dict[str, Any]:
    """The parameters of a first run of `review`."""
    return {
        "INPUT": layers["wells"].id(),
        "MEASUREMENTS": layers["readings"].id(),
        "ANALYTES": "chloride; nitrate",
        "STANDARD": "chloride=250; nitrate=50",
        "CUT_PERCENT": 33,
        "MUST_KEEP": "\"role\" = 'compliance'",
        "WELL_COST": 200,
        "SITE_NAME": "Example site (synthetic)",
        "CURRENCY": "€",
        "AREA": layers["boundary"].id(),
    }
