"""A recorded run's parameters, on copies of its layers.

The copies stand in a project of their own. Work in the background can then go on whatever happens
to the user's project, and the user's selections and filters are left alone.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...core.errors import InputError
from ...core.progress import Progress
from ...core.runs.record import InputRecord, RunRecord
from .addresses import Address
from .inputs import Inputs
from .recorded_inputs import change_in_rows, change_of_crs, find_input
from .recording import ORIGINAL_ADDRESS, raster_digest


class PrivateInputs:
    """Make and close it in the main thread. `warnings` grow as differences are found."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, record: RunRecord, folder: Path | None
    ) -> None:
        self.parameters: dict[str, Any] = {}
        self.warnings: list[str] = []
        self._record = record
        self._copies: dict[str, QgsMapLayer] = {}
        self._unsaved: set[str] = set()
        self._project = QgsProject()
        self._project.setTransformContext(QgsProject.instance().transformContext())
        try:
            for name, value in record.parameters.items():
                definition = algorithm.parameterDefinition(name)
                if definition is None or definition.isDestination():
                    self.warnings.append(f"The setting {name} is not known here, and is left out.")
                elif definition.type() in ("source", "raster"):
                    self.parameters[name] = self._copied(definition, str(value), folder)
                else:
                    self.parameters[name] = value
        except BaseException:
            self.close()
            raise

    def context(self) -> QgsProcessingContext:
        """Expressions still see the variables and the ellipsoid of the user's project."""
        context, own = QgsProcessingContext(), QgsProject.instance()
        context.setEllipsoid(own.ellipsoid())
        context.setDistanceUnit(own.distanceUnits())
        context.setAreaUnit(own.areaUnits())
        context.setProject(self._project)
        scopes = QgsExpressionContextUtils.globalProjectLayerScopes(None)
        context.setExpressionContext(QgsExpressionContext(scopes))
        return context

    def changes(self, inputs: Inputs, progress: Progress) -> list[str]:
        """How the layers that have been read differ from the record. Any thread may ask."""
        found = []
        for name, layer in self._copies.items():
            recorded, change = self._record.inputs.get(name), ""
            if recorded is not None and name in inputs.tables:
                features = inputs.layers[name].features if name in inputs.layers else []
                change = change_in_rows(inputs.tables[name], features, recorded, progress)
            elif recorded is not None and not isinstance(layer, QgsVectorLayer):
                change = "its file differs" * (raster_digest(layer, progress) != recorded.sha256)
            if change:
                edits = " Its unsaved edits are not read." * (name in self._unsaved)
                found.append(f"'{layer.name()}' has changed since the run: {change}.{edits}")
        return found

    def close(self) -> None:
        """Only when no work reads the layers any more."""
        self._copies.clear()
        if not sip.isdeleted(self._project):
            sip.delete(self._project)

    def _copied(self, definition: Any, address_text: str, folder: Path | None) -> Any:
        name, is_raster = definition.name(), definition.type() == "raster"
        recorded = self._record.inputs.get(name)
        try:
            found = _find(Address.parse(address_text, is_raster), recorded, folder, is_raster)
        except InputError as missing:
            raise missing.about(definition.description()) from None
        is_the_users = QgsProject.instance().mapLayer(found.id()) is not None
        layer = self._copies[name] = found.clone() if is_the_users else found
        if found.providerType() == "memory":
            layer.setCustomProperty(ORIGINAL_ADDRESS, Address.of(found).text)
        self._project.addMapLayer(layer, False)
        if recorded is not None:
            self.warnings += filter(None, [change_of_crs(layer, recorded)])
        if is_raster:
            return layer.id()
        if found.isModified():
            self._unsaved.add(name)
        if recorded is None or recorded.selected_ids is None:
            layer.selectByIds(found.selectedFeatureIds())
            return layer.id()
        layer.selectByIds(recorded.selected_ids)
        return QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


def _find(
    address: Address, recorded: InputRecord | None, folder: Path | None, is_raster: bool
) -> QgsMapLayer:
    if recorded is None or not recorded.temporary or is_raster:
        return find_input(address, recorded, folder, is_raster)
    # A temporary layer keeps its name when it is made permanent, and comes back empty with its
    # project if it was not.
    found = QgsProject.instance().mapLayersByName(recorded.name)
    with suppress(InputError):
        found.insert(0, find_input(address, recorded, folder, is_raster))
    for layer in found:
        if isinstance(layer, QgsVectorLayer) and layer.isValid() and layer.featureCount():
            return layer
    raise InputError(
        f"'{recorded.name}' was temporary, and is gone.",
        "Make it again under that name, and try again.",
    )
