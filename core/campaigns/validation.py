"""What a network would have lost in a campaign."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Mask
from ..errors import InputError
from ..geostat.comparison import compare_maps
from ..geostat.evaluation import Evaluation
from ..network.standards import Standard
from ..progress import Progress
from .choosing import campaign_weights
from .fitting import Campaign


@dataclass(frozen=True)
class CampaignLoss:
    """Figures are NaN if too few kept wells were sampled to map the campaign.

    `difference` is the maps' mean absolute relative difference, and `error_rise` the relative rise
    of the standard error. `rmse`, at the dropped wells, is in the analyte's unit, as
    is `worst_difference`. With a standard, `changed_share` of the map changes side of it, and the
    dropped wells in `missed` break it but are predicted to comply.
    """

    campaign: Campaign
    kept_count: int
    difference: float = math.nan
    error_rise: float = math.nan
    rmse: float = math.nan
    worst_difference: float = math.nan
    changed_share: float = math.nan
    missed: tuple[int, ...] = ()
    evaluation: Evaluation = field(default_factory=Evaluation)


def campaign_losses(
    campaign: Campaign,
    networks: Sequence[Mask],
    progress: Progress,
    standard: Standard | None = None,
) -> list[CampaignLoss]:
    """Map the campaign from all its wells, and from those of each network that it sampled."""
    return [
        _loss(campaign, campaign.surface.sampled(kept), standard, progress) for kept in networks
    ]


def mean_loss(losses: Sequence[CampaignLoss], figure: str) -> float:
    """The weighted mean of a figure over the campaigns that could be mapped; NaN if none."""
    known = [loss for loss in losses if not math.isnan(getattr(loss, figure))]
    if not known:
        return math.nan
    weights = campaign_weights([loss.campaign for loss in known])
    return float(weights @ np.array([getattr(loss, figure) for loss in known]))


def _loss(
    campaign: Campaign, is_kept: Mask, standard: Standard | None, progress: Progress
) -> CampaignLoss:
    surface, targets = campaign.surface, campaign.surface.targets
    try:
        maps = compare_maps(
            surface.model, surface.sample, is_kept, targets.xy, targets.weights, standard, progress
        )
    except InputError:
        return CampaignLoss(campaign, int(is_kept.sum()))
    return CampaignLoss(
        campaign,
        int(is_kept.sum()),
        maps.relative_difference,
        maps.error_rise,
        maps.dropped.rmse,
        maps.difference.worst,
        math.nan if maps.limits is None else maps.changed_share,
        tuple(surface.members[maps.dropped.wells[maps.well_sides < 0]].tolist()),
        maps.evaluation,
    )
