"""A table's first rows, with a list of roles above each column."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from ..core.tables.files.sheet import Column
from ..core.tables.importing.preview import TablePreview
from ..core.tables.importing.roles import LABELS, OTHER

_WIDEST_COLUMN = 190


class _RoleList(QComboBox):
    def wheelEvent(self, event: Any) -> None:
        """Scrolling the table must not change the role that passes under the pointer."""
        event.ignore()


class RoleTable(QTableWidget):
    """Row 0 holds the roles, row 1 the headings, and the rest the cells."""

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)

    def show_table(self, table: TablePreview, on_choice: Callable[[Column, str], None]) -> None:
        self.setColumnCount(len(table.columns))
        self.setRowCount(len(table.rows) + 2)
        self.setVerticalHeaderLabels(["Role", "Heading", *map(str, table.lines)])
        # A wide table is shown in another order than the file's.
        self.setHorizontalHeaderLabels(
            [f"Column {c.position + 1}" if c.position >= 0 else "" for c in table.columns]
        )
        for place, column in enumerate(table.columns):
            role = table.roles.of_column[column]
            roles = _RoleList()
            for offered in table.roles.offered:
                roles.addItem(LABELS[offered], offered)
            roles.setCurrentIndex(max(roles.findData(role), 0))
            roles.activated.connect(lambda at, c=column, box=roles: on_choice(c, box.itemData(at)))
            self.setCellWidget(0, place, roles)
            for row, text in enumerate([column.name, *(cells[place] for cells in table.rows)], 1):
                self.setItem(
                    row, place, self._item(text, is_heading=row == 1, is_used=role != OTHER)
                )
            width = max(self.sizeHintForColumn(place) + 12, roles.sizeHint().width())
            self.setColumnWidth(place, min(width, _WIDEST_COLUMN))

    def _item(self, text: str, is_heading: bool, is_used: bool) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setToolTip(f"<p>{escape(text)}</p>")  # a long text is cut short in its cell
        item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
        font = item.font()
        font.setBold(is_heading)
        font.setItalic(not is_used)
        item.setFont(font)
        return item
