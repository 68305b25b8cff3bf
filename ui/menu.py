"""The WellNet menu of desktop QGIS."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import processing
from qgis.core import QgsProcessingContext, QgsProcessingParameterDefinition, QgsProject
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QApplication, QFileDialog, QMessageBox, QWidget

from ..core.errors import Cancelled, InputError
from ..core.progress import Progress
from ..core.resources import ICON, MODELS
from ..core.runs.record import RestoredRun, RunRecord
from ..core.tables.importing.preview import Previewer
from . import compat
from .example import example_review, load_example
from .import_preview import ImportPreview
from .print_layout import add_print_layout
from .waiting import waiting

_TITLE = "&WellNet"
_PACKAGE = __name__.partition(".")[0] + "."
_LONGEST_CANCEL_SECONDS = 30
_MODELS = {
    "import_review.model3": "Model: import, review…",
    "fit_reduce_compare.model3": "Model: fit, reduce, compare…",
    "travel_reduce_route.model3": "Model: travel times, reduce, route…",
}


class Menu:
    """`restore_run` turns the path of a report into a run that is ready to repeat.

    `carried_record` gives the run record of a result layer, if it has one.
    """

    def __init__(
        self,
        iface: Any,
        restore_run: Callable[[str, Progress], RestoredRun],
        previewer: Callable[[], Previewer],
        show_panel: Callable[[], None],
        carried_record: Callable[[Any], RunRecord | None],
    ) -> None:
        self._show_panel = show_panel
        self._carried_record = carried_record
        self._previewer = previewer
        self._iface = iface
        self._restore_run = restore_run
        self._actions: list[QAction] = []
        self._dialogs: list[QWidget] = []

    def add_entries(self) -> None:
        self._add("Review a programme…", partial(self._open_dialog, "wellnet:review", {}))
        self._actions[0].setIcon(QIcon(str(ICON)))
        self._add("Reduce network…", partial(self._open_dialog, "wellnet:reduce", {}))
        self._add("What if…", self._show_panel)
        self._add("Make a print layout", self._make_layout)
        self._add("Preview and import…", self._preview_import)
        self._add("Load the example", self._load_example)
        self._add("Repeat a run…", self._choose_report)
        for file, label in _MODELS.items():
            self._add(label, partial(_open_model, file))

    def remove(self) -> None:
        """Take the menu away. Its dialogs go too, as they cannot run without the provider."""
        for action in self._actions:
            self._iface.removePluginMenu(_TITLE, action)
            action.deleteLater()
        self._actions = []
        for preview in self._iface.mainWindow().findChildren(ImportPreview):
            preview.reject()
        for dialog in compat.algorithm_dialogs():
            # While one run ends, QGIS may delete another dialog.
            is_there = not sip.isdeleted(dialog)
            if is_there and type(dialog.algorithm()).__module__.startswith(_PACKAGE):
                _cancel_and_close(dialog)

    def _add(self, label: str, respond: Callable[[], object]) -> None:
        action = QAction(label, self._iface.mainWindow())
        action.triggered.connect(lambda: respond())
        self._iface.addPluginToMenu(_TITLE, action)
        self._actions.append(action)

    def _open_dialog(self, algorithm: str, parameters: dict[str, Any]) -> QWidget:
        dialog = processing.createAlgorithmDialog(algorithm, parameters)
        # A dialog loses its Python half, and with it Run, once nothing refers to it.
        self._dialogs = [dialog, *(each for each in self._dialogs if not sip.isdeleted(each))]
        compat.show_dialog(dialog)
        return dialog

    def _preview_import(self) -> None:
        open_import = partial(self._open_dialog, "wellnet:import")
        ImportPreview(self._iface.mainWindow(), self._previewer(), open_import).show()

    def _load_example(self) -> None:
        layers = load_example()
        canvas, aquifer = self._iface.mapCanvas(), layers["boundary"]
        extent = canvas.mapSettings().layerExtentToOutputExtent(aquifer, aquifer.extent())
        extent.scale(1.06)
        canvas.setExtent(extent)
        canvas.refresh()
        self._iface.setActiveLayer(layers["wells"])
        self._open_dialog("wellnet:review", example_review(layers))

    def _make_layout(self) -> None:
        layer = self._iface.activeLayer()
        try:
            record = None if layer is None else self._carried_record(layer)
            layout = add_print_layout(layer, record, QgsProject.instance())
        except InputError as error:
            headline = "No print layout can be made."
            _warn(self._iface.mainWindow(), headline, [str(error)], "Make a print layout")
            return
        self._iface.openLayoutDesigner(layout)

    def _choose_report(self) -> None:
        chooser = QFileDialog(
            self._iface.mainWindow(), "Repeat a run", "", "Reports (*.html *.htm *.json)"
        )
        chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
        chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        chooser.fileSelected.connect(self._repeat)
        self._dialogs.append(chooser)
        chooser.open()

    def _repeat(self, report: str) -> None:
        try:
            with waiting(self._iface.mainWindow(), "Checking the run's inputs…") as progress:
                run = self._restore_run(report, progress)
        except Cancelled:
            return
        except InputError as error:
            _warn(self._iface.mainWindow(), "This run cannot be repeated.", [str(error)])
            return
        dialog = self._open_dialog(run.algorithm, run.parameters)
        warnings = run.warnings + _rounded_numbers(dialog, run.parameters)
        if warnings:
            _warn(dialog, "The result may differ from the report's.", warnings)


def _cancel_and_close(dialog: QWidget) -> None:
    """Wait for a run to end: it still needs its provider, and would show its dialog again."""
    compat.cancel_run(dialog)
    deadline = time.monotonic() + _LONGEST_CANCEL_SECONDS
    while compat.is_running(dialog) and time.monotonic() < deadline:
        time.sleep(0.02)
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    compat.close_dialog(dialog)


def _rounded_numbers(dialog: Any, parameters: dict[str, Any]) -> list[str]:
    """A number box holds only so many decimals, and a script may have used more."""
    warnings = []
    for name, value in parameters.items():
        if isinstance(value, float):
            definition = dialog.algorithm().parameterDefinition(name)
            shown = _as_shown(definition, value)
            if shown != value:
                label = definition.description()
                warnings.append(f"{label}: the run used {value}, and the dialog holds {shown}.")
    return warnings


def _as_shown(definition: QgsProcessingParameterDefinition, value: float) -> Any:
    """Pass a value through a box like the dialog's. No stable API reaches the dialog's own."""
    context = QgsProcessingContext()
    wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(
        definition, QgsProcessingGui.WidgetType.Standard
    )
    box = wrapper.createWrappedWidget(context)
    wrapper.setParameterValue(value, context)
    shown = wrapper.parameterValue()
    sip.delete(box)
    return shown


def _warn(parent: Any, headline: str, warnings: list[str], title: str = "Repeat a run") -> None:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join([headline, *warnings]))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def _open_model(file: str) -> None:
    from processing.modeler.ModelerDialog import ModelerDialog

    modeler = ModelerDialog.create()
    modeler.loadModel(str(MODELS / file))
    # Saving then asks for a place, and leaves the plugin's own copy alone.
    modeler.model().setSourceFilePath("")
    modeler.show()
