"""The part of a comparison's report that is about the campaigns of a record."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..campaigns.comparing import RecordComparison
from ..campaigns.validation import CampaignLoss, mean_loss
from ..phrases import counted, name_some
from ..presentation.figures import Figure, legend_inside, new_chart
from ..presentation.page import Report
from ..presentation.wording import percent

_ANALYTES_IN_DECISION = 6
_MOST_TICKS = 7


def record_decision(record: RecordComparison) -> list[str]:
    sentences = [_finding(record, name, losses) for name, losses in record.by_analyte.items()]
    rest = len(sentences) - _ANALYTES_IN_DECISION
    more = [f"The report has {counted(rest, 'more analyte')}."] if rest > 0 else []
    return sentences[:_ANALYTES_IN_DECISION] + more


def add_campaign_losses(report: Report, record: RecordComparison) -> None:
    report.heading("Campaign by campaign")
    report.paragraph(
        "Each campaign is mapped from the wells in use that it sampled, and from the kept ones "
        "among them. For a plume's mass and outline from both networks, run 'Track a plume'. "
        "The worst difference is that of the points checked; at the dropped wells themselves it "
        "can be more."
    )
    for name, losses in record.by_analyte.items():
        report.subheading(name)
        if len(losses) > 1:
            report.figure(partial(_chart, losses), f"What the maps of {name} lose.")
        report.table(
            [
                *("Campaign", "Wells", "Kept", "Map moves by", "Worst point", "Error rises by"),
                *("RMSE at dropped wells", "Breaches missed"),
            ],
            (_cells(record, loss) for loss in losses),
        )


def _finding(record: RecordComparison, name: str, losses: list[CampaignLoss]) -> str:
    mapped = [loss for loss in losses if not math.isnan(loss.difference)]
    if not mapped:
        return f"{name}: no campaign sampled enough of the kept wells to map it."
    worst = max(mapped, key=lambda loss: loss.difference)
    finding = (
        f"{name}: over {counted(len(mapped), 'campaign')}, the map moves by "
        f"{percent(mean_loss(mapped, 'difference'))} on average, and by "
        f"{percent(worst.difference)} in the worst ({worst.campaign.label}). Its standard error "
        f"rises by {percent(mean_loss(mapped, 'error_rise'))}."
    )
    missed = record.missed_wells(mapped)
    if len(missed):
        campaigns = counted(sum(bool(loss.missed) for loss in mapped), "campaign")
        finding += f" A breach is missed in {campaigns}, at {name_some(missed, 4)}."
    return finding


def _cells(record: RecordComparison, loss: CampaignLoss) -> list[object]:
    return [
        loss.campaign.label,
        len(loss.campaign.surface.members),
        loss.kept_count,
        percent(loss.difference),
        loss.worst_difference,
        percent(loss.error_rise),
        loss.rmse,
        name_some(record.missed_wells([loss]), 3) or None,
    ]


def _chart(losses: list[CampaignLoss]) -> Figure:
    canvas, axes = new_chart("Campaign", "Percent", 2.8)
    for figure, label in (
        ("difference", "The map moves by"),
        ("error_rise", "Its standard error rises by"),
        ("changed_share", "Area that changes side of the standard"),
    ):
        shares = np.array([getattr(loss, figure) for loss in losses])
        if np.isfinite(shares).any():
            axes.plot(100 * shares, marker="o", markersize=3, label=label)
    ticks = range(0, len(losses), math.ceil(len(losses) / _MOST_TICKS))
    axes.set_xticks(ticks)
    axes.set_xticklabels([losses[at].campaign.label for at in ticks])
    if axes.lines:
        legend_inside(axes)
    return canvas
