"""Cross-validation, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame

from ..core.checks import Check
from ..core.jobs.crossvalidate import CrossValidationSettings, cross_validate_wells
from ..core.reports.crossvalidate import cross_validation_report, decision
from .call import Call
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class CrossValidationResult(Result):
    """The outcome of `cross_validate`.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with the prediction `loo_pred` in the values' unit, its variance
        `loo_var`, and `loo_z`, measured minus predicted in standard errors. The last two
        are on the scale of any transform.
    rmse, mean_error : float
        The root mean square and the mean of measured minus predicted, in the values' unit.
    z_rms : float
        The root mean square of `loo_z`. Near 1, the stated errors are realistic.
    variogram : str
        The model text that was used. Pass it on as `variogram` to use the same model again.
    checks : list of Check
        Named tests of the result and of its assumptions.
    """

    wells: GeoDataFrame
    rmse: float
    z_rms: float
    mean_error: float
    variogram: str
    checks: list[Check]


@job_function(
    "crossvalidate", CrossValidationSettings, ("wells", "value_field"), takes_executor=True
)
def cross_validate(call: Call[CrossValidationSettings]) -> CrossValidationResult:
    """Predict each well from all the others, to test a variogram.

    The variogram is held fixed. Wells in a nest or a cluster predict each other well, so
    the error between the clusters can be larger than `rmse`.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    CrossValidationResult
        The `wells` with their predictions, and the `rmse`, `z_rms` and `mean_error`.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> model = "nugget(0.02) + matern(sill=8, range=1400, smoothness=1.5) + trend(linear)"
    >>> result = frames.cross_validate(site.wells, "level_m", id_field="well_id", variogram=model)
    >>> print(f"{result.rmse:.2f} m, z {result.z_rms:.2f}")
    0.55 m, z 0.92
    """
    result = cross_validate_wells(call.settings, call.progress)
    return CrossValidationResult(
        wells=call.annotated(result.columns),
        checks=result.checks,
        **call.account(result, decision(result), lambda: cross_validation_report(result)),
    )
