"""What the user says about the choice between more wells and more visits."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from ... import declare
from ...arrays import Mask
from ...errors import InputError
from ...network.settings import declare_wells
from ...network.wells import Wells
from ...parameters import Settings
from ...phrases import name_some
from ...tables.parameter_text import typed_counts
from ..model.measured import HeadSettings, declare_heads
from ..model.mesh import CellLimits
from ..model.settings import ModelLayers, declare_model
from .fluctuation import USUAL_SD
from .reliability import ZoneSettings
from .visits import MOMENTS

CELL_LIMITS = CellLimits(usual=600, most=1_600)
MOST_ENUMERATED_WELLS = 8
_FINEST_READING = 1e-4  # m
_MOST_FREQUENCIES = 12


@dataclass(frozen=True)
class DensityFrequencySettings(Settings):
    """The budget and all costs are in one currency, and the budget covers all the `years`."""

    first_view = (
        "wells",
        "id_field",
        "value_field",
        "existing",
        "budget",
        "years",
        "drilling_cost",
        "visit_cost",
        "aquifer",
        "fixed_heads",
        "head_field",
        "conductivity",
        "thickness",
        "storativity",
    )

    wells: Wells = declare_wells(dates=True)
    model: ModelLayers = declare_model(CELL_LIMITS, transport=False)
    existing: Mask | None = declare.selection(
        "Wells that exist already", "True for the wells that need no drilling."
    )
    budget: float = declare.number(
        "Budget (money)", "For all the years, in the currency of the costs.", above=0, required=True
    )
    years: int = declare.whole_number(
        "Period (years)", "The years that the budget covers.", 1, least=1, most=50
    )
    drilling_cost: float = declare.number(
        "Cost of drilling a well (money)", "Paid once.", 0.0, least=0
    )
    visit_cost: float = declare.number(
        "Cost of a visit (money)", "For reading one well once.", 0.0, least=0
    )
    frequencies: tuple[int, ...] = declare.text(
        "Frequencies to compare (visits a year)",
        "Whole numbers between commas. All the chosen wells are read on each visit.",
        "1, 2, 4, 12, 24, 48",
        name="visits_per_year",
        parse=partial(typed_counts, what="the visits a year"),
    )
    alternative_field: str = declare.field(
        "Alternatives that a well belongs to",
        "Names of well sets, as in A;B;C. Left empty, sets are generated: all of them, if at "
        f"most {MOST_ENUMERATED_WELLS} wells are optional.",
    )
    must_keep: Mask | None = declare.selection(
        "Wells that must be read", "They are part of every alternative."
    )
    fixed_cost: float = declare.number(
        "Fixed cost (money)", "Paid whatever the network.", 0.0, least=0
    )
    drilling_cost_field: str = declare.field(
        "Cost of drilling each well (money)", "Overrides the one cost, where it has a value."
    )
    visit_cost_field: str = declare.field(
        "Cost of a visit to each well (money)", "Overrides the one cost, where it has a value."
    )
    zones: ZoneSettings = declare.part(ZoneSettings)
    log_variance: float = declare.number(
        "Variance of ln T (no unit)",
        "Of the natural logarithm of transmissivity: 1 is a factor of e either way.",
        1.0,
        above=0,
    )
    correlation_length: float | None = declare.number(
        "Correlation length of ln T (m)",
        "Where the correlation is 0.37. Left empty, a tenth of the aquifer's size.",
        above=0,
    )
    measurement_sd: float = declare.number(
        "Measurement error (m)",
        "The standard deviation of one reading.",
        0.02,
        least=_FINEST_READING,
    )
    renewal_days: float | None = declare.number(
        "Renewal time of the model's error (days)",
        "For the paper's method: the time in which the model takes on the whole error that ln T "
        "causes. Left empty, it is set so that an unmonitored aquifer has just that error.",
        above=0,
    )
    moment: str = declare.choice(
        "When the error is judged",
        "Averaged over time, at its worst just before a visit, or just after one.",
        MOMENTS,
        "mean",
    )
    heads: HeadSettings = declare_heads()
    method: str = declare.choice(
        "Method",
        "'persistent': the model's error lasts, and levels fluctuate on top of it. 'paper': all "
        "error keeps arising anew, which overrates visits; it is for reproducing published work. "
        "'auto' is 'persistent', unless a renewal time is given.",
        ("auto", "persistent", "paper"),
        "auto",
    )
    fluctuation_sd: float | None = declare.number(
        "Fluctuation of the levels (m)",
        "Their standard deviation over time, from seasons and pumping. Left empty, it comes from "
        f"the measurements, or else is {USUAL_SD:g} m.",
        above=0,
    )
    fluctuation_days: float | None = declare.number(
        "Memory of the fluctuation (days)",
        "The time at which a level's correlation with itself is 0.37. Left empty, it comes from "
        "the measurements, or else is the model's response time, held between a month and a year.",
        above=0,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < len(self.frequencies) <= _MOST_FREQUENCIES or max(self.frequencies) > 366:
            raise InputError(
                f"The visits a year, '{name_some(self.frequencies, 30)}', cannot be used.",
                f"List up to {_MOST_FREQUENCIES} whole numbers from 1 to 366, as in 2, 4, 12.",
            )

    @property
    def follows_paper(self) -> bool:
        return self.method == "paper" or (self.method == "auto" and self.renewal_days is not None)

    @property
    def unused(self) -> list[str]:
        """What was given, but belongs to the other method."""
        names = ("fluctuation_sd", "fluctuation_days") if self.follows_paper else ("renewal_days",)
        return [name.upper() for name in names if getattr(self, name) is not None]
