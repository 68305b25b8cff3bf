"""The run record that a result layer carries, so that it can be opened without its report.

A GeoPackage holds it in the table's metadata. Any loaded layer holds it in a custom property,
which is saved with the project.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from typing import Any

from osgeo import gdal
from qgis.core import QgsMapLayer, QgsProviderRegistry

from ...core.runs.record import RunRecord, read_record

_METADATA_ITEM = "WELLNET_RUN_RECORD"
_PROPERTY = "wellnet/run_record"


def carried_record(layer: QgsMapLayer) -> RunRecord | None:
    """The file's own comes first, since a later run may have replaced the file."""
    text = None
    if layer.providerType() == "ogr":
        with _geopackage_table(layer.source(), gdal.OF_READONLY) as table:
            text = None if table is None else table.GetMetadataItem(_METADATA_ITEM)
    text = text or layer.customProperty(_PROPERTY)
    return read_record(text) if text else None


def carry_in_layer(layer: QgsMapLayer, record: RunRecord | None) -> None:
    """None takes away the record of an earlier run."""
    if record is None:
        layer.removeCustomProperty(_PROPERTY)
    else:
        layer.setCustomProperty(_PROPERTY, record.to_json())


def carry_in_file(source: str, record: RunRecord) -> None:
    """It does nothing where the source is no GeoPackage."""
    with _geopackage_table(source, gdal.OF_UPDATE) as table:
        if table is not None:
            table.SetMetadataItem(_METADATA_ITEM, record.to_json())


@contextlib.contextmanager
def _geopackage_table(source: str, mode: int) -> Iterator[Any]:
    parts = QgsProviderRegistry.instance().decodeUri("ogr", source)
    path, name, database = parts.get("path", ""), parts.get("layerName"), None
    if path.lower().endswith(".gpkg") and os.path.isfile(path):
        # GDAL raises an error or returns None, as other plugins have set it.
        with contextlib.suppress(RuntimeError):
            database = gdal.OpenEx(path, gdal.OF_VECTOR | mode, ["GPKG"])
    yield None if database is None else database.GetLayer(name or parts.get("layerId") or 0)
