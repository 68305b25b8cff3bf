"""Making the run record from a run's parameters."""

from __future__ import annotations

import hashlib
import platform
from typing import Any

import numpy
import scipy
import shapely
from qgis.core import Qgis, QgsDataSourceUri, QgsProcessingFeatureSourceDefinition

from ... import __version__
from ...core.record import RunRecord
from .destinations import input_layer
from .inputs import Inputs


def record_run(inputs: Inputs, details: dict[str, Any]) -> RunRecord:
    names = [
        definition.name()
        for definition in inputs.algorithm.parameterDefinitions()
        if not definition.isDestination() and inputs.is_given(definition.name())
    ]
    return RunRecord(
        algorithm=inputs.algorithm.id(),
        parameters={name: _recorded_value(inputs, name) for name in names},
        inputs={name: _describe_input(inputs, name) for name in names if name in inputs.tables},
        crs=inputs.projection.description if inputs.projection else "",
        details=details,
        notices=list(inputs.progress.notices),
        versions={
            "WellNet": __version__,
            "QGIS": Qgis.QGIS_VERSION,
            "Python": platform.python_version(),
            **{library.__name__: library.__version__ for library in (numpy, scipy, shapely)},
        },
    )


def _recorded_value(inputs: Inputs, name: str) -> Any:
    definition = inputs.algorithm.parameterDefinition(name)
    kind = definition.type()
    layer = input_layer(inputs, name)
    if layer is not None:
        source = QgsDataSourceUri.removePassword(layer.source())
        provider = layer.providerType()
        return source if provider in ("ogr", "gdal") else f"{provider}://{source}"
    if kind == "number":
        number = inputs.number(name)
        return int(number) if number.is_integer() and abs(number) < 2**31 else number
    if kind == "boolean":
        return inputs.flag(name)
    if kind == "field" and definition.allowMultiple():
        return inputs.fields(name)
    if kind == "point":
        at = inputs.algorithm.parameterAsPoint(inputs.parameters, name, inputs.context, inputs.crs)
        authority = inputs.crs.authid()
        return f"{at.x()!r},{at.y()!r}" + (f" [{authority}]" if authority else "")
    if kind == "crs":
        crs = inputs.algorithm.parameterAsCrs(inputs.parameters, name, inputs.context)
        return crs.authid() or f"WKT:{crs.toWkt()}"
    return inputs.text(name)


def _describe_input(inputs: Inputs, name: str) -> dict[str, Any]:
    table = inputs.tables[name]
    features = inputs.layers[name].features if name in inputs.layers else []
    digest = hashlib.sha256()
    for column in table.columns.items():
        inputs.progress.check()
        digest.update(repr(column).encode())
    for feature in features:
        digest.update(bytes(feature.geometry().asWkb()))
    description = {"rows": table.size, "sha256": digest.hexdigest()}

    given = inputs.parameters[name]
    layer = input_layer(inputs, name)
    is_selection = isinstance(given, QgsProcessingFeatureSourceDefinition)
    if layer is not None and is_selection and table.size < layer.featureCount():
        source = inputs.algorithm.parameterAsSource(inputs.parameters, name, inputs.context)
        description["selected_ids"] = sorted(source.allFeatureIds())
    return description
