"""Saying what unit a figure is in, even where the data do not."""

from __future__ import annotations

from ..design.surfaces import Surface
from ..quantities import with_unit

AS_RECORDED = "unit as recorded"


def titled(name: str, unit: str) -> str:
    """
    >>> titled("nitrate", "mg/L"), titled("level", "")
    ('nitrate (mg/L)', 'level (unit as recorded)')
    """
    return f"{name} ({unit or AS_RECORDED})"


def amount(value: float, unit: str, name: str) -> str:
    """
    >>> amount(0.561, "m", "level"), amount(0.561, "", "level")
    ('0.561 m', '0.561 in the unit of level')
    """
    return with_unit(value, unit or f"in the unit of {name}")


def map_unit(surface: Surface) -> str:
    variable = surface.variable
    return (variable.unit or AS_RECORDED) if variable.cutoff is None else "chance, 0 to 1"


def variance_unit(surface: Surface) -> str:
    """That of a kriging variance, and of the variogram."""
    if surface.variable.cutoff is not None:
        return "chance²"
    scale = {"log": "natural log", "normal-score": "normal score"}.get(surface.model.transform)
    return f"({scale or surface.variable.unit or AS_RECORDED})²"
