"""What a user sees of the table of analytes, and does to it, inside desktop QGIS."""

import gc

from qgis.gui import QgsProcessingMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QWidget

from . import desktop_user as user

NAME, LIMIT = 0, 4


def panels(dialog):
    # By name, because the class is made anew when the plugin is loaded again.
    return [each for each in dialog.findChildren(QWidget) if type(each).__name__ == "AnalytePanel"]


class AnalyteUser:
    """Every action waits for the table to be read first."""

    def __init__(self, dialog):
        self.dialog = dialog
        gc.collect()  # What only Qt refers to must survive this.
        (self._panel,) = panels(dialog)

    @property
    def panel(self):
        user.wait_until(lambda: not self._panel.is_reading)
        return self._panel

    @property
    def status(self):
        return self.panel.status.text()

    def rows(self):
        """By analyte: wells, typical, highest, limit and unit, as they are shown."""
        table = self.panel.table
        assert table.isVisible(), self.status
        texts = [
            [(table.item(row, at) or table.cellWidget(row, at)).text() for at in range(6)]
            for row in range(table.rowCount())
            if not table.isRowHidden(row)
        ]
        return {name: rest for name, *rest in texts}

    def ticked(self):
        table = self.panel.table
        items = (table.item(row, NAME) for row in range(table.rowCount()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]

    def texts(self):
        """ANALYTES and STANDARD, as Run would take them."""
        return [self.box(name).text() for name in ("ANALYTES", "STANDARD")]

    def box(self, parameter):
        return self.dialog.mainWidget().wrappers[parameter].wrappedWidget()

    def layer_box(self, parameter):
        return sip.cast(self.box(parameter), QgsProcessingMapLayerComboBox)

    def click_tick(self, name):
        table, item = self.panel.table, self._item(name)
        cell = table.visualItemRect(item)
        place = QPoint(cell.left() + 9, cell.center().y())
        QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def limit(self, name):
        return self.panel.table.cellWidget(self._item(name).row(), LIMIT)

    def type_limit(self, name, text):
        self.type_in(self.limit(name), text)

    def type_in(self, box, text):
        self.click(box)
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClicks(box, text)

    def click(self, widget):
        QApplication.processEvents()
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton)

    def _item(self, name):
        (item,) = self.panel.table.findItems(name, Qt.MatchFlag.MatchCaseSensitive)
        self.panel.table.scrollToItem(item)
        return item
