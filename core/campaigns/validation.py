"""What a network would have lost in a campaign."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Mask
from ..errors import InputError
from ..geostat.comparison import compare_maps
from ..progress import Progress
from .choosing import campaign_weights
from .fitting import Campaign


@dataclass(frozen=True)
class CampaignLoss:
    """Figures are NaN if too few kept wells were sampled to map the campaign.

    `difference` is the maps' mean absolute relative difference, and `error_rise` the relative rise
    of the standard error. `rmse`, at the dropped wells, is in the analyte's unit.
    """

    campaign: Campaign
    kept_count: int
    difference: float = math.nan
    error_rise: float = math.nan
    rmse: float = math.nan


def campaign_losses(
    campaign: Campaign, networks: Sequence[Mask], progress: Progress
) -> list[CampaignLoss]:
    """Map the campaign from all its wells, and from those of each network that it sampled."""
    return [_loss(campaign, campaign.surface.sampled(kept), progress) for kept in networks]


def mean_loss(losses: Sequence[CampaignLoss], figure: str) -> float:
    """The weighted mean of a figure over the campaigns that could be mapped; NaN if none."""
    known = [loss for loss in losses if not math.isnan(getattr(loss, figure))]
    if not known:
        return math.nan
    weights = campaign_weights([loss.campaign for loss in known])
    return float(weights @ np.array([getattr(loss, figure) for loss in known]))


def _loss(campaign: Campaign, is_kept: Mask, progress: Progress) -> CampaignLoss:
    surface, targets = campaign.surface, campaign.surface.targets
    try:
        maps = compare_maps(
            surface.model, surface.sample, is_kept, targets.xy, targets.weights, None, progress
        )
    except InputError:
        return CampaignLoss(campaign, int(is_kept.sum()))
    figures = maps.relative_difference, maps.error_rise, maps.dropped.rmse
    return CampaignLoss(campaign, int(is_kept.sum()), *figures)
