"""The parameters of the search."""

from __future__ import annotations

from ...core.search.settings import EFFORTS, ClassicSchedule, SearchSettings
from . import common, parameters
from .inputs import Inputs
from .parameters import Parameter

_CLASSIC = {
    "acceptance": ("starting acceptance", "The chance of accepting that worsening at first."),
    "worsening": ("starting worsening", "A worsening, as a share of the objective."),
    "cooling": ("cooling factor", "Each temperature is this times the one before."),
    "chain_length": ("chain length", "Proposals at each temperature. Left empty: ten a well."),
    "most_temperatures": ("most temperatures", "It stops after this many temperatures."),
    "frozen_temperatures": ("frozen temperatures", "It stops after this many without change."),
}


def search_parameters() -> list[Parameter]:
    effort = parameters.choice(
        "EFFORT",
        "Effort",
        "'quick' suits a first look; 'standard' takes seconds and nearly always finds the best; "
        "'thorough' searches ten times as long.",
        EFFORTS,
        "standard",
    )
    return [effort, common.seed()]


def schedule_parameters() -> list[Parameter]:
    """The textbook annealing schedule."""
    defaults = ClassicSchedule()
    return [
        parameters.choice(
            "ANNEALING",
            "Annealing schedule",
            "'auto' sets its own temperatures. 'classic' follows the settings below, for "
            "reproducing published work; the report then lists every temperature.",
            ("auto", "classic"),
            "auto",
        ),
        *(
            parameters.number(
                f"CLASSIC_{name.upper()}",
                f"Classic schedule · {label.capitalize()}",
                meaning,
                default=getattr(defaults, name),
                minimum=0,
                optional=getattr(defaults, name) is None,
                whole=not isinstance(getattr(defaults, name), float),
            )
            for name, (label, meaning) in _CLASSIC.items()
        ),
    ]


def read_search(inputs: Inputs) -> SearchSettings:
    classic = None
    if inputs.is_given("ANNEALING") and inputs.choice("ANNEALING") == "classic":
        classic = ClassicSchedule(
            acceptance=inputs.number("CLASSIC_ACCEPTANCE"),
            worsening=inputs.number("CLASSIC_WORSENING"),
            cooling=inputs.number("CLASSIC_COOLING"),
            chain_length=inputs.optional_integer("CLASSIC_CHAIN_LENGTH"),
            most_temperatures=inputs.integer("CLASSIC_MOST_TEMPERATURES"),
            frozen_temperatures=inputs.integer("CLASSIC_FROZEN_TEMPERATURES"),
        )
    return SearchSettings(inputs.choice("EFFORT"), inputs.integer("SEED"), classic)
