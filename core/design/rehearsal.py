"""An honest loss: choose on the earlier campaigns, and score on the latest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from shapely.geometry import MultiPoint

from ..arrays import Floats, Mask
from ..errors import InputError
from ..long_steps import watched
from ..plume.evidence import MOST_CAMPAIGNS, PlumeReadings, credible_series, plume_of_record
from ..plume.maps import map_concentrations
from ..plume.roles import assign_roles
from ..progress import Progress
from ..search.settings import SearchSettings
from ..series.analytes import Analyte
from ..space.shapes import contains
from .groups import Group
from .optimise import build_problem, optimise
from .study import Study, with_surfaces
from .surfaces import Surface, make_surface
from .variables import Variable

# A campaign to score on has at least this share of the wells of the fullest recent one.
_FULL_ENOUGH = 0.75


@dataclass(frozen=True)
class StatedLoss:
    """What one variable loses in one campaign. `campaign` is "" for the values chosen on.

    For a plume, `map_change` is the root-mean-square difference of the kept wells' map from all
    wells', over the root mean square of that. `own_change` is the same for the network that is
    delivered, which has seen the campaign. Otherwise both are NaN. `rmse` is at the dropped wells.
    `group` is "" for all groups together.
    """

    variable: Variable
    group: str
    campaign: str
    map_change: float
    own_change: float
    rmse: float

    @property
    def worse_change(self) -> float:
        """The figure to headline: a lucky rehearsal must not hide what the real network loses."""
        return float(np.fmax(self.map_change, self.own_change))

    @property
    def name(self) -> str:
        return self.variable.name + (f" in {self.group}" if self.group else "")


@dataclass(frozen=True)
class _Split:
    earlier: Analyte
    latest: Floats
    label: str


class _Campaign(NamedTuple):
    """The values to score on, and the network that is tested on them."""

    label: str
    values: Floats
    tested: Mask


def campaign_losses(
    study: Study, count: int | None, kept: Mask, progress: Progress
) -> list[StatedLoss]:
    """Score each variable on a campaign that the choice did not see, where there is one.

    The network that is delivered uses every campaign, so a rehearsal without the latest is scored.
    A plume without a record is scored on its own values, which flatters it. A network that the
    user gave may be worse than any that a search finds, so it gets the worse of the two scores.
    """
    if kept.all() or study.criterion_kind.judges_series:
        return []
    found = [] if study.settings.value_field else [_split(study, a) for a in study.analytes]
    splits = {split.earlier.name: split for split in found if split is not None}
    rehearsed: Mask | None = kept
    if splits and study.criterion_kind.reads_values:
        rehearsed = _rehearse(study, splits, count, progress)
    losses: list[StatedLoss] = []
    for variable in study.variables:
        split, quiet = splits.get(variable.name), progress.quiet()
        if split is not None and rehearsed is not None:
            latest = _Campaign(split.label, split.latest, rehearsed)
            scores = _score(study, variable, latest, kept, quiet)
            if study.given_network is not None:
                own = _score(study, variable, latest._replace(tested=kept), kept, quiet)
                scores = map(_worse, scores, own)
            losses += scores
        elif study.plume_of(variable) is not None:
            losses += _score(study, variable, _Campaign("", variable.values, kept), kept, quiet)
    return [loss for loss in losses if np.isfinite([loss.map_change, loss.rmse]).any()]


def largest_map_change(losses: Sequence[StatedLoss]) -> float:
    """NaN where there is no plume."""
    return float(np.fmax.reduce([loss.map_change for loss in losses], initial=np.nan))


def headline_map_change(losses: Sequence[StatedLoss]) -> float:
    """As `largest_map_change`, but never below the delivered network's own."""
    return float(np.fmax.reduce([loss.worse_change for loss in losses], initial=np.nan))


def present_map_change(study: Study, kept: Mask, progress: Progress) -> float:
    """The largest change of any plume's map of the wells' levels; NaN where there is none."""
    changes = [
        watched(partial(_map_change, study, plume, groups, plume.levels, kept), len(kept), progress)
        for plume in study.plumes
        for groups in _scored_groups(study, plume).values()
    ]
    return float(np.fmax.reduce(changes, initial=np.nan))


def _worse(first: StatedLoss, second: StatedLoss) -> StatedLoss:
    change, rmse = np.fmax([first.map_change, first.rmse], [second.map_change, second.rmse])
    return replace(first, map_change=float(change), rmse=float(rmse))


def _scored_groups(study: Study, plume: PlumeReadings | None) -> dict[str, list[Group]]:
    """Each aquifer's plume is scored apart, or a strong one would hide what a weak one loses."""
    groups = [] if plume is None else [g for g in study.groups if plume.exceeds[g.members].any()]
    return {group.name: [group] for group in groups} or {"": study.groups}


def _score(
    study: Study, variable: Variable, latest: _Campaign, kept: Mask, progress: Progress
) -> Iterator[StatedLoss]:
    plume, (label, values, tested) = study.plume_of(variable), latest
    for name, groups in _scored_groups(study, plume).items():
        change = own_change = np.nan
        if plume is not None:
            compare = partial(_map_change, study, plume, groups, values)
            change = own_change = watched(partial(compare, kept), len(kept), progress)
            if (tested != kept).any():
                change = watched(partial(compare, tested), len(kept), progress)
        names = {group.name for group in groups}
        surfaces = [
            s for s in study.surfaces if s.variable.name == variable.name and s.group.name in names
        ]
        errors = np.concatenate([[], *(_errors(s, values, tested, progress) for s in surfaces)])
        rmse = float(np.sqrt(np.mean(errors**2))) if len(errors) else np.nan
        yield StatedLoss(variable, name, label, change, own_change, rmse)


def _split(study: Study, analyte: Analyte) -> _Split | None:
    limits = {plume.name: plume.standard for plume in study.plumes}
    series = credible_series(analyte, limits.get(analyte.name))
    counts = series.observed.sum(axis=0)
    at = np.flatnonzero(counts >= _FULL_ENOUGH * counts[-MOST_CAMPAIGNS:].max())[-1]
    if not at:
        return None
    readings = analyte.readings[analyte.readings.dates < series.starts[at]]
    earlier = replace(analyte, readings=readings, period=series.period)
    return _Split(earlier, series.values[:, at], series.labels[at])


def _rehearse(
    study: Study, splits: dict[str, _Split], count: int | None, progress: Progress
) -> Mask | None:
    """Choose again, quickly, with the same variograms. None if the earlier record is too thin."""
    quiet, variables = progress.quiet(), {}
    for variable in study.variables:
        if variable.name in splits:
            earlier = splits[variable.name].earlier
            plume = variable.plume and plume_of_record(earlier, variable.plume.standard)
            values = earlier.values if plume is None else plume.levels
            variable = replace(variable, values=values, plume=plume)
        variables[variable.name] = variable
    members = [group.members for group in study.groups]
    plumes = [variables[p.name].plume or p if p.name in variables else p for p in study.plumes]
    roles = [assign_roles(plume, study.wells.xy, members, quiet) for plume in plumes]
    try:
        surfaces = [
            make_surface(variables[s.variable.name], s.group, s.network.xy, s.model)
            for s in study.surfaces
        ]
        # Which wells are urgent is known only from the whole record.
        earlier_study = replace(
            study, variables=list(variables.values()), roles=roles, urgent=~study.everything
        )
        earlier_study = with_surfaces(earlier_study, surfaces, quiet)
        problem = build_problem(earlier_study, count, quiet)
        search = SearchSettings("quick", study.settings.search.seed)
        return optimise(earlier_study, problem, count, search, quiet).kept
    except InputError as error:
        progress.notice(f"The choice could not be tried without the latest campaign. {error.cause}")
        return None


def _map_change(
    study: Study, plume: PlumeReadings, groups: Sequence[Group], values: Floats, kept: Mask
) -> float:
    """The maps are drawn on triangles, so that they owe nothing to the choice's kriging.

    They are compared between the wells. Beyond those, any map is a guess.
    """
    sums = np.zeros(2)
    for group in groups:
        xy, own, targets = study.wells.xy[group.members], values[group.members], group.targets
        if np.isfinite(own).any():
            places, weights = targets.plan_xy, targets.weights[:: targets.levels]
            is_between = contains(MultiPoint(xy[np.isfinite(own)]).convex_hull, places)
            used = is_between if is_between.any() else ~is_between
            full, reduced = (
                map_concentrations(xy, each, plume.floor, places[used])
                for each in (own, np.where(kept[group.members], own, np.nan))
            )
            parts = np.array([np.nan_to_num(reduced) - full, full]) ** 2
            sums += group.share * (parts @ weights[used]) * targets.levels
    return float(np.sqrt(sums[0] / sums[1])) if sums[1] else np.nan


def _errors(surface: Surface, values: Floats, kept: Mask, progress: Progress) -> Floats:
    """Kriged minus measured, at the dropped wells that the campaign has."""
    own, is_kept, scale = values[surface.members], kept[surface.members], surface.sample.scale
    floored = replace(surface.variable, values=own).values_for(surface.model.transform)
    with np.errstate(all="ignore"):
        scores = scale.forward(floored)
    used, dropped = is_kept & np.isfinite(scores), ~is_kept & np.isfinite(own)
    system = surface.network.kriging(used, progress) if dropped.any() else None
    if system is None:
        return np.empty(0)
    estimates, _ = system.predict(scores[used], surface.network.xy[dropped], progress)
    return scale.back(estimates) - own[dropped]
