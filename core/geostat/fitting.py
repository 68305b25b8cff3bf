"""Fitting every variogram that the settings leave open, and choosing among them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import declare
from ..arrays import Floats
from ..errors import InputError
from ..parameters import Settings
from ..phrases import counted
from ..progress import Progress
from ..space.locations import locations
from .empirical import DEFAULT_BIN_COUNT, MOST_BINS, bin_variogram, main_structure
from .form import Form, rounded
from .kriging import with_nugget_floor
from .least_squares import BIN_WEIGHTS, fit_least_squares
from .likelihood import MOST_EXACT_WELLS, MOST_TERMS, Likelihood
from .likelihood_fit import fit_likelihood
from .model import MOST_SMOOTHNESS, SHAPES, TRANSFORMS, TRENDS, Model, Structure, check_transform
from .sample import Sample
from .trend import checked_trend, largest_leverage, residuals, trend_support
from .validation import z_margin
from .vertical import with_vertical_ranges
from .whitening import NEIGHBOURS

AUTO = "auto"
METHODS = ("likelihood", "least-squares")
SHAPE_CHOICES = (AUTO, *SHAPES)
SECOND_SHAPE_CHOICES = ("none", *SHAPES)
TREND_CHOICES = (AUTO, *TRENDS)
TRANSFORM_CHOICES = (AUTO, *TRANSFORMS)

_FEWEST_LOCATIONS_FOR_TREND = 10
_LEAST_TREND_SUPPORT = 0.1
_MOST_LEVERAGE = 0.9
_LOCAL_REACH = 0.05  # of the network's extent
_RMSE_ALLOWANCE = 1.1
_NOISE_DEVIANCE = 6.0  # chi-squared at 5%, for a range and a sill


@dataclass(frozen=True)
class FitSettings(Settings):
    """What the user fixes. The defaults are the automatic fit."""

    shape: str = declare.choice(
        "Shape",
        "'auto' tries spherical, exponential and Matérn. Gaussian suits only very smooth surfaces.",
        SHAPE_CHOICES,
        AUTO,
    )
    trend: str = declare.choice(
        "Trend",
        "A regional slope or bowl, such as the fall of a water table. 'auto' tries none and "
        "linear.",
        TREND_CHOICES,
        AUTO,
    )
    transform: str = declare.choice(
        "Transform",
        "'auto' takes the log of strongly skewed values, or normal scores if some are not "
        "above zero. The indicator models whether a value exceeds a cut-off.",
        TRANSFORM_CHOICES,
        AUTO,
    )
    indicator_cutoff: float | None = declare.number(
        "Cut-off of the indicator transform", "The value to exceed, in the unit of the values."
    )
    fit_nugget: bool = declare.flag("Fit a nugget", "Without it, the model has no nugget.", True)
    second_shape: str = declare.choice(
        "Second, nested structure",
        "For values that vary at two scales, such as plumes on a regional background.",
        SECOND_SHAPE_CHOICES,
        "none",
    )
    smoothness: float | None = declare.number(
        "Matérn smoothness",
        "0.5 is the exponential shape; more is smoother. Left empty, 0.5, 1.5 and 2.5 are tried.",
        above=0,
        most=MOST_SMOOTHNESS,
    )
    fit_anisotropy: bool = declare.flag(
        "Fit the anisotropy",
        "Finds the direction in which wells stay alike farthest. It takes about 100 wells.",
    )
    anisotropy_angle: float = declare.number(
        "Known anisotropy: long axis (degrees clockwise from north)",
        "The direction in which wells stay alike farthest, often that of the flow.",
        0.0,
    )
    anisotropy_ratio: float = declare.number(
        "Known anisotropy: short range over long range",
        "1 means the same range in all directions.",
        1.0,
        above=0,
        most=1,
    )
    method: str = declare.choice(
        "Fitting method",
        "Restricted maximum likelihood uses every well directly. Least squares fits the binned "
        "variogram, as gstat does.",
        METHODS,
        METHODS[0],
    )
    max_distance: float | None = declare.number(
        "Longest distance in the bins (m)",
        "Left empty, a third of the diagonal of the box around the wells.",
        above=0,
    )
    bin_count: int = declare.whole_number(
        "Number of bins",
        "They are of equal width, and serve the chart and least squares.",
        DEFAULT_BIN_COUNT,
        least=1,
        most=MOST_BINS,
    )
    bin_weights: str = declare.choice(
        "Weights of the bins in least squares",
        "The first favours short distances, and is gstat's default.",
        BIN_WEIGHTS,
        BIN_WEIGHTS[0],
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        check_transform("none" if self.transform == AUTO else self.transform, self.indicator_cutoff)
        if self.smoothness is not None and "matern" not in (self.shape, self.second_shape):
            raise InputError(
                "A smoothness is given, but only the Matérn shape has one.",
                "Choose the shape matern, or leave the smoothness empty.",
            )
        if self.fit_anisotropy and self.anisotropy_ratio != 1:
            raise InputError(
                "The anisotropy is both given and to be fitted.",
                "Set its ratio back to 1, or do not fit it.",
            )


@dataclass(frozen=True)
class Candidate:
    """A fitted model with its leave-one-out errors and their variances, on the kriged scale."""

    model: Model
    errors: Floats
    variance: Floats

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.nanmean(self.errors**2)))

    @property
    def z_rms(self) -> float:
        return float(np.sqrt(np.nanmean(self.errors**2 / self.variance)))

    @property
    def losses(self) -> Floats:
        """Each well's logarithmic score, which rewards small errors and honest variances."""
        return (np.log(self.variance) + self.errors**2 / self.variance) / 2

    @property
    def score(self) -> float:
        return float(np.nanmean(self.losses))


@dataclass(frozen=True)
class Fit:
    """`is_noise` says that the values fit a pure nugget about as well as the chosen model."""

    chosen: Candidate
    candidates: tuple[Candidate, ...]
    is_noise: bool


def fit_models(sample: Sample, settings: FitSettings, progress: Progress) -> Fit:
    """Fit each open form to the scores, and choose by leave-one-out results.

    The models have no transform: that is the caller's, who made the sample.
    """
    distinct = sample.without_repeats()
    if len(distinct) < len(sample) and settings.method == "likelihood":
        progress.notice(
            f"The variogram fit counts a value once where it is repeated at one location "
            f"({counted(len(sample) - len(distinct), 'repeat')})."
        )
    progress.check()
    forms = _forms(distinct, settings)
    likelihood = Likelihood(distinct, progress.quiet())
    if not likelihood.is_exact:
        progress.notice(
            f"With more than {MOST_EXACT_WELLS} wells, variograms are scored on each well's "
            f"{NEIGHBOURS} nearest neighbours, not on all wells at once."
        )
    if len(distinct) > MOST_TERMS:
        progress.notice(
            f"Variograms are scored at a sample of {MOST_TERMS:,} of the {len(distinct):,} wells, "
            "whose neighbours come from all of them."
        )
    marks = np.linspace(0, 0.8, len(forms) + 1).tolist()
    candidates = [
        _candidate(form, sample, likelihood, settings, progress.part(start, end))
        for form, start, end in zip(forms, marks, marks[1:])
    ]
    chosen = _choose(candidates)
    if _may_hide_wider_pattern(chosen.model, sample, settings):
        nested = replace(forms[0], shapes=("spherical", "spherical"), trend=chosen.model.trend)
        candidates.append(_candidate(nested, sample, likelihood, settings, progress.part(0.8, 1)))
        if _is_worth_nesting(candidates[-1], chosen):
            chosen = candidates[-1]
    return Fit(chosen, tuple(candidates), _is_noise(likelihood, chosen.model))


def _candidate(
    form: Form, sample: Sample, likelihood: Likelihood, settings: FitSettings, progress: Progress
) -> Candidate:
    if settings.method == "likelihood":
        sill_digits = 9 if sample.error_variance.any() else 4
        model = rounded(fit_likelihood(likelihood, form), 3, sill_digits)
        model = model if form.has_nugget else replace(model, nugget=0.0)
    else:
        # Bins need the proportion of the ranges beforehand, so the likelihood gives that.
        layering = main_structure(fit_likelihood(likelihood, form)) if form.thickness else None
        model = rounded(_least_squares(sample, form, layering, settings, progress), 6, 7)
    regular = with_nugget_floor(model, sample.xy, sample.error_variance, progress.quiet())
    return Candidate(model, *likelihood.leave_one_out(regular))


def _may_hide_wider_pattern(model: Model, sample: Sample, settings: FitSettings) -> bool:
    """In a clustered network, one structure can be spent on the differences within clusters.

    That leaves the rest of the map flat, and every well outside the clusters as good as any other.
    """
    is_open = (settings.shape, settings.second_shape, settings.method) == (AUTO, "none", METHODS[0])
    return is_open and model.structures[0].reach < _LOCAL_REACH * sample.extent


def _is_worth_nesting(nested: Candidate, single: Candidate) -> bool:
    return nested.rmse < single.rmse and _is_close(nested, single, standard_errors=1)


def _forms(sample: Sample, settings: FitSettings) -> list[Form]:
    """The forms to try, from the simplest to those that extrapolate most strongly."""
    # A Gaussian structure overshoots between close wells, so it is never chosen unasked.
    shapes = {
        AUTO: [("spherical", 1.5), ("exponential", 1.5), ("matern", 1.5)],
        "matern": [("matern", 0.5), ("matern", 1.5), ("matern", 2.5)],
    }.get(settings.shape, [(settings.shape, 1.5)])
    if settings.smoothness is not None:
        shapes = list(dict.fromkeys((shape, settings.smoothness) for shape, _ in shapes))
    second = () if settings.second_shape == "none" else (settings.second_shape,)
    ratio = None if settings.fit_anisotropy else settings.anisotropy_ratio
    angle = 0.0 if ratio == 1 else settings.anisotropy_angle
    thickness, trends = sample.thickness, _trends(sample, settings.trend)
    return [
        Form((shape, *second), trend, smoothness, settings.fit_nugget, angle, ratio, thickness)
        for shape, smoothness in shapes
        for trend in trends
    ]


def _trends(sample: Sample, asked: str) -> list[str]:
    def leaves_something(trend: str) -> bool:
        return bool(residuals(trend, sample.xy, sample.scores).std() > 1e-7 * sample.scores.std())

    if asked == AUTO:
        is_supported = (
            len(locations(sample.xy)) >= _FEWEST_LOCATIONS_FOR_TREND
            and trend_support("linear", sample.xy) >= _LEAST_TREND_SUPPORT
            and largest_leverage("linear", sample.xy) <= _MOST_LEVERAGE
        )
        return ["none", "linear"] if is_supported and leaves_something("linear") else ["none"]
    checked_trend(asked, sample.xy)
    if not leaves_something(asked):
        raise InputError(
            f"A {asked} trend reproduces every value exactly, and leaves nothing for a variogram.",
            "Use a simpler trend, and check that the field holds measurements.",
        )
    return [asked]


def _least_squares(
    sample: Sample,
    form: Form,
    layering: Structure | None,
    settings: FitSettings,
    progress: Progress,
) -> Model:
    directions = () if form.ratio == 1 else [form.angle + turn for turn in (0, 45, 90, 135)]
    bins = bin_variogram(
        sample,
        form.trend,
        progress,
        settings.max_distance,
        settings.bin_count,
        directions,
        layering,
    )
    model = fit_least_squares(bins, replace(form, thickness=0.0), settings.bin_weights, progress)
    if layering is not None:
        model = with_vertical_ranges(model, layering.vertical_reach / layering.reach)
    # The bins hold the measurement errors too, which kriging adds again.
    nugget = max(model.nugget - float(sample.error_variance.mean()), 0.0)
    return replace(model, nugget=nugget) if model.sill > model.nugget else model


def _choose(candidates: list[Candidate]) -> Candidate:
    """Choose the simplest candidate that is not clearly beaten.

    Those with large errors, or with variances that do not match their errors, are set aside first.
    """
    honest = [each for each in candidates if abs(each.z_rms - 1) <= z_margin(len(each.errors))]
    pool = honest or candidates
    tolerable = _RMSE_ALLOWANCE * min(each.rmse for each in pool)
    pool = [each for each in pool if each.rmse <= tolerable]
    # Smooth models extrapolate far from the wells, where leave-one-out does not test them.
    rough = [each for each in pool if not any(part.is_smooth for part in each.model.structures)]
    if rough and _is_close(_best(rough), _best(pool), standard_errors=2):
        pool = rough
    return next(each for each in pool if _is_close(each, _best(pool), standard_errors=1))


def _best(candidates: list[Candidate]) -> Candidate:
    return min(candidates, key=lambda each: np.nanmean(each.losses - candidates[0].losses).round(9))


def _is_close(candidate: Candidate, best: Candidate, standard_errors: float) -> bool:
    excess = candidate.losses - best.losses
    allowance = standard_errors * np.nanstd(excess) / np.sqrt(len(excess))
    return bool(np.nanmean(excess) <= allowance + 1e-9)


def _is_noise(likelihood: Likelihood, model: Model) -> bool:
    errors = float(likelihood.sample.error_variance.mean())
    fitted = replace(model, nugget=max(model.nugget + errors, 1e-6 * model.sill))
    noise = Model(nugget=model.sill, trend=model.trend)
    return likelihood.profiled(noise)[0] - likelihood.profiled(fitted)[0] < _NOISE_DEVIANCE
