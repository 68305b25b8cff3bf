"""The variogram and its cross-validation, for any report."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..checks import Check
from ..geostat.empirical import BinnedVariogram, ScreenBins
from ..geostat.evaluation import Evaluation
from ..geostat.floor import credible_floor, floor_name, is_below
from ..geostat.model import Model
from ..geostat.validation import CrossValidation
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Figure, legend_inside, new_chart, new_panels, plain, stop_at
from ..presentation.page import Report
from ..presentation.thinning import Thinning
from ..presentation.wording import distance, percent
from ..quantities import with_unit

_SHAPE_NAMES = {"gaussian": "Gaussian", "matern": "Matérn"}
_SCALES = {"log": "natural logarithms", "normal-score": "normal scores"}


def describe_model(model: Model) -> str:
    """Say in a sentence or two what a model is."""
    parts = [part for part in model.structures if part.sill > 0]
    sentences = ["The variogram is a pure nugget: no well resembles its neighbours."]
    if parts:
        longest = max(parts, key=lambda part: part.reach)
        nugget = f"a nugget of {percent(model.nugget / model.sill)} of the sill"
        sentences = [
            f"The variogram is {shape_name(model)}, with wells alike up to about "
            f"{distance(longest.reach)} apart and {nugget if model.nugget else 'no nugget'}."
        ]
        if longest.ratio < 1:
            sentences.append(
                f"That distance holds along {longest.angle:.0f}° from north; across, it is "
                f"{distance(longest.reach * longest.ratio)}."
            )
        deepest = max((part.vertical_reach for part in parts if part.vertical_range), default=0)
        if deepest:
            sentences.append(f"Vertically, they are alike over about {distance(deepest)}.")
    if model.transform != "none":
        sentences.append(f"It describes {scale_name(model)}.")
    if model.trend != "none":
        sentences.append(f"A {model.trend} trend is allowed for.")
    return " ".join(sentences)


def shape_name(model: Model, with_smoothness: bool = False) -> str:
    names = [
        _SHAPE_NAMES.get(part.shape, part.shape)
        + (f" {part.smoothness:g}" if with_smoothness and part.shape == "matern" else "")
        for part in model.structures
    ]
    return " plus ".join(names) or "a pure nugget"


def scale_name(model: Model) -> str:
    """What is kriged, as in 'the variance of …'."""
    if model.cutoff is not None:
        return f"whether a value exceeds {model.cutoff:g}"
    return f"the values' {_SCALES[model.transform]}" if model.transform in _SCALES else "the values"


def mapped_name(model: Model, value_name: str) -> str:
    """What a kriged map shows."""
    if model.cutoff is None:
        return value_name
    return f"chance that {value_name} exceeds {model.cutoff:g}"


def add_evaluation(report: Report, evaluation: Evaluation) -> None:
    if evaluation.is_local:
        report.paragraph(" ".join(evaluation.sentences))


def add_variogram(
    report: Report, model: Model, bins: BinnedVariogram | None, unit: str = "", name: str = ""
) -> None:
    """Add the model's text and its chart. Without `bins`, the chart has only the model.

    `unit` is that of the semivariance, and `name` that of the map.
    """
    report.code(model.text)
    caption = f"Half the mean squared difference between wells, for {scale_name(model)}"
    caption += "" if model.trend == "none" else f", once a {model.trend} trend is taken off"
    caption += "." if bins is None else ". Larger dots stand for more pairs."
    if bins is not None and bins.sampled_wells:
        caption += f" They are those of a random {bins.sampled_wells:,} wells."
    caption += f" The semivariance is in {unit}." * bool(unit)
    if isinstance(bins, ScreenBins):
        caption += f" A metre of difference in level counts as {distance(bins.stretch)}."
    report.figure(partial(variogram_figure, model, bins), f"{name}. " * bool(name) + caption)
    if isinstance(bins, ScreenBins):
        _add_vertical(report, model, bins.vertical)
    if bins is not None and bins.strays_from(model):
        report.paragraph(
            "The model does not run through the dots. A fit by likelihood need not: it counts "
            "every well, while the dots count pairs, most of which come from dense clusters. "
            "Cross-validation is the test of whether the model's errors are realistic."
        )


def _add_vertical(report: Report, model: Model, bins: BinnedVariogram) -> None:
    if not len(bins.pairs):
        report.paragraph(
            "No two wells stand close together, so the vertical range rests on wells that are "
            "also far apart in plan, and is uncertain."
        )
        return
    report.figure(
        partial(_vertical_figure, model, bins),
        "The same by the difference in level between screens, for the "
        f"{counted(int(bins.pairs.sum()), 'pair')} of wells that stand close together.",
    )


def _vertical_figure(model: Model, bins: BinnedVariogram) -> Figure:
    canvas, axes = new_chart("Difference in level (m)", "Semivariance")
    lags, colour = np.linspace(0, 1.1 * bins.distance.max() or 1.0, 300), palette.CATEGORIES[0]
    axes.plot(lags, model.vertical_semivariance(lags), color=colour, label="Model")
    sizes = 10 + 60 * bins.pairs / bins.pairs.max()
    look = {"color": colour, "edgecolors": palette.WHITE, "zorder": 3}
    axes.scatter(bins.distance, bins.semivariance, sizes, label="Pairs of wells", **look)
    axes.set_xlim(0, lags[-1])
    axes.set_ylim(bottom=0)
    legend_inside(axes)
    return canvas


def variogram_figure(model: Model, bins: BinnedVariogram | None) -> Figure:
    if bins is None or not len(bins.pairs):
        nothing = np.empty(0)
        bins = BinnedVariogram(nothing, nothing, nothing, nothing, 0)
    reach = max((part.reach for part in model.structures), default=1.0)
    farthest = 1.05 * (bins.distance.max(initial=0) or 1.2 * reach)
    unit, metres = ("km", 1000) if farthest > 5000 else ("m", 1)
    canvas, axes = new_chart(f"Distance ({unit})", "Semivariance", height=2.2)
    lags = np.linspace(0, farthest, 300)
    directions = np.unique(bins.direction[~np.isnan(bins.direction)]).tolist() or [None]
    for direction, colour, marker in zip(directions, palette.CATEGORIES, "osD^"):
        shown = np.isnan(bins.direction) if direction is None else bins.direction == direction
        along = "" if direction is None else f" along {direction:.0f}°"
        axes.plot(
            lags / metres, model.semivariance(lags, direction), color=colour, label=f"Model{along}"
        )
        if shown.any():
            axes.scatter(
                bins.distance[shown] / metres,
                bins.semivariance[shown],
                10 + 60 * bins.pairs[shown] / bins.pairs.max(),
                color=colour,
                marker=marker,
                edgecolors=palette.WHITE,
                label=f"Pairs of wells{along}",
                zorder=3,
            )
    axes.set_xlim(0, farthest / metres)
    axes.set_ylim(bottom=0)
    legend_inside(axes)
    return canvas


def add_cross_validation(report: Report, validation: CrossValidation, value_name: str) -> None:
    """Add the charts of predictions and z-scores, and the wells that are farthest off."""
    report.figure(
        partial(_validation_figure, validation, value_name),
        "Each well predicted from the others. A z-score is the error over its predicted "
        "standard error; the curve is what the model expects of them.",
    )
    if len(validation.outliers):
        report.paragraph(
            "These wells are the farthest from what their neighbours suggest. Check their value, "
            "position and screen depth: each is either an error or a well that tells much."
        )
        columns = (validation.names, validation.observed, validation.predicted, validation.z)
        report.table(
            ["Well", "Measured", "Predicted", "z-score"],
            ([column[well] for column in columns] for well in validation.outliers[:20]),
        )


def describe_validation(validation: CrossValidation, unit: str = "") -> str:
    total = int(np.isfinite(validation.observed).sum())
    some = f"{validation.count:,} of " * (validation.count < total)
    return (
        f"Left out in turn, {some}the {total:,} wells are predicted with an RMSE of "
        f"{with_unit(validation.rmse, unit)}; their z-scores have an RMS of "
        f"{validation.z_rms:.2f}, where 1 means that the stated errors are realistic."
    )


def judge_model(model: Model, validation: CrossValidation, checks: Sequence[Check]) -> list[str]:
    """What a model is, how well it predicts, and which checks it fails."""
    failed = " or ".join(f"“{check.name}”" for check in checks if not check.passed)
    return [
        describe_model(model),
        describe_validation(validation),
        f"Take care: it does not pass the check {failed}." if failed else "Every check passes.",
    ]


def _validation_figure(validation: CrossValidation, value_name: str) -> Figure:
    canvas, (left, right) = new_panels(2)
    known = np.isfinite(validation.z)
    observed, predicted = validation.observed[known], validation.predicted[known]
    floor = credible_floor(observed)
    is_low, predicted = is_below(predicted, floor), np.maximum(predicted, floor)
    ends = [min(observed.min(), predicted.min()), max(observed.max(), predicted.max())]
    left.plot(ends, ends, color=palette.GREY, linewidth=1)
    look = {"color": palette.BLUE, "alpha": 0.6, "linewidths": 0}
    thinning, pairs = Thinning(len(observed)), np.column_stack([observed, predicted])
    left.scatter(*thinning.of(pairs[~is_low]).T, 12 if thinning.step == 1 else 3, **look)
    thinning.say_on(left)
    if is_low.any():
        label = f"Predicted below {floor_name(floor)} ({is_low.sum():,})"
        left.scatter(*thinning.of(pairs[is_low]).T, 18, palette.VERMILION, marker="v", label=label)
        left.legend(loc="upper left", fontsize=8)
    left.set(xlabel=plain(f"Measured {value_name}"), ylabel="Predicted")
    if ends[0] > 0 and ends[1] > 50 * ends[0]:
        left.set(xscale="log", yscale="log")
    stop_at(left, floor, "x")
    stop_at(left, floor, "y")

    edges = np.linspace(-5, 5, 31)
    right.hist(np.clip(validation.z[known], -5, 5), edges, color=palette.SKY)
    z = np.linspace(-5, 5, 200)
    density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    right.plot(z, density * known.sum() * (edges[1] - edges[0]), color=palette.BLACK, linewidth=1)
    right.set(xlabel="z-score (the end bars hold all beyond ±5)", ylabel="Wells")
    return canvas
