"""Fit a variogram, and show how well it does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import declare
from ..arrays import Columns
from ..checks import Check
from ..geostat.choice import COMFORTABLE_WELLS, fit_model
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.fitting import Fit, FitSettings
from ..geostat.model import Model
from ..geostat.sample import model_sample, read_measured
from ..geostat.sampled_validation import cross_validate_quickly
from ..geostat.validation import CrossValidation
from ..network.screens import ScreenSettings
from ..network.settings import declare_error_field, declare_value_field, declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..progress import Progress


@dataclass(frozen=True)
class VariogramSettings(Settings):
    first_view = ("wells", "value_field", "id_field", "shape", "trend", "transform")

    wells: Wells = declare_wells()
    value_field: str = declare_value_field()
    fit: FitSettings = declare.part(FitSettings)
    error_field: str = declare_error_field()
    screens: ScreenSettings = declare.part(ScreenSettings)


@dataclass(frozen=True)
class FittedVariogram:
    settings: VariogramSettings
    model: Model
    fit: Fit
    bins: BinnedVariogram
    validation: CrossValidation

    @property
    def bin_columns(self) -> Columns:
        return {
            "direction": self.bins.direction,
            "distance": self.bins.distance,
            "pairs": self.bins.pairs,
            "gamma": self.bins.semivariance,
            "model": self.bins.modelled(self.model),
        }

    @property
    def checks(self) -> list[Check]:
        count = int(np.isfinite(self.validation.observed).sum())
        enough = Check(
            "There are enough wells",
            count >= COMFORTABLE_WELLS,
            f"{count:,} have a value; a firm variogram takes about {COMFORTABLE_WELLS}.",
        )
        return [enough, *self.validation.checks]

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "variogram": self.model.text,
            "rmse": self.validation.rmse,
            "z_rms": self.validation.z_rms,
        }


def fit_variogram(settings: VariogramSettings, progress: Progress) -> FittedVariogram:
    wells = settings.wells
    data = read_measured(
        wells, settings.value_field, settings.error_field, progress, settings.screens
    )
    model, fit = fit_model(*data, settings.fit, progress.part(0, 0.6, "Fitting the variogram"))
    bins = model_bins(
        model,
        model_sample(model, *data),
        progress.part(0.6, 0.7),
        settings.fit.max_distance,
        settings.fit.bin_count,
    )
    validation = cross_validate_quickly(model, data, progress.part(0.7, 1, "Cross-validating"))
    return FittedVariogram(settings, model, fit, bins, validation)
