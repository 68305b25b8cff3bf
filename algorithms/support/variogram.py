"""The parameters of every algorithm that kriges."""

from __future__ import annotations

from . import parameters
from .parameters import Parameter


def variogram_parameter() -> Parameter:
    return parameters.text(
        "VARIOGRAM",
        "Variogram",
        "Model text as 'Fit variogram' returns it, such as nugget(0.05) + spherical(sill=0.59, "
        "range=897) + trend(linear), with ranges in metres. Left empty, one is fitted.",
    )


def error_field() -> Parameter:
    return parameters.field(
        "ERROR_FIELD",
        "Measurement error",
        "Each well's measurement error: a standard deviation, in the unit of the values. A well "
        "with a large error counts for less.",
        optional=True,
    )


def variogram_result() -> parameters.text_result:
    return parameters.text_result("VARIOGRAM", "Variogram used")
