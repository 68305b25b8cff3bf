"""The panel's controls while a result is open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QLabel,
    QSlider,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.phrases import counted
from ...core.presentation import palette
from ...core.what_if.wishes import with_count, with_drops, with_pins, with_releases
from .figures_view import FiguresView
from .finder import WellFinder
from .map_layer import ScenarioLayer
from .source import OpenedResult
from .well_view import WellView
from .widgets import button, note_label, page, row, say, text_label, well_links

_POLL_MILLISECONDS = 5
_WELL, _CHANGES, _NOTES = range(3)


class Controls(QWidget):
    def __init__(self, iface: Any, opened: OpenedResult, result: QgsVectorLayer) -> None:
        super().__init__()
        self._iface, self.explorer = iface, opened.explorer
        self.map = ScenarioLayer(opened, result)
        self._names: list[str] = self.map.names.tolist()
        self._drag: object = None
        self._aside = ""
        self._timer = QTimer(self)
        self._timer.setInterval(_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._advance)
        self._make_parts()
        self._lay_out(opened.warnings)
        self.map.layer.selectionChanged.connect(self._follow_selection)
        self._select_on_map()
        self.carry_on()

    def carry_on(self) -> None:
        """Show the explorer's state, and follow its work until none is left."""
        self._refresh()
        self._timer.start()

    def stop(self) -> None:
        """Touch the layer no more. It may be about to go."""
        self._timer.stop()
        self.map.layer.selectionChanged.disconnect(self._follow_selection)
        self.setEnabled(False)

    def _make_parts(self) -> None:
        self.slider, self.count = QSlider(Qt.Orientation.Horizontal), QSpinBox()
        self.slider.setAccessibleName("Number of wells")
        self.slider.sliderPressed.connect(lambda: setattr(self, "_drag", object()))
        self.slider.sliderReleased.connect(lambda: self.carry_on())
        self.slider.valueChanged.connect(self._ask_for_count)
        self.count.setKeyboardTracking(False)
        self.count.setSuffix(f" of {len(self.explorer.study.wells):,}")
        self.count.valueChanged.connect(self._ask_for_count)
        self.pin = button("Pin", "Keep the selected wells", partial(self._ask_of_wells, with_pins))
        self.drop = button("Drop", "Give them up", partial(self._ask_of_wells, with_drops))
        self.release = button(
            "Release", "Let the search decide again", partial(self._ask_of_wells, with_releases)
        )
        self.undo = button("Undo", "Take back the last step", partial(self._go, self.explorer.undo))
        self.reset = button("Reset", "Return to the result", partial(self._go, self.explorer.reset))
        self.pick = button("Select on map", "Click wells, or drag a box", self._select_on_map)
        self.finder = WellFinder(self._names)
        self.finder.found.connect(self._go_to)
        self.finder.missed.connect(lambda text: self._remark(f"No well's name holds '{text}'."))
        self.figures, self.well = FiguresView(self.explorer), WellView(self.explorer, self._names)
        self.changes, self.basis = text_label(is_rich=True), text_label()
        self.message, self.cautions = note_label(), note_label()
        self.tabs = QTabWidget()
        self.tabs.addTab(page(self.well), "Well")
        self.tabs.addTab(page(self.changes), "Changes")
        self.tabs.addTab(page(self.cautions, self.basis), "Notes")
        for label in (self.changes, self.well.text):
            label.linkActivated.connect(lambda link: self._go_to(list(map(int, link.split(",")))))

    def _lay_out(self, warnings: list[str]) -> None:
        self.warnings = note_label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.warnings)
        layout.addLayout(row(QLabel("Wells"), self.slider, self.count, stretching=self.slider))
        layout.addLayout(row(self.pick, self.finder, stretching=self.finder))
        layout.addLayout(row(self.pin, self.drop, self.release))
        layout.addWidget(self.message)
        layout.addWidget(self.figures.table)
        layout.addWidget(self.tabs, 1)
        if warnings:
            say(self.warnings, *warnings, "The figures may differ from the report's.")

    def _ask_for_count(self, count: int) -> None:
        self._show_count(count)
        gesture = self._drag if self.slider.isSliderDown() else None
        self._go(partial(self.explorer.wish, partial(with_count, count), gesture))

    def _ask_of_wells(self, change: Callable[..., Any]) -> None:
        selected, size = self.map.selected(), len(self.explorer.study.wells)
        wells = np.isin(np.arange(size), selected)
        self._go(partial(self.explorer.wish, partial(change, wells)))
        idle = len(selected) - int(wells.sum())
        if idle and change is with_pins:
            self._aside = (
                f"Not pinned: {counted(idle, 'idle well')}. To bring one back into use, repeat the "
                "run with it among the wells never to drop."
            )

    def _go(self, move: Callable[[], None]) -> None:
        self._aside = ""
        move()
        self.carry_on()

    def _advance(self) -> None:
        try:
            if self.explorer.advance():
                self._refresh()
        except Exception:
            self._refresh()
            raise
        finally:
            if not self.explorer.is_busy:
                self._timer.stop()

    def _refresh(self) -> None:
        explorer, scenario = self.explorer, self.explorer.scenario
        self._show_selection()
        if not explorer.is_searching and not self.slider.isSliderDown():
            self._show_count(scenario.wishes.count, scenario.counts)
        self.figures.refresh()
        self.undo.setEnabled(explorer.can_undo)
        self.reset.setEnabled(scenario is not explorer.start)
        explanation, figures = explorer.explanation(scenario), explorer.figures(scenario)
        say(self.message, explorer.refusal, self._aside, *explorer.notices)
        is_current = not explorer.is_searching
        cautions = [
            text for each in (explanation, figures) if each and is_current for text in each.warnings
        ]
        say(self.cautions, *cautions)
        self.basis.setText(figures.sentence if figures and is_current else "")
        self.tabs.setTabText(_NOTES, "⚠ Notes" if cautions else "Notes")
        self.tabs.tabBar().setTabTextColor(
            _NOTES, QColor(palette.VERMILION) if cautions else QColor()
        )
        self._show_changes()

    def _show_changes(self) -> None:
        kept = self.explorer.scenario.kept
        is_changed = kept != self.explorer.start.kept
        lines = []
        for title, wells in (("Added", kept), ("Removed", ~kept)):
            changed = np.flatnonzero(wells & is_changed).tolist()
            if changed:
                lines.append(
                    f"<b>{title} ({len(changed):,}):</b> {well_links(changed, self._names)}"
                )
        self.changes.setText("<br><br>".join(lines) or "No well has changed since the start.")
        counts = f"+{np.sum(is_changed & kept):,} −{np.sum(is_changed & ~kept):,}"
        self.tabs.setTabText(_CHANGES, f"Changes {counts}" if lines else "Changes")

    def _show_count(self, count: int, counts: range | None = None) -> None:
        for box in (self.slider, self.count):
            box.blockSignals(True)
            if counts is not None:
                box.setRange(counts[0], counts[-1])
            # Setting it again would wipe out a number that is being typed.
            if box.value() != count:
                box.setValue(count)
            box.blockSignals(False)

    def _follow_selection(self, *_: object) -> None:
        self._show_selection()
        if self.map.layer.selectedFeatureCount():
            self.tabs.setCurrentIndex(_WELL)

    def _show_selection(self) -> None:
        selected = self.map.selected().tolist()
        self.map.show(self.explorer.scenario, self.well.show_wells(selected))
        for each in (self.pin, self.drop, self.release):
            each.setEnabled(bool(selected))

    def _select_on_map(self) -> None:
        self._iface.setActiveLayer(self.map.layer)
        self._iface.actionSelectRectangle().trigger()

    def _go_to(self, wells: list[int]) -> None:
        self.map.select(wells)
        canvas, layer = self._iface.mapCanvas(), self.map.layer
        box = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.boundingBoxOfSelected())
        if not canvas.extent().contains(box.center()):
            canvas.panToSelected(layer)
        self._remark("")

    def _remark(self, text: str) -> None:
        self._aside = text
        self._refresh()
