"""The dialog that shows how a file would be imported, and lets the user correct it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ..core.parameters import parameters_of
from ..core.progress import Progress
from ..core.tables.files.sheet import Column
from ..core.tables.importing.preview import QUICK_LINES, Preview, Previewer, TablePreview
from ..core.tables.importing.settings import ImportSettings
from .role_table import RoleTable

_PARAMETERS = parameters_of(ImportSettings)
_LISTS = ("date_order", "decimal_mark", "empty_results")
_POLL_MILLISECONDS = 30


class ImportPreview(QDialog):
    """`open_import` is given the choices, as the parameters of `wellnet:import`."""

    def __init__(
        self, parent: QWidget, previewer: Previewer, open_import: Callable[[dict[str, Any]], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Preview and import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1100, 720)
        self._previewer, self._open_import = previewer, open_import
        self.parameters: dict[str, str] = {}
        self.preview: Preview | None = None
        # A large workbook takes minutes, so even the first rows are read in the background.
        self._pool = ThreadPoolExecutor(1)
        self._outdated = threading.Event()
        self._reading: Future[Preview] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._collect)
        self._lay_out()
        self._read_again()

    @property
    def is_reading(self) -> bool:
        return self._reading is not None

    def done(self, result: int) -> None:
        self._timer.stop()
        self._outdated.set()
        self._pool.shutdown(wait=False)
        super().done(result)

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.counts = QLabel()
        self.counts.setTextFormat(Qt.TextFormat.PlainText)
        self.counts.setStyleSheet("font-weight: bold")
        self.doubts, self.notices = QPlainTextEdit(), QPlainTextEdit()
        self.doubts.setPlaceholderText("None.")
        below = QWidget()
        texts = QGridLayout(below)
        texts.setContentsMargins(0, 0, 0, 0)
        texts.addWidget(self.counts, 0, 0, 1, 2)
        titles = {self.doubts: "Doubts, which stop the import", self.notices: "Assumed or left out"}
        for place, (box, title) in enumerate(titles.items()):
            box.setReadOnly(True)
            texts.addWidget(QLabel(title), 1, place)
            texts.addWidget(box, 2, place)
        halves = QSplitter(Qt.Orientation.Vertical)
        halves.addWidget(self.tabs)
        halves.addWidget(below)
        halves.setSizes([400, 190])
        whole = QVBoxLayout(self)
        whole.addLayout(self._inputs())
        whole.addWidget(halves, 1)
        whole.addWidget(self._buttons())

    def _inputs(self) -> QGridLayout:
        self.file, self.well_file = QgsFileWidget(), QgsFileWidget()
        self.file.fileChanged.connect(self._choose_file)
        self.well_file.fileChanged.connect(self._choose_well_file)
        self.sheet = QComboBox()
        self.sheet.activated.connect(lambda _: self._choose_sheet())
        self.crs = QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText("As the file shows")
        self.crs.crsChanged.connect(lambda crs: self._set(crs=_definition(crs)))
        self.lists = {name: QComboBox() for name in _LISTS}
        for name, box in self.lists.items():
            box.addItems(_PARAMETERS[name].choices)
            box.activated.connect(partial(self._choose_from_list, name))
        left = {
            "path": self.file,
            "well_file": self.well_file,
            "crs": self.crs,
            "sheet": self.sheet,
        }
        grid = QGridLayout()
        for side, widgets in ((0, left), (2, self.lists)):
            for row, (name, widget) in enumerate(widgets.items()):
                widget.setToolTip(_PARAMETERS[name].help)
                grid.addWidget(QLabel(_PARAMETERS[name].label), row, side)
                grid.addWidget(widget, row, side + 1)
        grid.setColumnStretch(1, 1)
        return grid

    def _buttons(self) -> QDialogButtonBox:
        box, roles = (
            QDialogButtonBox(QDialogButtonBox.StandardButton.Close),
            QDialogButtonBox.ButtonRole,
        )
        self.reset = box.addButton("Find the roles again", roles.ResetRole)
        self.confirm = box.addButton("It is right as shown", roles.ActionRole)
        self.go_on = box.addButton("Import…", roles.ActionRole)
        for button in box.buttons():
            button.setAutoDefault(False)  # Enter in a file's box must not press one
        self.reset.clicked.connect(lambda: self._forget_roles())
        self.confirm.clicked.connect(lambda: self._set(**self._answers()))
        self.go_on.clicked.connect(lambda: self._import())
        box.rejected.connect(self.reject)
        return box

    def _choose_file(self, path: str) -> None:
        self.sheet.clear()
        self._forget_roles(path=path, sheet="")

    def _choose_well_file(self, path: str) -> None:
        self._set(well_file=path, well_id_field="", x_field="", y_field="")

    def _choose_sheet(self) -> None:
        self._forget_roles(sheet=self.sheet.currentData())

    def _choose_from_list(self, name: str, _: int) -> None:
        self._set(**{name: self.lists[name].currentText()})

    def _choose_role(self, table: TablePreview, column: Column, role: str) -> None:
        self._set(**table.roles.change(column, role, self.parameters))

    def _forget_roles(self, **changes: str) -> None:
        self._set(**dict.fromkeys(self._chosen_roles(), ""), **changes)

    def _chosen_roles(self) -> list[str]:
        return [name for name in self.parameters if name.endswith(("_field", "header_line"))]

    def _answers(self) -> dict[str, str]:
        doubts = self.preview.doubts if self.preview else []
        return {name: value for doubt in doubts for name, value in doubt.as_read.items()}

    def _set(self, **changes: str) -> None:
        self.parameters = {name: text for name, text in (self.parameters | changes).items() if text}
        for name, box in self.lists.items():
            box.setCurrentText(self.parameters.get(name, "auto"))
        self._read_again()

    def _read_again(self) -> None:
        self._outdated.set()
        self._outdated, self._reading, self.preview = threading.Event(), None, None
        self.tabs.setEnabled(False)
        if self.parameters.get("path"):
            self.counts.setText("Reading…")
            self._start(QUICK_LINES)
        else:
            self._show(Preview([], [], "Choose a file.", [], [], is_whole=True))
        self._enable_buttons()

    def _start(self, most_lines: int | None) -> None:
        progress = Progress(is_cancelled=self._outdated.is_set)
        self._reading = self._pool.submit(self._previewer, self.parameters, progress, most_lines)
        self._timer.start(_POLL_MILLISECONDS)

    def _collect(self) -> None:
        reading = self._reading
        if reading is not None and not reading.done():
            return
        self._timer.stop()
        if reading is not None:
            self._reading = None
            self.counts.setText("The file could not be read.")
            self.preview = reading.result()
            self._show(self.preview)
            if not self.preview.is_whole:
                self.counts.setText(f"{self.counts.text().rstrip('.')}. Reading the rest…")
                self._start(None)
            self._enable_buttons()

    def _show(self, preview: Preview) -> None:
        self.counts.setText(preview.counts or "The reading stopped before it could count.")
        self.doubts.setPlainText("\n\n".join(map(str, preview.doubts)))
        self.notices.setPlainText("\n\n".join(preview.notices))
        self.sheet.clear()
        for title in ["", *preview.sheet_titles]:
            self.sheet.addItem(title or "The one with the readings", title)
        self.sheet.setCurrentIndex(max(self.sheet.findData(self.parameters.get("sheet", "")), 0))
        self.sheet.setEnabled(len(preview.sheet_titles) > 1)
        while self.tabs.count() > len(preview.tables):
            page = self.tabs.widget(self.tabs.count() - 1)
            self.tabs.removeTab(self.tabs.count() - 1)
            page.deleteLater()
        for place, (table, title) in enumerate(zip(preview.tables, ("Table", "Well table"))):
            if place == self.tabs.count():
                self.tabs.addTab(RoleTable(), title)
            self.tabs.widget(place).show_table(table, partial(self._choose_role, table))
        self.tabs.setEnabled(True)

    def _enable_buttons(self) -> None:
        preview = self.preview
        self.reset.setEnabled(bool(self._chosen_roles()))
        self.confirm.setEnabled(bool(self._answers()))
        # The rest of a file can settle a doubt about its first lines.
        self.go_on.setEnabled(preview is not None and not (preview.doubts and preview.is_whole))

    def _import(self) -> None:
        chosen = {_PARAMETERS[name].qgis_name: text for name, text in self.parameters.items()}
        self.accept()
        self._open_import(chosen)


def _definition(crs: Any) -> str:
    return (crs.authid() or f"WKT:{crs.toWkt()}") if crs.isValid() else ""
