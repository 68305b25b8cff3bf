"""What every algorithm has in common: errors, progress, cancelling and clean-up."""

from __future__ import annotations

import html
from typing import Any, ClassVar

import numpy as np
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)
from qgis.PyQt.QtGui import QIcon

from ...core.blas_threads import one_blas_thread
from ...core.errors import Cancelled, InputError
from ...core.parameters import Settings
from ...core.progress import Progress, is_leading
from ...core.resources import ICON
from ...ui.analyte_choices import NONE_TICKED
from ...ui.failures import log_failure
from .crs_lifetime import crs_kept_alive
from .inputs import Inputs
from .outputs import Outputs
from .parameters import Definition, input_definitions

_TOOLBOX_GROUPS = {
    "data": "Data",
    "geostatistics": "Variogram and kriging",
    "design": "Network design",
    "fieldwork": "Field round",
    "records": "Records over time",
    "groundwater": "Design from a groundwater model",
}
_JOB_SHARE = 0.9


class WellNetAlgorithm(QgsProcessingAlgorithm):
    """A subclass names itself, lists its outputs and results, and calls one core job.

    Its inputs are the parameters that `settings` declares. `summary` is one sentence, and
    `keywords` are for the toolbox's search. `explanation` is the help: plain text, with a blank
    line between paragraphs. `results` labels the figures that `perform` returns.
    """

    identifier: ClassVar[str]
    title: ClassVar[str]
    toolbox_group: ClassVar[str]
    summary: ClassVar[str]
    keywords: ClassVar[tuple[str, ...]]
    explanation: ClassVar[str]
    settings: ClassVar[type[Settings]]
    results: ClassVar[dict[str, str]]

    def define_outputs(self) -> list[Definition]:
        raise NotImplementedError

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        """Read the inputs, run the job, hand over its outputs and return its figures."""
        raise NotImplementedError

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return self.title

    def groupId(self) -> str:
        return self.toolbox_group

    def group(self) -> str:
        return _TOOLBOX_GROUPS[self.toolbox_group]

    def shortDescription(self) -> str:
        return self.summary

    def tags(self) -> list[str]:
        return [*self.keywords, "wells", "groundwater", "monitoring", "network"]

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def svgIconPath(self) -> str:
        return str(ICON)

    def help_paragraphs(self) -> list[str]:
        return [" ".join(block.split()) for block in self.explanation.strip().split("\n\n")]

    def shortHelpString(self) -> str:
        return "\n".join(html.escape(text, quote=False) for text in self.help_paragraphs())

    def createInstance(self) -> WellNetAlgorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in [*input_definitions(self.settings), *self.define_outputs()]:
            self.addParameter(parameter)
        for name, label in self.results.items():
            kind = QgsProcessingOutputString if name == "VARIOGRAM" else QgsProcessingOutputNumber
            self.addOutput(kind(name, label))

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        """Only the desktop asks for this, so only it imports widgets. None is QGIS's own dialog."""
        try:
            from .dialogs import prepared_dialog

            return prepared_dialog(self, parent)
        except Exception as error:  # Dialogs change between versions, and the plain one will do.
            log_failure("The dialog opens without its table of analytes.", error)
            return None

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        if parameters.get("ANALYTES") == NONE_TICKED:
            return False, "No analyte is ticked. Tick at least one."
        return super().checkParameterValues(parameters, context)

    @crs_kept_alive()
    @one_blas_thread()
    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        progress = Progress(
            on_fraction=lambda fraction: feedback.setProgress(100 * fraction),
            on_stage=feedback.setProgressText,
            on_notice=feedback.pushWarning,
            is_cancelled=feedback.isCanceled,
        )
        try:
            inputs = Inputs(self, parameters, context, progress)
            outputs = Outputs(inputs, feedback)
            figures = self.perform(inputs, outputs, progress.part(0, _JOB_SHARE))
            written = outputs.write(progress.part(_JOB_SHARE, 1, "Writing the outputs"))
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        except Cancelled:
            raise QgsProcessingException("Cancelled. Nothing was written.") from None
        except MemoryError:
            raise QgsProcessingException(
                "The computer ran out of memory. Close other programs, or use fewer wells or cells."
            ) from None
        # The top of a long log has scrolled out of view by now.
        for warning in filter(is_leading, progress.notices):
            feedback.pushWarning(warning)
        return {**written, **{name: _plain_result(figures[name.lower()]) for name in self.results}}


def _plain_result(value: Any) -> Any:
    # qgis_process prints a numpy scalar as an empty string, and JSON has no NaN.
    value = value.item() if isinstance(value, np.generic) else value
    value = int(value) if isinstance(value, bool) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value
