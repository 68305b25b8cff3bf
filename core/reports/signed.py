"""The parts that the reports of `reduce` and `review` share, from the first page on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..design.appraisal import Appraisal
from ..design.rehearsal import headline_map_change
from ..geostat.map_error import error_rise
from ..jobs.reduce import Reduction
from ..phrases import counted, name_some
from ..presentation.cover import Cover, CoveredReport
from ..presentation.page import Report
from ..presentation.wording import percent
from ..progress import Progress
from .before_after import add_before_and_after
from .contrasts import add_outliers
from .plain_warnings import PlainWarnings
from .roles import add_campaign_losses, add_role_table
from .series import add_standards
from .shares import add_shares, share_sentence, shared_place_sentences
from .site_map import Marks, SiteMap, site_map
from .stated_loss import highest_sentence, loss_sentences, worst_sentence
from .well_names import DisplayNames


def start_report(
    result: Reduction,
    appraisal: Appraisal,
    names: DisplayNames,
    progress: Progress,
    *,
    subject: str,
    saving: str,
    saved: Sequence[tuple[str, str]],
    also_advised: str = "",
    also_lost: str = "",
    kept_marks: Marks | None = None,
) -> tuple[Report, SiteMap]:
    """Write the first page. `saved` are the large figures of the saving."""
    study, kept = result.study, result.kept
    cover = Cover(
        study.settings.naming.site(study.wells),
        subject,
        f"readings up to {max(a.readings.dates.max() for a in study.analytes)}"
        if study.analytes
        else "",
        [(f"{result.count:,} of {len(kept):,}", "wells kept"), *saved, *_loss_figure(result)],
        [
            ("Recommendation", _recommendation(result, names, also_advised)),
            ("Saving", saving),
            ("What is lost", _what_is_lost(result, names, also_lost)),
        ],
        PlainWarnings(result, appraisal, names),
    )
    details: dict[str, Any] = {"variogram": study.variogram, "kept": result.count}
    progress.check()
    report = CoveredReport(cover, details, names.every_name)
    progress.check()
    site = site_map(study, kept, kept_marks, cover.map_height)
    report.figure(site.draw, site.caption)
    progress.check()
    return report, site


def orders_sentences(result: Reduction, names: DisplayNames) -> list[str]:
    """What the user decided, and the search did not."""
    said, ordered = [], names.labels[result.study.excluded]
    if result.is_given:
        said.append("This network was chosen beforehand, by hand or in a what-if.")
    must_keep = result.study.settings.must_keep
    if must_keep is not None and (protected := int(must_keep.sum())):
        said.append(f"Kept by the user's order: {counted(protected, 'well')}.")
    if len(ordered):
        said.append(
            f"Dropped by the user's order, and not on the evidence: "
            f"{counted(len(ordered), 'well')} ({name_some(ordered, 3)})."
        )
    return said


def add_what_is_lost(
    report: Report, result: Reduction, appraisal: Appraisal, names: DisplayNames, progress: Progress
) -> None:
    study, kept = result.study, result.kept
    add_outliers(report, result, names)
    add_shares(report, result)
    if doubled := shared_place_sentences(result, names, progress):
        report.heading("Kept wells at one place")
        report.paragraph(doubled)
    add_before_and_after(report, study, kept, appraisal.surfaces, progress)
    add_campaign_losses(report, result.campaign_losses, result.is_given)
    add_role_table(report, study, kept)
    highest = highest_sentence(names.study, kept)
    add_standards(report, study, kept)
    if highest:
        report.paragraph(highest)


def _recommendation(result: Reduction, names: DisplayNames, more: str) -> str:
    total, dropped = len(result.kept), len(result.kept) - result.count
    idle = len(result.study.wells.idle_rows)
    wells = f"{total:,} wells" + " in use" * bool(idle)
    advice = f"Keep all {wells}."
    if dropped:
        advice = (
            f"Keep {result.count:,} of the {wells}, and stop sampling the other "
            f"{'one' if dropped == 1 else f'{dropped:,}'}, subject to a hydrogeologist's review."
        )
    left_out = f"Left out as idle: {counted(idle, 'more well')}." * bool(idle)
    taken = "Every well is taken to be still in use." * bool(dropped and not result.study.analytes)
    return " ".join(filter(None, [advice, *orders_sentences(result, names), more, left_out, taken]))


def _what_is_lost(result: Reduction, names: DisplayNames, more: str) -> str:
    concerns, kept = result.study.concerns, result.kept
    if kept.all():
        return f"No well is dropped. {more}".strip()
    said = [loss_sentences(result), worst_sentence(names.study, kept, result.predictions), more]
    if concerns is not None and not (concerns.flagged & ~kept).any():
        said.append("No dropped well breaks any of the standards given, or is heading for one.")
    return " ".join(filter(None, [*said, share_sentence(result)]))


def _loss_figure(result: Reduction) -> list[tuple[str, str]]:
    rise = error_rise(result.mean_variance, result.mean_variance_full)
    change = headline_map_change(result.campaign_losses)
    if math.isfinite(change):
        is_one = len(result.campaign_losses) == 1
        return [(percent(change), "change of the map" if is_one else "largest change of a map")]
    return [(percent(rise), "more standard error")] if math.isfinite(rise) else []
