"""The box that finds wells by name, whatever the spacing, case and accents."""

from __future__ import annotations

from qgis.PyQt.QtCore import QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QCompleter

from ...core.tables.cell_text import folded

_KEY_ROLE = Qt.ItemDataRole.UserRole + 1


class WellFinder(QComboBox):
    """It reaches a well that others cover on the map. Wells are numbered as in `names`."""

    found = pyqtSignal(list)
    missed = pyqtSignal(str)

    def __init__(self, names: list[str]) -> None:
        super().__init__()
        self._names, self._keys = names, list(map(_key, names))
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for at, well in enumerate(sorted(range(len(names)), key=lambda w: names[w].casefold())):
            self.addItem(names[well], well)
            self.setItemData(at, self._keys[well], _KEY_ROLE)
        self.setCurrentIndex(-1)
        self.lineEdit().setPlaceholderText("Find a well")
        self._suggestions = _Suggestions(self.model(), self)
        self._suggestions.setCompletionRole(_KEY_ROLE)
        self._suggestions.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(self._suggestions)
        self.activated.connect(lambda at: self._report([self.itemData(at)]))
        self.lineEdit().returnPressed.connect(self._find_typed)

    def _find_typed(self) -> None:
        """The name as typed comes first, then one written otherwise, and then all that hold it."""
        text, popup = self.currentText(), self._suggestions.popup()
        key = _key(text)
        # A suggestion that is marked arrives as `activated`.
        if not key or (popup.isVisible() and popup.selectionModel().hasSelection()):
            return
        wells = (
            [well for well, name in enumerate(self._names) if name == text]
            or [well for well, own in enumerate(self._keys) if own == key]
            or [well for well, own in enumerate(self._keys) if key in own]
        )
        if wells:
            self._report(wells)
        else:
            self.missed.emit(text.strip())

    def _report(self, wells: list[int]) -> None:
        self.setCurrentIndex(-1)
        self.clearEditText()
        self.found.emit(wells)


class _Suggestions(QCompleter):
    """It compares keys, and fills in names."""

    def splitPath(self, path: str) -> list[str]:
        return [_key(path)]

    def pathFromIndex(self, index: QModelIndex) -> str:
        return index.data()


def _key(name: str) -> str:
    return "".join(folded(name).split())
