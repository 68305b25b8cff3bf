"""A way to cancel work that must run in the desktop's own thread."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QProgressDialog, QWidget

from ..core.progress import Progress


@contextmanager
def waiting(parent: QWidget, text: str) -> Iterator[Progress]:
    """The box is modal from the start, so that no layer can be removed while it is read."""
    box = QProgressDialog(text, "Cancel", 0, 0, parent)
    box.setWindowTitle("WellNet")
    box.setWindowModality(Qt.WindowModality.ApplicationModal)
    box.show()

    def is_cancelled() -> bool:
        QApplication.processEvents()
        return bool(box.wasCanceled() or not box.isVisible())

    try:
        yield Progress(is_cancelled=is_cancelled)
    finally:
        box.reset()
        box.deleteLater()
