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


def cell_size() -> Parameter:
    return parameters.number(
        "CELL_SIZE",
        "Cell size (m)",
        "In metres, whatever the layer's CRS. Left empty, a raster has up to 50,000 cells.",
        minimum=0,
        optional=True,
    )


def validation_results() -> list[parameters.number_result]:
    return [
        parameters.number_result("RMSE", "Leave-one-out root mean squared error"),
        parameters.number_result("Z_RMS", "Root mean square of the leave-one-out z-scores"),
    ]


def variogram_result() -> parameters.text_result:
    return parameters.text_result("VARIOGRAM", "Variogram used")
