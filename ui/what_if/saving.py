"""Saving a scenario: a run of the algorithm in the background, to places of its own."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)

from ...core.errors import InputError
from ...core.phrases import first_free_name
from ...core.what_if.wishes import Scenario
from .source import RunSource

_MOST_NAME_LENGTH = 60


class _Feedback(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__(False)
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error.strip())


class Saving:
    """When it ends, `respond` gets the loaded layer's id and the report's path, or an error.

    Without a `folder`, the outputs are temporary. In one, no file is replaced.
    """

    def __init__(
        self,
        source: RunSource,
        scenario: Scenario,
        name: str,
        folder: Path | None,
        respond: Callable[[Saving], None],
    ) -> None:
        self.layer_id = self.report = self.error = ""
        self.is_running, self.is_cancelled = True, False
        self._source, self._respond = source, respond
        self._context, self.feedback = source.context(), _Feedback()
        parameters = {**source.parameters_for(scenario), **_outputs(source.algorithm, name, folder)}
        self._task = QgsProcessingAlgRunnerTask(
            source.algorithm, parameters, self._context, self.feedback
        )
        # Unlike a method, a lambda keeps this object and its layers alive as long as the task.
        self._task.executed.connect(lambda is_done, results: self._finish(is_done, results))
        QgsApplication.taskManager().addTask(self._task)

    def cancel(self) -> None:
        if self.is_running:
            self.is_cancelled = True
            self._task.cancel()

    def _finish(self, is_done: bool, results: dict[str, Any]) -> None:
        self.is_running = False
        if is_done and not self.feedback.isCanceled():
            layer = QgsProcessingUtils.mapLayerFromString(results["OUTPUT"], self._context)
            self.layer_id, self.report = layer.id() if layer else "", results["REPORT"]
            handleAlgorithmResults(self._source.algorithm, self._context, self.feedback)
        elif self.feedback.isCanceled():
            self.error = "Saving was cancelled."
        else:
            self.error = " ".join(["Nothing was saved.", *self.feedback.errors])
        self._context = None
        self._respond(self)


def _outputs(algorithm: Any, name: str, folder: Path | None) -> dict[str, Any]:
    """Those that the algorithm's dialog makes unless told otherwise."""
    wanted = [
        each for each in algorithm.destinationParameterDefinitions() if each.createByDefault()
    ]
    places = {each.name(): "TEMPORARY_OUTPUT" for each in wanted}
    if folder is not None:
        if not folder.is_dir():
            raise InputError(f"There is no folder {folder}.", "Choose one, or leave the box empty.")
        endings = {each.name(): _ending(each) for each in wanted}
        plain = re.sub(r"\W+", "_", name).strip("_")[-_MOST_NAME_LENGTH:]
        stem = first_free_name(
            plain, lambda stem: any(os.path.lexists(folder / (stem + e)) for e in endings.values())
        )
        places = {output: str(folder / (stem + ending)) for output, ending in endings.items()}
    return {
        each.name(): QgsProcessingOutputLayerDefinition(places[each.name()], QgsProject.instance())
        if each.type() == "sink"
        else places[each.name()]
        for each in wanted
    }


def _ending(definition: Any) -> str:
    suffix = "gpkg" if definition.type() == "sink" else definition.defaultFileExtension()
    is_main = definition.name() in ("OUTPUT", "REPORT")
    return f".{suffix}" if is_main else f"_{definition.name().lower()}.{suffix}"
