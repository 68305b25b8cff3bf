"""The dock: choosing a result, preparing it in the background, saving, and letting go of it."""

from __future__ import annotations

import html
import time
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer, QUrl
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QDockWidget,
    QFileDialog,
    QFrame,
    QProgressBar,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...core.errors import InputError
from ..result_layers import is_choice_of_wells
from .controls import Controls
from .saving import Saving
from .session import Session
from .source import NeedsReport, Reopen
from .widgets import button, note_label, row, say, text_label

_POLL_MILLISECONDS = 50
_LONGEST_CANCEL_SECONDS = 30
_LINES_NEEDED = 42  # For the figures, a well's reason and its chart.
_INVITATION = (
    "Open a result of 'Review a programme' or 'Reduce network', and try other networks on the map."
)


class WhatIfPanel(QDockWidget):
    def __init__(self, iface: Any, reopen: Reopen) -> None:
        super().__init__("What if", iface.mainWindow())
        self.setObjectName("WellNetWhatIf")
        self._iface, self._reopen = iface, reopen
        self.session: Session | None = None
        self._ended: list[Session] = []
        self._timer = QTimer(self)
        self._timer.setInterval(_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._look_in)
        self._make_parts()
        self._lay_out()
        project = QgsProject.instance()
        self._connections = [
            (project.layersWillBeRemoved["QStringList"], self._lose_layers),
            (project.layersAdded, self._list_results),
            (project.layersRemoved, self._list_results),
        ]
        for signal, respond in self._connections:
            signal.connect(respond)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)

    @property
    def controls(self) -> Controls | None:
        return self.session.controls if self.session else None

    def appear(self) -> None:
        """Come to the front. With nothing open, open the active result, or else the top one."""
        self.show()
        self._make_room()
        self.raise_()
        if self.session is None:
            self._list_results()
            active = self._iface.activeLayer()
            self.results.setCurrentIndex(max(self.results.findData(active and active.id()), 0))
            self._open(None)

    def remove(self) -> None:
        """Go for good. Work is waited for, as it needs the provider and the layers' copies."""
        for signal, respond in self._connections:
            signal.disconnect(respond)
        self._end_session()
        deadline = time.monotonic() + _LONGEST_CANCEL_SECONDS
        self._look_in()
        while self._ended and time.monotonic() < deadline:
            time.sleep(0.02)
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self._iface.removeDockWidget(self)
        self.setParent(None)
        self.deleteLater()

    def closeEvent(self, event: Any) -> None:
        self._end_session()
        super().closeEvent(event)

    def _make_room(self) -> None:
        """Where the docks on its side leave it too little height, share tabs with them."""
        window = self._iface.mainWindow()
        beside = [
            dock
            for dock in window.findChildren(QDockWidget)
            if dock is not self and dock.isVisible() and not dock.isFloating()
            if window.dockWidgetArea(dock) == window.dockWidgetArea(self)
        ]
        # The panel's own height is stale until the docks have slid into place.
        share = window.centralWidget().height() / (len(beside) + 1)
        if not self.isFloating() and share < _LINES_NEEDED * self.fontMetrics().height():
            for dock in beside:
                window.tabifyDockWidget(self, dock)

    def _make_parts(self) -> None:
        self.results = QComboBox()
        self.results.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.open = button("Open", "Start from this result", lambda: self._open(None))
        self.choose_report = button(
            "Choose its report…", "It holds the record", self._ask_for_report
        )
        self.invitation, self.message = text_label(_INVITATION), note_label()
        self.bar = QProgressBar()
        self.cancel = button("Cancel", "Stop this work", self._cancel)
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.lineEdit().setPlaceholderText("Save to a folder (empty: temporary)")
        self.save = button("Save", "Run with this network, for its layer and report", self._save)
        self.saved = text_label(is_rich=True)
        self.saved.setOpenExternalLinks(True)

    def _lay_out(self) -> None:
        inner, whole = QWidget(), QWidget()
        self._body = QVBoxLayout(inner)
        self._body.setContentsMargins(0, 0, 0, 0)
        self._body.addWidget(self.invitation)
        self.scroll = QScrollArea()
        self.scroll.setFrameShape(QFrame.Shape.NoFrame)
        self.scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroll.setWidgetResizable(True)
        self.scroll.setWidget(inner)
        self.scroll.setMinimumWidth(21 * self.fontMetrics().height())
        self._last_row = row(self.save)
        layout = QVBoxLayout(whole)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(row(self.results, self.open, stretching=self.results))
        layout.addWidget(self.message)
        layout.addWidget(self.choose_report)
        layout.addLayout(row(self.bar, self.cancel, stretching=self.bar))
        layout.addWidget(self.scroll, 1)
        layout.addWidget(self.saved)
        layout.addWidget(self.folder)
        layout.addLayout(self._last_row)
        self.setWidget(whole)
        self._show_state()

    def _list_results(self, *_: object) -> None:
        chosen, project = self.results.currentData(), QgsProject.instance()
        in_tree = [node.layerId() for node in project.layerTreeRoot().findLayers()]
        self.results.clear()
        for layer in map(project.mapLayer, dict.fromkeys([*in_tree, *project.mapLayers()])):
            if is_choice_of_wells(layer):
                self.results.addItem(layer.name(), layer.id())
        self.results.setCurrentIndex(max(self.results.findData(chosen), 0))
        self.open.setEnabled(self.results.count() > 0)

    def _open(self, report: Path | None) -> None:
        result = QgsProject.instance().mapLayer(self.results.currentData() or "")
        self._end_session()
        self._look_in()
        if result is not None:
            try:
                self.session = Session(self._reopen, result, report)
            except InputError as error:
                self._show_state(str(error), isinstance(error, NeedsReport))
                return
            self._timer.start()
        self._show_state()

    def _ask_for_report(self) -> None:
        chooser = QFileDialog(self, "The run's report", "", "Reports (*.html *.htm *.json)")
        chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
        chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        chooser.fileSelected.connect(lambda path: self._open(Path(path).resolve()))
        chooser.open()

    def _look_in(self) -> None:
        self._ended = [session for session in self._ended if not session.clean_up()]
        session = self.session
        if session is not None and session.preparing is not None:
            self._show_progress(session.preparing.stage or "Preparing", session.preparing.fraction)
            if session.preparing.future.done():
                self._begin(session, session.preparing.future)
        elif session is not None and session.saving is not None:
            self._show_progress("Saving", session.saving.feedback.progress() / 100)
        elif not self._ended:
            self._timer.stop()

    def _show_progress(self, stage: str, fraction: float) -> None:
        self.bar.setFormat(f"{stage} %p%")
        self.bar.setValue(round(100 * fraction))

    def _begin(self, session: Session, prepared: Any) -> None:
        error, session.preparing = prepared.exception(), None
        if error is not None:
            self._end_session()
            self._show_state(f"It cannot be opened. {error}", isinstance(error, NeedsReport))
            if not isinstance(error, InputError):
                raise error
            return
        result = QgsProject.instance().mapLayer(session.result_id)
        session.source.remember_in(result)
        controls = session.controls = Controls(self._iface, prepared.result(), result)
        self._body.addWidget(controls)
        self._last_row.insertWidget(0, controls.undo)
        self._last_row.insertWidget(1, controls.reset)
        controls.destroyed.connect(controls.undo.deleteLater)
        controls.destroyed.connect(controls.reset.deleteLater)
        if session.source.folder is not None:
            self.folder.setFilePath(str(session.source.folder))
        self._show_state()

    def _save(self) -> None:
        session, controls = self.session, self.controls
        if session is None or controls is None:
            return
        scenario, study = controls.explorer.hold(), controls.explorer.study
        controls.carry_on()
        name = study.settings.naming.run_name(study.wells, scenario.wishes.count)
        folder = self.folder.filePath().strip()
        try:
            place = Path(folder) if folder else None
            session.saving = Saving(session.source, scenario, name, place, self._show_saved)
        except InputError as error:
            self._show_state(f"Nothing was saved. {error}")
            return
        self._timer.start()
        self._show_state()

    def _show_saved(self, saving: Saving) -> None:
        session, controls = self.session, self.controls
        if session is None or controls is None or session.saving is not saving:
            return
        session.saving = None
        self._show_state(saving.error)
        layer = QgsProject.instance().mapLayer(saving.layer_id)
        if layer is not None:
            controls.map.cover(layer.id())
            self._iface.setActiveLayer(controls.map.layer)
            link = html.escape(bytes(QUrl.fromLocalFile(saving.report).toEncoded()).decode())
            name = html.escape(layer.name())
            say(self.saved, f'Saved as “{name}”. <a href="{link}">Open its report</a>')
            if changed := session.source.changed_since_opening(layer):
                say(
                    self.message,
                    f"{' and '.join(changed)} changed while the panel was open, so the saved run "
                    "may differ from what you see. Open the result again.",
                )

    def _cancel(self) -> None:
        if self.session is not None and self.session.saving is not None:
            self.session.saving.cancel()
        else:
            self._end_session()

    def _lose_layers(self, layer_ids: list[str]) -> None:
        if self.session is not None and self.session.layer_ids & set(layer_ids):
            self._end_session()
            self._show_state("The layer was removed, so the what-if has ended.")

    def _end_session(self) -> None:
        """Its layer goes a moment later, since QGIS may be removing layers just now."""
        if self.controls is not None:
            for widget in (self.controls, self.controls.undo, self.controls.reset):
                widget.hide()
        if self.session is not None:
            self.session.end()
            self._ended.append(self.session)
            self.session = None
            self._timer.start()
        self._show_state()

    def _show_state(self, message: str = "", needs_report: bool = False) -> None:
        session, is_open = self.session, self.controls is not None
        is_working = session is not None and bool(session.preparing or session.saving)
        say(self.message, message)
        say(self.saved)
        self.choose_report.setVisible(needs_report)
        self.invitation.setVisible(session is None)
        self._show_progress("", 0)
        for widget in (self.bar, self.cancel):
            widget.setVisible(is_working)
        for widget in (self.folder, self.save):
            widget.setVisible(is_open)
        self.save.setEnabled(not is_working)
