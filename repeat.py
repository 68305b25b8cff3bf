"""Repeating a run from its report, in the desktop or in a QGIS script."""

from __future__ import annotations

import os
from pathlib import Path, PureWindowsPath
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from . import __version__
from .algorithms.support.addresses import Address
from .algorithms.support.crs import crs_text
from .algorithms.support.crs_lifetime import crs_kept_alive, lasting_crs
from .algorithms.support.layers import load_layer, load_table
from .algorithms.support.recording import features_digest, raster_digest
from .core.errors import InputError
from .core.phrases import name_some
from .core.progress import Progress
from .core.runs.record import InputRecord, RestoredRun, changed_files, load_record
from .core.tables.table import Table

__all__ = ["RestoredRun", "restore_run"]


@crs_kept_alive()
def restore_run(report: str | Path) -> RestoredRun:
    """Bring a report's inputs into the current project, selected as they were, and check them.

    Each input is looked for in the project, at its recorded path, and beside the report.
    One that cannot be found is left out of `parameters`, with a warning, as are the frames
    of a run in Python. Read the warnings before you rely on the repeated run.

    Parameters
    ----------
    report : str or Path
        An HTML report as WellNet wrote it, or its run record as JSON.

    Returns
    -------
    RestoredRun
        Give its `algorithm` and `parameters`, and your own outputs, to `processing.run`.

    Raises
    ------
    InputError
        If the file holds no run record that this WellNet can read.

    Examples
    --------
    >>> import tempfile
    >>> import processing
    >>> from wellnet.repeat import restore_run
    >>> given = {"MARGIN": 10, "VARIANCE": 1506.5, "WELL_COUNT": 52}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     first = processing.run("wellnet:samplesize", {**given, "REPORT": f"{folder}/run.html"})
    ...     run = restore_run(first["REPORT"])
    >>> run.warnings, processing.run(run.algorithm, run.parameters)["SAMPLE_SIZE"]
    ([], 23)
    """
    record = load_record(Path(report))
    algorithm = QgsApplication.processingRegistry().algorithmById(record.algorithm)
    if algorithm is None or not record.algorithm.startswith("wellnet:"):
        raise InputError(
            f"The report is of '{record.algorithm}', which this WellNet does not have.",
            "Enable or update the plugin.",
        )
    parameters, warnings = {}, []
    if "geopandas" in record.versions:
        warnings.append(
            "The run was made in Python, and its frames are not in the report. Choose a layer "
            "for each, and write any selection of rows as an expression."
        )
    made_by = record.versions.get("WellNet")
    if made_by != __version__:
        warnings.append(f"The report was made by WellNet {made_by}, and this is {__version__}.")
    for name, value in record.parameters.items():
        definition = algorithm.parameterDefinition(name)
        if definition is None or definition.isDestination():
            warnings.append(f"The setting {name} is not known here, and is left out.")
        elif definition.type() in ("source", "raster"):
            try:
                parameters[name], changes = _restore_input(
                    definition, str(value), record.inputs.get(name), Path(report).resolve().parent
                )
            except InputError as missing:
                changes = [str(missing)]
            warnings += [f"{definition.description()}: {change}" for change in changes]
        else:
            parameters[name] = value
    return RestoredRun(record.algorithm, parameters, warnings + changed_files(record), record)


def _restore_input(
    definition: QgsProcessingParameterDefinition,
    address_text: str,
    recorded: InputRecord | None,
    report_folder: Path,
) -> tuple[Any, list[str]]:
    """Return the parameter's value, and how the layer differs from what was recorded."""
    is_raster = definition.type() == "raster"
    address = Address.parse(address_text, is_raster)
    layer = _in_project(address) or _opened(address, recorded, report_folder, is_raster)
    if recorded is None:
        return layer.id(), []
    value = layer.id()
    if recorded.selected_ids is not None and isinstance(layer, QgsVectorLayer):
        layer.selectByIds(recorded.selected_ids)
        value = QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)

    changes = []
    if recorded.temporary:
        changes.append(
            f"'{layer.name()}' is temporary. Save it, or the run cannot be repeated later."
        )
    crs = lasting_crs(layer.crs(), f"'{layer.name()}'")
    if _recorded_crs(recorded) != crs:
        was, now = recorded.crs or "none", crs_text(crs) or "none"
        changes.append(f"The CRS of '{layer.name()}' was {was}, and is now {now}.")
    if is_raster:
        change = "" if raster_digest(layer, Progress()) == recorded.sha256 else "its file differs"
    else:
        change = _change_in_features(definition, value, recorded)
    if change:
        changes.append(f"'{layer.name()}' has changed since the run: {change}.")
    return value, changes


def _in_project(address: Address) -> QgsMapLayer | None:
    for layer in QgsProject.instance().mapLayers().values():
        if layer.isValid() and Address.of(layer).text == address.text:
            return layer
    return None


def _opened(
    address: Address, recorded: InputRecord | None, report_folder: Path, is_raster: bool
) -> QgsMapLayer:
    """Open a local file. A report may come from anyone, so no server that it names is contacted."""
    path = address.path
    name = recorded.name if recorded else address.source
    if path is not None:
        # A Windows path is split at either kind of slash.
        beside_report = report_folder / PureWindowsPath(path).name
        is_on_a_share = str(path).startswith(("//", "\\\\"))
        places = [beside_report] if is_on_a_share else [path, beside_report]
        for place in filter(os.path.exists, places):
            layer = _from_file(address.moved_to(place), name, is_raster)
            if layer is not None:
                return _added_to_project(layer, recorded)
    if address.provider == "memory" or (recorded and recorded.temporary):
        raise InputError(
            f"'{name}' was temporary, and is gone.", "Make it again, and choose it in its place."
        )
    if path is None:
        raise InputError(
            f"'{name}' is not a file on this computer ({address.text}).",
            "Add it to the project, and repeat the run again.",
        )
    raise InputError(
        f"'{name}' is missing: it cannot be opened from {path}.",
        "Put its file beside the report or add it to the project, and repeat the run again.",
    )


def _from_file(address: Address, name: str, is_raster: bool) -> QgsMapLayer | None:
    kind = QgsRasterLayer if is_raster else QgsVectorLayer
    layer = _in_project(address) or kind(address.source, name, address.provider)
    return layer if layer.isValid() else None


def _added_to_project(layer: QgsMapLayer, recorded: InputRecord | None) -> QgsMapLayer:
    if QgsProject.instance().mapLayer(layer.id()) is None:
        if recorded is not None:
            # The CRS may have been assigned in the project, and not be the file's own.
            layer.setCrs(_recorded_crs(recorded))
        QgsProject.instance().addMapLayer(layer)
    return layer


def _recorded_crs(recorded: InputRecord) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(recorded.crs)


def _change_in_features(
    definition: QgsProcessingParameterDefinition, value: Any, recorded: InputRecord
) -> str:
    """Say what differs in the rows and fields that the run read; "" if nothing does."""
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    source = QgsProcessingParameters.parameterAsSource(definition, value, context)
    if source is None:
        return "it is not a vector layer"
    lost = [name for name in recorded.fields if name not in source.fields().names()]
    if lost:
        return f"it has lost the field {name_some(lost)}"
    if recorded.geometry:
        loaded = load_layer(source, Progress())
        table, features = loaded.table, loaded.features
    else:
        table, features = load_table(source, recorded.fields, Progress()), []
    if table.size != recorded.rows:
        return f"it had {recorded.rows:,} rows, and now has {table.size:,}"
    read = Table(table.name, {name: table.columns[name] for name in recorded.fields}, table.size)
    is_same = features_digest(read, features, Progress()) == recorded.sha256
    return "" if is_same else "its values or locations differ"
