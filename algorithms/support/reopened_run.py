"""A finished run, read again for the what-if panel, and run again with the panel's choices."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
)

from ... import __version__
from ...core.arrays import Floats, Mask
from ...core.errors import InputError
from ...core.progress import Progress
from ...core.runs.record import RunRecord, load_record
from ...core.what_if.matching import kept_rows
from ...core.what_if.opening import check_explorable, open_result
from ...core.what_if.wishes import Scenario
from ...ui.what_if.source import NeedsReport, OpenedResult
from .addresses import Address
from .carried_record import carried_record, carry_in_layer
from .crs_lifetime import crs_kept_alive
from .inputs import Inputs
from .layers import LoadedLayer, load_layer
from .private_inputs import PrivateInputs
from .recording import record_run
from .row_expressions import RowNames, either, is_fickle

_ALGORITHMS = ("wellnet:reduce", "wellnet:review")
# With either of these, a map can hold far fewer wells than the layer.
_SPLITTING = ("GROUP_FIELD", "MEASUREMENTS")
_RULES = {"MUST_KEEP": "must_keep", "MUST_DROP": "must_drop"}


class ReopenedRun:
    """`prepare` runs in the background, and all else in the main thread."""

    @crs_kept_alive()
    def __init__(self, result: QgsVectorLayer, report: Path | None) -> None:
        record = carried_record(result) if report is None else load_record(report)
        if record is None:
            raise NeedsReport(
                f"'{result.name()}' does not carry the record of its run.",
                "Choose that run's report.",
            )
        _check_kind(record)
        if "INPUT" in record.inputs and not any(map(record.parameters.get, _SPLITTING)):
            check_explorable([record.inputs["INPUT"].rows])
        self._record = record
        self.algorithm = QgsApplication.processingRegistry().createAlgorithmById(record.algorithm)
        address = Address.of(result)
        self.folder = None if address.is_temporary or not address.path else address.path.parent
        self._inputs = PrivateInputs(
            self.algorithm, record, report.parent if report else self.folder
        )
        self._context = self._inputs.context()
        # A filter such as "keep" = 1 must not hide a row.
        self._result = result.clone()
        self._result.setSubsetString("")
        self._kept_rules: dict[str, str] = {}

    @crs_kept_alive()
    def prepare(self, progress: Progress) -> OpenedResult:
        reading = progress.part(0, 0.2, "Reading the run's inputs")
        inputs = Inputs(self.algorithm, self._inputs.parameters, self._context, reading)
        try:
            settings = inputs.read(type(self.algorithm).settings)
            wells = inputs.layers["INPUT"]
            result = load_layer(QgsProcessingFeatureSource(self._result, self._context), reading)
            places = _places(wells, reading)
            kept = kept_rows(settings.wells, places, result.table, _places(result, reading))
            self._check_count(int(kept.sum()))
            explorer = open_result(settings, kept, progress.part(0.2, 0.95))
        except InputError as error:
            changes = self._inputs.changes(inputs, progress)
            raise InputError(" ".join([*changes, error.cause]), error.remedy) from None
        self._study, self._names = explorer.study, RowNames(wells, settings.wells.name_field)
        self._as_opened = record_run(inputs, {}).inputs
        warnings = [*self._inputs.warnings, *self._inputs.changes(inputs, progress)]
        warnings += self._weigh_rules(inputs)
        made_by = self._record.versions.get("WellNet")
        if made_by != __version__:
            warnings.append(f"The run was made by WellNet {made_by}, and this is {__version__}.")
        return OpenedResult(explorer, places, wells.crs, warnings)

    def remember_in(self, result: QgsVectorLayer) -> None:
        """So that the report is asked for only once."""
        if carried_record(result) is None:
            carry_in_layer(result, self._record)

    def context(self) -> QgsProcessingContext:
        return self._inputs.context()

    def parameters_for(self, scenario: Scenario) -> dict[str, Any]:
        """The run's own, with the pins and drops added to its rules and the network given."""
        parameters = {**self._inputs.parameters, "KEEP_COUNT": None, "CUT_PERCENT": None}
        parameters["NETWORK"] = self._names.expression(self._rows(scenario.kept))
        if self._study.settings.idle_candidates:
            parameters["IDLE_CANDIDATES"] = True
        for name, wished in zip(_RULES, (scenario.wishes.pinned, scenario.wishes.dropped)):
            rows, own = self._rows(wished), getattr(self._study.settings, _RULES[name])
            if name not in self._kept_rules:
                parameters[name] = self._names.expression(rows if own is None else rows | own)
            elif rows.any():
                parameters[name] = either(self._kept_rules[name], self._names.expression(rows))
        return parameters

    def changed_since_opening(self, saved: QgsVectorLayer) -> list[str]:
        """The inputs that a saved run read otherwise than the panel did. Files can be edited."""
        record = carried_record(saved)
        read = record.inputs if record else {}
        return [
            f"'{was.name}'"
            for name, was in self._as_opened.items()
            if name in read and read[name].sha256 != was.sha256
        ]

    def close(self) -> None:
        self._inputs.close()
        self._result = self._context = None

    def _rows(self, wells: Mask) -> Mask:
        return np.ma.filled(self._study.wells.per_row(wells, False))

    def _check_count(self, count: int) -> None:
        reported = self._record.details.get("kept", count)
        if reported != count:
            raise NeedsReport(
                f"The report is of a run that kept {reported} wells, and the layer has {count:,}.",
                "Choose the report of this layer's run.",
            )

    def _weigh_rules(self, inputs: Inputs) -> list[str]:
        """Note the rules whose wording can be widened. Others are saved as lists of wells."""
        wells, warnings = inputs.layers["INPUT"], []
        scope = self.algorithm.createExpressionContext(
            inputs.parameters, self._context, wells.source
        )
        for name, setting in _RULES.items():
            text, rows = inputs.text(name), getattr(self._study.settings, setting)
            if rows is not None and is_fickle(text):
                warnings.append(
                    f"'{inputs.label(name)}' depends on the selection, the time or chance, and may "
                    f"not match the wells that it did in the run. It now matches {rows.sum():,}."
                )
            elif rows is not None and _matches(wells, either(text, "FALSE"), scope, rows):
                self._kept_rules[name] = text
        return warnings


def _matches(wells: LoadedLayer, expression: str, scope: Any, rows: Mask) -> bool:
    try:
        return np.array_equal(wells.matching(expression, "", scope, Progress()), rows)
    except InputError:
        # A field of "yes" and "no" serves alone, but not beside OR.
        return False


def _places(layer: LoadedLayer, progress: Progress) -> Floats:
    return layer.well_points(progress.quiet())


def _check_kind(record: RunRecord) -> None:
    if record.algorithm not in _ALGORITHMS:
        raise NeedsReport(
            f"The report is of '{record.algorithm}'.",
            "Choose a report of 'Reduce network' or 'Review a programme'.",
        )
    if "geopandas" in record.versions:
        raise InputError(
            "The run was made in Python, and its frames are not in the report.",
            "Make it again in QGIS, with 'Repeat a run'.",
        )
