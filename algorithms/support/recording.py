"""Making the run record from a run's parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qgis.core import (
    Qgis,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsRasterLayer,
)

from ...core.parameters import Kind, Parameter, parameters_of
from ...core.progress import Progress
from ...core.runs.record import (
    InputRecord,
    RunRecord,
    file_digest,
    fingerprint,
    stored_value,
    versions,
)
from ...core.tables.table import Table
from .addresses import Address
from .crs import crs_text
from .crs_lifetime import lasting_crs
from .crs_parameters import read_point
from .destinations import input_layer
from .inputs import Inputs

# On a private copy of a temporary layer: the address of the layer that it stands for.
ORIGINAL_ADDRESS = "wellnet/original_address"


def record_run(inputs: Inputs, details: dict[str, Any]) -> RunRecord:
    declared = {each.qgis_name: each for each in parameters_of(inputs.algorithm.settings).values()}
    layers = {name: input_layer(inputs, name) for name in declared if inputs.is_given(name)}
    return RunRecord(
        algorithm=inputs.algorithm.id(),
        parameters={
            name: _plain_parameter(inputs, declared[name])
            if layer is None
            else _address(layer).text
            for name, layer in layers.items()
        },
        inputs={
            name: _describe_input(inputs, name, layer)
            for name, layer in layers.items()
            if name in inputs.tables or isinstance(layer, QgsRasterLayer)
        },
        crs=inputs.projection.description if inputs.projection else "",
        details=details,
        notices=list(inputs.progress.notices),
        versions=versions(QGIS=Qgis.QGIS_VERSION),
    )


def features_digest(table: Table, features: Sequence[Any], progress: Progress) -> str:
    return fingerprint(table, (bytes(each.geometry().asWkb()) for each in features), progress)


def raster_digest(layer: QgsMapLayer, progress: Progress) -> str:
    """The digest of a raster's file; "" if it has none."""
    path = Address.of(layer).path
    if path is None or not path.is_file():
        return ""
    return file_digest(path, progress)


def _address(layer: QgsMapLayer) -> Address:
    original = layer.customProperty(ORIGINAL_ADDRESS)
    return Address.parse(original, is_raster=False) if original else Address.of(layer)


def _plain_parameter(inputs: Inputs, parameter: Parameter) -> Any:
    if parameter.kind is Kind.POINT:
        return _point_text(inputs, parameter.qgis_name)
    return stored_value(inputs.value(parameter))


def _point_text(inputs: Inputs, name: str) -> str:
    given = inputs.parameters.get(name)
    # Transforming it would add decimals, which the dialog then rounds away.
    if isinstance(given, str) and "[" in given:
        return given
    x, y = read_point(inputs, name)[0].tolist()
    crs = crs_text(inputs.crs)
    return f"{x!r},{y!r}" + (f" [{crs}]" if crs else "")


def _describe_input(inputs: Inputs, name: str, layer: QgsMapLayer | None) -> InputRecord:
    if layer is None:
        described = InputRecord(name, "", "", temporary=True)
    else:
        temporary = _address(layer).is_temporary
        crs = lasting_crs(layer.crs(), f"'{layer.name()}'")
        described = InputRecord(layer.name(), crs_text(crs), "", temporary)
    if name not in inputs.tables:
        return replace(described, sha256=raster_digest(layer, inputs.progress))

    table = inputs.tables[name]
    features = inputs.layers[name].features if name in inputs.layers else []
    is_selection = isinstance(inputs.parameters[name], QgsProcessingFeatureSourceDefinition)
    is_part = is_selection and layer is not None and table.size != layer.featureCount()
    return replace(
        described,
        sha256=features_digest(table, features, inputs.progress),
        rows=table.size,
        fields=list(table.columns),
        geometry=name in inputs.layers,
        selected_ids=_feature_ids(inputs, name) if is_part else None,
    )


def _feature_ids(inputs: Inputs, name: str) -> list[int]:
    """The features that were read: a selection, or what a limit or a filter let through."""
    source = inputs.algorithm.parameterAsSource(inputs.parameters, name, inputs.context)
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry).setNoAttributes()
    keep_invalid = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    ids = []
    for feature in source.getFeatures(request, keep_invalid):
        inputs.progress.check()
        ids.append(feature.id())
    return sorted(ids)
