"""`wellnet:fitvariogram`: fit a variogram."""

from __future__ import annotations

from typing import Any

from ..core.geostat import fitting
from ..core.geostat.empirical import MOST_BINS
from ..core.geostat.fitting import FitSettings
from ..core.geostat.least_squares import BIN_WEIGHTS
from ..core.geostat.model import MOST_SMOOTHNESS
from ..core.jobs.fitvariogram import VariogramSettings, fit_variogram
from ..core.progress import Progress
from ..ui.reports.fitvariogram import decision, fit_report
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter

_DEFAULTS = FitSettings()


class FitVariogram(WellNetAlgorithm):
    identifier = "fitvariogram"
    title = "Fit variogram"
    toolbox_group = "geostatistics"
    explanation = """
        Finds how the likeness of two wells fades with distance. The result is one line of model
        text, which the other algorithms take as their variogram.

        Left on 'auto', it fits several shapes with and without a linear trend, and chooses by how
        well each predicts wells that are left out. Strongly skewed values are transformed first.

        It takes at least 8 wells with a value, and about 30 for a firm result. Ranges are in
        metres, whatever the layer's CRS.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(),
            common.id_field(),
            *_model_parameters(),
            *parameters.advanced(
                *_structure_parameters(),
                *_method_parameters(),
                variogram.error_field(),
                *common.reading_rules(),
            ),
            parameters.layer_output(
                "BINS",
                "Binned variogram",
                "A row for each bin: its mean distance, pairs of wells, semivariance and model.",
                "table",
                optional=True,
                ticked=False,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [variogram.variogram_result(), *variogram.validation_results()]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        fields = inputs.text("VALUE_FIELD"), inputs.text("ERROR_FIELD")
        settings = VariogramSettings(*fields, _read_fit_settings(inputs))
        result = fit_variogram(inputs.wells(), settings, progress)

        outputs.log(result.model.text, *decision(result))
        outputs.table("BINS", result.bin_columns)
        outputs.report(lambda: fit_report(result), {"variogram": result.model.text})
        return {
            "VARIOGRAM": result.model.text,
            "RMSE": result.validation.rmse,
            "Z_RMS": result.validation.z_rms,
        }


def _read_fit_settings(inputs: Inputs) -> FitSettings:
    return FitSettings(
        shape=inputs.choice("SHAPE"),
        trend=inputs.choice("TREND"),
        transform=inputs.choice("TRANSFORM"),
        indicator_cutoff=inputs.optional_number("INDICATOR_CUTOFF"),
        method=inputs.choice("METHOD"),
        second_shape=inputs.choice("SECOND_SHAPE"),
        smoothness=inputs.optional_number("SMOOTHNESS"),
        fit_nugget=inputs.flag("FIT_NUGGET"),
        fit_anisotropy=inputs.flag("FIT_ANISOTROPY"),
        anisotropy_angle=inputs.number("ANISOTROPY_ANGLE"),
        anisotropy_ratio=inputs.number("ANISOTROPY_RATIO"),
        max_distance=inputs.optional_number("MAX_DISTANCE"),
        bin_count=inputs.integer("BIN_COUNT"),
        bin_weights=inputs.choice("BIN_WEIGHTS"),
    )


def _model_parameters() -> list[Parameter]:
    return [
        parameters.choice(
            "SHAPE",
            "Shape",
            "'auto' tries spherical, exponential and Matérn. Gaussian suits only very smooth "
            "surfaces.",
            fitting.SHAPE_CHOICES,
            _DEFAULTS.shape,
        ),
        parameters.choice(
            "TREND",
            "Trend",
            "A regional slope or bowl, such as the fall of a water table. 'auto' tries none and "
            "linear.",
            fitting.TREND_CHOICES,
            _DEFAULTS.trend,
        ),
        parameters.choice(
            "TRANSFORM",
            "Transform",
            "'auto' takes the log of strongly skewed values, or normal scores if some are not "
            "above zero. The indicator models whether a value exceeds the cut-off under Advanced.",
            fitting.TRANSFORM_CHOICES,
            _DEFAULTS.transform,
        ),
    ]


def _structure_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "INDICATOR_CUTOFF",
            "Cut-off of the indicator transform",
            "The value to exceed, in the unit of the values.",
            optional=True,
        ),
        parameters.flag(
            "FIT_NUGGET", "Fit a nugget", "Untick it for a model with no nugget.", default=True
        ),
        parameters.choice(
            "SECOND_SHAPE",
            "Second, nested structure",
            "For values that vary at two scales, such as plumes on a regional background.",
            fitting.SECOND_SHAPE_CHOICES,
            _DEFAULTS.second_shape,
        ),
        parameters.number(
            "SMOOTHNESS",
            "Matérn smoothness",
            "0.5 is the exponential shape; more is smoother. Left empty, 0.5, 1.5 and 2.5 are "
            "tried.",
            minimum=0,
            maximum=MOST_SMOOTHNESS,
            optional=True,
        ),
        parameters.flag(
            "FIT_ANISOTROPY",
            "Fit the anisotropy",
            "Finds the direction in which wells stay alike farthest. It takes about 100 wells.",
        ),
        parameters.number(
            "ANISOTROPY_ANGLE",
            "Known anisotropy: long axis (degrees clockwise from north)",
            "The direction in which wells stay alike farthest, often that of the flow.",
            _DEFAULTS.anisotropy_angle,
            minimum=0,
            maximum=360,
        ),
        parameters.number(
            "ANISOTROPY_RATIO",
            "Known anisotropy: short range over long range",
            "1 means the same range in all directions.",
            _DEFAULTS.anisotropy_ratio,
            minimum=0.001,
            maximum=1,
        ),
    ]


def _method_parameters() -> list[Parameter]:
    return [
        parameters.choice(
            "METHOD",
            "Fitting method",
            "Restricted maximum likelihood uses every well directly. Least squares fits the "
            "binned variogram, as gstat does.",
            fitting.METHODS,
            _DEFAULTS.method,
        ),
        parameters.number(
            "MAX_DISTANCE",
            "Longest distance in the bins (m)",
            "Left empty, a third of the diagonal of the box around the wells.",
            minimum=0,
            optional=True,
        ),
        parameters.number(
            "BIN_COUNT",
            "Number of bins",
            "They are of equal width, and serve the chart and least squares.",
            _DEFAULTS.bin_count,
            minimum=1,
            maximum=MOST_BINS,
            whole=True,
        ),
        parameters.choice(
            "BIN_WEIGHTS",
            "Weights of the bins in least squares",
            "The first favours short distances, and is gstat's default.",
            BIN_WEIGHTS,
            _DEFAULTS.bin_weights,
        ),
    ]
