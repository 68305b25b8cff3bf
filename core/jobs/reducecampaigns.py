"""The `reducecampaigns` job: one network for campaigns that each had their own wells."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .. import declare
from ..arrays import Mask
from ..campaigns.choosing import hold_vote, joint_ranks
from ..campaigns.fitting import USUAL_COUNT, Campaign, fit_campaigns
from ..campaigns.outcome import CampaignReduction
from ..campaigns.validation import CampaignLoss, campaign_losses
from ..design.cautions import warn_of_dropped
from ..design.contrasts import find_contrasts
from ..design.idle import count_among_active, declare_idle_candidates, set_idle_aside
from ..design.memory import check_memory
from ..design.nests import Nests
from ..design.predictions import predict_wells
from ..design.protection import protected_by_user, protection_reasons
from ..design.settings import MOST_VARIABLES
from ..design.stand_ins import StandInRules, breaches_of, stand_ins
from ..design.surfaces import Surface, make_surface
from ..errors import InputError
from ..network.settings import declare_must_keep, declare_standard, declare_wells
from ..network.standards import WrittenStandards
from ..network.wells import Wells
from ..parallel import run_each
from ..parameters import Settings
from ..phrases import counted, name_some
from ..progress import Progress
from ..search.scaling import random_subsets
from ..search.settings import SearchSettings, declare_search
from ..series.analytes import Analyte, name_wells, read_analytes
from ..series.settings import MeasurementSettings
from ..series.standards import (
    Concerns,
    assess_standards,
    check_protectable,
    declare_protect_flagged,
)
from ..space.targets import Targets, TargetSettings, choose_targets

METHODS = ("joint", "vote")
RANDOM_NETWORKS = 5
MOST_WELLS = 3000


@dataclass(frozen=True)
class CampaignSettings(Settings):
    first_view = (
        "wells",
        "id_field",
        "measurements",
        "analytes",
        "keep_count",
        "area",
        "must_keep",
    )

    wells: Wells = declare_wells(dates=True)
    measurements: MeasurementSettings = declare.part(MeasurementSettings)
    keep_count: int = declare.whole_number(
        "Wells to keep", "Protected wells count toward it.", least=1, required=True
    )
    must_keep: Mask | None = declare_must_keep()
    method: str = declare.choice(
        "Method",
        "'joint' finds the one subset that maps all representative campaigns best. 'vote' keeps "
        "the wells chosen most often, which favours those that were sampled often.",
        METHODS,
        METHODS[0],
    )
    campaign_count: int | None = declare.whole_number(
        "Representative campaigns",
        "For each analyte, the number to design on; the others validate. Left empty: "
        f"{USUAL_COUNT}, or two thirds of the campaigns if that is fewer.",
        least=1,
    )
    standard: WrittenStandards = declare_standard()
    protect_flagged: bool = declare_protect_flagged()
    idle_candidates: bool = declare_idle_candidates()
    search: SearchSettings = declare_search()
    targets: TargetSettings = declare.part(TargetSettings)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_protectable(self.protect_flagged, self.standard)


def reduce_over_campaigns(
    settings: CampaignSettings, progress: Progress, executor: Executor | None = None
) -> CampaignReduction:
    """Design on the representative campaigns, and validate on the others."""
    wells, count = name_wells(settings.wells, settings.measurements, progress), settings.keep_count
    by_user = protected_by_user(wells, settings.must_keep, progress)
    analytes: Sequence[Analyte] = read_analytes(
        wells, settings.measurements, progress.part(0, 0.05)
    )
    if not settings.idle_candidates:
        wells, analytes = set_idle_aside(wells, analytes, by_user, np.zeros_like(by_user), progress)
        by_user = protected_by_user(wells, settings.must_keep, progress.quiet())
        if len(wells.idle_rows) and count <= len(wells) + len(wells.idle_rows):
            count = count_among_active(wells, count, progress)
    concerns = assess_standards(settings.standard, wells, "", analytes, progress.part(0.05, 0.1))
    flagged = concerns.flagged if concerns and settings.protect_flagged else None
    protection = protection_reasons(by_user, flagged, [], progress)
    protected = protection != ""
    is_read = np.any([analyte.series.counts for analyte in analytes], axis=0)
    _check_size(wells, analytes, count, protected, is_read)

    targets = choose_targets(wells.xy[is_read], settings.targets, progress)
    fitting = progress.part(0.1, 0.4, "Fitting a variogram to each campaign")
    campaigns = _fit_all(wells, analytes, targets, settings, fitting, executor)
    chosen = [campaign for campaign in campaigns if campaign.is_representative]
    check_memory([len(campaign.surface.members) for campaign in chosen])

    voting = progress.part(0.4, 0.55, "Optimising each representative campaign")
    vote = hold_vote(chosen, protected, count, settings.search, voting, executor)
    if settings.method == "vote":
        ranks = vote.ranks(protected)
    else:
        searching = progress.part(0.55, 0.75, "Searching for the joint network")
        ranks = joint_ranks(chosen, protected, count, settings.search, searching)
    kept = ranks <= count
    warn_of_dropped(wells.ids, kept, concerns, analytes, progress)

    generator = np.random.default_rng(settings.search.seed)
    pool = (vote.sampled > 0) | protected
    rivals = [kept.copy() for _ in range(RANDOM_NETWORKS)]
    for rival, drawn in zip(rivals, random_subsets(protected[pool], count, len(rivals), generator)):
        rival[pool] = drawn
    validating = progress.part(0.75, 1, "Validating on the campaigns left out")
    losses = run_each(partial(_losses, networks=[kept, *rivals]), campaigns, validating, executor)

    latest = _latest_everywhere(wells, campaigns)
    rules = _stand_in_rules(wells, latest, analytes, concerns, progress)
    return CampaignReduction(
        wells=wells,
        method=settings.method,
        count=count,
        ranks=ranks,
        protection=protection,
        concerns=concerns,
        vote=vote,
        stand_ins=stand_ins([latest], kept, rules, progress),
        contrasts=rules.contrasts,
        predictions=predict_wells([latest], kept, progress),
        predicted=latest.name,
        losses=[own[0] for own in losses],
        random_losses=[loss for own in losses for loss in own[1:]],
    )


def _stand_in_rules(
    wells: Wells,
    latest: Surface,
    analytes: Sequence[Analyte],
    concerns: Concerns | None,
    progress: Progress,
) -> StandInRules:
    values = [(each.name, each.values) for each in analytes]
    values.append((latest.variable.name, latest.variable.values))
    breaches = breaches_of(values, [], concerns.standards if concerns else {})
    contrasts = find_contrasts([latest], len(wells), progress)
    return StandInRules(breaches, nests=Nests([latest], [], wells.xy), contrasts=contrasts)


def _check_size(
    wells: Wells, analytes: Sequence[Analyte], count: int, protected: Mask, is_read: Mask
) -> None:
    for found, most, what in (
        (len(analytes), MOST_VARIABLES, "analytes"),
        (len(wells), MOST_WELLS, "wells"),
    ):
        if found > most:
            raise InputError(
                f"There are {found:,} {what}, and the limit is {most:,}.",
                f"Choose the {what} that matter.",
            )
    candidates = int((is_read | protected).sum())
    if count != int(count) or not 1 <= count <= candidates:
        raise InputError(
            f"The number to keep is {count:,}, and {counted(candidates, 'well')} have readings or "
            "are protected.",
            f"Give a whole number from 1 to {candidates:,}.",
        )
    if count < protected.sum():
        raise InputError(
            f"The number to keep, {count:,}, is below the {protected.sum():,} protected wells "
            f"({name_some(wells.ids[protected])}).",
            "Keep more, or protect fewer.",
        )


def _fit_all(
    wells: Wells,
    analytes: Sequence[Analyte],
    targets: Targets,
    settings: CampaignSettings,
    progress: Progress,
    executor: Executor | None,
) -> list[Campaign]:
    """Too few campaigns is an error only for an analyte that the user named, or if all fail."""
    campaigns, errors = [], []
    for index, analyte in enumerate(analytes):
        step = progress.part(index / len(analytes), (index + 1) / len(analytes)).about(analyte.name)
        try:
            count = settings.campaign_count
            campaigns += fit_campaigns(wells, analyte, targets, count, step, executor)
        except InputError as error:
            errors.append(error)
            if settings.measurements.analytes.strip() or len(errors) == len(analytes):
                raise
            step.notice(f"Not used. {error.cause}")
    return campaigns


def _losses(campaign: Campaign, progress: Progress, networks: list[Mask]) -> list[CampaignLoss]:
    """The loss of the first network and, in a campaign left out, of its random rivals too."""
    progress.advance(0)
    tried = networks[:1] if campaign.is_representative else networks
    return campaign_losses(campaign, tried, progress.quiet())


def _latest_everywhere(wells: Wells, campaigns: Sequence[Campaign]) -> Surface:
    """The first analyte's last campaign, over all wells, whether it sampled them or not."""
    last = [c.surface for c in campaigns if c.analyte.name == campaigns[0].analyte.name][-1]
    group = replace(last.group, members=np.arange(len(wells)))
    return make_surface(last.variable, group, wells.xy, last.model)
