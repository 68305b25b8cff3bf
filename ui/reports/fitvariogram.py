"""The reports of a variogram fit and of a cross-validation."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.checks import Check
from ...core.jobs.crossvalidate import ValidatedWells
from ...core.jobs.fitvariogram import FittedVariogram
from ..report import Report
from .variogram import (
    add_cross_validation,
    add_variogram,
    describe_model,
    describe_validation,
    scale_name,
    shape_name,
)


def findings(result: FittedVariogram | ValidatedWells) -> list[str]:
    return [
        describe_model(result.model),
        describe_validation(result.validation),
        verdict(result.checks),
    ]


def verdict(checks: Sequence[Check]) -> str:
    failed = " or ".join(f"“{check.name}”" for check in checks if not check.passed)
    return f"Take care: it does not pass the check {failed}." if failed else "Every check passes."


def fit_report(result: FittedVariogram) -> Report:
    report = Report(f"Variogram of {result.settings.value_field}", findings(result))
    report.heading("Variogram")
    add_variogram(report, result.model, result.bins)
    report.checks(result.checks)
    report.heading("Cross-validation")
    add_cross_validation(report, result.validation, result.settings.value_field)
    if len(result.fit.candidates) > 1:
        _add_candidates(report, result)
    return report


def cross_validation_report(result: ValidatedWells) -> Report:
    report = Report(f"Cross-validation of {result.settings.value_field}", findings(result))
    add_cross_validation(report, result.validation, result.settings.value_field)
    report.checks(result.checks)
    report.heading("Variogram")
    add_variogram(report, result.model, result.bins)
    return report


def _add_candidates(report: Report, result: FittedVariogram) -> None:
    report.heading("Models tried")
    report.paragraph(
        f"Leave-one-out results for {scale_name(result.model)}. A lower score means smaller and "
        "more honestly stated errors. Of the models with a low RMSE and a z RMS near 1, the "
        "simplest is chosen whose score is not clearly beaten. If its range is very short, a "
        "nested model is tried too, and taken if it predicts better."
    )
    report.table(
        ["Shape", "Trend", "Nugget", "Total sill", "RMSE", "z RMS", "Score", ""],
        (
            [
                shape_name(each.model, with_smoothness=True),
                each.model.trend,
                each.model.nugget,
                each.model.sill,
                each.rmse,
                each.z_rms,
                each.score,
                "chosen" if each is result.fit.chosen else "",
            ]
            for each in result.fit.candidates
        ),
    )
