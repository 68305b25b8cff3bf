"""Each well's sampling schedule, from the findings for all its analytes."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Mask
from ..checks import Check
from ..network.standards import Standard
from ..network.subnetwork import KEEP_FIELD
from ..network.wells import NO_LOCATION, Wells
from ..parallel import run_each
from ..phrases import counted, name_some
from ..progress import Progress
from .activity import record_end, sampling_dates
from .analytes import Analyte
from .findings import (
    ENDED,
    MORE_OFTEN,
    UNCHANGED,
    Finding,
    assess_analyte,
    change_of,
    finding_columns,
)
from .thinning import FEWEST_TO_THIN, ThinningRules
from .trend import FALLING, NO_TREND, RISING

TOO_FEW, NO_READINGS, MIXED = "too few", "no readings", "mixed"

_LEAST_TESTED = 0.8
_MOST_CORRELATED = 0.2
_MOSTLY_CENSORED = 0.5


@dataclass(frozen=True)
class SamplingFrequency:
    """`findings` has an entry for each well and analyte with readings, in the wells' order."""

    wells: Wells
    analytes: tuple[Analyte, ...]
    standards: dict[str, Standard]
    rules: ThinningRules
    findings: tuple[Finding, ...]

    @cached_property
    def by_well(self) -> list[list[Finding]]:
        """Each well's findings that bear on its schedule: of analytes still sampled, if any."""
        return [[f for f in group if f.is_current] or group for group in self._all_by_well]

    @cached_property
    def _all_by_well(self) -> list[list[Finding]]:
        groups: list[list[Finding]] = [[] for _ in range(len(self.wells))]
        for finding in self.findings:
            groups[finding.well].append(finding)
        return groups

    @cached_property
    def deciding(self) -> list[Finding | None]:
        """For each well, the finding that needs the most frequent visits."""
        return [min(group, key=_urgency) if group else None for group in self.by_well]

    @cached_property
    def present_intervals(self) -> Floats:
        return np.array(
            [np.fmin.reduce([np.nan, *(f.present for f in group)]) for group in self.by_well]
        )

    @cached_property
    def intervals(self) -> Floats:
        return np.array([f.advice.interval if f else np.nan for f in self.deciding])

    @cached_property
    def how_often(self) -> np.ndarray:
        """What changes at each well: one of four words, or None if it has no readings."""
        return np.array(
            [
                f and (change_of(f.advice.interval, present) if f.is_current else ENDED)
                for f, present in zip(self.deciding, self.present_intervals)
            ],
            dtype=object,
        )

    @cached_property
    def advice(self) -> np.ndarray:
        """As `how_often`, but telling apart the wells of which too little is known."""
        return np.array(list(map(_advice, self.deciding, self.how_often)), dtype=object)

    @cached_property
    def reasons(self) -> np.ndarray:
        groups = zip(self.deciding, self.present_intervals, self._all_by_well)
        return np.array([_reason(*group) for group in groups], dtype=object)

    @property
    def lapsed_breaches(self) -> list[Finding]:
        """Records that have ended, and broke their standard in their last years."""
        return list(filter(_is_lapsed_breach, self.findings))

    @cached_property
    def is_current(self) -> np.ndarray:
        return np.array([bool(f and f.is_current) for f in self.deciding])

    @property
    def visits_now(self) -> float:
        """Well visits a year, over the wells that are still sampled."""
        return float(np.nansum(12 / self.present_intervals[self.is_current]))

    @property
    def visits(self) -> float:
        return float(np.nansum(12 / self.intervals[self.is_current]))

    @property
    def kept_intervals(self) -> Floats:
        """Those advised at the wells in use that `reduce` marked as kept."""
        return self.intervals[self.is_current & marked(self.wells, KEEP_FIELD, "1")]

    def columns(self) -> Columns:
        """An entry for each row of the well layer."""
        per_row = self.wells.per_row
        analytes = [f and f.analyte.name for f in self.deciding]
        classes = [f and f.trend_class for f in self.deciding]
        return {
            "advice": per_row(self.advice),
            "months_now": per_row(self.present_intervals),
            "months": per_row(self.intervals),
            "analyte": per_row(np.array(analytes, dtype=object)),
            "trend": per_row(np.array([_overall(group) for group in self.by_well], dtype=object)),
            "reason": per_row(self.reasons, NO_LOCATION),
            "how_often": per_row(self.how_often),
            "mk_class": per_row(np.array(classes, dtype=object)),
        }

    def trend_columns(self) -> Columns:
        return finding_columns(self.findings, self.wells.ids)

    @property
    def checks(self) -> list[Check]:
        current = [f for f in self.findings if f.is_current]
        total, long = len(current), sum(len(f.history) >= FEWEST_TO_THIN for f in current)
        trends = [f for f in self.findings if f.direction in (RISING, FALLING)]
        correlated = sum(f.autocorrelation > 2 / np.sqrt(len(f.history)) for f in trends)
        censored = sum(f.history.is_censored.mean() > _MOSTLY_CENSORED for f in trends)
        checks = [
            Check(
                "Records are long enough",
                long >= _LEAST_TESTED * total,
                f"{long:,} of the {total:,} that have not ended have the {FEWEST_TO_THIN} samples "
                f"that thinning needs (wanted: {_LEAST_TESTED:.0%}). No other is relaxed.",
            ),
            Check(
                "Samples are independent",
                correlated <= _MOST_CORRELATED * len(trends),
                f"In {correlated:,} of {counted(len(trends), 'trend')}, successive samples are "
                f"correlated, which makes p too small (wanted: at most {_MOST_CORRELATED:.0%}).",
            ),
            Check(
                "Slopes rest on detections",
                not censored,
                f"{censored:,} of {counted(len(trends), 'trend')} come from records that are "
                "mostly non-detects, where the direction holds but the slope is rough.",
            ),
        ]
        if self.standards:
            blind = list(dict.fromkeys(self.wells.ids[f.well] for f in current if f.is_blind))
            checks.append(
                Check(
                    "Detection limits can show a breach",
                    not blind,
                    f"At {counted(len(blind), 'well')}, the latest results cannot show whether a "
                    f"standard is met{f': {name_some(blind)}' if blind else ''}. There should be "
                    "none.",
                )
            )
        return checks

    @property
    def figures(self) -> dict[str, Any]:
        return {"visits_now": self.visits_now, "visits": self.visits}


def find_schedules(
    wells: Wells,
    analytes: Sequence[Analyte],
    standards: dict[str, Standard],
    rules: ThinningRules,
    is_sentinel: Mask,
    progress: Progress,
    executor: Executor | None = None,
    end: np.datetime64 | None = None,
) -> SamplingFrequency:
    """`end` is the date up to which the record runs, if these wells are only some of it."""
    work = partial(
        assess_analyte,
        standards=standards,
        rules=rules,
        visits=sampling_dates(analytes),
        end=record_end(analytes) if end is None else end,
        is_sentinel=is_sentinel,
    )
    found = run_each(work, analytes, progress.part(0, 1, "Testing the trends"), executor)
    findings = sorted((finding for own in found for finding in own), key=lambda f: f.well)
    return SamplingFrequency(wells, tuple(analytes), standards, rules, tuple(findings))


def marked(wells: Wells, field: str, label: str) -> Mask:
    """The wells to which `reduce` gave this label; none if the layer is not its output."""
    return wells.labels(field) == label if wells.has_field(field) else np.zeros(len(wells), bool)


def _urgency(finding: Finding) -> tuple[object, ...]:
    """Shortest interval first; then the gravest reason, and the most to go on."""
    interval, concern = finding.advice.interval, finding.concern
    return (
        np.inf if np.isnan(interval) else interval,
        finding.how_often != MORE_OFTEN,
        not (concern and concern.exceeds),
        concern is None,
        not finding.advice.is_guarded,
        len(finding.history) < FEWEST_TO_THIN,
    )


def _advice(deciding: Finding | None, how_often: str) -> str:
    if deciding is None:
        return NO_READINGS
    is_short = len(deciding.history) < FEWEST_TO_THIN or np.isnan(deciding.advice.interval)
    is_unknown = is_short and how_often == UNCHANGED and not deciding.advice.is_guarded
    return TOO_FEW if is_unknown else how_often


def _reason(deciding: Finding | None, present: float, findings: Sequence[Finding]) -> str:
    if deciding is None:
        return "No readings"
    lapsed = "; ".join(f.advice.reason for f in findings if _is_lapsed_breach(f))
    if deciding.is_current:
        return deciding.reason_beside(present) + f" No longer analysed: {lapsed}." * bool(lapsed)
    last = max(f.history.dates[-1] for f in findings)
    return f"Ended: last sampled on {last}." + f" Check why: {lapsed}." * bool(lapsed)


def _is_lapsed_breach(finding: Finding) -> bool:
    return not finding.is_current and bool(finding.concern and finding.concern.exceeds)


def _overall(findings: Sequence[Finding]) -> str | None:
    directions = {finding.direction for finding in findings}
    if {RISING, FALLING} <= directions:
        return MIXED
    return next((word for word in (RISING, FALLING, NO_TREND) if word in directions), None)
