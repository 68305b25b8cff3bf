"""A well's record beside its stand-in's, ready to be charted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..design.plume_variables import standard_of
from ..design.study import Study
from ..presentation.small_charts import WellTrace
from ..reports.record_charts import well_trace
from ..series.analytes import Analyte

# Records whose positive values span more than this factor are drawn on a log scale.
_WIDE_SPAN = 100.0


@dataclass(frozen=True)
class RecordChart:
    """`traces` are by label, and `limits` are those of the standard."""

    unit: str
    traces: dict[str, WellTrace]
    limits: list[float]

    @property
    def values(self) -> Floats:
        return np.concatenate([trace.values for trace in self.traces.values()])

    @property
    def is_logarithmic(self) -> bool:
        values = self.values
        return bool(len(values) and 0 < _WIDE_SPAN * values.min() < values.max())


def record_chart(study: Study, analyte: Analyte, wells: dict[int, str]) -> RecordChart:
    """`wells` gives a label for each well to draw."""
    standard = standard_of(analyte.name, study.standards)
    limits = [] if standard is None else [standard.lowest, standard.highest]
    start = analyte.readings.dates.min()
    traces = {label: well_trace(analyte, well, start) for well, label in wells.items()}
    return RecordChart(analyte.unit, traces, [limit for limit in limits if np.isfinite(limit)])
