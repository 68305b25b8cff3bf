"""How far a stated gain can be trusted."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..checks import Check
from ..percentages import percent
from ..phrases import name_some
from .assessment import ERROR_FACTOR, ForecastVariances
from .evidence import ModelEvidence

_LEAST_GAIN = 0.01
_LEAST_SHARE_LEFT = 0.5


def gain(variances: Floats, base: Floats, weights: Floats) -> float:
    """The weighted mean share by which the forecasts' variances are below `base`."""
    return float((1 - variances / base) @ weights)


def change_in_words(share: float) -> str:
    """
    >>> change_in_words(0.25), change_in_words(-0.1)
    ('falls by 25%', 'rises by 10%')
    """
    return f"falls by {percent(share)}" if share > -1e-9 else f"rises by {percent(-share)}"


def worth_checks(evidence: ModelEvidence, variances: ForecastVariances) -> list[Check]:
    weights, start = evidence.weights, variances.start
    stated, noisier = gain(variances.kept, start, weights), gain(variances.noisier, start, weights)
    checks = [_helps_every_forecast(evidence, variances)]
    if stated >= _LEAST_GAIN:
        checks.append(_with_larger_errors(stated, noisier))
    return checks


def _with_larger_errors(stated: float, noisier: float) -> Check:
    finding = (
        f"With errors {ERROR_FACTOR} times as large at the chosen wells, the variance "
        f"{change_in_words(noisier)}, against {percent(stated)}"
    )
    if noisier > stated + _LEAST_GAIN:
        return Check(
            "Larger errors do no better",
            False,
            f"{finding}. That worse readings do better is a sign that the ensemble overfits them. "
            "Run more members, or give a larger measurement error.",
        )
    holds = noisier >= _LEAST_SHARE_LEFT * stated
    advice = " It rests on small differences between readings, which a model seldom gets right."
    advice += " Try a larger measurement error or a minimum spacing."
    return Check(
        "The gain survives larger errors",
        holds,
        f"{finding}; at least half should remain.{'' if holds else advice}",
    )


def _helps_every_forecast(evidence: ModelEvidence, variances: ForecastVariances) -> Check:
    name, least = "The kept wells help every forecast", percent(_LEAST_GAIN)
    unhelped = (variances.kept > (1 - _LEAST_GAIN) * variances.start) & (evidence.weights > 0)
    if not unhelped.any():
        return Check(
            name, True, f"The chosen wells take at least {least} off the variance of each."
        )
    listed = name_some(np.array(evidence.forecasts)[unhelped])
    finding = f"The chosen wells take less than {least} off the variance of {listed}."
    if not evidence.is_ensemble:
        most = (1 - variances.full / variances.start)[unhelped].max()
        finding += f" All of the layer's wells together would take at most {percent(most)} off."
    return Check(name, False, finding)


def ensemble_checks(stated: float, error: float, claimed: float, members: int) -> list[Check]:
    is_enough = stated >= _LEAST_SHARE_LEFT * claimed
    advice = " The choice fits chance correlations: run more members, or use fewer candidates."
    return [
        Check(
            "The gain shows on members that the choice did not see",
            stated > 2 * error,
            f"There the variance {change_in_words(stated)}, with a standard error of "
            f"{percent(error)}; it should fall by twice that error.",
        ),
        Check(
            "The ensemble is large enough",
            is_enough,
            f"The {members:,} members that made the choice claim a fall of {percent(claimed)}, of "
            f"which at least half should show on unseen ones.{'' if is_enough else advice}",
        ),
    ]
