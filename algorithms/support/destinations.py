"""Where outputs go: never over an input or one another, and gone again after a failure."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
)

from ...core.errors import InputError
from .inputs import Inputs

# A provider's prefix is longer than a drive letter.
_NO_FILE = re.compile(r"\w{2,}:|/vsi|TEMPORARY_OUTPUT$")


@dataclass(frozen=True)
class Place:
    """A file, or one table in it."""

    path: Path
    table: str = ""

    def overlaps(self, other: Place) -> bool:
        one_table = self.table.casefold() == other.table.casefold()
        return self.path == other.path and (one_table or not self.table or not other.table)


def place_of(destination: str) -> Place | None:
    """Return the file behind a destination; None for a temporary layer or a database server."""
    if destination.startswith("ogr:"):
        uri = QgsDataSourceUri(destination[len("ogr:") :])
        return Place(Path(uri.database()).resolve(), uri.table())
    path = Path(destination.split("|")[0])
    if not path.suffix or _NO_FILE.match(destination):
        return None
    table = re.search(r"\|layername=([^|]*)", destination)
    return Place(path.resolve(), table[1] if table else "")


def destination_text(inputs: Inputs, name: str) -> str:
    """Where QGIS will write an output: a layer's file of no known format becomes a GeoPackage."""
    value = inputs.parameters.get(name)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink.valueAsString(inputs.context.expressionContext())[0]
    text = value if isinstance(value, str) else ""
    is_layer = inputs.algorithm.parameterDefinition(name).type() == "sink"
    if not is_layer or not text or text.startswith("ogr:") or _NO_FILE.match(text):
        return text
    if "|layername=" in text:
        path, _, table = text.partition("|layername=")
        raise InputError(
            f"QGIS takes |layername= for an input, but not for '{inputs.label(name)}'.",
            f"Write ogr:dbname='{path}' table=\"{table}\" (geom)",
        )
    return text if QgsVectorFileWriter.driverForExtension(Path(text).suffix[1:]) else f"{text}.gpkg"


def format_of(inputs: Inputs, name: str) -> str:
    """The suffix of an output's file, such as ".shp"; "" if it has no file."""
    place = place_of(destination_text(inputs, name))
    return "" if place is None else place.path.suffix.lower()


def input_layer(inputs: Inputs, name: str) -> QgsMapLayer | None:
    """Return the layer behind a parameter, to ask where it comes from."""
    kind = inputs.algorithm.parameterDefinition(name).type()
    if kind not in ("source", "raster") or not inputs.is_given(name):
        return None
    value = inputs.parameters[name]
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.valueAsString(inputs.context.expressionContext())[0]
    if isinstance(value, str):
        return QgsProcessingUtils.mapLayerFromString(value, inputs.context)
    return inputs.algorithm.parameterAsLayer(inputs.parameters, name, inputs.context)


def check_destinations(inputs: Inputs) -> None:
    """Refuse, before any work, an output that cannot be written or would replace something."""
    definitions = inputs.algorithm.parameterDefinitions()
    taken = {
        definition.name(): _input_place(inputs, definition.name())
        for definition in definitions
        if not definition.isDestination()
    }
    for name in (definition.name() for definition in definitions if definition.isDestination()):
        place = place_of(destination_text(inputs, name))
        if place is None:
            continue
        for other, occupied in taken.items():
            if occupied is not None and place.overlaps(occupied):
                remedy = "Choose another file, or use 'Save to GeoPackage' with a new layer name."
                if place.table and not occupied.table:
                    # QGIS cannot add a layer to a file that it has opened as a whole.
                    remedy = f"Choose another file, or name the layer of '{inputs.label(other)}'."
                raise InputError(
                    f"'{inputs.label(name)}' would overwrite '{inputs.label(other)}' in "
                    f"{place.path.name}.",
                    remedy,
                )
        if not place.path.parent.is_dir():
            raise InputError(
                f"The folder for '{inputs.label(name)}', {place.path.parent}, does not exist.",
                "Create it, or choose another.",
            )
        taken[name] = place


def discard(destination: str) -> None:
    """Remove what was written, as far as the system allows."""
    place = place_of(destination)
    if place is None or not place.path.is_file():
        return
    with contextlib.suppress(OSError, RuntimeError):
        if place.table:
            dataset = gdal.OpenEx(str(place.path), gdal.OF_VECTOR | gdal.OF_UPDATE)
            if dataset is not None:
                dataset.DeleteLayer(place.table)
        elif place.path.suffix.lower() == ".shp":
            QgsVectorFileWriter.deleteShapeFile(str(place.path))
        else:
            place.path.unlink()


def _input_place(inputs: Inputs, name: str) -> Place | None:
    if inputs.algorithm.parameterDefinition(name).type() == "file" and inputs.is_given(name):
        return Place(Path(inputs.text(name)).resolve())
    layer = input_layer(inputs, name)
    if layer is None:
        return None
    uri = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not uri.get("path"):
        return None
    return Place(Path(uri["path"]).resolve(), uri.get("layerName") or "")
