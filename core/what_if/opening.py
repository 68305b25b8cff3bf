"""Preparing a run again from its settings, so that its result can be explored."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..design.groups import group_members
from ..design.memory import MOST_GIGABYTES, gigabytes_needed
from ..design.study import Study, prepare_study
from ..errors import InputError
from ..jobs.reduce import ReductionSettings
from ..jobs.review import ReviewSettings, prepare_review
from ..phrases import name_some
from ..progress import Progress
from .explorer import Explorer
from .findings import Judge
from .review_findings import ReviewJudge

_REMEDY = "Its inputs or its 'keep' field must have changed. Make the run again."


def open_result(
    settings: ReductionSettings | ReviewSettings, kept_rows: Mask, progress: Progress
) -> Explorer:
    """`kept_rows` is the result's choice, with an entry for each row of the wells' layer."""
    design = settings.design
    # With a record, only the study can tell how many of the wells are in use.
    if design.measurements is None:
        groups = group_members(settings.wells, design.group_field, progress.quiet())
        check_explorable([len(members) for members in groups.values()])
    if isinstance(settings, ReviewSettings):
        basis = prepare_review(settings, progress.part(0, 0.8))
        _check_study(basis.study)
        pricing = progress.part(0.8, 0.95, "Pricing today's programme")
        judge: Judge = ReviewJudge(basis, int(kept_rows.sum()), pricing)
    else:
        judge = _reduction_judge(settings, kept_rows, progress.part(0, 0.95))
    _check_agreement(judge.study, kept_rows, progress)
    return Explorer(judge, kept_rows[judge.study.wells.rows], progress.part(0.95, 1))


def check_explorable(sizes: Sequence[int]) -> None:
    """Refuse maps with these numbers of wells if the panel's square tables would not fit."""
    if sizes and gigabytes_needed(sizes) > MOST_GIGABYTES:
        maps = f" in each of {len(sizes):,} maps" * (len(sizes) > 1)
        raise InputError(
            f"With {'up to ' * bool(maps)}{max(sizes):,} wells{maps}, the network is too large for "
            f"What if: it would need about {gigabytes_needed(sizes):,.0f} GB of memory, and the "
            f"limit is {MOST_GIGABYTES:g} GB.",
            'For another size, filter the result by "rank". To pin or drop wells, run it again '
            "with MUST_KEEP or MUST_DROP, or explore a run on one region.",
        )


def _check_study(study: Study) -> None:
    check_explorable([len(surface.members) for surface in study.scored_surfaces])


def _reduction_judge(settings: ReductionSettings, kept_rows: Mask, progress: Progress) -> Judge:
    study = prepare_study(settings.wells, settings.design, progress)
    if kept_rows[study.wells.idle_rows].any():
        # The run fell back on the idle wells, as those in use could not meet its request.
        wider = replace(settings.design, idle_candidates=True)
        study = prepare_study(settings.wells, wider, progress)
    _check_study(study)
    sizes = settings.keep_count, settings.cut_percent, settings.design.network
    is_budgeted = all(size is None for size in sizes)
    return Judge(study, None if is_budgeted else int(kept_rows.sum()))


def _check_agreement(study: Study, kept_rows: Mask, progress: Progress) -> None:
    wells = study.wells
    kept = kept_rows[wells.rows]
    faults = {
        "keeps wells that are not in use": np.delete(wells.row_ids, wells.rows)[
            np.delete(kept_rows, wells.rows)
        ],
        "drops wells that the run's rules protect": wells.ids[study.protected & ~kept],
        "keeps wells that must go": wells.ids[study.excluded & kept],
    }
    for fault, names in faults.items():
        if len(names):
            raise InputError(f"The result {fault}: {name_some(names)}.", _REMEDY)
    if not (kept.any() and np.isfinite(study.accuracy.evaluate(kept, progress.quiet()))):
        raise InputError("The result keeps too few wells to make a map.", _REMEDY)
