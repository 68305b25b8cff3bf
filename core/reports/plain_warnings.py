"""The first page's warnings: what each doubt means, in words for someone who never saw WellNet.

The appendix keeps the checks' own figures, and the notices in full.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np

from ..arrays import Mask
from ..checks import Check
from ..design.appraisal import Appraisal, outlying_names
from ..design.groups import aquifer_field, basin_field
from ..geostat.validation import OUTLIER_CHECK
from ..jobs.reduce import Reduction
from ..phrases import counted, name_some
from ..plume.roles import SENTINEL, role_names
from ..progress import is_leading
from .contrasts import outlier_sentences, poor_stand_in_sentence
from .stated_loss import unheeded_contaminants
from .well_names import DisplayNames


class Gravity(IntEnum):
    RESULT_IN_DOUBT = 0
    BREACH_UNSEEN = 1
    CONCERN_DROPPED = 2
    VALUE_IN_DOUBT = 3
    PLUME_UNWATCHED = 4
    CHOICE_ARBITRARY = 5
    MAP_WORSE = 6
    WELL_UNREPLACED = 7
    FIGURES_ROUGH = 8


CUT_CHECK = "The cut loses little"
Warned = tuple[Gravity, str]

# By a check's name. `{}` stands for the maps or analytes that fail it.
_MEANINGS = {
    "Each row is one well": (
        Gravity.RESULT_IN_DOUBT,
        "The list of wells seems to be a list of readings, so the result is likely to be wrong.",
    ),
    "The area in breach holds": (
        Gravity.PLUME_UNWATCHED,
        "The area that breaks the standard is drawn differently without the dropped wells ({}).",
    ),
    "The choice beats chance": (
        Gravity.MAP_WORSE,
        "These wells are not clearly better than the same number picked at random.",
    ),
    "The map's error grows little": (
        Gravity.MAP_WORSE,
        "The map becomes much less certain ({}). Cut less, or protect wells there.",
    ),
    "The map moves within its own error": (
        Gravity.MAP_WORSE,
        "Over part of the area, the map changes by more than its own uncertainty ({}).",
    ),
    "Kept wells rebuild the others": (
        Gravity.MAP_WORSE,
        "The kept wells cannot tell how the dropped wells change over time ({}).",
    ),
    "Wells predict their neighbours": (
        Gravity.CHOICE_ARBITRARY,
        "A well says little about its neighbours, so one is a poor substitute for another ({}).",
    ),
    "The choice is stable": (
        Gravity.FIGURES_ROUGH,
        "Some dropped wells are usually kept when the calculation is varied a little.",
    ),
    "Dropped wells are predicted as promised": (
        Gravity.FIGURES_ROUGH,
        "Estimates at the dropped wells are wrong more often than their stated limits allow ({}).",
    ),
    "Stated errors are realistic": (
        Gravity.FIGURES_ROUGH,
        "The stated uncertainty does not match the errors seen at the wells ({}).",
    ),
    "Predictions are unbiased": (
        Gravity.FIGURES_ROUGH,
        "Estimates between the wells tend to be too high or too low ({}).",
    ),
    "Dropped wells could be tested": (
        Gravity.FIGURES_ROUGH,
        "Some dropped wells have too short a record to test whether others can replace them ({}).",
    ),
    "Today's visits agree with the record": (
        Gravity.MAP_WORSE,
        "The saving is uncertain: the visits a year that are taken as today's differ by over a "
        "fifth from those that the record shows.",
    ),
    "The roads are connected": (
        Gravity.FIGURES_ROUGH,
        "The road map has gaps, so travel times may be too long.",
    ),
    "Wells lie on connected roads": (
        Gravity.FIGURES_ROUGH,
        "Some wells lie by roads that the road map does not connect, so travel times are rough.",
    ),
    "Records are long enough": (
        Gravity.FIGURES_ROUGH,
        "Many records are too short to tell whether the well could be sampled less often.",
    ),
    "Samples are independent": (
        Gravity.FIGURES_ROUGH,
        "Successive samples resemble each other, so some trends look surer than they are.",
    ),
    "Slopes rest on detections": (
        Gravity.FIGURES_ROUGH,
        "Some trends rest mostly on results below the detection limit, so their rate is rough.",
    ),
}
# Each goes on with the names that its check's finding lists after the last words given here.
_OPENINGS = {
    "Wells that need more samples are kept": (
        Gravity.CONCERN_DROPPED,
        "Some wells are dropped although their records call for more samples, not fewer:",
        "Dropped:",
    ),
    "Stand-ins are sampled as often as the dropped wells need": (
        Gravity.PLUME_UNWATCHED,
        "Some stand-ins are sampled less often than their dropped wells need, so a change would be "
        "seen later than today at",
        "than today at",
    ),
    "No other analyte loses readings": (
        Gravity.PLUME_UNWATCHED,
        "The visits given up also serve other measurements, which this review did not judge:",
        "Not judged:",
    ),
    "No dropped well stands out for another analyte": (
        Gravity.CONCERN_DROPPED,
        "Some dropped wells are among the highest for substances that were not judged:",
        "Among the highest:",
    ),
    "Detection limits can show a breach": (
        Gravity.PLUME_UNWATCHED,
        "The laboratory's detection limits are too high to show whether a standard is met at",
        "is met:",
    ),
}
# Notices that a failed check tells too.
_TOLD_BY_A_CHECK = re.compile(
    "Dropped although they break|no room for some of the highest|look like readings, not wells|"
    "with the highest readings are dropped"
)
_OF_THE_PLUME = re.compile("wells with the highest|leaves room for only")
_PARAMETER = r"[A-Z]+(?:_[A-Z]+)+"
_NAMES_LENGTH = 70  # letters


class PlainWarnings:
    """Call it with the run's notices."""

    def __init__(self, result: Reduction, appraisal: Appraisal, names: DisplayNames) -> None:
        self._result, self._study, self._kept = result, result.study, result.kept
        self._appraisal, self._names = appraisal, names
        self._warned = [*self._of_checks(appraisal.checks), *self._of_the_choice()]

    def __call__(self, notices: Sequence[str]) -> list[str]:
        told = [each for each in notices if is_leading(each) and not _TOLD_BY_A_CHECK.search(each)]
        warned = [*(self._of_notice(notice) for notice in told), *self._warned]
        return [text for _, text in sorted(warned, key=lambda each: each[0])]

    def _of_notice(self, notice: str) -> Warned:
        """Without the advice on what to set, which is for whoever made the run."""
        first, *rest = re.split(r"(?<=\.) (?=[A-Z])", notice.partition(": ")[2])
        first = re.sub(rf" \({_PARAMETER}(?: and {_PARAMETER})*\)", "", first)
        rest = [each for each in rest if not re.search(f"{_PARAMETER}|criterion|error says", each)]
        gravity = Gravity.BREACH_UNSEEN if _OF_THE_PLUME.search(first) else Gravity.RESULT_IN_DOUBT
        return gravity, self._names.in_text(" ".join([first, *rest]).replace(" (AREA)", ""))

    def _of_checks(self, checks: Sequence[Check]) -> Iterator[Warned]:
        """One for each failed check. A check that is repeated "(for an analyte)" is told once."""
        failed: dict[str, list[Check]] = {}
        for check in (check for check in checks if not check.passed):
            failed.setdefault(check.name.partition(" (")[0], []).append(check)
        with_wells = {
            "No breach of the standard is lost": self._hidden_breaches,
            "No well of concern is dropped": self._concerns,
            "The highest wells are kept": self._highest,
            "The sentinels are kept": self._sentinels,
            "Clean wells close the plume": self._open_edge,
            "Every well was assessed": self._unlocated,
            "Every well has a reading": self._unread,
            "Few wells are outliers": self._outlying,
        }
        if self._study.contrasts.outliers:
            failed.pop(OUTLIER_CHECK, None)  # The worst of them have a warning of their own.
        for name, own in failed.items():
            if name in with_wells:
                yield with_wells[name]()
            elif name in _MEANINGS:
                gravity, meaning = _MEANINGS[name]
                yield gravity, meaning.format(self._subjects(name, own)) + self._remedy(name)
            elif name == CUT_CHECK:
                yield Gravity.RESULT_IN_DOUBT, _cut_too_deep(own[0].finding)
            elif name in _OPENINGS and _OPENINGS[name][2] in own[0].finding:
                gravity, opening, before_wells = _OPENINGS[name]
                wells = re.split(r"\. The[rs]e ", own[0].finding.partition(before_wells)[2])[0]
                yield gravity, self._names.in_text(f"{opening}{wells.rstrip('.')}.")
            else:
                findings = " ".join(check.finding for check in own)
                yield Gravity.PLUME_UNWATCHED, self._names.in_text(findings)

    def _remedy(self, check: str) -> str:
        settings = self._study.settings
        is_one_model_unfit = check == "Stated errors are realistic" and not settings.group_field
        if is_one_model_unfit and (field := basin_field(self._study.wells)):
            return (
                f" One variogram serves all the wells; a run by groups ('{field}') may do better."
            )
        return ""

    def _subjects(self, name: str, failed: Sequence[Check]) -> str:
        analytes = [check.name.partition(" (")[2][:-1] for check in failed]
        maps = [
            self._study.short_name(each.surface)
            for each in self._appraisal.surfaces
            if any(check.name == name and not check.passed for check in each.checks)
        ]
        return _listed(maps or analytes)

    def _of_the_choice(self) -> Iterator[Warned]:
        study, kept = self._study, self._kept
        if said := outlier_sentences(self._result, self._names):
            yield Gravity.VALUE_IN_DOUBT, said
        yield from self._arbitrary()
        yield from self._unreplaced()
        sudden = np.any([~study.everything, *(plume.is_sudden for plume in study.plumes)], axis=0)
        if sudden.any():
            said = "A last reading is far above the usual and should be confirmed, at "
            yield Gravity.PLUME_UNWATCHED, f"{said}{self._some(sudden)}."
        if study.may_mix_aquifers and (field := aquifer_field(study.wells)):
            said = (
                f"The wells seem to tap different aquifers (see '{field}'), but were all mapped as "
                "one, so a well may stand in for one in other water. Run it again with that group."
            )
            yield Gravity.RESULT_IN_DOUBT, said
        contaminants = unheeded_contaminants(study)
        if contaminants and not kept.all():
            said = "may be a contaminant, but the choice did not favour the wells with high values."
            yield Gravity.PLUME_UNWATCHED, f"What was measured ({_listed(contaminants)}) {said}"

    def _arbitrary(self) -> Iterator[Warned]:
        """The groups in which no map has a pattern. A plume's wells are chosen by their values."""
        study = self._study
        if study.criterion_kind.judges_series or self._result.is_given or self._kept.all():
            return
        scored = study.scored_surfaces
        guided = {s.group.name for s in scored if not s.is_noise or s.variable.plume is not None}
        blind = list(dict.fromkeys(s.group.name for s in scored if s.group.name not in guided))
        if blind:
            where = f" in {_listed(blind)}" * (len(study.groups) > 1)
            said = (
                f"The choice of wells{where} is close to arbitrary: beyond any overall slope, the "
                "values are too few or too erratic to show a pattern. Choose on other grounds."
            )
            yield (Gravity.CHOICE_ARBITRARY if guided else Gravity.RESULT_IN_DOUBT), said

    def _unreplaced(self) -> Iterator[Warned]:
        """Beside a plume, a well that nothing replaces is graver than a worse map."""
        alone = ~self._kept & (self._result.stand_ins < 0)
        said = [poor_stand_in_sentence(self._result, self._names)]
        if alone.any():
            wells = self._some(alone, "dropped well")
            said.insert(0, f"No kept well is like enough to stand in for {wells}.")
        if any(said):
            is_grave = alone.any() and self._study.plumes
            gravity = Gravity.PLUME_UNWATCHED if is_grave else Gravity.WELL_UNREPLACED
            yield gravity, " ".join(filter(None, said))

    def _outlying(self) -> Warned:
        wells = self._names.in_text(_listed(outlying_names(self._appraisal.surfaces)))
        return Gravity.FIGURES_ROUGH, (
            "Some wells read very differently from their neighbours, so maps are rough near them "
            f"({wells})."
        )

    def _hidden_breaches(self) -> Warned:
        hidden = ~self._study.everything
        for each in self._appraisal.surfaces:
            if each.comparison is not None and each.comparison.limits is not None:
                missed = each.comparison.dropped.wells[each.comparison.well_sides < 0]
                hidden[each.surface.members[missed]] = True
        return Gravity.BREACH_UNSEEN, (
            f"A breach of a standard would go unseen at {self._some(hidden, 'dropped well')}: "
            "from the kept wells, the water there would seem to comply."
        )

    def _concerns(self) -> Warned:
        concerns = self._study.concerns
        wells = ~self._kept & (concerns.flagged if concerns else False)
        return Gravity.CONCERN_DROPPED, (
            f"A standard is broken, or a trend is heading for one, at "
            f"{self._some(wells, 'dropped well')}. Review before sampling stops."
        )

    def _highest(self) -> Warned:
        wells = ~self._kept & np.any([roles.is_highest for roles in self._study.roles], axis=0)
        return Gravity.BREACH_UNSEEN, (
            f"Some of the highest readings are at {self._some(wells, 'dropped well')}, so the "
            "source may go unwatched."
        )

    def _sentinels(self) -> Warned:
        wells = ~self._kept & (role_names(self._study.roles) == SENTINEL)
        return Gravity.PLUME_UNWATCHED, (
            f"A spreading plume may be noticed later without "
            f"{self._some(wells, 'clean well', ' at its edge')}."
        )

    def _open_edge(self) -> Warned:
        wells = np.any([r.is_open for r in self._study.roles if r.plume.standard], axis=0)
        return Gravity.PLUME_UNWATCHED, (
            f"Even today the plume may be larger than mapped: no clean well lies beyond "
            f"{self._some(wells, where=' above a standard')}."
        )

    def _unlocated(self) -> Warned:
        names = self._study.wells.unlocated_ids
        said = f"Not assessed for lack of a location: {counted(len(names), 'well')}"
        return Gravity.MAP_WORSE, f"{said} ({_listed(list(names))})."

    def _unread(self) -> Warned:
        return Gravity.FIGURES_ROUGH, (
            f"There is no reading for {self._some(self._study.has_no_reading)}. If not in use, "
            "such wells distort the saving and the loss."
        )

    def _some(self, wells: Mask, noun: str = "well", where: str = "") -> str:
        listed = _listed(list(self._names.labels[wells]))
        return f"{counted(int(wells.sum()), noun)}{where} ({listed})"


def _cut_too_deep(finding: str) -> str:
    """Any cause but a map's change has a warning of its own."""
    change = re.search(r", (the map of .* would change by .* is accepted)", finding)
    why = f": {change[1]}" if change else ""
    return f"This cut is deeper than the data support{why}. A smaller one would be safer."


def _listed(names: Sequence[str]) -> str:
    """As many as fit in most of a line."""
    lengths = np.cumsum([len(name) + 2 for name in names])
    return name_some(names, max(1, int(np.sum(lengths <= _NAMES_LENGTH))))
