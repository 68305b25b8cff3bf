"""Where and when to take a number of samples, so that a model's error is least."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from shapely.geometry.base import BaseGeometry

from ..arrays import Columns, Floats, Ints
from ..checks import Check, notice_failures
from ..errors import InputError
from ..groundwater.filtering.choosing import choose_by_rounds, choose_singly, needs_rounds
from ..groundwater.filtering.kalman import ErrorModel, VarianceHistory
from ..groundwater.filtering.schedule_settings import CELL_LIMITS, MOST_CANDIDATES, ScheduleSettings
from ..groundwater.model.aquifer import Aquifer
from ..groundwater.model.flow import FlowModel
from ..groundwater.model.layers import build_aquifer
from ..groundwater.model.measured import read_heads
from ..groundwater.model.overview import ModelOverview, run_model
from ..groundwater.model.stepping import transition_matrix
from ..groundwater.model.transport import TransportModel, plan_clock
from ..network.wells import Wells
from ..progress import Progress
from ..quantities import significant
from ..space.grid import Raster
from ..space.shapes import contains, merged_polygons

MOST_WELLS_IN_ROUNDS = 1_000
_WEAK_MEMORY = 0.05
_MOST_LABELLED = 100
_MOST_PLAUSIBLE_SCALE = 5.0  # m of new error in the period, or half a metre in a reading


@dataclass(frozen=True)
class Errors:
    """The errors that were assumed, with the defaults filled in."""

    initial_sd: float
    boundary_sd: float
    model_sd: float
    measurement_sd: float
    correlation_length: float


@dataclass(frozen=True)
class Schedule:
    """Samples are in order of time. `var_saved` is the rise in mean variance without each.

    `single_gains` is what one sample alone would take off it, by step (rows) and well.
    """

    wells: Wells
    settings: ScheduleSettings
    errors: Errors
    model: ModelOverview
    area: BaseGeometry
    weights: Floats
    sample_wells: Ints
    sample_steps: Ints
    var_saved: Floats
    single_gains: Floats
    sampled: VarianceHistory
    unsampled: VarianceHistory
    is_proved: bool
    checks: list[Check]

    @property
    def days(self) -> Floats:
        return np.linspace(0, self.settings.duration_days, self.settings.steps + 1)

    @property
    def mean_variance(self) -> float:
        return float(self.weights @ self.sampled.time_mean)

    @property
    def mean_variance_unsampled(self) -> float:
        return float(self.weights @ self.unsampled.time_mean)

    @property
    def covers_misfit(self) -> bool:
        """Whether the measured heads, if any, are in keeping with the error that was assumed."""
        return all(check.passed for check in _error_checks(self.model, self.settings, self.errors))

    @property
    def is_short(self) -> bool:
        """Whether a map has room for a label at each sampled well."""
        return len(self.sample_wells) <= _MOST_LABELLED

    @property
    def sample_rows(self) -> Ints:
        """The row of the well layer for each sample."""
        return self.wells.rows[self.sample_wells]

    @property
    def sample_columns(self) -> Columns:
        days = self.days[self.sample_steps]
        return {
            "sample": np.arange(1, len(days) + 1),
            "day": days,
            "date": self.settings.dates_of(days),
            "var_saved": self.var_saved,
        }

    @property
    def well_columns(self) -> Columns:
        days = [
            self.days[self.sample_steps[self.sample_wells == w]] for w in range(len(self.wells))
        ]
        listed = [", ".join(f"{day:g}" for day in own) or None for own in days]
        return {
            "samples": self.wells.per_row(np.array([len(own) for own in days]), 0),
            "days": self.wells.per_row(np.array(listed, dtype=object)),
            **self.model.misfit_columns,
        }

    @property
    def curve_columns(self) -> Columns:
        return {
            "day": self.days,
            "var_none": self.unsampled.before @ self.weights,
            "var_before": self.sampled.before @ self.weights,
            "var_after": self.sampled.after @ self.weights,
        }

    @property
    def variance_rasters(self) -> dict[str, Raster]:
        """The mean over time, and then each step just after its samples."""
        mean = self.model.aquifer.mesh.raster(self.sampled.time_mean)
        return {"Mean over time": mean, **self.model.dated(self.days, self.sampled.after)}

    @property
    def figures(self) -> dict[str, Any]:
        return {
            "mean_variance": self.mean_variance,
            "mean_variance_unsampled": self.mean_variance_unsampled,
            "head_misfit": self.model.head_misfit,
        }


def plan_schedule(settings: ScheduleSettings, progress: Progress) -> Schedule:
    """Choose the samples that minimise the variance over `area` (or the aquifer) and the period."""
    wells, layers, area = settings.wells, settings.model, settings.area
    _check_size(len(wells), settings)
    measured = read_heads(wells, settings.heads, progress)
    wells = wells if measured is None else measured.wells
    aquifer = build_aquifer(layers, CELL_LIMITS, progress)
    cells = aquifer.cells_of(wells.xy, wells.ids, "well")
    if len(set(cells)) < len(cells):
        progress.notice("Some wells share a cell, and the model cannot tell them apart.")
    outline = aquifer.outline if area is None else merged_polygons(area)
    weights = _cell_weights(aquifer, outline)
    has_transport = settings.variable == "concentration"
    clock = plan_clock(aquifer, settings.duration_days, settings.steps) if has_transport else None
    model = run_model(aquifer, clock, progress.part(0, 0.02, "Running the model"))
    model = model.compared_with(measured, progress)

    errors = _assumed_errors(aquifer, settings)
    _warn_of_derived_errors(settings, errors, progress)
    dynamics = _error_model(model, settings, errors, progress.part(0.02, 0.06, "Carrying errors"))
    is_by_rounds = needs_rounds(settings.sample_count, len(wells) * settings.steps)
    chosen = (choose_by_rounds if is_by_rounds else choose_singly)(
        dynamics, cells, weights, settings.sample_count, settings.search, progress.part(0.06, 1)
    )
    sample_steps, sample_wells = np.nonzero(chosen.taken)
    result = Schedule(
        wells=wells,
        settings=settings,
        errors=errors,
        model=model,
        area=outline,
        weights=weights,
        sample_wells=sample_wells,
        sample_steps=sample_steps,
        var_saved=chosen.losses,
        single_gains=chosen.single_gains,
        sampled=chosen.sampled,
        unsampled=chosen.unsampled,
        is_proved=chosen.is_proved,
        checks=[
            *model.checks,
            *_error_checks(model, settings, errors),
            _memory_check(dynamics),
            _idle_check(chosen.losses, float(weights @ chosen.sampled.time_mean)),
        ],
    )
    notice_failures(result.checks, progress)
    return result


def _check_size(well_count: int, settings: ScheduleSettings) -> None:
    candidates = well_count * settings.steps
    choices = f"{well_count:,} wells on {settings.steps} dates give {candidates:,} possible samples"
    if candidates > MOST_CANDIDATES:
        raise InputError(
            f"{choices}, and the limit is {MOST_CANDIDATES:,}.", "Use fewer wells or time steps."
        )
    if well_count > MOST_WELLS_IN_ROUNDS and needs_rounds(settings.sample_count, candidates):
        raise InputError(
            f"There are {well_count:,} wells, and for so many samples the limit is "
            f"{MOST_WELLS_IN_ROUNDS:,}.",
            "Select the wells that could really be used, or ask for fewer samples.",
        )
    if settings.sample_count > candidates:
        raise InputError(
            f"{settings.sample_count:,} samples are asked for, but {choices}.",
            "Ask for fewer, or use more time steps.",
        )


def _cell_weights(aquifer: Aquifer, area: BaseGeometry) -> Floats:
    counts = contains(area, aquifer.mesh.centres)
    if not counts.any():
        raise InputError(
            "The area where accuracy matters holds no cell of the model.",
            "Check that it lies in the aquifer, or use smaller cells.",
        )
    return counts / counts.sum()


def _assumed_errors(aquifer: Aquifer, settings: ScheduleSettings) -> Errors:
    def given(value: float | None, otherwise: float) -> float:
        return otherwise if value is None else value

    length = significant(math.sqrt(aquifer.outline.area) / 4, 2)
    return Errors(
        settings.initial_sd,
        given(settings.boundary_sd, settings.initial_sd),
        given(settings.model_sd, settings.default_scale),
        given(settings.measurement_sd, settings.default_scale / 10),
        given(settings.correlation_length, length),
    )


def _warn_of_derived_errors(settings: ScheduleSettings, errors: Errors, progress: Progress) -> None:
    if settings.variable != "head" or settings.default_scale <= _MOST_PLAUSIBLE_SCALE:
        return
    derived = {}
    if settings.measurement_sd is None:
        derived["MEASUREMENT_SD"] = f"a reading is taken to be {errors.measurement_sd:g} m off"
    if settings.model_sd is None:
        derived["MODEL_SD"] = f"the model is taken to add {errors.model_sd:g} m of new error"
    if derived:
        progress.notice(
            f"Because INITIAL_SD is {errors.initial_sd:g} m, {' and '.join(derived.values())}. "
            "That is implausible for water levels, and the schedule depends on it. Give "
            f"{' and '.join(derived)}.",
            leads=True,
        )


def _error_model(
    model: ModelOverview, settings: ScheduleSettings, errors: Errors, progress: Progress
) -> ErrorModel:
    flow = FlowModel(model.aquifer)
    balance = flow.balance
    if settings.variable == "concentration":
        balance = TransportModel(model.aquifer, flow.discharge(model.heads)).balance
    centres, length = model.aquifer.mesh.centres, errors.correlation_length
    correlation = np.exp(-cdist(centres, centres) / length) if length else np.eye(len(centres))
    pattern = np.ones(len(centres))
    if model.has_plume:
        peaks, floor = model.concentrations.max(axis=0), settings.background_percent / 100
        pattern = floor + (1 - floor) * peaks / peaks.max()
    initial = pattern * np.where(balance.is_fixed, errors.boundary_sd, errors.initial_sd)
    added = pattern * np.where(balance.is_fixed, 0, errors.model_sd / math.sqrt(settings.steps))
    return ErrorModel(
        transition_matrix(balance, settings.duration_days / settings.steps, progress),
        correlation * np.outer(initial, initial),
        correlation * np.outer(added, added),
        errors.measurement_sd**2,
        settings.steps,
    )


def _error_checks(model: ModelOverview, settings: ScheduleSettings, errors: Errors) -> list[Check]:
    if model.misfit is None or settings.variable != "head":
        return []
    assumed = math.hypot(errors.initial_sd, errors.measurement_sd)
    finding = (
        f"The model is {model.head_misfit:,.2f} m off the measured heads, and is assumed to start "
        f"{assumed:,.2f} m off. Above twice that, the stated variances are too low: improve the "
        "model, or set INITIAL_SD to the misfit. Do not raise MODEL_SD or MEASUREMENT_SD for it: "
        "they are the new error in the period, and that of a reading."
    )
    return [Check("The assumed error covers the misfit", model.head_misfit <= 2 * assumed, finding)]


def _memory_check(dynamics: ErrorModel) -> Check:
    """Whether an error in all the free cells outlasts one step."""
    is_free = dynamics.transition.diagonal() < 1 - 1e-9
    left = float((dynamics.transition @ is_free)[is_free].mean()) if is_free.any() else 1.0
    return Check(
        "The aquifer remembers a sample",
        left >= _WEAK_MEMORY,
        f"{left:.0%} of an error is left after one time step. Below {_WEAK_MEMORY:.0%}, samples "
        "mainly pin down the fixed values; use more steps or a shorter period.",
    )


def _idle_check(var_saved: Floats, mean_variance: float) -> Check:
    # Among hundreds of samples, none can matter as much as one among ten.
    least = min(0.001, significant(0.1 / len(var_saved), 1))
    idle = int((var_saved < least * mean_variance).sum())
    return Check(
        "Every sample is worth taking",
        idle == 0,
        f"{idle:,} of the {len(var_saved):,} samples could each go for less than "
        f"{100 * least:g}% more variance.",
    )
