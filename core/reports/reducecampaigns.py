"""The report of `reducecampaigns`."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..campaigns.outcome import CampaignReduction
from ..campaigns.validation import CampaignLoss, mean_loss
from ..phrases import counted
from ..presentation import palette
from ..presentation.figures import Figure, legend_inside, new_chart, new_panels
from ..presentation.page import Report
from ..presentation.wording import percent
from ..series.analytes import Analyte
from .network import network_map
from .series import add_concerns, add_record, with_unit

_METHODS = {
    "joint": "The kept wells are the one subset that maps the representative campaigns best "
    "together, each with its own wells and variogram.",
    "vote": "The kept wells are those chosen most often. This favours wells that were sampled "
    "often.",
}
_MOST_TICKS = 7


def decision(result: CampaignReduction) -> list[str]:
    sampled = np.count_nonzero(result.attendance)
    dropped = int(np.count_nonzero(result.attendance[~result.kept]))
    left_out = len(result.left_out)
    sentences = [
        f"Keep {counted(result.count, 'well')}. Of the {sampled:,} sampled in these campaigns, "
        f"{dropped:,} can then be considered for removal, subject to a hydrogeologist's review."
    ]
    if np.isnan(result.error_rise):
        return [*sentences, "The choice could not be validated on campaigns left out."]
    return [
        *sentences,
        f"The choice rests on {counted(len(result.losses) - left_out, 'representative campaign')}. "
        f"In the {left_out:,} left out, the map's standard error would have risen by "
        f"{percent(result.error_rise)}, and its values would have moved by "
        f"{percent(result.difference)} on average. These are means over those campaigns, each "
        "with its own variogram and only the wells that it sampled, over the area outlined in the "
        "report.",
    ]


def campaign_report(result: CampaignReduction) -> Report:
    report = Report("One network for many campaigns", decision(result), names=result.wells.row_ids)
    report.key_figures(
        [
            (f"{result.count:,}", "wells kept"),
            (percent(result.error_rise), "more standard error"),
            (percent(mean_loss(result.random_losses, "error_rise")), "more with random wells"),
        ]
    )
    shown = (result.attendance > 0) | result.kept
    outline = result.campaigns[0].surface.targets.outline
    flagged = None if result.concerns is None else result.concerns.flagged[shown]
    report.figure(
        partial(
            network_map,
            result.wells.xy[shown],
            [outline],
            result.kept[shown],
            result.protected[shown],
            flagged,
        ),
        "The wells sampled in these campaigns. The line bounds the area that is mapped.",
    )
    _add_validation(report, result)
    report.heading("How often each well was chosen")
    report.paragraph(f"Each representative campaign was optimised alone. {_METHODS[result.method]}")
    report.figure(
        partial(_vote_figure, result), "Wells, by the number of campaigns that chose them."
    )
    for analyte in result.analytes:
        _add_campaigns(report, analyte, _own(result.losses, analyte))
    add_record(report, result.analytes)
    if result.concerns is not None:
        add_concerns(report, result.concerns, result.kept, result.wells.ids)
    report.paragraph(f"The output's fields pred and pred_sd are for {result.predicted}.")
    report.checks(result.checks)
    return report


def _own(losses: list[CampaignLoss], analyte: Analyte) -> list[CampaignLoss]:
    return [loss for loss in losses if loss.campaign.analyte.name == analyte.name]


def _add_validation(report: Report, result: CampaignReduction) -> None:
    if not result.left_out:
        return
    report.heading("Campaigns left out")
    report.table(
        [
            "Analyte",
            "Campaigns",
            "Rise in standard error",
            "At random",
            "Map difference",
            "At random",
        ],
        (
            [
                analyte.name,
                len(_own(result.left_out, analyte)),
                *(
                    percent(mean_loss(_own(losses, analyte), figure))
                    for figure in ("error_rise", "difference")
                    for losses in (result.left_out, result.random_losses)
                ),
            ]
            for analyte in result.analytes
        ),
    )
    report.paragraph(
        "Each campaign was mapped from all its wells and from the kept ones among them. The map "
        "difference is relative to the full map's value, so it is large where values are near "
        "zero, and small for levels above a distant datum."
    )


def _vote_figure(result: CampaignReduction) -> Figure:
    canvas, axes = new_chart("Times chosen", "Wells", height=2.6)
    votes, is_sampled = result.vote.chosen, result.vote.sampled > 0
    times = np.arange(votes.max() + 1)
    kept, dropped = (
        np.bincount(votes[wells], minlength=len(times))
        for wells in (result.kept, ~result.kept & is_sampled)
    )
    axes.bar(times, kept, color=palette.KEPT, label="Kept")
    axes.bar(times, dropped, bottom=kept, color=palette.DROPPED, label="Candidate for removal")
    axes.locator_params(integer=True)
    legend_inside(axes)
    return canvas


def _add_campaigns(report: Report, analyte: Analyte, losses: list[CampaignLoss]) -> None:
    report.heading(f"Campaigns of {with_unit(analyte)}")
    report.figure(
        partial(_campaign_figure, losses),
        "Left: the variograms on the principal components of nugget, sill and range. Right: what "
        "each campaign loses. Filled marks are representative, and hollow ones left out.",
    )
    report.table(
        ["Campaign", "Wells", "Kept", "Rise", "Difference", "RMSE", "Variogram"],
        (
            [
                loss.campaign.label + " ●" * loss.campaign.is_representative,
                len(loss.campaign.surface.members),
                loss.kept_count,
                percent(loss.error_rise),
                percent(loss.difference),
                loss.rmse,
                loss.campaign.surface.model.text,
            ]
            for loss in losses
        ),
    )


def _campaign_figure(losses: list[CampaignLoss]) -> Figure:
    canvas, (left, right) = new_panels(2, height=2.8)
    for at, loss in enumerate(losses):
        campaign = loss.campaign
        look = {
            "color": palette.BLUE,
            "fillstyle": "full" if campaign.is_representative else "none",
        }
        left.plot(*campaign.components, "o", **look)
        right.plot(at, 100 * loss.error_rise, "o", **look)
    left.set(xlabel="First component", ylabel="Second component")
    ticks = range(0, len(losses), -(-len(losses) // _MOST_TICKS))
    right.set_xticks(ticks)
    right.set_xticklabels([losses[at].campaign.label for at in ticks], rotation=30, ha="right")
    right.set_ylabel("Rise in standard error (%)")
    right.set_ylim(0, 1.1 * right.get_ylim()[1])
    return canvas
