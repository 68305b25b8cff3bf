"""What an import needs from GDAL and PROJ, as QGIS provides it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.progress import Progress
from ...core.space.projection import LONGITUDE_LATITUDE
from ...core.space.shapes import well_points
from ...core.tables.importing.georeference import CrsFacts
from ...core.tables.importing.preview import Preview, Previewer, preview_import
from ...core.tables.importing.reader import Services
from ...core.tables.importing.settings import WellLayer
from .crs import crs_text, layer_crs
from .crs_lifetime import crs_kept_alive, lasting_crs
from .layers import load_layer
from .spreadsheets import read_spreadsheet


def import_services(context: QgsCoordinateTransformContext) -> Services:
    return Services(
        read_spreadsheet,
        lambda definition: _crs_facts(definition, context),
        lambda path, progress: _read_layers(path, context, progress),
    )


def previewer() -> Previewer:
    """Call this in the main thread, which may ask the project. The result runs in any."""
    services = import_services(QgsProject.instance().transformContext())

    def preview(parameters: Mapping[str, str], progress: Progress, lines: int | None) -> Preview:
        with crs_kept_alive():
            return preview_import(parameters, services, progress, lines)

    return preview


def _crs_facts(definition: str, context: QgsCoordinateTransformContext) -> CrsFacts | None:
    crs = lasting_crs(QgsCoordinateReferenceSystem(definition), "the wells")
    described = layer_crs(crs, context)
    if described is None:
        return None
    box = crs.bounds()
    area = (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    to_degrees = described.transforms(LONGITUDE_LATITUDE)[0]
    return CrsFacts(
        definition,
        described.name,
        crs.isGeographic(),
        area if box.height() > 0 else None,
        to_degrees,
    )


def _read_layers(
    path: Path, context: QgsCoordinateTransformContext, progress: Progress
) -> list[WellLayer]:
    parts = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(path))
    if not parts:
        raise OSError(path)
    options = QgsVectorLayer.LayerOptions(context, loadDefaultStyle=False)
    options.skipCrsValidation = True  # else QGIS may ask for a CRS, from a background thread
    layers = []
    for part in parts:
        layer = QgsVectorLayer(part.uri(), part.name(), "ogr", options)
        if not layer.isValid():
            raise OSError(path)
        if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
            loaded = load_layer(QgsProcessingFeatureSource(layer, QgsProcessingContext()), progress)
            table = replace(loaded.table, name=f"'{part.name()}' of {path.name}")
            crs = crs_text(loaded.crs) if layer_crs(loaded.crs, context) else ""
            layers.append(
                WellLayer(table, well_points(loaded.geometries(progress), table, progress), crs)
            )
    return layers
