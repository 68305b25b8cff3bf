"""Named checks that tell a reviewer how far to trust a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """`finding` gives the figure and the threshold, in plain words."""

    name: str
    passed: bool
    finding: str
