"""A surface is one variable over one group of wells, with its own variogram."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..criteria.kriged import MapVariance, Network
from ..errors import InputError
from ..geostat.choice import (
    NOISE_NOTICE,
    WITHOUT_OUTLIERS,
    choose_model,
    fit_model,
    fit_obstacle,
    suggest_transform,
)
from ..geostat.fitting import FitSettings
from ..geostat.model import Model, Structure
from ..geostat.sample import Measured, Sample, model_sample
from ..geostat.settings import Variograms
from ..geostat.trend import checked_trend
from ..network.screens import Screens, kriging_places
from ..network.wells import Wells
from ..parallel import run_each
from ..progress import Progress
from ..space.targets import Targets
from .groups import Group
from .variables import Variable

# A smooth shape or a trend overshoots at a plume's steep edge.
_PLUME_FIT = FitSettings(shape="exponential", trend="none", transform="log")


@dataclass(frozen=True)
class Surface:
    """`network` holds all the group's wells, and `sample` those that have a value.

    If it `is_noise`, its variogram cannot be told from a pure nugget.
    """

    variable: Variable
    group: Group
    network: Network
    sample: Sample
    variance: MapVariance
    is_noise: bool = False
    is_fitted_without_outliers: bool = False

    @property
    def name(self) -> str:
        return surface_name(self.variable, self.group)

    @property
    def model(self) -> Model:
        return self.network.model

    @property
    def members(self) -> Ints:
        return self.group.members

    @property
    def targets(self) -> Targets:
        return self.group.targets

    @property
    def values(self) -> Floats:
        return self.variable.values_for(self.model.transform)[self.members]

    @property
    def error_sd(self) -> Floats | None:
        error_sd = self.variable.error_sd
        return None if error_sd is None else error_sd[self.members]

    def sampled(self, kept: Mask) -> Mask:
        """Which entries of the sample are kept, given a mask over all wells."""
        return kept[self.members][self.sample.wells]


@dataclass(frozen=True)
class _Task:
    variable: Variable
    group: Group
    xy: Floats
    names: np.ndarray
    given: Model | None
    transform: str
    is_named: bool
    is_searched: bool


def surface_name(variable: Variable, group: Group) -> str:
    return f"{variable.name} in {group.name}" if group.name else variable.name


def make_surface(variable: Variable, group: Group, xy: Floats, model: Model) -> Surface:
    """`xy` holds the group's wells, and `model` is ready for kriging (see `choose_model`)."""
    values = variable.values_for(model.transform)[group.members]
    error_sd = None if variable.error_sd is None else variable.error_sd[group.members]
    sample = model_sample(model, xy, values, group.members + 1, error_sd)
    network = Network(xy, model, sample.scale.error_variance(values, error_sd), group.is_tiled)
    return Surface(variable, group, network, sample, MapVariance(network, group.targets))


def fit_surfaces(
    wells: Wells,
    variables: Sequence[Variable],
    groups: Sequence[Group],
    variogram: Variograms,
    will_search: bool,
    progress: Progress,
    executor: Executor | None = None,
    screens: Screens | None = None,
) -> tuple[list[Surface], dict[str, InputError]]:
    """Return the surfaces that can be modelled, and by name why the others cannot.

    With `will_search`, the tables of the `map` criterion are built too, in the same tasks.
    """
    pairs = [(variable, group) for variable in variables for group in groups]
    given = variogram.for_each({surface_name(v, g): (g.name, v.name) for v, g in pairs})
    if len(pairs) > 1 and variogram.other and not variogram.named:
        progress.notice("The one variogram given serves every group, analyte and class.")
    tasks, obstacles = [], {}
    for variable, group in pairs:
        name, xy = surface_name(variable, group), kriging_places(wells, screens, group.members)
        obstacle = _obstacle(xy, variable.values[group.members], given[name])
        if obstacle is None:
            transform = _transform(variable, len(groups) > 1, given[name], progress)
            is_searched = will_search and variable.weight > 0 and not group.is_tiled
            details = given[name], transform, len(pairs) > 1, is_searched
            tasks.append(_Task(variable, group, xy, wells.ids[group.members], *details))
        else:
            obstacles[name] = obstacle
    return run_each(_fit, tasks, progress, executor), obstacles


def variogram_text(surfaces: Sequence[Surface], is_named: bool) -> str:
    """The text that gives these same models when it is passed back in."""
    return "; ".join(f"{s.name}: {s.model.text}" if is_named else s.model.text for s in surfaces)


def _obstacle(xy: Floats, values: Floats, given: Model | None) -> InputError | None:
    if given is None:
        return fit_obstacle(xy, values)
    if len(xy) < 2:
        return InputError("There are too few wells: only one.", "Check the layer's selection.")
    try:
        checked_trend(given.trend, xy)
    except InputError as error:
        return error
    return None


def _transform(
    variable: Variable, is_grouped: bool, given: Model | None, progress: Progress
) -> str:
    """Groups share one transform, or their variances could not be added."""
    if variable.cutoff is not None:
        return "none"
    if variable.plume is not None:
        return "log"
    if not is_grouped or given:
        return "auto"
    transform = suggest_transform(variable.values)
    if transform != "none":
        progress.notice(
            f"{variable.name} is strongly skewed, so every group is fitted with the {transform} "
            "transform. Variances are on that scale."
        )
    return transform


def _fit(task: _Task, progress: Progress) -> Surface:
    variable, members = task.variable, task.group.members
    name = surface_name(variable, task.group) if task.is_named else ""
    error_sd = None if variable.error_sd is None else variable.error_sd[members]
    fitting = progress.part(0, 0.4).about(name).with_own_notices()
    try:
        values = variable.values_for(task.given.transform if task.given else task.transform)
        wells = task.xy, values[members], task.names, error_sd
        if task.given is None and variable.plume is not None:
            model = _plume_model(Measured(*wells), fitting)
        else:
            has_hot_spots = variable.has_upper_limit or variable.is_concentration
            model = choose_model(task.given, *wells, fitting, task.transform, has_hot_spots)
        surface = make_surface(variable, task.group, task.xy, model)
        surface = replace(
            surface,
            is_noise=NOISE_NOTICE in fitting.notices,
            is_fitted_without_outliers=any(WITHOUT_OUTLIERS in each for each in fitting.notices),
        )
        if task.is_searched:
            surface.variance.whole_network(progress.part(0.4, 1))
    except InputError as error:
        raise error.about(name) from None
    return surface


def _plume_model(wells: Measured, progress: Progress) -> Model:
    if fit_obstacle(wells.xy, wells.values) is None:
        return fit_model(*wells, _PLUME_FIT, progress)[0]
    progress.notice("No well is far enough above zero to fit a variogram, so a usual one is taken.")
    reach = float(np.hypot(*np.ptp(wells.xy[:, :2], axis=0))) / 2
    return Model(0.01, (Structure("exponential", 0.1, round(reach / 3, 3)),), transform="log")
