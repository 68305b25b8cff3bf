"""How hard to search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import declare
from ..parameters import Settings

DEFAULT_SEED = 1


@dataclass(frozen=True)
class Effort:
    """Effort is counted in work and never in seconds, so that a run can be repeated exactly."""

    annealing_steps: int
    most_enumerated: int
    sweeps: int
    steps_in_a_tile: int


EFFORTS = {
    "quick": Effort(annealing_steps=150, most_enumerated=1_000, sweeps=2, steps_in_a_tile=0),
    "standard": Effort(
        annealing_steps=8_000, most_enumerated=10_000, sweeps=5, steps_in_a_tile=150
    ),
    "thorough": Effort(
        annealing_steps=100_000, most_enumerated=200_000, sweeps=20, steps_in_a_tile=600
    ),
}


@dataclass(frozen=True)
class ClassicSchedule(Settings):
    """The textbook annealing schedule, for reproducing published work.

    The automatic schedule sets its temperatures from the data, and suits all other work.

    Parameters
    ----------
    acceptance, worsening : float
        At the start, a network that is worse by the share `worsening` is accepted with the
        probability `acceptance`.
    cooling : float
        Each temperature is this times the one before.
    chain_length : int, optional
        The proposals at each temperature. Left out, ten for each well.
    most_temperatures, frozen_temperatures : int
        It stops after the first number of temperatures, or after the second in a row
        without change.

    Examples
    --------
    >>> ClassicSchedule(cooling=0.95).most_temperatures
    100
    """

    topic = "Classic schedule"

    acceptance: float = declare.number(
        "Starting acceptance",
        "The chance of accepting that worsening at first.",
        0.5,
        name="classic_acceptance",
        above=0,
        below=1,
    )
    worsening: float = declare.number(
        "Starting worsening",
        "A worsening, as a share of the objective.",
        0.01,
        name="classic_worsening",
        above=0,
    )
    cooling: float = declare.number(
        "Cooling factor",
        "Each temperature is this times the one before.",
        0.9,
        name="classic_cooling",
        above=0,
        below=1,
    )
    chain_length: int | None = declare.whole_number(
        "Chain length",
        "Proposals at each temperature. Left empty: ten a well.",
        name="classic_chain_length",
        least=1,
    )
    most_temperatures: int = declare.whole_number(
        "Most temperatures",
        "It stops after this many temperatures.",
        100,
        name="classic_most_temperatures",
        least=1,
    )
    frozen_temperatures: int = declare.whole_number(
        "Frozen temperatures",
        "It stops after this many without change.",
        5,
        name="classic_frozen_temperatures",
        least=1,
    )


def declare_effort(help: str) -> Any:
    return declare.choice("Effort", help, EFFORTS, "standard")


def declare_seed() -> Any:
    return declare.whole_number(
        "Random seed", "The same inputs and seed give the same result.", DEFAULT_SEED, least=0
    )


@dataclass(frozen=True)
class SearchSettings(Settings):
    """`share` scales the annealing down, for a search that is one of many."""

    effort: str = declare_effort(
        "'quick' suits a first look; 'standard' takes seconds and nearly always finds the best; "
        "'thorough' searches ten times as long."
    )
    seed: int = declare_seed()
    annealing: str = declare.choice(
        "Annealing schedule",
        "'auto' sets its own temperatures. 'classic' follows the classic schedule's settings, for "
        "reproducing published work; the report then lists every temperature.",
        ("auto", "classic"),
        "auto",
        topic=ClassicSchedule.topic,
    )
    classic: ClassicSchedule = declare.part(ClassicSchedule)
    share: float = 1.0

    @property
    def annealing_steps(self) -> float:
        return self.share * EFFORTS[self.effort].annealing_steps


def declare_search(**redeclared: Any) -> Any:
    """The effort and the seed, for a job that has no use for the classic schedule."""
    return declare.part(SearchSettings, only=("effort", "seed"), **redeclared)
