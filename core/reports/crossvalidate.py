"""The report of a cross-validation."""

from __future__ import annotations

from ..jobs.crossvalidate import ValidatedWells
from ..presentation.page import Report
from .variogram import add_cross_validation, add_evaluation, add_variogram, judge_model


def decision(result: ValidatedWells) -> list[str]:
    return judge_model(result.model, result.validation, result.checks)


def cross_validation_report(result: ValidatedWells) -> Report:
    details = {"variogram": result.model.text}
    report = Report(f"Cross-validation of {result.settings.value_field}", decision(result), details)
    add_cross_validation(report, result.validation, result.settings.value_field)
    add_evaluation(report, result.validation.evaluation)
    report.checks(result.checks)
    report.heading("Variogram")
    add_variogram(report, result.model, result.bins)
    return report
