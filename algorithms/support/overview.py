"""Reading a dialog's wells and measurements as a run would, while the user goes on working."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...core.progress import Progress
from ...core.series.overview import AnalyteSummary, OverviewSettings, summarise_analytes
from ...ui.analyte_reading import project_layer
from .crs_lifetime import crs_kept_alive
from .inputs import Inputs


def prepare_overview(
    algorithm_class: type, parameters: dict[str, Any]
) -> Callable[[Progress], list[AnalyteSummary]]:
    """Call this in the main thread. The result runs in any, and needs no dialog or layer."""
    layers = {name: project_layer(parameters.get(name)) for name in ("INPUT", "MEASUREMENTS")}
    frozen = {
        name: _FrozenLayer(layer, parameters[name])
        for name, layer in layers.items()
        if layer is not None and layer.isValid()
    }
    transforms = QgsProject.instance().transformContext()
    algorithm = algorithm_class()
    algorithm.initAlgorithm()

    def read(progress: Progress) -> list[AnalyteSummary]:
        context = QgsProcessingContext()
        context.setTransformContext(transforms)
        inputs = _FrozenInputs(algorithm, parameters, context, progress)
        inputs.frozen = frozen
        with crs_kept_alive():
            try:
                settings = inputs.read(OverviewSettings)
            finally:
                # A file's layer must be deleted by the thread that opened it.
                context.temporaryLayerStore().removeAllMapLayers()
        return summarise_analytes(settings, progress)

    return read


class _FrozenLayer:
    """As much of a feature source as `layers.py` uses. Its layer may be edited or removed."""

    def __init__(self, layer: QgsVectorLayer, value: Any) -> None:
        self._features = QgsVectorLayerFeatureSource(layer)
        self._name, self._fields, self._crs = layer.name(), layer.fields(), layer.crs()
        is_selection = getattr(value, "selectedFeaturesOnly", False)
        self._selected = set(layer.selectedFeatureIds()) if is_selection else None
        self._count = layer.featureCount() if self._selected is None else len(self._selected)
        self._filter = getattr(value, "filterExpression", "")
        self._limit = getattr(value, "featureLimit", -1)

    def sourceName(self) -> str:
        return self._name

    def sourceCrs(self) -> Any:
        return self._crs

    def fields(self) -> Any:
        return self._fields

    def featureCount(self) -> int:
        return self._count if self._limit < 0 else min(self._count, self._limit)

    def getFeatures(self, request: QgsFeatureRequest, _flags: Any) -> Iterator[QgsFeature]:
        if self._filter:
            request.setFilterExpression(self._filter)
        features = self._features.getFeatures(request)
        if self._selected is not None:
            features = (feature for feature in features if feature.id() in self._selected)
        return islice(features, None if self._limit < 0 else self._limit)


class _FrozenInputs(Inputs):
    frozen: dict[str, _FrozenLayer]

    def _source(self, name: str) -> Any:
        return self.frozen[name] if name in self.frozen else super()._source(name)
