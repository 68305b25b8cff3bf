"""The panel's own layer on the map. It stands in for the result's while the panel is open."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer

from ...core.arrays import Ints
from ...core.presentation import palette
from ...core.what_if.wishes import Scenario
from ..network_styles import DROPPED_MARK, KEPT_MARK
from ..result_layers import is_result, note_origin
from ..styles import Mark, by_rule, labelled
from .source import OpenedResult

_FIELDS = ("well", "state", "change", "concern", "label")
_STATES = {
    "pinned": ("Pinned by you", Mark(palette.KEPT, "square", 3.6, outline=palette.BLACK)),
    "kept": ("Kept", KEPT_MARK),
    "protected": ("Protected", Mark(palette.BLACK, "square", 2.8)),
    "dropped": ("Dropped by you", Mark(palette.BLACK, "cross2", 3.0)),
    "removed": ("Candidate for removal", DROPPED_MARK),
    "idle": ("Idle", Mark(palette.GREY, size=1.4)),
}
_CHANGES = {
    "in": ("Added since the start", Mark(palette.NEW, size=5.4, hollow=True)),
    "out": ("Removed since the start", Mark(palette.ORANGE, size=5.4, hollow=True)),
}
_CONCERNS = {"yes": ("Review first", Mark(palette.BLACK, size=4.4, hollow=True))}


class ScenarioLayer:
    """It has a feature for each well in use, in their order, and then for each idle one."""

    def __init__(self, opened: OpenedResult, result: QgsVectorLayer) -> None:
        study = opened.explorer.study
        self._study, self._start = study, opened.explorer.start
        wells, whole = study.wells, study.wells.whole or study.wells
        rows = np.concatenate([wells.rows, wells.idle_rows])
        self.names = study.settings.naming.labels(whole)[np.searchsorted(whole.rows, rows)]
        self._cells = np.full((len(rows), len(_FIELDS)), "", dtype=object)
        self._cells[:, 0], self._cells[:, 1] = self.names, "idle"

        fields = "&".join(f"field={name}:string(0)" for name in _FIELDS)
        self.layer = QgsVectorLayer(f"Point?crs=EPSG:4326&{fields}", "What if", "memory")
        self.layer.setCrs(opened.crs)
        self.layer.setCustomProperty("skipMemoryLayersCheck", 1)
        self.layer.setReadOnly(True)
        note_origin(self.layer, result)
        self.layer_id = self.layer.id()
        _, added = self.layer.dataProvider().addFeatures(self._features(opened.places[rows]))
        self._feature_ids = np.array([feature.id() for feature in added])
        self.layer.updateExtents()
        self._style(has_idle=len(rows) > len(wells))

        self._hidden: list[str] = []
        self._project = QgsProject.instance()
        self._other_results = [
            layer_id
            for layer_id, layer in self._project.mapLayers().items()
            if layer_id != result.id() and is_result(layer) and self._hide(layer_id)
        ]
        self._project.addMapLayer(self.layer, False)
        node = self._project.layerTreeRoot().insertLayer(0, self.layer)
        node.setExpanded(False)
        node.setExpanded(True)
        self.cover(result.id())
        self._project.writeProject.connect(self._leave_out_of_project)

    def cover(self, layer_id: str) -> None:
        """Hide a result, whose marks would show through. The last one covered is shown again."""
        if self._hide(layer_id):
            self._project.layerTreeRoot().findLayer(layer_id).setExpanded(False)
            self._hidden.append(layer_id)

    def selected(self) -> Ints:
        return np.flatnonzero(np.isin(self._feature_ids, self.layer.selectedFeatureIds()))

    def select(self, wells: Sequence[int]) -> None:
        self.layer.selectByIds(self._feature_ids[list(wells)].tolist())

    def show(self, scenario: Scenario, labels: dict[int, str]) -> None:
        """Redraw if a cell differs. The first of the `labels` is the selected well's."""
        cells, wishes, kept = self._cells.copy(), scenario.wishes, scenario.kept
        states = {
            "pinned": wishes.pinned,
            "dropped": wishes.dropped,
            "protected": self._study.protected,
            "kept": kept,
        }
        cells[: len(kept), 1] = np.select(list(states.values()), list(states), "removed")
        cells[: len(kept), 2] = np.where(kept == self._start.kept, "", np.where(kept, "in", "out"))
        if self._study.concerns is not None:
            cells[: len(kept), 3] = np.where(self._study.concerns.flagged & ~kept, "yes", "")
        cells[:, 4] = ""
        for well, label in labels.items():
            cells[well, 4] = label
        for well in list(labels)[:1]:
            # QGIS paints over the mark of a selected well.
            cells[well, 4] += f": {_STATES[cells[well, 1]][0].lower()}"
        changes = {
            int(self._feature_ids[row]): dict(enumerate(map(str, cells[row])))
            for row in np.flatnonzero((cells != self._cells).any(axis=1))
        }
        self._cells = cells
        if changes:
            self.layer.dataProvider().changeAttributeValues(changes)
            self.layer.triggerRepaint()

    def remove(self) -> None:
        self._project.writeProject.disconnect(self._leave_out_of_project)
        for layer_id in self._shown_again():
            node = self._project.layerTreeRoot().findLayer(layer_id)
            node.setItemVisibilityChecked(True)
            if layer_id in self._hidden:
                node.setExpanded(True)
        if self._project.mapLayer(self.layer_id) is not None:
            self._project.removeMapLayer(self.layer_id)

    def _hide(self, layer_id: str) -> bool:
        """Return whether the layer was ticked."""
        node = self._project.layerTreeRoot().findLayer(layer_id)
        if node is None or not node.itemVisibilityChecked():
            return False
        node.setItemVisibilityChecked(False)
        return True

    def _shown_again(self) -> list[str]:
        find = self._project.layerTreeRoot().findLayer
        return [*filter(find, self._other_results), *list(filter(find, self._hidden))[-1:]]

    def _features(self, places: np.ndarray) -> list[QgsFeature]:
        features = [QgsFeature(self.layer.fields()) for _ in places]
        for feature, (x, y), cells in zip(features, places.tolist(), self._cells):
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
            feature.setAttributes(list(map(str, cells)))
        return features

    def _style(self, has_idle: bool) -> None:
        is_absent = {
            "protected": not self._study.protected.any(),
            "idle": not has_idle,
            "yes": self._study.concerns is None,
        }
        rules = [
            (label, f"\"{field}\" = '{value}'", mark)
            for field, classes in (("state", _STATES), ("change", _CHANGES), ("concern", _CONCERNS))
            for value, (label, mark) in classes.items()
            if not is_absent.get(value)
        ]
        labelled(by_rule(*rules), "label")(self.layer)

    def _leave_out_of_project(self, document: Any) -> None:
        """A project that is saved meanwhile holds the result, and not this layer's empty shell."""
        for tag in ("layer-tree-layer", "maplayer"):
            found = document.elementsByTagName(tag)
            for element in [found.at(index).toElement() for index in range(found.count())]:
                layer_id = element.attribute("id") or element.firstChildElement("id").text()
                if layer_id == self.layer_id:
                    element.parentNode().removeChild(element)
                elif tag == "layer-tree-layer" and layer_id in self._shown_again():
                    element.setAttribute("checked", "Qt::Checked")
