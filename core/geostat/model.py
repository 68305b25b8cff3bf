"""The spatial model: a nugget, structures, a trend and a transform."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import gamma, kv

from ..arrays import Floats
from ..choices import check_choice
from ..errors import InputError
from .trend import TREND_SIZES

SHAPES = ("spherical", "exponential", "gaussian", "matern")
TRENDS = tuple(TREND_SIZES)
TRANSFORMS = ("none", "log", "normal-score", "indicator")
DEFAULT_SMOOTHNESS = 0.5
MOST_SMOOTHNESS = 10.0


@dataclass(frozen=True)
class Structure:
    """One correlated part of a variogram, with gstat's parameters.

    `sill` is the partial sill. `range` holds along `angle`, in degrees clockwise from north, and
    `ratio` times it across. Only the Matérn shape reads `smoothness`. `vertical_range` applies to
    points with an elevation as their third coordinate; without it, depth makes no difference.
    """

    shape: str
    sill: float
    range: float
    angle: float = 0.0
    ratio: float = 1.0
    smoothness: float = DEFAULT_SMOOTHNESS
    vertical_range: float | None = None

    def __post_init__(self) -> None:
        check_choice("variogram shape", self.shape, SHAPES)
        rules = {
            "sill": (0 <= self.sill < 1e100, "of zero or more, in the values' unit squared"),
            "range": (1e-100 < self.range < math.inf, "above zero, in metres"),
            "angle": (math.isfinite(self.angle), "in degrees clockwise from north"),
            "ratio": (1e-6 <= self.ratio <= 1, "above 0 and up to 1: short range over long range"),
            "smoothness": (0 < self.smoothness <= MOST_SMOOTHNESS, "above 0 and up to 10"),
            "vertical_range": (
                self.vertical_range is None or 1e-100 < self.vertical_range < math.inf,
                "above zero, in metres",
            ),
        }
        for name, (holds, rule) in rules.items():
            if not holds:
                raise InputError(
                    f"The {name} of the {self.shape} structure is {getattr(self, name):g}.",
                    f"Give a number {rule}.",
                )

    @property
    def is_smooth(self) -> bool:
        """Whether the variogram starts flat, so that close wells are nearly duplicates."""
        return self.shape == "gaussian" or (self.shape == "matern" and self.smoothness > 1)

    @property
    def reach(self) -> float:
        """The practical range: about where the correlation has fallen to 5% or less."""
        factors = {"spherical": 1.0, "exponential": 3.0, "gaussian": math.sqrt(3)}
        return self.range * factors.get(self.shape, math.sqrt(18 * self.smoothness))

    @property
    def vertical_reach(self) -> float:
        """The practical range straight down."""
        return self.reach / self.range * (self.vertical_range or math.inf)

    def in_ranges(self, xy: Floats) -> Floats:
        """Return coordinates in which this structure is isotropic, with a range of 1."""
        plan = self._plan_in_ranges(xy[..., :2])
        if self.vertical_range is None or xy.shape[-1] == 2:
            return plan
        return np.concatenate([plan, xy[..., 2:] / self.vertical_range], axis=-1)

    def _plan_in_ranges(self, xy: Floats) -> Floats:
        if self.ratio == 1:
            return xy / self.range
        sine, cosine = math.sin(math.radians(self.angle)), math.cos(math.radians(self.angle))
        axes = np.array([[sine, cosine / self.ratio], [cosine, -sine / self.ratio]])
        return xy @ (axes / self.range)

    def correlation(self, lags: Floats) -> Floats:
        """Return the correlation at distances given in ranges.

        >>> Structure("spherical", sill=1, range=100).correlation(np.array([0, 0.5, 2])).tolist()
        [1.0, 0.3125, 0.0]
        """
        if self.shape == "spherical":
            within = np.minimum(lags, 1.0)
            return (0.5 * within * within - 1.5) * within + 1
        # Subnormal numbers, far out in the tail, would slow every later product.
        if self.shape == "gaussian":
            return np.exp(-np.square(np.minimum(lags, 8.0)))
        smoothness = self.smoothness if self.shape == "matern" else 0.5
        return _matern(np.minimum(lags, 64.0), smoothness)

    @property
    def text(self) -> str:
        names = ["sill", "range"]
        if self.shape == "matern":
            names.append("smoothness")
        if self.ratio != 1 or self.angle != 0:
            names += ["angle", "ratio"]
        if self.vertical_range is not None:
            names.append("vertical_range")
        listed = ", ".join(f"{name}={_exact(getattr(self, name))}" for name in names)
        return f"{self.shape}({listed})"


@dataclass(frozen=True)
class Model:
    """Sills are on the transformed scale. The indicator is 1 where a value exceeds `cutoff`.

    The nugget is noise that is independent from well to well, even at one location.

    >>> Model(0.05, (Structure("spherical", 0.59, 897),), transform="log").text
    'nugget(0.05) + spherical(sill=0.59, range=897) + transform(log)'
    """

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()
    trend: str = "none"
    transform: str = "none"
    cutoff: float | None = None

    def __post_init__(self) -> None:
        check_choice("trend", self.trend, TRENDS)
        check_transform(self.transform, self.cutoff)
        if not 0 <= self.nugget < 1e100:
            raise InputError(f"The nugget is {self.nugget:g}.", "Give a number of zero or more.")
        if self.sill <= 0:
            raise InputError(
                "The variogram has no variance.",
                "Give a nugget or a structure with a sill above zero, as in "
                "spherical(sill=0.59, range=897).",
            )

    @property
    def sill(self) -> float:
        """The total sill, nugget included."""
        return self.nugget + sum(structure.sill for structure in self.structures)

    @property
    def trend_size(self) -> int:
        return TREND_SIZES[self.trend]

    @property
    def has_vertical_range(self) -> bool:
        return any(structure.vertical_range for structure in self.structures)

    def covariance(self, xy_a: Floats, xy_b: Floats) -> Floats:
        """Return the covariance between two sets of points, without the nugget."""
        total = np.zeros((len(xy_a), len(xy_b)))
        if not total.size:
            return total
        # Slices that fit the processor's cache are several times faster than the whole.
        rows = max(1, 32_768 // len(xy_b))
        for structure in self.structures:
            a, b = structure.in_ranges(xy_a - xy_a[0]), structure.in_ranges(xy_b - xy_a[0])
            for start in range(0, len(a), rows):
                lags = cdist(a[start : start + rows], b)
                total[start : start + rows] += structure.sill * structure.correlation(lags)
        return total

    def covariance_across(self, offsets: Floats) -> Floats:
        """Return the same for pairs of points, given their offsets along the last axis."""
        total = np.zeros(offsets.shape[:-1])
        for structure in self.structures:
            steps = structure.in_ranges(offsets)
            lags = np.sqrt(np.einsum("...i,...i->...", steps, steps))
            total += structure.sill * structure.correlation(lags)
        return total

    def semivariance(self, distances: Floats, direction: float | None = None) -> Floats:
        """Return the variogram along a compass direction; by default, along the long axis."""
        distances = np.asarray(distances, dtype=float)
        total = np.full(distances.shape, float(self.sill))
        for structure in self.structures:
            bearing = math.radians(structure.angle if direction is None else direction)
            step = structure.in_ranges(np.array([math.sin(bearing), math.cos(bearing)]))
            total -= structure.sill * structure.correlation(distances * np.hypot(*step))
        return total

    def vertical_semivariance(self, distances: Floats) -> Floats:
        """Return the variogram straight down."""
        below = np.column_stack([np.zeros((len(distances), 2)), distances])
        return self.sill - self.covariance(np.zeros((1, 3)), below)[0]

    @property
    def text(self) -> str:
        """One line from which `parse_model` gives back exactly this model."""
        terms = [f"nugget({_exact(self.nugget)})"] if self.nugget else []
        terms += [structure.text for structure in self.structures]
        if self.trend != "none":
            terms.append(f"trend({self.trend})")
        if self.transform != "none":
            cutoff = "" if self.cutoff is None else f", cutoff={_exact(self.cutoff)}"
            terms.append(f"transform({self.transform}{cutoff})")
        return " + ".join(terms)


def check_transform(transform: str, cutoff: float | None) -> None:
    """Refuse an unknown transform, and a cut-off that is missing or has no use."""
    check_choice("transform", transform, TRANSFORMS)
    if transform == "indicator" and (cutoff is None or not math.isfinite(cutoff)):
        raise InputError(
            "The indicator transform has no cut-off.",
            "Give the value to exceed; in model text, as transform(indicator, cutoff=50).",
        )
    if transform != "indicator" and cutoff is not None:
        raise InputError(
            "A cut-off is given, but the transform is not the indicator.",
            "Choose the indicator transform, or leave the cut-off out.",
        )


def _matern(lags: Floats, smoothness: float) -> Floats:
    if smoothness == 0.5:
        return np.exp(-lags)
    if smoothness == 1.5:
        return (1 + lags) * np.exp(-lags)
    if smoothness == 2.5:
        return (1 + lags + lags * lags / 3) * np.exp(-lags)
    apart = np.maximum(lags, 1e-20)
    shape = 2 ** (1 - smoothness) / gamma(smoothness) * apart**smoothness * kv(smoothness, apart)
    return np.where(lags > 0, np.minimum(shape, 1.0), 1.0)


def _exact(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
