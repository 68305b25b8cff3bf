"""Standards: the limits that results must meet, and how they are written."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..phrases import name_some
from ..tables.parameter_text import find_name, split_entries, split_name, typed_number


@dataclass(frozen=True)
class Standard:
    """Results from `lowest` to `highest` comply."""

    lowest: float = -np.inf
    highest: float = np.inf

    @classmethod
    def parse(cls, text: str) -> Standard:
        """
        >>> [str(Standard.parse(text)) for text in ("50", "min 1200,5", "6.5 to 8.5")]
        ['at most 50', 'at least 1200.5', '6.5 to 8.5']
        """
        words = text.strip().casefold()
        lower = re.fullmatch(r"(?:min(?:imum)?|at least)(.+)", words)
        if lower:
            return cls(lowest=typed_number(lower[1], "the standard"))
        numbers = re.sub(r"^(max(imum)?|at most)", "", words).split(" to ", 1)
        limits = [typed_number(number, "the standard") for number in numbers]
        return cls(*sorted(limits)) if len(limits) == 2 else cls(highest=limits[0])

    def __str__(self) -> str:
        if np.isinf(self.lowest):
            return f"at most {self.highest:.10g}"
        if np.isinf(self.highest):
            return f"at least {self.lowest:.10g}"
        return f"{self.lowest:.10g} to {self.highest:.10g}"

    def breach(self, low: float, high: float) -> str:
        """How a result known to lie from `low` to `high` breaks the standard; "" if it may not."""
        if low > self.highest:
            return f"above the standard of {self.highest:.10g}"
        return f"below the minimum of {self.lowest:.10g}" if high < self.lowest else ""


# Each with the name that it was written with, or "".
WrittenStandards = tuple[tuple[str, Standard], ...]


def parse_standards(text: str) -> WrittenStandards:
    """
    >>> parse_standards("Nitrate=10")
    (('Nitrate', Standard(lowest=-inf, highest=10.0)),)
    """
    standards = []
    for name, limits in listed_limits(text):
        try:
            standards.append((name, Standard.parse(limits)))
        except InputError as error:
            raise error.about(name) from None
    return tuple(standards)


def listed_limits(text: str) -> list[tuple[str, str]]:
    """Each name ("" for none) and its limits, as they are written."""
    entries = map(split_name, split_entries(text))
    return [("", first) if second is None else (first, second) for first, second in entries]


def assign_standards(given: WrittenStandards, names: Sequence[str]) -> dict[str, Standard]:
    """Give each standard to one of `names`. A lone name need not be written.

    >>> assign_standards(parse_standards("Nitrate=10"), ["chloride", "nitrate"])
    {'nitrate': Standard(lowest=-inf, highest=10.0)}
    """
    standards: dict[str, Standard] = {}
    for written, standard in given:
        name = names[0] if len(names) == 1 and not written else find_name(written, names)
        if name is None or name in standards:
            problem = "is given twice" if name else "does not name what was measured"
            entry = f"{written} {standard}".strip()
            raise InputError(
                f"The standard '{entry}' {problem}.",
                f"Write name=limit once for each of {name_some(names, most=30)} that has one, "
                "separated by semicolons.",
            )
        standards[name] = standard
    return standards
