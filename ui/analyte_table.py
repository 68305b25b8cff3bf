"""The table of analytes, with a tick box and a limit for each."""

from __future__ import annotations

import html
from functools import partial

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QKeyEvent
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
)

from ..core.series.approach import RECENT_YEARS
from ..core.tables.cell_text import folded
from .analyte_choices import AnalyteChoice

ROWS_IN_VIEW = 10
# Both colours are set, so that a fault can be read in a dark theme too.
_FAULT_PAPER, _FAULT_INK = "#ffd9d4", "#8a1500"
FAULT_STYLE = f"background: {_FAULT_PAPER}; color: {_FAULT_INK}"
_RECENT = f"in the last {RECENT_YEARS} years in which the analyte was measured"
_HEADINGS = {
    "Analyte": "Tick those to use.",
    "Wells": "How many of the wells have a reading.",
    "Typical": f"The median result {_RECENT}.",
    "Highest": f"The highest detected result {_RECENT}.",
    "Limit": "The standard, in the unit beside it: 250, min 1200 or 6.5 to 8.5. It may stay empty.",
    "Unit": "The unit of the results, and so of the limit.",
}
NAME, WELLS, TYPICAL, HIGHEST, LIMIT, UNIT = range(len(_HEADINGS))


class AnalyteTable(QTableWidget):
    """It changes its `choices` at each click and keystroke, and then emits `edited`."""

    edited = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(0, len(_HEADINGS))
        self.choices: list[AnalyteChoice] = []
        self.setHorizontalHeaderLabels(list(_HEADINGS))
        for column, meaning in enumerate(_HEADINGS.values()):
            self.horizontalHeaderItem(column).setToolTip(meaning)
        self.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(QLineEdit().sizeHint().height())
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # Names often differ at the end.
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.itemChanged.connect(self._take_tick)
        self.show_choices([])

    def show_choices(self, choices: list[AnalyteChoice]) -> None:
        self.choices = choices
        self.blockSignals(True)
        self.setRowCount(0)
        self.setRowCount(len(choices))
        for row, choice in enumerate(choices):
            self._fill(row, choice)
        self.blockSignals(False)
        self._mark(*range(len(choices)))
        digit = self.fontMetrics().horizontalAdvance("0")
        for column in (WELLS, TYPICAL, HIGHEST, UNIT):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + digit, 14 * digit))
        self.setColumnWidth(LIMIT, 11 * digit)
        self.setMinimumWidth(self.horizontalHeader().length() - self.columnWidth(NAME) + 16 * digit)
        # Half a row shows that there is more to scroll to.
        in_view = min(max(len(choices), 1), ROWS_IN_VIEW + 0.5)
        rows = round(in_view * self.verticalHeader().defaultSectionSize())
        heading = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(heading + rows + 2 * self.frameWidth())

    def limit_boxes(self) -> list[QLineEdit]:
        return [self.cellWidget(row, LIMIT) for row in range(self.rowCount())]

    def tick_all(self, is_ticked: bool) -> None:
        for choice in self.choices:
            choice.is_ticked = is_ticked and not choice.analyte_fault
        self._mark(*range(len(self.choices)))
        self.edited.emit()

    def show_only(self, part_of_name: str) -> None:
        for row, choice in enumerate(self.choices):
            self.setRowHidden(row, folded(part_of_name) not in folded(choice.summary.name))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keep Enter from the dialog, which would start the run."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _go_below(self, row: int) -> None:
        below = [later for later in range(row + 1, self.rowCount()) if not self.isRowHidden(later)]
        if below:
            self.setCurrentCell(below[0], LIMIT)
            self.cellWidget(below[0], LIMIT).setFocus()

    def _fill(self, row: int, choice: AnalyteChoice) -> None:
        summary = choice.summary
        name = " ".join(summary.name.split())
        name += f" (weight {choice.weight:g})" if choice.weight != 1 else ""
        span = summary.span and f"From {summary.span}"
        cells = {
            NAME: (name, f"{name}. {choice.analyte_fault}" if choice.analyte_fault else name),
            WELLS: ("?" if summary.fault else f"{summary.well_count:,}", choice.analyte_fault),
            TYPICAL: (summary.typical, span),
            HIGHEST: (summary.highest, span),
            UNIT: (summary.unit, summary.unit),
        }
        for column, (text, tip) in cells.items():
            item = QTableWidgetItem(text)
            item.setToolTip(_as_tip(tip))
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            if column == NAME:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
            elif column != UNIT:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, column, item)
        limit = QLineEdit(choice.limit)
        limit.setAlignment(Qt.AlignmentFlag.AlignRight)
        limit.setAccessibleName(f"Limit of {name}")
        limit.textEdited.connect(partial(self._take_limit, row))
        limit.returnPressed.connect(partial(self._go_below, row))
        self.setCellWidget(row, LIMIT, limit)

    def _take_tick(self, item: QTableWidgetItem) -> None:
        self.choices[item.row()].is_ticked = item.checkState() == Qt.CheckState.Checked
        self._mark(item.row())
        self.edited.emit()

    def _take_limit(self, row: int, text: str) -> None:
        choice = self.choices[row]
        choice.limit = text
        choice.is_ticked |= bool(text.strip())
        self._mark(row)
        self.edited.emit()

    def _mark(self, *rows: int) -> None:
        """Show the ticks and faults of these rows."""
        self.blockSignals(True)
        for row in rows:
            choice, name = self.choices[row], self.item(row, NAME)
            state = Qt.CheckState.Checked if choice.is_ticked else Qt.CheckState.Unchecked
            name.setCheckState(state)
            stops_run = choice.is_ticked and choice.analyte_fault
            for role, colour in (
                (Qt.ItemDataRole.BackgroundRole, _FAULT_PAPER),
                (Qt.ItemDataRole.ForegroundRole, _FAULT_INK),
            ):
                name.setData(role, QBrush(QColor(colour)) if stops_run else None)
            limit, fault = self.cellWidget(row, LIMIT), choice.limit_fault
            limit.setStyleSheet(f"QLineEdit {{{FAULT_STYLE}}}" if fault else "")
            limit.setToolTip(_as_tip(fault or _HEADINGS["Limit"]))
        self.blockSignals(False)


def _as_tip(text: str) -> str:
    """Qt takes a tip that looks like HTML for HTML."""
    return text and f"<p>{html.escape(text)}</p>"
