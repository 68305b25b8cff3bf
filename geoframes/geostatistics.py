"""Variograms, cross-validation and kriging, on frames."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.geostat.fitting import FitSettings
from ..core.jobs import fitvariogram
from ..core.jobs import krige as kriging
from ..core.jobs.crossvalidate import CrossValidationSettings, cross_validate_wells
from ..core.jobs.fitvariogram import VariogramSettings
from ..core.progress import Progress
from ..core.space.grid import Raster
from ..core.space.projection import Projection
from ..core.tables.rules import ReadingRules
from .convert import Frames, to_frame


@dataclass(frozen=True)
class VariogramResult:
    """`variogram` is the model text; `rmse` and `z_rms` come from leaving each well out."""

    variogram: str
    bins: DataFrame
    rmse: float
    z_rms: float
    checks: list[Check]


@dataclass(frozen=True)
class CrossValidationResult:
    """`wells` has the added columns `loo_pred`, `loo_var` and `loo_z`."""

    wells: GeoDataFrame
    rmse: float
    z_rms: float
    mean_error: float
    variogram: str
    checks: list[Check]


@dataclass(frozen=True)
class KrigingResult:
    """The rasters are in the wells' CRS. `predictions` is `targets` with `pred` and `pred_sd`."""

    estimate: Raster
    standard_error: Raster
    predictions: GeoDataFrame | None
    mean_variance: float
    variogram: str
    checks: list[Check]


def fit_variogram(
    wells: GeoDataFrame,
    value_field: str,
    *,
    id_field: str | None = None,
    error_field: str | None = None,
    shape: str = FitSettings.shape,
    trend: str = FitSettings.trend,
    transform: str = FitSettings.transform,
    indicator_cutoff: float | None = None,
    method: str = FitSettings.method,
    second_shape: str = FitSettings.second_shape,
    smoothness: float | None = None,
    fit_nugget: bool = FitSettings.fit_nugget,
    fit_anisotropy: bool = FitSettings.fit_anisotropy,
    anisotropy_angle: float = FitSettings.anisotropy_angle,
    anisotropy_ratio: float = FitSettings.anisotropy_ratio,
    max_distance: float | None = None,
    bin_count: int = FitSettings.bin_count,
    bin_weights: str = FitSettings.bin_weights,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
) -> VariogramResult:
    """Fit a variogram. Whatever is left on "auto" is chosen by leave-one-out results."""
    frames = Frames(progress, rules)
    fit = FitSettings(
        shape=shape,
        trend=trend,
        transform=transform,
        indicator_cutoff=indicator_cutoff,
        method=method,
        second_shape=second_shape,
        smoothness=smoothness,
        fit_nugget=fit_nugget,
        fit_anisotropy=fit_anisotropy,
        anisotropy_angle=anisotropy_angle,
        anisotropy_ratio=anisotropy_ratio,
        max_distance=max_distance,
        bin_count=bin_count,
        bin_weights=bin_weights,
    )
    settings = VariogramSettings(value_field, error_field or "", fit)
    result = fitvariogram.fit_variogram(frames.wells(wells, id_field), settings, frames.progress)
    found = result.validation
    return VariogramResult(
        result.model.text, to_frame(result.bin_columns), found.rmse, found.z_rms, result.checks
    )


def cross_validate(
    wells: GeoDataFrame,
    value_field: str,
    *,
    variogram: str | None = None,
    id_field: str | None = None,
    error_field: str | None = None,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
) -> CrossValidationResult:
    """Predict each well from all the others."""
    frames = Frames(progress, rules)
    settings = CrossValidationSettings(value_field, variogram or "", error_field or "")
    result = cross_validate_wells(frames.wells(wells, id_field), settings, frames.progress)
    return CrossValidationResult(
        frames.annotated(wells, result.columns),
        result.validation.rmse,
        result.validation.z_rms,
        result.validation.mean_error,
        result.model.text,
        result.checks,
    )


def krige(
    wells: GeoDataFrame,
    value_field: str,
    *,
    variogram: str | None = None,
    area: GeoDataFrame | None = None,
    targets: GeoDataFrame | None = None,
    cell_size: float | None = None,
    block_size: float = 0.0,
    id_field: str | None = None,
    error_field: str | None = None,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
) -> KrigingResult:
    """Map the values and their standard error. Sizes are in metres."""
    frames = Frames(progress, rules)
    located = frames.wells(wells, id_field)
    settings = kriging.KrigingSettings(
        value_field=value_field,
        variogram=variogram or "",
        error_field=error_field or "",
        area=frames.shapes(area, "the area"),
        targets=frames.shapes(targets, "the targets"),
        cell_size=cell_size,
        block_size=block_size,
    )
    result = kriging.krige(located, cast(Projection, frames.projection), settings, frames.progress)
    return KrigingResult(
        result.estimate,
        result.standard_error,
        None if targets is None else frames.annotated(targets, result.target_columns),
        result.mean_variance,
        result.model.text,
        result.checks,
    )
