"""What a choice of wells loses, from the evidence and not from the variogram alone."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Ints, Mask
from ..checks import Check
from ..design.predictions import Prediction
from ..design.rehearsal import StatedLoss
from ..design.study import Study
from ..design.variables import Variable
from ..geostat.map_error import error_rise
from ..jobs.reduce import Reduction
from ..phrases import name_some
from ..presentation.wording import figure, percent
from ..quantities import significant, with_unit
from .map_error import error_clause, study_error_basis
from .units import amount

_CHANGES = "changes the map "
_HIGHEST_NAMED = 3
_MOST_VARIABLES_NAMED = 4
_MOST_MISLEADING = 3
_FEWEST_FOR_A_MEDIAN = 3


def loss_sentences(result: Reduction, in_full: bool = False) -> str:
    """What the maps lose. `in_full` adds what the figures are taken over, and the criterion's."""
    study, said = result.study, campaign_sentence(result.campaign_losses, result.is_given)
    if said and study.plumes:
        # Beside a plume, the rise of the standard error is small and says little.
        return said
    sentences = [said, _precision_sentence(result, in_full), criterion_sentence(result) * in_full]
    return " ".join(filter(None, sentences))


def _precision_sentence(result: Reduction, with_basis: bool) -> str:
    study = result.study
    tested = [(a, r) for a, r in result.rebuilt if math.isfinite(r.rmse)]
    if study.criterion_kind.judges_series and tested:
        errors = [
            f"{amount(r.rmse, a.unit, a.name)}{f' for {a.name}' * bool(a.unit)}" for a, r in tested
        ]
        listed = name_some(errors, len(errors) if with_basis else _MOST_VARIABLES_NAMED)
        return f"The kept wells rebuild the others' series to within about {listed}."
    if not math.isfinite(result.mean_variance):
        return "What a map would lose could not be worked out."
    rise = error_rise(result.mean_variance, result.mean_variance_full)
    change = error_clause(rise, result.mean_variance)
    basis = f" {study_error_basis(study)}" * with_basis
    if not math.isfinite(rise):
        return f"The standard error at the targets {change}.{basis}"
    if len(result.losses) > 1:
        return (
            f"The standard error of the maps {change} overall, {_rises_clause(result)}."
            f"{_pooled_error_sentence(result)}{basis}"
        )
    (loss,) = result.losses
    sentence = f"The standard error of the map of {loss.surface.name} {change}"
    if math.isfinite(loss.rmse):
        variable = loss.surface.variable
        error = amount(loss.rmse, variable.unit, variable.name)
        sentence += f", and the kept wells predict the others with a typical error of {error}"
    return f"{sentence}.{basis}"


def _rises_clause(result: Reduction) -> str:
    """The least certain maps dominate the pooled rise, so most maps can lose far more."""
    study = result.study
    worst = max(result.losses, key=lambda loss: np.nan_to_num(loss.error_rise))
    most = f"and most for {study.short_name(worst.surface)}, by {percent(worst.error_rise)}"
    rises = [loss.error_rise for loss in result.losses if math.isfinite(loss.error_rise)]
    if len(rises) < _FEWEST_FOR_A_MEDIAN:
        return most
    kind = "group" if len(study.variables) == 1 else "map"
    return f"by {percent(float(np.median(rises)))} in the median {kind}, {most}"


def _pooled_error_sentence(result: Reduction) -> str:
    """Over the dropped wells of all groups. Several variables have no unit in common."""
    variable, *others = result.study.variables
    errors = (result.predictions[variable.name].estimate - variable.values)[~result.kept]
    errors = errors[np.isfinite(errors)]
    if others or not len(errors):
        return ""
    error = amount(math.sqrt(np.mean(errors**2)), variable.unit, variable.name)
    return f" The kept wells predict the others with a typical error of {error}."


def criterion_sentence(result: Reduction) -> str:
    """The figure that was minimised, where the sentence on the loss is about another."""
    kind, term = result.study.criterion_kind, result.study.terms[0]
    if kind.is_mean_variance or kind.judges_series:
        return ""
    before, after = figure(result.criterion_value_full, 4), figure(result.criterion_value, 4)
    unit = "on a relative scale" if term.unit == "relative" else f"in {term.unit}"
    return f"The {term.name.lower()} goes from {before} to {after}, {unit}."


def campaign_sentence(losses: Sequence[StatedLoss], is_given: bool = False) -> str:
    """Each variable's worst loss: on a campaign that the choice did not see, if there is one."""
    worst: dict[str, StatedLoss] = {}
    for loss in sorted(losses, key=lambda loss: -np.nan_to_num(loss.worse_change)):
        worst.setdefault(loss.variable.name, loss)
    unseen = "Chosen without the latest campaign and tested on it, a network of this size "
    if is_given:
        unseen = "On the latest campaign, the worse of this network and a searched one of its size "
    sentences = []
    for is_unseen, opening in (
        (True, unseen),
        (False, "On the values that it was chosen on, which flatter it, this network "),
    ):
        clauses = [_clause(loss) for loss in worst.values() if bool(loss.campaign) == is_unseen]
        if clauses:
            rest = len(clauses) - _MOST_VARIABLES_NAMED
            more = f"; the report lists {rest} more" if rest > 0 else ""
            first, *others = "; ".join(clauses[:_MOST_VARIABLES_NAMED]).split(f"; {_CHANGES}")
            sentences.append(f"{opening}{', that '.join([first, *others])}{more}.")
    return " ".join(sentences)


def _clause(loss: StatedLoss) -> str:
    name = loss.name + (f" ({loss.campaign})" if loss.campaign else "")
    if math.isnan(loss.map_change):
        error = amount(loss.rmse, loss.variable.unit, loss.variable.name)
        return f"predicts the dropped wells' {name} with a typical error of {error}"
    tested, worse = percent(loss.map_change), percent(loss.worse_change)
    own = f" (the recommended one by {worse})" if worse != tested else ""
    return f"{_CHANGES}of {name} by {tested}{own}"


def local_sentence(study: Study, kept: Mask, predictions: Mapping[str, Prediction]) -> str:
    """The dropped well that is predicted worst, and the highest wells that are dropped."""
    said = worst_sentence(study, kept, predictions), highest_sentence(study, kept)
    return " ".join(filter(None, said))


def worst_sentence(study: Study, kept: Mask, predictions: Mapping[str, Prediction]) -> str:
    misses = []
    for variable in (each for each in study.variables if each.cutoff is None):
        values, plume = variable.values, study.plume_of(variable)
        estimates = predictions[variable.name].estimate
        errors = np.where(kept, np.nan, np.abs(estimates - values))
        if np.isfinite(errors).any():
            well = int(np.nanargmax(errors))
            estimate = significant(estimates[well], 2) if plume else estimates[well]
            said = (
                f"The worst local loss is at well {study.wells.ids[well]}, where {variable.name} "
                f"is {with_unit(values[well], variable.unit, 4)} and the kept wells predict "
                f"{with_unit(estimate, variable.unit, 4)}"
                f"{_misled_by(study, kept, variable, well, estimates[well])}."
            )
            scale = plume.edge if plume else np.nanstd(values)
            misses.append((errors[well] / (scale or 1.0), said))
    return max(misses, default=(0, ""))[1]


def _misled_by(study: Study, kept: Mask, variable: Variable, well: int, estimate: float) -> str:
    """The clause for an estimate that a gross outlier among the nearest kept wells pulls away."""
    outliers = [each for each in study.contrasts.outliers if each.variable.name == variable.name]
    if not outliers or study.contrasts.is_outlier(np.array(well)):
        return ""
    groups, xy = study.group_names, study.wells.xy
    others = np.flatnonzero(kept & (groups == groups[well]))
    nearest = others[np.argsort(np.linalg.norm(xy[others] - xy[well], axis=1))[:_MOST_MISLEADING]]
    is_too_high = estimate > variable.values[well]
    for outlier in outliers:
        if outlier.well in nearest and (outlier.value > outlier.around) == is_too_high:
            return f", misled by {study.wells.ids[outlier.well]}"
    return ""


def highest_sentence(study: Study, kept: Mask) -> str:
    highest, ids = [], study.wells.ids
    for variable in (each for each in study.variables if each.cutoff is None):
        values = variable.values
        if study.plume_of(variable) is not None or variable.is_skewed:
            order = np.argsort(-np.nan_to_num(values, nan=-np.inf), kind="stable")
            most = _HIGHEST_NAMED if len(study.variables) == 1 else 1
            places = np.flatnonzero((~kept & np.isfinite(values))[order])[:most]
            named = [
                f"{ids[well]} ({with_unit(values[well], variable.unit)}, number {place + 1})"
                for place, well in zip(places, order[places])
            ]
            highest += [f"for {variable.name}, {', '.join(named)}"] if named else []
    return f"The highest wells dropped are: {'; '.join(highest)}." if highest else ""


def unreplaced_sentence(study: Study, kept: Mask, stand_ins: Ints) -> str:
    alone = study.wells.ids[~kept & (stand_ins < 0)]
    if not len(alone):
        return ""
    return f"No kept well can stand in for {len(alone):,} of the dropped: {name_some(alone)}."


def unheeded_contaminants(study: Study) -> list[str]:
    """The variables that look like a plume, where the criterion is blind to their values."""
    return [
        variable.name
        for variable in study.variables
        if variable.plume is None
        and variable.cutoff is None
        and (variable.is_skewed or study.plume_of(variable))
    ]


def criterion_advice(study: Study) -> str:
    names = unheeded_contaminants(study)
    if not names:
        return ""
    return (
        f"The values of {name_some(names)} look like a contaminant's, and this choice does not "
        "favour the high ones. To keep a plume's source and edge, give the standard with the "
        "criterion 'auto', or choose 'plume'."
    )


def failure_sentences(checks: Sequence[Check]) -> list[str]:
    """One for each failed check. A check that is repeated "(for an analyte)" is told once."""
    findings: dict[str, list[str]] = {}
    for check in (check for check in checks if not check.passed):
        name, _, subject = check.name.removesuffix(")").partition(" (")
        opening = f"For {subject}: " if subject else ""
        findings.setdefault(name, []).append(opening + check.finding)
    return [
        f"The check that {name[0].lower()}{name[1:]} fails. {' '.join(found)}"
        for name, found in findings.items()
    ]
