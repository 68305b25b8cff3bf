"""Numbers as a reader wants them."""

from __future__ import annotations

import math
import unicodedata

from ..percentages import percent as percent
from ..quantities import figure as figure


def duration(minutes: float) -> str:
    """
    >>> duration(425.2), duration(119.8), duration(42.4), duration(3.26)
    ('7 h 05 min', '2 h', '42 min', '3.3 min')
    """
    if minutes < 0:
        return f"-{duration(-minutes)}"
    hours, rest = divmod(round(minutes), 60)
    if not hours:
        return f"{figure(minutes, 2)} min"
    return f"{hours:,} h {rest:02} min" if rest else f"{hours:,} h"


def money(amount: float, currency: str = "") -> str:
    """A sign goes before the amount, and a word or a code after it.

    >>> money(46_800, "USD"), money(-12.5, "€"), money(900)
    ('46,800 USD', '-€12.5', '900')
    """
    if currency and unicodedata.category(currency[-1]) == "Sc":
        return f"{'-' * int(amount < 0)}{currency}{figure(abs(amount), 4)}"
    return f"{figure(amount, 4)} {currency}".rstrip()


def round_down(number: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no more than a positive number.

    >>> round_down(480), round_down(0.5)
    (200.0, 0.5)
    """
    power = 10.0 ** math.floor(math.log10(number))
    return max((step * power for step in (2, 5) if step * power <= number), default=power)


def distance(metres: float) -> str:
    """
    >>> distance(500), distance(1540), distance(20_000)
    ('500 m', '1.54 km', '20 km')
    """
    return f"{figure(metres / 1000)} km" if metres >= 1000 else f"{figure(metres)} m"


def area(square_metres: float) -> str:
    if square_metres >= 1e5:
        return f"{figure(square_metres / 1e6)} km²"
    return f"{figure(square_metres)} m²"
