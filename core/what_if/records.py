"""A well's record beside its stand-in's, ready to be charted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..design.plume_variables import standard_of
from ..design.study import Study
from ..quantities import DAYS_PER_YEAR
from ..series.analytes import Analyte

# Records whose positive values span more than this factor are drawn on a log scale.
_WIDE_SPAN = 100.0


@dataclass(frozen=True)
class WellTrace:
    """One well's readings in order of time. A non-detect stands at its limit."""

    label: str
    years: Floats
    values: Floats
    is_censored: Mask


@dataclass(frozen=True)
class RecordChart:
    """`limits` are those of the standard."""

    unit: str
    traces: list[WellTrace]
    limits: list[float]

    @property
    def values(self) -> Floats:
        return np.concatenate([trace.values for trace in self.traces])

    @property
    def is_logarithmic(self) -> bool:
        values = self.values
        return bool(len(values) and 0 < _WIDE_SPAN * values.min() < values.max())


def record_chart(study: Study, analyte: Analyte, wells: dict[int, str]) -> RecordChart:
    """`wells` gives a label for each well to draw."""
    standard = standard_of(analyte.name, study.standards)
    limits = [] if standard is None else [standard.lowest, standard.highest]
    traces = [_trace(analyte, well, label) for well, label in wells.items()]
    return RecordChart(analyte.unit, traces, [limit for limit in limits if np.isfinite(limit)])


def _trace(analyte: Analyte, well: int, label: str) -> WellTrace:
    own = analyte.readings[analyte.readings.wells == well]
    own = own[np.argsort(own.dates, kind="stable")]
    years = 1970 + own.dates.astype("datetime64[D]").astype(float) / DAYS_PER_YEAR
    values = np.where(np.isfinite(own.limits), own.limits, own.values)
    return WellTrace(label, years, values, own.censoring != 0)
