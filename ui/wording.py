"""Numbers as a reader wants them."""

from __future__ import annotations

import math


def figure(value: float, digits: int = 3) -> str:
    """Round to significant digits, without an exponent where a person would use none.

    >>> figure(12345.6), figure(0.012345), figure(2.0), figure(float("nan"))
    ('12,346', '0.0123', '2', '–')
    """
    if not math.isfinite(value):
        return "–"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def percent(share: float) -> str:
    """
    >>> percent(0.25), percent(0.0314), percent(0.00002)
    ('25%', '3.1%', 'less than 0.1%')
    """
    if not math.isfinite(share):
        return "–"
    if 0 < share < 0.001:
        return "less than 0.1%"
    return f"{share:.1%}" if 0 < abs(share) < 0.1 else f"{share:,.0%}"
