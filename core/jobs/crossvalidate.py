"""Predict each well from all the others."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import declare
from ..arrays import Columns
from ..checks import Check
from ..geostat.choice import choose_model
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.kriging import check_size
from ..geostat.model import Model
from ..geostat.sample import model_sample, read_measured
from ..geostat.settings import declare_variogram
from ..geostat.validation import CrossValidation, cross_validate
from ..network.screens import ScreenSettings
from ..network.settings import declare_error_field, declare_value_field, declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..progress import Progress


@dataclass(frozen=True)
class CrossValidationSettings(Settings):
    first_view = ("wells", "value_field", "id_field", "variogram")

    wells: Wells = declare_wells()
    value_field: str = declare_value_field()
    variogram: Model | None = declare_variogram()
    error_field: str = declare_error_field()
    screens: ScreenSettings = declare.part(ScreenSettings)


@dataclass(frozen=True)
class ValidatedWells:
    wells: Wells
    settings: CrossValidationSettings
    model: Model
    bins: BinnedVariogram
    validation: CrossValidation

    @property
    def columns(self) -> Columns:
        return {
            "loo_pred": self.wells.per_row(self.validation.predicted),
            "loo_var": self.wells.per_row(self.validation.variance),
            "loo_z": self.wells.per_row(self.validation.z),
        }

    @property
    def checks(self) -> list[Check]:
        return self.validation.checks

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "rmse": self.validation.rmse,
            "z_rms": self.validation.z_rms,
            "mean_error": self.validation.mean_error,
            "variogram": self.model.text,
        }


def cross_validate_wells(settings: CrossValidationSettings, progress: Progress) -> ValidatedWells:
    wells = settings.wells
    check_size(len(wells))
    data = read_measured(
        wells, settings.value_field, settings.error_field, progress, settings.screens
    )
    model = choose_model(settings.variogram, *data, progress.part(0, 0.4, "Settling the variogram"))
    validation = cross_validate(model, *data, progress.part(0.4, 0.9, "Cross-validating"))
    validation.evaluation.tell(progress)
    bins = model_bins(model, model_sample(model, *data), progress.part(0.9, 1))
    return ValidatedWells(wells, settings, model, bins, validation)
