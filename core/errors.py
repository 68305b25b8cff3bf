"""The two ways in which a job ends early, and the checks and wording that refusals share."""

from __future__ import annotations

import math
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. `cause` names the well, row or value; `remedy` says what to do."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"

    def about(self, subject: str) -> InputError:
        """The same error, headed by the group or analyte that it concerns."""
        return InputError(f"{subject}: {self.cause}", self.remedy) if subject else self


class Cancelled(Exception):
    """The user stopped the job."""


def name_some(names: Iterable[object], most: int = 8) -> str:
    """List names for a message.

    >>> name_some(["A", "B", "C"], most=2)
    'A, B and 1 more'
    """
    listed = [str(name) for name in names]
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def counted(count: int, noun: str) -> str:
    """Count things for a message.

    >>> counted(1, "well"), counted(1200, "well")
    ('1 well', '1,200 wells')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_amount(what: str, value: float | None, positive: bool = False) -> None:
    """Refuse a setting that is given but negative or not finite; with `positive`, zero too."""
    if value is not None and not (0 <= value < math.inf and (value > 0 or not positive)):
        rule = "above zero" if positive else "of zero or more"
        raise InputError(f"{what} is {value:g}.", f"Give a number {rule}.")


def check_count(what: str, value: int | None, least: int, most: int) -> None:
    """Refuse a setting that is given but is not a whole number from `least` to `most`."""
    if value is not None and not (least <= value <= most and value == int(value)):
        raise InputError(
            f"{what} is {value:,}.", f"Give a whole number from {least:,} to {most:,}."
        )


def check_choice(what: str, value: str, choices: Iterable[str]) -> None:
    """Refuse a value that is not among the choices."""
    allowed = list(choices)
    if value not in allowed:
        raise InputError(f"'{value}' is not a known {what}.", f"Use one of: {', '.join(allowed)}.")
