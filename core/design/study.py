"""A study: everything about a redesign that does not depend on the number of wells."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Mask
from ..criteria.base import Criterion
from ..criteria.terms import Term
from ..errors import InputError
from ..geostat.evaluation import Evaluation
from ..network.screens import Screens, read_screens
from ..network.standards import Standard
from ..network.wells import Wells
from ..plume.evidence import PlumeReadings
from ..plume.roles import Roles, assign_roles
from ..progress import Progress
from ..routing.field_cost import CostModel, RoundCost, plan_field_cost
from ..search.tiles.sweep import Placement
from ..series.activity import sampling_dates
from ..series.analytes import Analyte
from ..series.standards import Concerns, assess_standards
from ..tables.parameter_text import find_name
from .accuracy import MAP
from .cautions import warn_of_dropped, warn_of_roles
from .contrasts import Contrasts, find_contrasts
from .criterion_kind import CriterionKind
from .criterion_table import CRITERIA
from .groups import Group, group_members, make_groups, notice_ungrouped
from .idle import set_idle_aside
from .nests import Nests, notice_nests
from .plume_variables import find_plumes, standard_of
from .protection import check_orders, excluded_by_user, protected_by_user, protection_reasons
from .record import RecordScope, read_record
from .series_terms import SeriesModels, dissimilarity_term, learn_series
from .settings import DesignSettings
from .stale import warn_of_stale
from .stand_ins import StandInRules, breaches_of
from .strata import Strata, read_strata
from .surfaces import Surface, fit_surfaces, variogram_text
from .tiling import check_capacity, notice_smooth, notice_tiles, uses_tiles, warn_of_empty_ground
from .variables import Variable, choose_variables, classes_of


@dataclass(frozen=True)
class Study:
    """The first term is the accuracy. `protection` is why each well must stay, or "".

    An `excluded` well must go. An `urgent` one needs sampling more often, and is kept if it can be.
    """

    wells: Wells
    settings: DesignSettings
    variables: list[Variable]
    groups: list[Group]
    surfaces: list[Surface]
    analytes: Sequence[Analyte]
    series_models: SeriesModels
    terms: list[Term]
    protection: np.ndarray
    concerns: Concerns | None
    strata: Strata | None
    cost: CostModel | None
    screens: Screens | None
    roles: list[Roles]
    excluded: Mask
    urgent: Mask
    scope: RecordScope | None
    contrasts: Contrasts

    @property
    def criterion_kind(self) -> CriterionKind:
        return _settled_kind(self.settings, self.variables)

    @property
    def is_tiled(self) -> bool:
        return self.groups[0].is_tiled

    @property
    def placement(self) -> Placement:
        return Placement(self.wells.xy, [group.members for group in self.groups])

    @property
    def standards(self) -> dict[str, Standard]:
        return self.concerns.standards if self.concerns else {}

    @property
    def plumes(self) -> list[PlumeReadings]:
        return [roles.plume for roles in self.roles]

    def plume_of(self, variable: Variable) -> PlumeReadings | None:
        """Its readings as a plume, even where the criterion does not judge it as one."""
        return next((plume for plume in self.plumes if plume.name == variable.name), None)

    @cached_property
    def nests(self) -> Nests:
        return Nests(self.surfaces, self.plumes, self.wells.xy)

    @cached_property
    def stand_in_rules(self) -> StandInRules:
        measured: list[Variable | Analyte] = [*self.variables, *self.analytes]
        standards = {m.name: s for m in measured if (s := standard_of(m.name, self.standards))}
        breaches = breaches_of([(m.name, m.values) for m in measured], self.plumes, standards)
        groups = [np.isin(np.arange(len(self.wells)), group.members) for group in self.groups[1:]]
        new = []
        if self.analytes and not self.settings.value_field:
            visits = np.array(list(map(len, sampling_dates(self.analytes))))
            new = [(visits == 1) & (np.median(visits) > 2)]
        lesser = [self.has_no_reading, *new]
        sides = [*breaches, *groups]
        return StandInRules(sides, self.plumes, self.nests, self.screens, lesser, self.contrasts)

    @property
    def group_names(self) -> np.ndarray:
        """For each well."""
        names = np.full(len(self.wells), "", dtype=object)
        for group in self.groups:
            names[group.members] = group.name
        return names

    @property
    def judges_plume(self) -> bool:
        return any(variable.plume for variable in self.variables)

    @property
    def may_mix_aquifers(self) -> bool:
        return bool(self.plumes) and not self.settings.group_field and self.screens is None

    @property
    def protected(self) -> Mask:
        return self.protection != ""

    @property
    def candidates(self) -> Mask:
        return ~self.excluded

    @property
    def given_network(self) -> Mask | None:
        network = self.settings.network
        return None if network is None else network[self.wells.rows]

    @property
    def everything(self) -> Mask:
        return np.ones(len(self.wells), dtype=bool)

    @property
    def accuracy(self) -> Criterion:
        return self.terms[0].criterion

    @property
    def scored_surfaces(self) -> list[Surface]:
        return [surface for surface in self.surfaces if surface.variable.weight > 0]

    @property
    def variogram(self) -> str:
        return variogram_text(self.surfaces, len(self.variables) * len(self.groups) > 1)

    @property
    def has_no_reading(self) -> Mask:
        return np.all([np.isnan(variable.values) for variable in self.variables], axis=0)

    def short_name(self, surface: Surface) -> str:
        """Among the maps of one variable, the group's name is enough."""
        return surface.group.name if len(self.variables) == 1 < len(self.groups) else surface.name

    def warn_of_dropped(self, kept: Mask, progress: Progress) -> None:
        others = [v for v in self.variables if v.cutoff is None and v.plume is None]
        leads = not self.judges_plume
        warn_of_dropped(self.wells.ids, kept, self.concerns, others, progress, leads=leads)
        warn_of_roles(self, kept, progress)

    @property
    def evaluation(self) -> Evaluation:
        """How the maps' variances have been evaluated so far."""
        return Evaluation().joined(*(each.variance.evaluation for each in self.scored_surfaces))

    def tell_of_evaluation(self, progress: Progress) -> None:
        """Call it after the evaluations, which are quiet."""
        Evaluation(self.evaluation.settling).tell(progress)
        for surface in self.scored_surfaces:
            if surface.variance.evaluation.unsettled:
                about = progress.about(surface.name if len(self.surfaces) > 1 else "")
                about.notice(surface.variance.evaluation.shortfall)

    def round_cost(self, kept: Mask, progress: Progress) -> RoundCost | None:
        return None if self.cost is None else self.cost.of(kept, progress)

    def mean_variance(self, kept: Mask, progress: Progress) -> float:
        """The `map` criterion, whichever one is searched; NaN if nothing could be mapped."""
        if not self.scored_surfaces:
            return np.nan
        return MAP.build(self, progress).evaluate(kept, progress)


def prepare_study(
    wells: Wells,
    settings: DesignSettings,
    progress: Progress,
    executor: Executor | None = None,
    learns_series: bool = True,
    may_use_tiles: bool = True,
) -> Study:
    """Read, check and fit. What is quick to refuse comes before what is slow to compute.

    A job that says nothing of rebuilding the dropped wells' series can spare learning them.
    """
    check_orders(wells, settings.must_keep, settings.must_drop, settings.network)
    wells, analytes, scope = read_record(wells, settings.measurements, progress.part(0, 0.1))
    wells, analytes, settings = _in_use(wells, analytes, settings, progress)
    excluded = excluded_by_user(wells, settings.must_drop, progress)
    by_user = protected_by_user(wells, settings.must_keep, progress)
    members = group_members(wells, settings.group_field, progress)
    sizes = [len(own) for own in members.values()]
    is_tiled = may_use_tiles and uses_tiles(settings, len(wells))
    check_capacity(sizes, settings, is_tiled)
    CRITERIA[settings.criterion].check(sizes, progress)
    variables = choose_variables(wells, settings, analytes, progress)
    check_capacity(sizes * sum(variable.weight > 0 for variable in variables), settings, is_tiled)
    screens = read_screens(wells, settings.screens, progress)
    groups = make_groups(wells, members, settings, progress, screens)
    if is_tiled:
        groups = [replace(group, is_tiled=True) for group in groups]
        notice_tiles(len(wells), progress)
        if settings.targets.area is None and settings.targets.points is None:
            warn_of_empty_ground(groups, wells.xy, progress)
    strata = read_strata(wells, settings.strata, classes_of(variables), progress)
    judging = progress.part(0.1, 0.15)
    concerns = assess_standards(settings.standard, wells, settings.value_field, analytes, judging)
    standards = concerns.standards if concerns else {}
    variables, plumes = find_plumes(wells, settings, variables, analytes, standards, progress)
    roles = [assign_roles(plume, wells.xy, list(members.values()), progress) for plume in plumes]
    kind = _settled_kind(settings, variables)
    cost = plan_field_cost(wells, settings.cost, progress.part(0.15, 0.25))

    learnt = analytes if learns_series else ()
    split = 0.6 if learnt else 0.95
    fitting = progress.part(0.25, split, "Modelling the variogram")
    surfaces, obstacles = fit_surfaces(
        wells,
        variables,
        groups,
        settings.variogram,
        kind.is_mean_variance,
        fitting,
        executor,
        screens,
    )
    scored = {surface.group.name for surface in surfaces if surface.variable.weight > 0}
    if not scored and not kind.judges_series:
        name, obstacle = next(iter(obstacles.items()))
        raise obstacle.about(name if len(obstacles) > 1 else "")
    if is_tiled:
        notice_smooth([surface.model for surface in surfaces], progress)
    for name, obstacle in obstacles.items():
        progress.notice(f"{name} is not mapped. {obstacle.cause}")
    unfitted = [] if kind.judges_series else [group for group in groups if group.name not in scored]
    flagged = concerns.flagged if concerns and settings.protect_flagged else None
    protection = protection_reasons(by_user, flagged, unfitted, progress)

    learning = progress.part(split, 0.95, "Comparing the series" if learnt else "")
    series_models = learn_series(wells, learnt, kind.judges_series, learning)
    study = Study(
        wells=wells,
        settings=settings,
        variables=variables,
        groups=groups,
        surfaces=surfaces,
        analytes=analytes,
        series_models=series_models,
        terms=[],
        protection=protection,
        concerns=concerns,
        strata=strata,
        cost=cost,
        screens=screens,
        roles=roles,
        excluded=excluded,
        urgent=np.zeros(len(wells), dtype=bool),
        scope=scope,
        contrasts=find_contrasts(surfaces, len(wells), progress),
    )
    if screens is None:
        notice_nests(study.nests.unlike_pairs, wells.ids, progress)
    if study.may_mix_aquifers:
        notice_ungrouped(wells, progress)
    for well, reason in kind.protects(study).items():
        protection[well] = protection[well] or reason
    # The user's own orders outrank the protection that a rule gives.
    protection[excluded if study.given_network is None else ~study.given_network] = ""
    terms = accuracy_terms(study, progress.part(0.95, 0.95))
    if settings.dissimilarity_weight:
        weight, shift = settings.dissimilarity_weight, settings.max_shift
        terms.append(dissimilarity_term(analytes, weight, shift, progress.part(0.95, 1)))
    terms += cost.terms if cost else []
    if not any(term.weight for term in terms):
        raise InputError("Every weight is zero.", "Give accuracy a weight, such as 1.")
    return replace(study, terms=terms)


def accuracy_terms(study: Study, progress: Progress) -> list[Term]:
    """The terms of the chosen criterion, which come first in the objective."""
    kind = study.criterion_kind
    if kind.judges_series:
        units = {analyte.name: analyte.unit or analyte.name for analyte, _ in study.series_models}
    else:
        units = {s.variable.name: _kriged_unit(s) for s in study.scored_surfaces}
    unit = "share of the variance" if len(units) > 1 else f"({next(iter(units.values()))})²"
    criterion, weight = kind.build(study, progress), study.settings.accuracy_weight
    first = Term(kind.title, kind.unit or unit, criterion, weight)
    return [first, *kind.further_terms(study, progress)]


def with_surfaces(study: Study, surfaces: list[Surface], progress: Progress) -> Study:
    """The same study on other models or values."""
    own = accuracy_terms(replace(study, surfaces=surfaces, terms=[]), progress)
    return replace(study, surfaces=surfaces, terms=[*own, *study.terms[len(own) :]])


def _settled_kind(settings: DesignSettings, variables: Sequence[Variable]) -> CriterionKind:
    kind = CRITERIA[settings.criterion]
    has_plume = any(variable.plume for variable in variables)
    return CRITERIA[kind.settles_on(has_plume)] if kind.settles_on else kind


def _kriged_unit(surface: Surface) -> str:
    unit, transform = surface.variable.unit or surface.variable.name, surface.model.transform
    return unit if transform == "none" else f"{transform} of {unit}"


def _in_use(
    wells: Wells, analytes: Sequence[Analyte], settings: DesignSettings, progress: Progress
) -> tuple[Wells, Sequence[Analyte], DesignSettings]:
    """Set the idle wells aside, where a record shows which they are."""
    if not analytes:
        warn_of_stale(wells, progress)
    if not analytes or settings.idle_candidates:
        return wells, analytes, settings
    protected = protected_by_user(wells, settings.must_keep, progress)
    if settings.network is not None:
        protected = protected | settings.network[wells.rows]
    has_value = np.zeros(len(wells), dtype=bool)
    if settings.value_field:
        has_value = np.isfinite(wells.numbers(settings.value_field, progress))
    read = [analyte.name for analyte in analytes]
    wells, analytes = set_idle_aside(wells, analytes, protected, has_value, progress)
    # An analyte that only idle wells have is left out, and its standard goes with it.
    lost = set(read) - {analyte.name for analyte in analytes}
    standards = (each for each in settings.standard if find_name(each[0], read) not in lost)
    return wells, analytes, replace(settings, standard=tuple(standards))
