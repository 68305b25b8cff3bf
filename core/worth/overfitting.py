"""Observations already made, when an ensemble has too few members to weigh them all.

Fitted exactly, they predict unseen members worse than the prior does. Any further reading then
seems to help, only because it damps that fit. So their errors are widened until it is damped.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks import Check
from ..phrases import counted
from ..progress import Progress
from .assessment import FOLDS, member_parts
from .evidence import ModelEvidence
from .linear import LinearModel

_WIDENINGS = (1, 3, 10, 30, 100, 300, 1_000, 10_000, 1_000_000)
_NEARLY_BEST = 1.05
_MOST_OPTIMISM = 2


class MadeFit(NamedTuple):
    """`optimism` is the variance left in unseen members over that claimed, before `widening`."""

    widening: int
    optimism: float


def damp_made(
    evidence: ModelEvidence, seed: int, progress: Progress
) -> tuple[ModelEvidence, MadeFit]:
    """Widen the errors of the observations already made by the least factor that predicts well."""
    count, made, quiet = len(evidence.forecasts), len(evidence.made), progress.quiet()
    values = np.vstack([evidence.values[:count], evidence.values[-made:]])
    parts, is_read = member_parts(evidence, seed), np.ones(1, dtype=bool)
    whole = LinearModel.of_members(values, parts < 0, count, np.array([made]))
    left = np.zeros((len(_WIDENINGS), count))
    for part in range(FOLDS):
        progress.advance(part / FOLDS)
        model = LinearModel.of_members(values, parts == part, count, whole.counts)
        left += [model.noisier(each).variances_given(is_read, quiet) / FOLDS for each in _WIDENINGS]
    shares = left / whole.variances @ evidence.weights
    widening = _WIDENINGS[int(np.argmax(shares <= _NEARLY_BEST * shares.min()))]
    optimism = float(left[0] / whole.variances_given(is_read, quiet) @ evidence.weights)
    if widening > 1:
        progress.notice(
            f"The errors of the {counted(made, 'observation')} already made are taken "
            f"{widening:,} times as large, since the ensemble then predicts unseen members better."
        )
    damped = np.vstack([evidence.values[:-made], evidence.values[-made:] / widening])
    return replace(evidence, values=damped), MadeFit(widening, optimism)


def weighing_check(subject: str, optimism: float) -> Check:
    """`subject` names the readings from which a gain counts."""
    holds = optimism <= _MOST_OPTIMISM
    advice = (
        " So the chosen wells may be credited with what those already tell: run more "
        "members, or give a Jacobian."
    )
    return Check(
        f"The ensemble can weigh {subject}",
        holds,
        f"On unseen members they leave {optimism:,.1f} times the variance that the ensemble "
        f"claims; the limit is {_MOST_OPTIMISM}.{'' if holds else advice}",
    )
