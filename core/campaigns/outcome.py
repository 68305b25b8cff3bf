"""The result of `reducecampaigns`, with its output fields and checks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columns, Ints, Mask
from ..checks import Check
from ..design.contrasts import Contrasts
from ..design.predictions import Prediction
from ..design.ranked import ranked_columns
from ..network.wells import Wells
from ..percentages import percent
from ..phrases import counted
from ..series.analytes import Analyte
from ..series.standards import REVIEW_FIRST, Concerns
from .choosing import Vote
from .fitting import Campaign, variogram_parameters
from .validation import CampaignLoss, mean_loss

RECENT_CAMPAIGNS = 3


@dataclass(frozen=True)
class CampaignReduction:
    """Arrays have an entry for each well with a location, and `losses` one for each campaign.

    `predictions` are for the campaign named in `predicted`.
    `random_losses` are those of random networks in the campaigns left out.
    """

    wells: Wells
    method: str
    count: int
    ranks: Ints
    protection: np.ndarray
    concerns: Concerns | None
    vote: Vote
    stand_ins: Ints
    contrasts: Contrasts
    predictions: Prediction
    predicted: str
    losses: list[CampaignLoss]
    random_losses: list[CampaignLoss]

    @property
    def protected(self) -> Mask:
        return self.protection != ""

    @property
    def kept(self) -> Mask:
        return self.ranks <= self.count

    @property
    def kept_rows(self) -> Ints:
        return self.wells.rows[self.kept]

    @property
    def campaigns(self) -> list[Campaign]:
        return [loss.campaign for loss in self.losses]

    @property
    def analytes(self) -> list[Analyte]:
        return list({c.analyte.name: c.analyte for c in self.campaigns}.values())

    @property
    def left_out(self) -> list[CampaignLoss]:
        return [loss for loss in self.losses if not loss.campaign.is_representative]

    @property
    def difference(self) -> float:
        """The maps' mean absolute relative difference, over the campaigns left out."""
        return mean_loss(self.left_out, "difference")

    @property
    def error_rise(self) -> float:
        return mean_loss(self.left_out, "error_rise")

    @property
    def attendance(self) -> Ints:
        """For each well, the campaigns in which it was sampled."""
        members = np.concatenate([campaign.surface.members for campaign in self.campaigns])
        return np.bincount(members, minlength=len(self.wells))

    @property
    def last_dates(self) -> np.ndarray:
        days = np.full(len(self.wells), np.datetime64("NaT", "D")).view(np.int64)
        for analyte in self.analytes:
            np.maximum.at(days, analyte.readings.wells, analyte.readings.dates.view(np.int64))
        return days.view("datetime64[D]")

    @property
    def is_lapsed(self) -> Mask:
        """The wells that none of the last campaigns of any analyte sampled."""
        lapsed = np.ones(len(self.wells), dtype=bool)
        for analyte in self.analytes:
            for campaign in [c for c in self.campaigns if c.analyte.name == analyte.name][
                -RECENT_CAMPAIGNS:
            ]:
                lapsed[campaign.surface.members] = False
        return lapsed

    def columns(self) -> Columns:
        """The fields added to every row of the layer."""
        details = {
            "stand_in": self.wells.ids_at(self.stand_ins),
            "pred": self.predictions.estimate,
            "pred_sd": self.predictions.sd,
            "pred_low": self.predictions.low,
            "pred_high": self.predictions.high,
            "votes": self.vote.chosen,
            "votes_max": self.vote.sampled,
            "campaigns": self.attendance,
            "last_date": self.last_dates,
        }
        return ranked_columns(
            self.wells, self.count, self.ranks, self.reasons(), details, self.concerns
        )

    def campaign_columns(self) -> Columns:
        campaigns, losses = self.campaigns, self.losses
        models = [campaign.surface.model for campaign in campaigns]
        nuggets, sills, ranges = np.array([variogram_parameters(model) for model in models]).T
        first, second = np.array([campaign.components for campaign in campaigns]).T
        roles = ["representative" if c.is_representative else "left out" for c in campaigns]
        return {
            "analyte": np.array([campaign.analyte.name for campaign in campaigns], dtype=object),
            "campaign": np.array([campaign.label for campaign in campaigns], dtype=object),
            "role": np.array(roles, dtype=object),
            "wells": np.array([len(campaign.surface.members) for campaign in campaigns]),
            "kept": np.array([loss.kept_count for loss in losses]),
            "diff_pct": np.array([100 * loss.difference for loss in losses]),
            "rise_pct": np.array([100 * loss.error_rise for loss in losses]),
            "rmse": np.array([loss.rmse for loss in losses]),
            "nugget": nuggets,
            "sill": sills,
            "range": ranges,
            "pc1": first,
            "pc2": second,
            "variogram": np.array([model.text for model in models], dtype=object),
        }

    def reasons(self) -> np.ndarray:
        reasons, vote = self.protection.copy(), self.vote
        kept, lapsed, last_dates = self.kept, self.is_lapsed, self.last_dates
        opening = "Kept: part of the best joint network; " if self.method == "joint" else "Kept: "
        poor = self.contrasts.poor_stand_ins(self.stand_ins)
        for well in np.flatnonzero(reasons == ""):
            record = (
                f"chosen in {vote.chosen[well]} of its "
                f"{counted(int(vote.sampled[well]), 'representative campaign')}"
            )
            if not vote.sampled[well]:
                is_unread = np.isnat(last_dates[well])
                record = "it has no readings" if is_unread else "in no representative campaign"
            if kept[well]:
                reasons[well] = f"{opening}{record}"
                if lapsed[well] and not np.isnat(last_dates[well]):
                    reasons[well] += f". Check that it exists: last sampled on {last_dates[well]}"
                continue
            verdict = "Candidate for removal" if vote.sampled[well] else "Not assessed"
            stand_in = "no kept well can stand in"
            if self.stand_ins[well] >= 0:
                stand_in = f"{self.wells.ids[self.stand_ins[well]]} stands in"
                stand_in += ", but poorly" * (well in poor)
            reasons[well] = f"{verdict}: {record}; {stand_in}"
            if self.concerns is not None and self.concerns.flagged[well]:
                reasons[well] += REVIEW_FIRST
        return reasons

    @property
    def checks(self) -> list[Check]:
        unmapped = sum(np.isnan(loss.error_rise) for loss in self.losses)
        lapsed = int((self.kept & self.is_lapsed).sum())
        checks = [
            self._validation_check(),
            Check(
                "Every campaign can be mapped",
                not unmapped,
                f"In {unmapped:,} of {len(self.losses):,}, too few kept wells were sampled.",
            ),
            Check(
                "Kept wells are still sampled",
                not lapsed,
                f"{lapsed:,} of {self.count:,} are in none of the last {RECENT_CAMPAIGNS} "
                "campaigns. A well that is gone should be filtered out.",
            ),
        ]
        if self.concerns is not None:
            checks.append(self.concerns.check(self.kept))
        return checks

    def _validation_check(self) -> Check:
        name = "The network beats random ones in campaigns left out"
        if np.isnan(self.error_rise):
            return Check(name, False, "No campaign that was left out could be mapped.")
        rise = mean_loss(self.random_losses, "error_rise")
        return Check(
            name,
            not self.error_rise > rise,
            f"The standard error rises by {percent(self.error_rise)}, and by "
            f"{percent(rise)} at random.",
        )

    @property
    def figures(self) -> dict[str, Any]:
        return {"error_rise": 100 * self.error_rise, "map_difference": 100 * self.difference}
