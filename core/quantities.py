"""Constants and rounding that several subjects share."""

DAYS_PER_YEAR = 365.25


def significant(number: float, digits: int) -> float:
    """Round to significant digits.

    >>> significant(1234.5, 2), significant(0.012345, 3)
    (1200.0, 0.0123)
    """
    return float(f"{number:.{digits}g}")
