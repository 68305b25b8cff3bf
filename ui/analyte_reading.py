"""Keeping the table of analytes in step with the dialog's layers and fields, in the background."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import InputError
from ..core.progress import Progress
from ..core.series.overview import AnalyteSummary
from .analyte_panel import AnalytePanel
from .failures import log_failure

# Called in the main thread with the parameters, it returns the work for another thread.
PrepareReading = Callable[[dict[str, Any]], Callable[[Progress], list[AnalyteSummary]]]

_SETTLE_MILLISECONDS = 200  # One choice of layer changes many boxes.
_POLL_MILLISECONDS = 30


class AnalyteReading(QObject):
    """It reads again whenever one of `boxes`, or a layer chosen in one, changes."""

    def __init__(
        self, panel: AnalytePanel, boxes: Mapping[str, Any], prepare: PrepareReading
    ) -> None:
        super().__init__(panel)
        self._panel, self._boxes, self._prepare = panel, boxes, prepare
        self._values: dict[str, Any] = {}
        self._watched: list[Any] = []
        self._reading: Future[list[AnalyteSummary]] | None = None
        self._settle, self._poll = QTimer(self), QTimer(self)
        self._settle.setSingleShot(True)
        self._settle.timeout.connect(self._start)
        self._poll.timeout.connect(self._collect)
        self._outdated = threading.Event()
        for box in boxes.values():
            box.widgetValueHasChanged.connect(self._take_values)
        self._take_values()

    def _take_values(self) -> None:
        values = {name: box.parameterValue() for name, box in self._boxes.items()}
        if _comparable(values) != _comparable(self._values):
            self._values = values
            self._read_again()

    def _read_again(self) -> None:
        self._outdated.set()
        self._poll.stop()
        self._panel.show_reading()
        self._settle.start(_SETTLE_MILLISECONDS)

    def _start(self) -> None:
        self._values = {name: box.parameterValue() for name, box in self._boxes.items()}
        self._watch_layers()
        self._outdated = outdated = threading.Event()
        try:
            read = self._prepare(self._values)
        except Exception as error:
            self._fail(error)
            return
        # Not by the `destroyed` signal: Python may have collected its slot by then, and crash.
        progress = Progress(is_cancelled=lambda: outdated.is_set() or sip.isdeleted(self))
        pool = ThreadPoolExecutor(1)
        self._reading = pool.submit(read, progress)
        pool.shutdown(wait=False)
        self._poll.start(_POLL_MILLISECONDS)

    def _collect(self) -> None:
        reading = self._reading
        if reading is None or not reading.done():
            return
        self._poll.stop()
        self._reading, error = None, reading.exception()
        if error is None:
            self._panel.show_analytes(reading.result())
        else:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self._panel.show_failure(str(error))
        else:
            log_failure("The analytes could not be listed.", error)
            self._panel.show_failure("The cause is in the WellNet tab of QGIS's log.")

    def _watch_layers(self) -> None:
        for connection in self._watched:
            QObject.disconnect(connection)
        self._watched = []
        for value in self._values.values():
            layer = project_layer(value)
            if layer is not None:
                signals = [layer.subsetStringChanged, layer.dataChanged, layer.layerModified]
                signals += [layer.selectionChanged] * getattr(value, "selectedFeaturesOnly", False)
                self._watched += [signal.connect(self._read_again) for signal in signals]


def project_layer(value: Any) -> QgsVectorLayer | None:
    """The project's layer that a box's value stands for; None for a file or anything else."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.staticValue()
    layer = QgsProject.instance().mapLayer(value) if isinstance(value, str) else None
    return layer if isinstance(layer, QgsVectorLayer) else None


def _comparable(values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.toVariant() if hasattr(value, "toVariant") else value or None
        for name, value in values.items()
    }
