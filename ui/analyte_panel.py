"""The table of analytes, standing in for a dialog's ANALYTES and STANDARD boxes.

Those boxes stay in the dialog, hidden, and hold the values. The table shows their text and
rewrites it at each edit, so Run, the history and pasted settings need to know nothing of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..core.errors import InputError
from ..core.series.approach import RECENT_YEARS
from ..core.series.overview import AnalyteSummary
from .analyte_choices import AnalyteChoice, analytes_text, read_choices, standard_text
from .analyte_table import FAULT_STYLE, ROWS_IN_VIEW, AnalyteTable

_LONGEST_TEXT = 1_000_000  # A box would otherwise cut its text at 32,767 characters.


class AnalytePanel(QWidget):
    """`analytes` and `standard` are QGIS's wrappers of the two boxes."""

    def __init__(self, analytes: Any, standard: Any) -> None:
        super().__init__()
        self._analytes, self._standard = analytes.wrappedWidget(), standard.wrappedWidget()
        labels = [analytes.wrappedLabel(), standard.wrappedLabel()]
        self._text_widgets = [*labels, self._analytes, self._standard]
        self._found: Sequence[AnalyteSummary] = []
        self._unreadable = self._unshowable = ""
        self._is_writing, self.is_reading = False, True
        self._lay_out()
        for box in (self._analytes, self._standard):
            box.setMaxLength(_LONGEST_TEXT)
            box.textChanged.connect(self._take_text)
            box.textEdited.connect(self._stay_with_text)
        layouts = labels[0].parentWidget().findChildren(QBoxLayout)
        (layout,) = (layout for layout in layouts if layout.indexOf(labels[0]) >= 0)
        layout.insertWidget(layout.indexOf(labels[0]), self)
        # Its new parent has no lasting Python half. Owning itself, it lives until Qt deletes it.
        sip.transferto(self, self)
        self._show_state()

    def show_reading(self) -> None:
        self.is_reading = True
        self._show_state()

    def show_analytes(self, found: Sequence[AnalyteSummary]) -> None:
        self._found, self._unreadable, self.is_reading = found, "", False
        self._fill_again()

    def show_failure(self, reason: str) -> None:
        self._found, self.is_reading = [], False
        self._unreadable = f"The analytes cannot be listed. {reason}"
        self._show_state()

    def _lay_out(self) -> None:
        self.table = AnalyteTable()
        self.table.edited.connect(self._write_text)
        self.search = QLineEdit()
        self.search.setPlaceholderText("Find")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.table.show_only)
        self.all, self.none, self.as_text = QToolButton(), QToolButton(), QToolButton()
        self.all.setText("Tick all")
        self.all.clicked.connect(lambda: self.table.tick_all(True))
        self.none.setText("Tick none")
        self.none.clicked.connect(lambda: self.table.tick_all(False))
        self.as_text.setText("As text")
        self.as_text.setToolTip("Write the analytes and limits as in a script, with weights.")
        self.as_text.setCheckable(True)
        self.as_text.clicked.connect(lambda: self._fill_again())
        self.period = QLabel(
            f"Typical and Highest cover only each analyte's last {RECENT_YEARS} years."
        )
        self.period.setWordWrap(True)
        self.status = QLabel()
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.status.setWordWrap(True)

        top = QHBoxLayout()
        top.addWidget(QLabel("Analytes and their limits"))
        top.addStretch()
        for widget in (self.search, self.all, self.none, self.as_text):
            top.addWidget(widget)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addLayout(top)
        whole.addWidget(self.table)
        whole.addWidget(self.period)
        whole.addWidget(self.status)

    def _take_text(self) -> None:
        if not self._is_writing:
            self._fill({})

    def _stay_with_text(self) -> None:
        """A box must not vanish under the user's hands once its text fits the table."""
        self.as_text.setChecked(True)

    def _fill_again(self) -> None:
        """A limit on an unticked row is in no text, and is carried over."""
        self._fill({row.summary.name: row.limit for row in self.table.choices if not row.is_ticked})

    def _fill(self, limits_aside: dict[str, str]) -> None:
        self._unshowable = ""
        if self._found and not self.as_text.isChecked():
            try:
                rows = read_choices(self._found, self._analytes.text(), self._standard.text())
            except InputError as error:
                self._unshowable = f"The table cannot show this text. {error}"
            else:
                self._show_rows(rows, limits_aside)
        self._show_state()
        if self._found:
            self._make_room()

    def _make_room(self) -> None:
        """At QGIS's usual width, the limits and units would lie out of view."""
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is None:
            return
        edges = 2 * (self.mapTo(area.widget(), QPoint()).x() + area.frameWidth())
        width = self.minimumSizeHint().width() + edges + area.verticalScrollBar().sizeHint().width()
        if width > area.width():
            window = self.window()
            window.resize(window.width() + width - area.width(), window.height())
        area.setMinimumWidth(width)

    def _show_rows(self, rows: list[AnalyteChoice], limits_aside: dict[str, str]) -> None:
        has_unused_limit = any(row.limit and not row.is_ticked for row in rows)
        for row in rows:
            if not row.is_ticked:
                row.limit = row.limit or limits_aside.get(row.summary.name, "")
        if len(rows) <= ROWS_IN_VIEW:
            self.search.clear()
        self.table.show_choices(rows)
        self.table.show_only(self.search.text())
        # New widgets would come last for the Tab key, after the dialog's buttons.
        stops = [self._standard, self.search, self.all, self.none, self.as_text, self.table]
        stops += self.table.limit_boxes()
        for first, second in zip(stops, stops[1:]):
            QWidget.setTabOrder(first, second)
        if has_unused_limit:
            self._set(self._standard, standard_text(rows))

    def _write_text(self) -> None:
        self._set(self._analytes, analytes_text(self.table.choices))
        self._set(self._standard, standard_text(self.table.choices))
        self._show_state()

    def _set(self, box: QLineEdit, text: str) -> None:
        self._is_writing = True
        box.setText(text)
        self._is_writing = False

    def _show_state(self) -> None:
        failure = self._unreadable or self._unshowable
        has_table = not failure and not self.as_text.isChecked()
        for widget in self._text_widgets:
            widget.setVisible(not has_table)
        for widget in (self.table, self.period, self.all, self.none):
            widget.setVisible(has_table)
            widget.setEnabled(not self.is_reading)
        self.search.setVisible(has_table and len(self.table.choices) > ROWS_IN_VIEW)
        self.as_text.setVisible(not self._unreadable)
        if self.is_reading:
            failure, note = "", "Reading the measurements…"
        elif has_table:
            failure, note = _first_fault(self.table.choices), _tally(self.table.choices)
        else:
            note = ""
        self.status.setText(failure or note)
        self.status.setStyleSheet(f"{FAULT_STYLE}; padding: 3px" if failure else "")
        self.status.setVisible(bool(failure or note))


def _first_fault(rows: Sequence[AnalyteChoice]) -> str:
    """What would stop the run; "" if nothing in the table would."""
    ticked = [row for row in rows if row.is_ticked]
    for row in ticked:
        if row.limit_fault:
            return f"{row.summary.name}: {row.limit_fault}"
    for row in ticked:
        if row.analyte_fault:
            return f"{row.summary.name}: {row.analyte_fault} Untick it to run without it."
    return "" if ticked else "No analyte is ticked. Tick at least one, or type its limit."


def _tally(rows: Sequence[AnalyteChoice]) -> str:
    ticked = [row for row in rows if row.is_ticked]
    limits = sum(bool(row.limit.strip()) for row in ticked)
    return f"{len(ticked):,} of {len(rows):,} ticked, {limits or 'none'} with a limit."
