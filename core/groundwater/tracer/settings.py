"""What the user says about a tracer test."""

from __future__ import annotations

from dataclasses import dataclass

from ... import declare
from ...errors import InputError
from ...network.settings import declare_well_layer, declare_wells
from ...network.wells import Wells
from ...parameters import Settings
from ...search.settings import declare_seed
from ..model.measured import HeadSettings, declare_heads
from ..model.mesh import CellLimits
from ..model.settings import ModelLayers, declare_model
from .design import CRITERIA
from .sensitivity import ESTIMABLE, parse_estimates

SCALINGS = ("logarithm", "absolute")
CELL_LIMITS = CellLimits(usual=2_500, most=20_000)
MOST_DATES = 60
MOST_DRAWS = 200


@dataclass(frozen=True)
class TracerTestSettings(Settings):
    """Samples can be taken on `steps` evenly spaced dates, the last at the end of the test."""

    first_view = (
        "aquifer",
        "fixed_heads",
        "head_field",
        "pumping",
        "rate_field",
        "injected_field",
        "conductivity",
        "thickness",
        "porosity",
        "longitudinal_dispersivity",
        "duration_days",
        "budget",
        "installation_cost",
        "sample_cost",
        "criterion",
    )

    sites: Wells | None = declare_wells(
        dates=True,
        optional=True,
        layer=declare_well_layer(
            "Possible sites",
            "Left empty, a lattice over the part of the aquifer that the tracer reaches.",
            "sites",
        ),
    )
    model: ModelLayers = declare_model(CELL_LIMITS)
    budget: float = declare.number(
        "Budget (money)", "For samplers and samples.", above=0, required=True
    )
    duration_days: float = declare.number(
        "Length of the test (days)", "The last samples end it.", above=0, required=True
    )
    installation_cost: float = declare.number(
        "Cost of a sampler (money)", "Paid once for a site.", least=0, required=True
    )
    sample_cost: float = declare.number(
        "Cost of a sample (money)", "Taking and analysing it.", least=0, required=True
    )
    criterion: str = declare.choice(
        "Criterion",
        "'information' finds the largest sum of squared sensitivities exactly, but can leave a "
        "parameter undetermined. 'd-optimal' minimises the joint uncertainty of the parameters, "
        "and 'a-optimal' their mean variance.",
        CRITERIA,
        "information",
    )
    injection_days: float | None = declare.number(
        "Length of the tracer injection (days)",
        "After it the wells inject clean water. Left empty, a tenth of the test.",
        above=0,
    )
    estimate: tuple[tuple[str, float], ...] = declare.text(
        "Parameters to estimate",
        f"Between commas, from: {', '.join(ESTIMABLE)}. A weight can follow, as in porosity=2.",
        "conductivity, longitudinal_dispersivity, transverse_dispersivity, retardation",
        parse=parse_estimates,
    )
    zone_field: str = declare.field(
        "Parameter zone",
        "Each parameter is estimated apart for each value of this field of the aquifer.",
        layer="aquifer",
    )
    scaling: str = declare.choice(
        "Sensitivity to",
        "The logarithm of each parameter makes them comparable; 'absolute' needs weights.",
        SCALINGS,
        "logarithm",
    )
    steps: int = declare.whole_number(
        "Sampling dates", "Evenly spaced over the test.", 20, least=1, most=MOST_DATES
    )
    measurement_sd: float | None = declare.number(
        "Measurement error (concentration)",
        "A standard deviation. Left empty, about 2% of the highest concentration at any site.",
        above=0,
    )
    min_distance: float | None = declare.number(
        "Least distance from the source (m)",
        "Close to the source the model is poor and estimates are unstable. Left empty, three "
        "cells.",
        least=0,
    )
    every_zone: bool = declare.flag("A site in every zone", "Of the parameter zones; up to six.")
    installation_cost_field: str = declare.field(
        "Cost of each sampler (money)", "Overrides the one cost, where it has a value."
    )
    line_field: str = declare.field(
        "Multilevel line of each site",
        "Sites with the same value are ports on one borehole or fence, and share its cost.",
    )
    line_cost: float = declare.number(
        "Cost of a line (money)",
        "Paid once for each line that is used. A site without a line is a line of its own.",
        0.0,
        least=0,
    )
    draws: int = declare.whole_number(
        "Other aquifers to try",
        "The design is made again for each, which takes most of the time. 0 skips the test.",
        10,
        least=0,
        most=MOST_DRAWS,
    )
    range_factor: float = declare.number(
        "Range of the parameters (factor)",
        "Each is drawn between its value divided by this and its value times this.",
        1.5,
        least=1,
        most=100,
    )
    seed: int = declare_seed()
    heads: HeadSettings = declare_heads()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.scaling == "absolute" and self.criterion != "information":
            raise InputError(
                "Absolute sensitivities apply only to the information criterion.",
                "Use logarithms, or change the criterion.",
            )

    @property
    def release_days(self) -> float:
        return self.injection_days or self.duration_days / 10
