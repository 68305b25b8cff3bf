"""The model that a job works with: the user's text, or an automatic fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..errors import InputError
from ..phrases import counted, name_some
from ..progress import Progress
from ..space.levels import thickness
from ..space.locations import locations
from .fitting import AUTO, Fit, FitSettings, fit_models
from .kriging import check_size, with_nugget_floor
from .likelihood import Likelihood
from .model import Model
from .outliers import screen
from .sample import Sample, model_sample, take_sample
from .transforms import Names, fit_transform
from .trend import checked_trend
from .validation import MOST_OUTLYING_SHARE
from .vertical import fit_vertical_range, in_plan

FEWEST_WELLS = 8
FEWEST_LOCATIONS = 4
COMFORTABLE_WELLS = 30
_LEAST_NEIGHBOUR_CORRELATION = 0.1
_FEW_OUTLIERS = 2
_GIVE_A_MODEL = "or give a variogram, such as nugget(0.1) + spherical(sill=1, range=500)."
WITHOUT_OUTLIERS = "The variogram is fitted without"
NOISE_NOTICE = (
    "The variogram is a pure nugget, or cannot be told from one: beyond any trend, a well says "
    "little about its neighbours. A ranking of the wells, or a map, then means little."
)


def choose_model(
    given: Model | None,
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    progress: Progress,
    transform: str = AUTO,
    keeps_outliers: bool = False,
) -> Model:
    """Take the given model, or fit one if there is none. The result suits any subset of `xy`.

    `values` is NaN for a well without one. `transform` fixes that of a fitted model. With a
    third column in `xy`, the model has a vertical range; without one, it has none.
    """
    check_size(len(xy))
    if given is not None:
        model = _matched_to_depth(given, xy, values, names, error_sd, progress)
        model = _regular(model, xy, values, names, error_sd, progress)
        if is_nearly_pure_nugget(model, xy):
            progress.notice(NOISE_NOTICE)
        return model
    settings = FitSettings(transform=transform)
    return fit_model(xy, values, names, error_sd, settings, progress, keeps_outliers)[0]


def fit_model(
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    settings: FitSettings,
    progress: Progress,
    keeps_outliers: bool = False,
) -> tuple[Model, Fit]:
    """Return the fitted model, ready for kriging, and the candidates that it was chosen from.

    Unless it `keeps_outliers`, a likelihood fit of plain values leaves out a few gross ones.
    """
    check_size(len(xy))
    obstacle = fit_obstacle(xy, values)
    if obstacle is not None:
        raise obstacle
    transform = settings.transform
    if transform == AUTO:
        transform = suggest_transform(values)
        if transform != "none":
            progress.notice(
                f"The values are strongly skewed, so the variogram is fitted with the {transform} "
                "transform. Variances are on that scale; estimates are medians, in the values' "
                "own unit."
            )
    cutoff = settings.indicator_cutoff
    sample = take_sample(xy, values, names, error_sd, transform, cutoff)
    if not np.ptp(sample.scores):
        raise InputError(
            f"All values lie on one side of the cut-off, {cutoff}.",
            f"Choose one between {np.nanmin(values):g} and {np.nanmax(values):g}.",
        )
    if len(sample) < COMFORTABLE_WELLS:
        progress.notice(
            f"A variogram fitted to {len(sample)} wells is rough; about {COMFORTABLE_WELLS} are "
            "needed for a firm one."
        )
    if xy.shape[1] > 2 and not sample.thickness:
        progress.notice(
            "The wells with a value are all screened at one level, so no vertical range can be "
            "fitted, and depth makes no difference."
        )
    progress.check()
    # Skewed values are like concentrations, whose hot spots are the very thing to be mapped.
    is_plain = transform == "none" == suggest_transform(values)
    if is_plain and settings.method == "likelihood" and not keeps_outliers:
        sample = _without_outliers(sample, names, progress)
    fit = fit_models(sample, settings, progress)
    model = replace(fit.chosen.model, transform=transform, cutoff=cutoff)
    progress.check()
    if fit.is_noise or is_nearly_pure_nugget(model, xy):
        progress.notice(NOISE_NOTICE)
    return _regular(model, xy, values, names, error_sd, progress), fit


def _without_outliers(sample: Sample, names: Names, progress: Progress) -> Sample:
    """Only if a few wells outweigh all the others' differences, and would multiply the nugget."""
    found = screen(sample, progress)
    outliers, most = found.outliers, max(_FEW_OUTLIERS, MOST_OUTLYING_SHARE * len(sample))
    if len(outliers) > most or np.sum(found.gaps**2) <= len(sample) * found.typical**2:
        return sample
    rest = sample.subset(np.delete(np.arange(len(sample)), outliers))
    if fit_obstacle(rest.xy, rest.values) is not None:
        return sample
    progress.notice(
        f"{WITHOUT_OUTLIERS} {counted(len(outliers), 'well')} far out of line with "
        f"the wells around ({name_some(np.asarray(names)[sample.wells[outliers]])}). Such wells "
        "still count in the maps and the checks, and near them the stated errors are too small."
    )
    return rest


def fit_obstacle(xy: Floats, values: Floats) -> InputError | None:
    """Return the error that a fit to these wells would raise, or None if it can go ahead."""
    known = np.isfinite(values)
    count, places = int(known.sum()), len(locations(xy[known]))
    if count < FEWEST_WELLS:
        return InputError(
            f"There are too few wells to fit a variogram: {counted(count, 'well')} with a value, "
            f"and it takes at least {FEWEST_WELLS}.",
            f"Check the value field and the selection, {_GIVE_A_MODEL}",
        )
    if places < FEWEST_LOCATIONS:
        return InputError(
            f"The wells with a value stand at only {counted(places, 'location')}, and fitting "
            f"a variogram takes at least {FEWEST_LOCATIONS}.",
            f"Check the coordinates, {_GIVE_A_MODEL}",
        )
    if np.ptp(values[known]) <= 1e-12 * np.abs(values[known]).max():
        return InputError(
            f"The values are constant: every well has {values[known][0]:g}, so no variogram can "
            "be fitted.",
            f"Choose a field that varies, {_GIVE_A_MODEL}",
        )
    return None


def suggest_transform(values: Floats) -> str:
    """Choose a transform for values like concentrations, of which a few dwarf the rest.

    Without one, those few decide the whole variogram. The choice is the same in any unit.

    >>> suggest_transform(np.array([1.0, 2, 2, 3, 4, 6, 9, 20, 400]))
    'log'
    >>> suggest_transform(np.array([1001.0, 1002, 1002, 1003, 1004, 1006, 1009, 1020, 1400]))
    'none'
    """
    known = values[np.isfinite(values)]
    if not len(known) or not np.ptp(known):
        return "none"
    skewness = np.mean(((known - known.mean()) / known.std()) ** 3)
    # The odd factor keeps clear of ratios that round measurements can meet exactly.
    if skewness < 1.5 or known.max() < 5.0001 * abs(np.median(known)):
        return "none"
    if known.min() > 0:
        return "log"
    return "normal-score" if skewness > 2.5 else "none"


def is_nearly_pure_nugget(model: Model, xy: Floats) -> bool:
    """Whether a typical well is all but uncorrelated with its nearest neighbour."""
    places = locations(xy)
    if len(places) < 2:
        return False
    spacing = np.median(cKDTree(places).query(places, k=2)[0][:, 1])
    return bool(1 - model.semivariance(spacing) / model.sill < _LEAST_NEIGHBOUR_CORRELATION)


def _matched_to_depth(
    given: Model,
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    progress: Progress,
) -> Model:
    if xy.shape[1] == 2 and given.has_vertical_range:
        progress.notice(
            "The variogram has a vertical range, but this run has no screens, so it is left out: "
            "all wells are kriged as if at one level, and those of a nest pass for duplicates. "
            "Give the screens' top and bottom where the algorithm takes them, or a variogram "
            "fitted without them."
        )
        return in_plan(given)
    if given.has_vertical_range or not given.structures or not thickness(xy):
        return given
    if fit_obstacle(xy, values) is None:
        sample = model_sample(given, xy, values, names, error_sd)
        if sample.thickness and np.ptp(sample.scores):
            checked_trend(given.trend, sample.xy)
            progress.notice(
                "The variogram given has no vertical range, so one is fitted, and the rest is "
                "kept. A variogram fitted as a whole, with the screens, usually does better."
            )
            return fit_vertical_range(Likelihood(sample.without_repeats(), progress.quiet()), given)
    progress.notice(
        "The variogram given has no vertical range, and these values are too few or too alike to "
        "fit one, so depth makes no difference to the kriging. Add it to the text, as in "
        "spherical(sill=1, range=500, vertical_range=10)."
    )
    return given


def _regular(
    model: Model,
    xy: Floats,
    values: Floats,
    names: Names,
    error_sd: Floats | None,
    progress: Progress,
) -> Model:
    error_variance = fit_transform(model, values, names).error_variance(values, error_sd)
    return with_nugget_floor(model, xy, error_variance, progress)
