"""What WellNet adds to QGIS's dialog of an algorithm. Only the desktop may import this."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from ...core.errors import InputError
from ...core.parameters import parameters_of
from ...core.series.overview import OverviewSettings
from ...ui import compat
from ...ui.analyte_panel import AnalytePanel
from ...ui.analyte_reading import AnalyteReading
from ...ui.failures import log_failure
from ...ui.likely_layers import likely_layers
from .addresses import Address
from .carried_record import carried_record
from .overview import prepare_overview
from .recorded_inputs import find_input

_IN_FIRST_VIEW = {"measurements", "analytes", "standard"}


def prepared_dialog(algorithm: Any, parent: Any) -> Any:
    """Choose the layers to open with. Return a dialog with the table of analytes, or None."""
    declared = parameters_of(algorithm.settings)
    # Where measurements are optional, a standard can be for a value field, which has no row.
    if "measurements" not in declared or not declared["measurements"].required:
        return None
    # Other tools are meant to follow a choice of wells, and so may open on a result.
    is_review = algorithm.name() == "review"
    for name, layer in likely_layers(_recorded_wells if is_review else None).items():
        is_loaded = QgsProject.instance().mapLayer(layer.id()) is not None
        default = layer.id() if is_loaded else Address.of(layer).text
        algorithm.parameterDefinition(name).setGuiDefaultValueOverride(default)
    if not set(algorithm.settings.first_view) >= _IN_FIRST_VIEW:
        return None
    dialog = compat.standard_dialog(algorithm, parent)
    if dialog is not None:
        try:
            _add_table(dialog, type(algorithm))
        except Exception as error:  # The dialog owns the algorithm by now, so it must be used.
            log_failure("The dialog opens without its table of analytes.", error)
    return dialog


def _recorded_wells(result: QgsVectorLayer) -> QgsVectorLayer | None:
    try:
        record = carried_record(result)
        if record is None or not isinstance(record.parameters.get("INPUT"), str):
            return None
        address = Address.parse(record.parameters["INPUT"], is_raster=False)
        return find_input(address, record.inputs.get("INPUT"), None, is_raster=False)
    except InputError:
        return None


def _add_table(dialog: Any, algorithm_class: type) -> None:
    boxes = compat.parameter_boxes(dialog)
    names = (parameter.qgis_name for parameter in parameters_of(OverviewSettings).values())
    watched = {name: boxes[name] for name in names if name in boxes}
    panel = AnalytePanel(boxes["ANALYTES"], boxes["STANDARD"])
    try:
        AnalyteReading(panel, watched, partial(prepare_overview, algorithm_class))
    except Exception:
        panel.show_failure("The cause is in the WellNet tab of QGIS's log.")
        raise
