"""Repeating a run from its report, in the desktop or in a QGIS script."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProject,
    QgsVectorLayer,
)

from . import __version__
from .algorithms.support.addresses import Address
from .algorithms.support.crs_lifetime import crs_kept_alive
from .algorithms.support.layers import load_layer, load_table
from .algorithms.support.recorded_inputs import (
    change_in_rows,
    change_of_crs,
    find_input,
    loss_of_fields,
)
from .algorithms.support.recording import raster_digest
from .core.errors import InputError
from .core.progress import Progress
from .core.runs.record import InputRecord, RestoredRun, changed_files, load_record

__all__ = ["RestoredRun", "restore_run"]


@crs_kept_alive()
def restore_run(report: str | Path, progress: Progress | None = None) -> RestoredRun:
    """Bring a report's inputs into the current project, selected as they were, and check them.

    Each input is looked for in the project, at its recorded path, and beside the report.
    One that cannot be found is left out of `parameters`, with a warning, as are the frames
    of a run in Python. Read the warnings before you rely on the repeated run.

    Parameters
    ----------
    report : str or Path
        An HTML report as WellNet wrote it, or its run record as JSON.
    progress : Progress, optional
        Lets the check of large inputs be cancelled. Layers that were added by then stay.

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
    record, folder = load_record(Path(report)), Path(report).resolve().parent
    checking = (progress or Progress()).quiet()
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
                    definition, str(value), record.inputs.get(name), folder, checking
                )
            except InputError as missing:
                changes = [str(missing)]
            warnings += [f"{definition.description()}: {change}" for change in changes]
        else:
            parameters[name] = value
    warnings += changed_files(record, checking)
    return RestoredRun(record.algorithm, parameters, warnings, record)


def _restore_input(
    definition: QgsProcessingParameterDefinition,
    address_text: str,
    recorded: InputRecord | None,
    report_folder: Path,
    progress: Progress,
) -> tuple[Any, list[str]]:
    """Return the parameter's value, and how the layer differs from what was recorded."""
    progress.check()
    is_raster = definition.type() == "raster"
    address = Address.parse(address_text, is_raster)
    layer = find_input(address, recorded, report_folder, is_raster)
    if QgsProject.instance().mapLayer(layer.id()) is None:
        QgsProject.instance().addMapLayer(layer)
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
    changes += filter(None, [change_of_crs(layer, recorded)])
    if is_raster:
        change = "" if raster_digest(layer, progress) == recorded.sha256 else "its file differs"
    else:
        change = _change_in_features(definition, value, recorded, progress)
    if change:
        changes.append(f"'{layer.name()}' has changed since the run: {change}.")
    return value, changes


def _change_in_features(
    definition: QgsProcessingParameterDefinition,
    value: Any,
    recorded: InputRecord,
    progress: Progress,
) -> str:
    """Say what differs in the rows and fields that the run read; "" if nothing does."""
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    source = QgsProcessingParameters.parameterAsSource(definition, value, context)
    if source is None:
        return "it is not a vector layer"
    if lost := loss_of_fields(source.fields().names(), recorded):
        return lost
    if recorded.geometry:
        loaded = load_layer(source, progress)
        return change_in_rows(loaded.table, loaded.features, recorded, progress)
    return change_in_rows(load_table(source, recorded.fields, progress), [], recorded, progress)
