"""Design from a groundwater model, on frames.

`schedule`, `density_frequency` and `tracer_test` take the model as further keywords, named as the
algorithms' parameters are: `head_end_field`, `pumping`, `rate_field`, `injected_field`,
`fixed_concentrations`, `concentration_field`, `cell_size`, and each property as a number
(`conductivity`), a field of the aquifer (`conductivity_field`) or a `Raster` in the first frame's
CRS (`conductivity_raster`). Rasters that are returned are in that CRS too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.groundwater.filtering.reliability import ZoneSettings
from ..core.groundwater.tracer.settings import TracerTestSettings
from ..core.jobs.density_frequency import DensityFrequencySettings, balance_density_and_frequency
from ..core.jobs.grid_spacing import GridSpacingSettings, space_grid
from ..core.jobs.schedule import ScheduleSettings, plan_schedule
from ..core.jobs.tracer_test import design_tracer_test
from ..core.progress import Progress
from ..core.search.settings import DEFAULT_SEED, SearchSettings
from ..core.space.grid import Raster
from ..core.tables.rules import ReadingRules
from .aquifer import in_frame_crs, model_layers, required_shapes
from .convert import Frames, row_mask, to_frame


@dataclass(frozen=True)
class ScheduleResult:
    """`variance` and `concentrations` hold a raster for each time, by its title."""

    wells: GeoDataFrame
    samples: GeoDataFrame
    curve: DataFrame
    variance: dict[str, Raster]
    heads: Raster
    concentrations: dict[str, Raster]
    mean_variance: float
    mean_variance_unsampled: float
    checks: list[Check]


@dataclass(frozen=True)
class DensityFrequencyResult:
    """`frequency` is in visits a year; errors and distances are in metres."""

    wells: GeoDataFrame
    alternatives: DataFrame
    standard_error: Raster
    heads: Raster
    frequency: int
    cost: float
    threshold: float
    mean_sd: float
    information_distance: float
    checks: list[Check]


@dataclass(frozen=True)
class GridSpacingResult:
    """Spacings are in metres, and the index in percent."""

    wells: GeoDataFrame
    curve: DataFrame
    error_index: float
    spacing_along: float
    spacing_across: float
    spacing_vertical: float
    checks: list[Check]


@dataclass(frozen=True)
class TracerTestResult:
    """`mean_loss` is in percent, and NaN without draws."""

    sites: GeoDataFrame
    parameter_errors: DataFrame
    curve: DataFrame
    information_map: Raster
    heads: Raster
    concentrations: dict[str, Raster]
    cost: float
    information: float
    mean_loss: float
    checks: list[Check]


def schedule(
    wells: GeoDataFrame,
    aquifer: GeoDataFrame,
    fixed_heads: GeoDataFrame,
    head_field: str,
    *,
    sample_count: int,
    duration_days: float,
    id_field: str | None = None,
    variable: str = ScheduleSettings.variable,
    area: GeoDataFrame | None = None,
    steps: int = ScheduleSettings.steps,
    start_date: str = "",
    initial_sd: float = ScheduleSettings.initial_sd,
    boundary_sd: float | None = None,
    model_sd: float | None = None,
    measurement_sd: float | None = None,
    correlation_length: float | None = None,
    background_percent: float = ScheduleSettings.background_percent,
    effort: str = SearchSettings.effort,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
    **model: Any,
) -> ScheduleResult:
    """Choose the wells and dates at which samples lower a model's error most."""
    frames = Frames(progress, rules)
    settings = ScheduleSettings(
        sample_count=sample_count,
        duration_days=duration_days,
        variable=variable,
        steps=steps,
        initial_sd=initial_sd,
        boundary_sd=boundary_sd,
        model_sd=model_sd,
        measurement_sd=measurement_sd,
        correlation_length=correlation_length,
        background_percent=background_percent,
        start_date=str(start_date or ""),
        search=SearchSettings(effort, seed),
    )
    located = frames.wells(wells, id_field)
    layers = model_layers(frames, aquifer, fixed_heads, head_field, model)
    result = plan_schedule(
        located, layers, settings, frames.progress, frames.shapes(area, "the area")
    )
    return ScheduleResult(
        frames.annotated(wells, result.well_columns),
        frames.annotated(wells, result.sample_columns, result.sample_rows),
        to_frame(result.curve_columns),
        _all_in_crs(frames, result.variance_rasters),
        in_frame_crs(frames, result.model.head_raster),
        _all_in_crs(frames, result.model.concentration_rasters),
        result.mean_variance,
        result.mean_variance_unsampled,
        result.checks,
    )


def density_frequency(
    wells: GeoDataFrame,
    aquifer: GeoDataFrame,
    fixed_heads: GeoDataFrame,
    head_field: str,
    *,
    budget: float,
    id_field: str | None = None,
    existing: Any = None,
    must_keep: Any = None,
    years: int = DensityFrequencySettings.years,
    drilling_cost: float = 0.0,
    visit_cost: float = 0.0,
    fixed_cost: float = 0.0,
    drilling_cost_field: str = "",
    visit_cost_field: str = "",
    alternative_field: str = "",
    visits_per_year: str | Sequence[int] = DensityFrequencySettings.visits_per_year,
    zones: GeoDataFrame | None = None,
    zone_field: str = "",
    reliability: float = ZoneSettings.reliability,
    reliability_field: str = "",
    log_variance: float = DensityFrequencySettings.log_variance,
    correlation_length: float | None = None,
    measurement_sd: float = DensityFrequencySettings.measurement_sd,
    renewal_days: float | None = None,
    moment: str = DensityFrequencySettings.moment,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
    **model: Any,
) -> DensityFrequencyResult:
    """Find the best wells and frequency for a budget.

    `existing` and `must_keep` hold True or False for each well.
    """
    frames = Frames(progress, rules)
    settings = DensityFrequencySettings(
        budget=budget,
        drilling_cost=drilling_cost,
        visit_cost=visit_cost,
        fixed_cost=fixed_cost,
        drilling_cost_field=drilling_cost_field,
        visit_cost_field=visit_cost_field,
        alternative_field=alternative_field,
        visits_per_year=_listed(visits_per_year),
        years=years,
        log_variance=log_variance,
        correlation_length=correlation_length,
        measurement_sd=measurement_sd,
        renewal_days=renewal_days,
        moment=moment,
    )
    result = balance_density_and_frequency(
        frames.wells(wells, id_field),
        model_layers(frames, aquifer, fixed_heads, head_field, model),
        settings,
        frames.progress,
        ZoneSettings(frames.shapes(zones, "the zones"), zone_field, reliability, reliability_field),
        row_mask(wells, existing, "existing"),
        row_mask(wells, must_keep, "must_keep"),
    )
    return DensityFrequencyResult(
        frames.annotated(wells, result.well_columns),
        to_frame(result.alternative_columns),
        in_frame_crs(frames, result.error_raster),
        in_frame_crs(frames, result.model.head_raster),
        result.best.frequency,
        result.cost,
        result.scores.threshold(result.best),
        result.scores.mean_error(result.best),
        result.information_distance,
        result.checks,
    )


def grid_spacing(
    area: GeoDataFrame,
    *,
    flow_azimuth: float,
    thickness: float,
    well_count: int | None = None,
    target_index: float | None = None,
    wells: GeoDataFrame | None = None,
    id_field: str | None = None,
    source: Sequence[float] | None = None,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
    **statistics: Any,
) -> GridSpacingResult:
    """Lay the best grid in an area, for a number of wells or a target; or rate existing `wells`.

    Further keywords, such as `levels` and `log_variance`, are those of `GridSpacingSettings`.
    """
    frames = Frames(progress, rules)
    settings = GridSpacingSettings(flow_azimuth, thickness, well_count, target_index, **statistics)
    existing = None if wells is None else frames.wells(wells, id_field)
    outline = required_shapes(frames, area, "the area")
    result = space_grid(outline, settings, frames.progress, frames.point(source), existing)
    along, across, vertical = result.spacing.tolist()
    return GridSpacingResult(
        frames.new_points(result.xy, result.columns)
        if wells is None
        else frames.annotated(wells, result.columns),
        to_frame(result.curve_columns),
        result.error_index,
        along,
        across,
        vertical,
        result.checks,
    )


def tracer_test(
    aquifer: GeoDataFrame,
    fixed_heads: GeoDataFrame,
    head_field: str,
    *,
    duration_days: float,
    budget: float,
    installation_cost: float,
    sample_cost: float,
    sites: GeoDataFrame | None = None,
    id_field: str | None = None,
    injection_days: float | None = None,
    criterion: str = TracerTestSettings.criterion,
    estimate: str | Sequence[str] = TracerTestSettings.estimate,
    zone_field: str = "",
    scaling: str = TracerTestSettings.scaling,
    steps: int = TracerTestSettings.steps,
    measurement_sd: float | None = None,
    min_distance: float | None = None,
    every_zone: bool = False,
    installation_cost_field: str = "",
    line_field: str = "",
    line_cost: float = 0.0,
    draws: int = TracerTestSettings.draws,
    range_factor: float = TracerTestSettings.range_factor,
    seed: int = DEFAULT_SEED,
    executor: Executor | None = None,
    progress: Progress | None = None,
    rules: ReadingRules | None = None,
    **model: Any,
) -> TracerTestResult:
    """Choose samplers and their start times for a tracer test, among `sites` or on a lattice."""
    frames = Frames(progress, rules)
    settings = TracerTestSettings(
        budget=budget,
        duration_days=duration_days,
        installation_cost=installation_cost,
        sample_cost=sample_cost,
        injection_days=injection_days,
        steps=steps,
        estimate=_listed(estimate),
        zone_field=zone_field,
        criterion=criterion,
        scaling=scaling,
        measurement_sd=measurement_sd,
        min_distance=min_distance,
        every_zone=every_zone,
        installation_cost_field=installation_cost_field,
        line_field=line_field,
        line_cost=line_cost,
        draws=draws,
        range_factor=range_factor,
        seed=seed,
    )
    located = None if sites is None else frames.wells(sites, id_field, "the sites")
    layers = model_layers(frames, aquifer, fixed_heads, head_field, model)
    result = design_tracer_test(located, layers, settings, frames.progress, executor)
    return TracerTestResult(
        frames.new_points(result.sites.xy, result.named_site_columns)
        if sites is None
        else frames.annotated(sites, result.site_columns),
        to_frame(result.error_columns),
        to_frame(result.curve_columns),
        in_frame_crs(frames, result.information_raster),
        in_frame_crs(frames, result.model.head_raster),
        _all_in_crs(frames, result.model.concentration_rasters),
        result.cost,
        result.information,
        100 * result.mean_loss,
        result.checks,
    )


def _listed(entries: str | Sequence[object]) -> str:
    return entries if isinstance(entries, str) else ", ".join(map(str, entries))


def _all_in_crs(frames: Frames, rasters: Mapping[str, Raster]) -> dict[str, Raster]:
    return {title: in_frame_crs(frames, raster) for title, raster in rasters.items()}
