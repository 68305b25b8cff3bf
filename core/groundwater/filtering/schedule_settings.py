"""What the user says about a schedule of samples."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from ... import declare
from ...arrays import Floats
from ...errors import InputError
from ...network.settings import declare_wells
from ...network.wells import Wells
from ...parameters import Settings
from ...search.settings import SearchSettings, declare_effort, declare_search
from ...space.shapes import Shapes
from ..model.measured import HeadSettings, declare_heads
from ..model.mesh import CellLimits
from ..model.settings import ModelLayers, declare_model

VARIABLES = ("head", "concentration")
CELL_LIMITS = CellLimits(usual=900, most=2_500)
MOST_STEPS = 120
MOST_CANDIDATES = 25_000  # wells times steps
_FINEST_MEASUREMENT = 1e-4  # of the largest error
_USUAL_SD = 1.0


@dataclass(frozen=True)
class ScheduleSettings(Settings):
    """With a source of solute, the errors are those at the plume's peak."""

    first_view = (
        "wells",
        "id_field",
        "value_field",
        "variable",
        "sample_count",
        "duration_days",
        "aquifer",
        "fixed_heads",
        "head_field",
        "fixed_concentrations",
        "concentration_field",
        "conductivity",
        "thickness",
        "storativity",
    )

    wells: Wells = declare_wells(dates=True)
    model: ModelLayers = declare_model(CELL_LIMITS)
    sample_count: int = declare.whole_number(
        "Number of samples",
        "In all. A sample is one well on one date, so 12 rounds of 100 wells are 1,200.",
        least=1,
        most=MOST_CANDIDATES,
        required=True,
    )
    duration_days: float = declare.number(
        "Period (days)", "The time over which accuracy matters.", above=0, required=True
    )
    variable: str = declare.choice(
        "What is sampled", "Water levels or a solute.", VARIABLES, "head"
    )
    area: Shapes | None = declare.shapes(
        "Where accuracy matters",
        "Polygons, such as a well field. Left empty, the whole aquifer.",
        "polygon",
    )
    steps: int = declare.whole_number(
        "Time steps",
        "The period is cut into equal steps, and samples can be taken as each begins. Wells "
        f"times steps may come to {MOST_CANDIDATES:,}.",
        24,
        least=1,
        most=MOST_STEPS,
    )
    start_date: str = declare.text(
        "Date of day 0", "As 2030-04-01. With it, each sample gets a date."
    )
    initial_sd: float = declare.number(
        "Error at the start (m, or concentration)",
        "How well the state is known on day 0, as a standard deviation. Only the ratios of the "
        "errors affect the schedule.",
        _USUAL_SD,
        above=0,
    )
    boundary_sd: float | None = declare.number(
        "Error of the fixed values (m, or concentration)",
        "The standard deviation of the fixed heads or concentrations, which does not change "
        "with time. Left empty, the error at the start.",
        least=0,
    )
    model_sd: float | None = declare.number(
        "Error that the model adds over the period (m, or concentration)",
        "The standard deviation that would build up if flow carried none away. The larger it "
        "is, the more the samples spread over time. Left empty, the error at the start; with "
        "measured heads, at most 1 m.",
        least=0,
    )
    measurement_sd: float | None = declare.number(
        "Measurement error (m, or concentration)",
        "A standard deviation, including how far a well can differ from its cell. Left empty, a "
        "tenth of the error at the start; with measured heads, at most 0.1 m.",
        above=0,
    )
    correlation_length: float | None = declare.number(
        "Correlation length of the errors (m)",
        "The distance at which the correlation is 0.37; 0 for none. Left empty, a quarter of "
        "the aquifer's size.",
        least=0,
    )
    background_percent: float = declare.number(
        "Error outside the plume (% of that at its peak)",
        "With a source of solute, the model's errors follow its plume down to this share. 100 "
        "makes them the same everywhere.",
        10.0,
        least=0,
        most=100,
    )
    search: SearchSettings = declare_search(
        effort=declare_effort("More effort can find a better schedule.")
    )
    heads: HeadSettings = declare_heads(window=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        largest = max(self.initial_sd, self.boundary_sd or 0, self.model_sd or 0)
        if (self.measurement_sd or self.default_scale / 10) < _FINEST_MEASUREMENT * largest:
            raise InputError(
                "The measurement error is so small beside the others that the filter would lose "
                "its precision.",
                f"Give at least {_FINEST_MEASUREMENT * largest:g} as MEASUREMENT_SD.",
            )
        self.dates_of(np.array([self.duration_days]))

    @property
    def default_scale(self) -> float:
        """What the model's added error, and ten times a reading's, are if they are not given.

        With measured heads the error at the start stands for the misfit. That lasts, so it says
        nothing of how well a tape is read or how fast levels change.
        """
        if self.variable == "head" and self.heads.is_given:
            return min(self.initial_sd, _USUAL_SD)
        return self.initial_sd

    def dates_of(self, days: Floats) -> np.ndarray:
        """Return calendar dates, or NaT without a start date."""
        if not self.start_date.strip():
            return np.full(len(days), np.datetime64("NaT"), dtype="datetime64[D]")
        try:
            start = datetime.date.fromisoformat(self.start_date.strip())
            dates = [start + datetime.timedelta(round(day)) for day in days.tolist()]
        except (ValueError, OverflowError):
            raise InputError(
                f"The period cannot start on '{self.start_date}'.",
                "Write the start date as year-month-day, as in 2030-04-01.",
            ) from None
        return np.array(dates, dtype="datetime64[D]")
