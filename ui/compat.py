"""Every difference between the desktops of QGIS versions.

From 4.2 an algorithm's dialog is a widget that lies inside a window or a dock.
"""

from __future__ import annotations

from typing import Any

from qgis import gui
from qgis.core import QgsLegendStyle, QgsTextFormat
from qgis.PyQt.QtGui import QFont
from qgis.PyQt.QtWidgets import QApplication

_IS_DOCKABLE = hasattr(gui, "QgsProcessingAlgorithmWidgetBase")
_DIALOG = (
    gui.QgsProcessingAlgorithmWidgetBase if _IS_DOCKABLE else gui.QgsProcessingAlgorithmDialogBase
)


def algorithm_dialogs() -> set[Any]:
    """The dialogs of all providers' algorithms, shown or not."""
    windows = QApplication.topLevelWidgets()
    inner = {dialog for window in windows for dialog in window.findChildren(_DIALOG)}
    return inner | {window for window in windows if isinstance(window, _DIALOG)}


def standard_dialog(algorithm: Any, parent: Any) -> Any:
    """QGIS's own dialog, which then owns the algorithm. None where its boxes are out of reach."""
    if _IS_DOCKABLE:
        return None
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    return AlgorithmDialog(algorithm, parent=parent)


def parameter_boxes(dialog: Any) -> dict[str, Any]:
    """The wrapper of each parameter's widget in a `standard_dialog`, by the parameter's name."""
    return dict(dialog.mainWidget().wrappers)


def show_dialog(dialog: Any) -> None:
    if _IS_DOCKABLE:
        dialog.showWidget()
    else:
        dialog.show()


def is_running(dialog: Any) -> bool:
    return dialog.isRunning() if _IS_DOCKABLE else dialog.cancelButton().isEnabled()


def cancel_run(dialog: Any) -> None:
    if _IS_DOCKABLE:
        dialog.cancel()
    else:
        dialog.cancelButton().click()


def close_dialog(dialog: Any) -> None:
    if _IS_DOCKABLE:
        dialog.forceClose()
    else:
        dialog.close()


def set_label_font(label: Any, points: int, is_bold: bool) -> None:
    """A layout's label has a text format from 3.24."""
    font = QFont()
    font.setPointSize(points)
    font.setBold(is_bold)
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        label.setFont(font)


def set_legend_size(legend: Any, points: int) -> None:
    """A legend's style has a text format from 3.30."""
    font, style = QFont(), legend.rstyle(QgsLegendStyle.Style.SymbolLabel)
    font.setPointSize(points)
    if hasattr(style, "setTextFormat"):
        style.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        style.setFont(font)
