"""Refusing settings that make no physical sense."""

from __future__ import annotations

import math

from ..errors import InputError


def require_positive(what: str, value: float | None) -> None:
    """None stands for a value that the job chooses, and passes."""
    if value is not None and not 0 < value < math.inf:
        raise InputError(f"The {what} is {value:g}.", "Give a number above zero.")


def require_not_negative(what: str, value: float | None) -> None:
    if value is not None and not 0 <= value < math.inf:
        raise InputError(f"The {what} is {value:g}.", "Give zero or more.")


def require_count(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (least <= value <= most and value == int(value)):
        raise InputError(
            f"The {what} is {value:,}.", f"Give a whole number from {least:,} to {most:,}."
        )
