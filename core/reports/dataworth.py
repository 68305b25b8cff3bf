"""The report on what wells are worth to a model's forecasts."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..jobs.dataworth import DataWorth
from ..phrases import counted, name_some
from ..presentation.page import Report
from ..presentation.wording import figure, percent
from ..progress import Progress
from ..runs.record import FILE_DIGESTS, file_digest
from ..worth.assessment import FOLDS
from ..worth.checks import change_in_words, gain
from ..worth.gradients import gradient_check
from .dataworth_charts import curve_chart, forecast_maps, worth_map
from .field_cost import add_field_cost, saving_sentence
from .search import add_search

_MOST_LISTED = 100
_RUNNERS_UP = 10


def decision(result: DataWorth) -> list[str]:
    evidence = result.evidence
    choice = _choice(result)
    sentences = [f"Keep {choice}", _gain_sentence(result)]
    if result.unseen is not None and result.chosen.any():
        sentences.append(
            f"That is on members of the ensemble that the choice did not see, with a standard "
            f"error of {percent(result.unseen.gain_error(evidence.weights))}. The members that "
            f"made the choice claim a fall of {percent(result.claimed_gain)}."
        )
    if not all(check.passed for check in result.checks_of_the_ensemble):
        sentences[0] = f"This ensemble is no sound basis for a choice. It points to {choice}"
    sentences += _present_sentences(result)
    if result.pairs:
        sentences.append(
            f"Take care with neighbouring wells. {gradient_check(result.pairs).finding}"
        )
    if result.cost and result.full_cost:
        sentences.append(saving_sentence(result.full_cost, result.cost))
    sentences.append(
        "The figures are those of a linear analysis of this model and its prior. They leave out "
        "whatever the model itself gets wrong."
    )
    return [sentence for sentence in sentences if sentence]


def _choice(result: DataWorth) -> str:
    """The protected wells rank first, so the names start after them."""
    fixed, size = int(result.rules.protected.sum()), len(result.kept)
    names = result.evidence.wells.ids[np.argsort(result.ranks)[fixed : result.count]]
    if not fixed:
        return f"{len(names):,} of the {counted(size, 'well')}: {name_some(names)}."
    protected = f"the {counted(fixed, 'protected well')}"
    if not len(names):
        return f"{protected} only."
    return f"{protected} and {len(names):,} of the other {size - fixed:,}: {name_some(names)}."


def _gain_sentence(result: DataWorth) -> str:
    evidence, variances = result.evidence, result.variances
    fixed, made = int(result.rules.protected.sum()), len(evidence.made)
    known = [f"the {counted(fixed, 'protected well')}"] * bool(fixed)
    known += [f"the {counted(made, 'observation')} already made"] * bool(made)
    start = f"Beyond {' and '.join(known)}," if known else "From the prior,"
    subject, detail = f"the mean variance of the {len(evidence.forecasts)} forecasts", ""
    if len(evidence.forecasts) == 1:
        before, after = (figure(float(np.sqrt(v[0]))) for v in (variances.start, variances.kept))
        subject = f"the variance of {evidence.forecasts[0]}"
        detail = f": its standard deviation goes from {before} to {after}"
    sentence = f"{start} {subject} {change_in_words(result.gain)}{detail}."
    if not result.chosen.any():
        sentence = f"No well is added, so {subject} stays at what the protected wells leave."
    if result.unseen is None and not result.kept.all():
        full = gain(variances.full, variances.start, evidence.weights)
        sentence += f" With all {len(result.kept):,} wells it {change_in_words(full)}."
    return sentence


def _present_sentences(result: DataWorth) -> list[str]:
    evidence, variances = result.evidence, result.variances
    present, dropped = evidence.is_present, evidence.is_present & ~result.kept
    if not present.any() or any(
        (present == same).all() for same in (result.kept, result.rules.protected)
    ):
        return []
    change = gain(variances.kept, variances.present, evidence.weights)
    sentence = (
        f"Against today's {counted(int(present.sum()), 'well')} with weighted observations, the "
        f"variance {change_in_words(change)}."
    )
    if dropped.any():
        sentence += (
            " Candidates for removal, for these forecasts only and subject to a hydrogeologist's "
            f"review: {name_some(evidence.wells.ids[dropped])}."
        )
        if (result.kept & ~present).any():
            sentence += " To add wells without replacing any, protect today's."
    return [sentence]


def data_worth_report(result: DataWorth, progress: Progress) -> Report:
    evidence = result.evidence
    digests = {str(path.absolute()): file_digest(path, progress) for path in evidence.files}
    report = Report(
        "Worth of wells to a model's forecasts", decision(result), {FILE_DIGESTS: digests}
    )
    report.figure(
        partial(worth_map, result),
        f"The colour is what each well {_alone(result)}, and the kept wells are numbered by rank. "
        "They are chosen together: like wells repeat each other, and a well that is worth little "
        "alone can complete another.",
    )
    _add_forecasts(report, result)
    report.checks(result.checks)
    _add_wells(report, result)
    if result.rules.cost and result.cost and result.full_cost:
        add_field_cost(report, result.rules.cost, result.full_cost, result.cost)
    report.heading("What the figures rest on")
    report.bullets(_basis(result))
    report.heading("Search")
    if evidence.is_ensemble and result.solution.is_proved:
        report.paragraph(
            "Every possible network was tried, so this one is the best for these members. Other "
            "members may favour another: the output's 'stability' shows how firm each choice is."
        )
    else:
        add_search(report, result.solution, result.rules.settings.search)
    return report


def _alone(result: DataWorth) -> str:
    return "alone adds to the protected wells" if result.rules.protected.any() else "is worth alone"


def _add_forecasts(report: Report, result: DataWorth) -> None:
    evidence, variances = result.evidence, result.variances
    # An ensemble's gain counts from the prior as unseen members show it, which is a little wider.
    stages = {"Prior": result.prior_variances if evidence.made else variances.base}
    if evidence.made:
        stages["Already made"] = variances.base
    present, protected = evidence.is_present, result.rules.protected
    if protected.any():
        stages["Protected wells"] = variances.start
    if present.any() and not present.all() and (present != protected).any():
        stages["Today's wells"] = variances.present
    stages |= {"Kept wells": variances.kept, "All wells": variances.full}
    report.heading("Forecasts")
    report.paragraph(
        "Each forecast's standard deviation, in its own unit."
        + " The wells come on top of the observations already made." * bool(evidence.made)
        + " The fall is from the protected wells to the kept ones." * bool(protected.any())
        + " On unseen members, more readings can do worse: the ensemble cannot weigh them all."
        * evidence.is_ensemble
    )
    report.table(
        ["Forecast", "Weight", *stages, "Fall in variance"],
        zip(
            evidence.forecasts,
            map(percent, evidence.weights),
            *np.sqrt(list(stages.values())),
            map(percent, 1 - variances.kept / variances.start),
        ),
    )
    if result.curve:
        report.figure(
            partial(curve_chart, result),
            "The variance with the first wells by rank. Only the kept number was optimised, and "
            "only it is held to the spacing and the budgets.",
        )
    if len(evidence.forecasts) > 1:
        report.figure(
            partial(forecast_maps, result),
            f"What each well {_alone(result)}, in percent of each forecast's variance. Each map "
            "has its own scale, and the kept wells are ringed.",
        )


def _add_wells(report: Report, result: DataWorth) -> None:
    evidence, columns = result.evidence, result.columns()
    shown = min(result.count + _RUNNERS_UP, _MOST_LISTED, len(result.kept))
    report.heading("Wells")
    alone, whole = (
        "the fall in variance if the well is the layer's only one",
        "without the layer's wells",
    )
    if result.rules.protected.any():
        alone = "what the well adds to the protected wells, or to the others if it is one of them"
        whole = "that the protected wells leave"
    report.paragraph(
        f"The first {shown:,} by rank. 'Alone' is {alone}. 'Unique' is what it adds to the other "
        f"kept wells. Both are shares of the variance {whole}."
        + " They are weighted means, and the reason names the forecast that gains most."
        * (len(evidence.forecasts) > 1)
    )
    if evidence.is_ensemble:
        report.paragraph(
            f"The ranks are from all members. The worths are means over {FOLDS} test choices, on "
            "members that each did not see, and those choices can keep other wells. So a well "
            "that is not kept can show more than a kept one, and their order is then in doubt."
        )
    wells = np.argsort(result.ranks)[:shown]
    rows = evidence.wells.rows[wells]
    report.table(
        ["Rank", "Well", "Observations", "Alone", "Unique", "Reason"],
        zip(
            result.ranks[wells],
            evidence.wells.ids[wells],
            (name_some(evidence.owned[well], 2) for well in wells),
            map(percent, columns["alone_pct"][rows] / 100),
            map(percent, columns["unique_pct"][rows] / 100),
            columns["reason"][rows],
        ),
    )
    if len(left_out := evidence.wells.idle_rows):
        report.subheading("Not assessed")
        names, reasons = evidence.wells.row_ids[left_out], columns["reason"][left_out]
        report.table(["Well", "Reason"], zip(names, reasons))


def _basis(result: DataWorth) -> list[str]:
    evidence, file = result.evidence, result.evidence.files[0].name
    if evidence.prior is None:
        model = (
            f"{file} is an ensemble of {evidence.values.shape[1]:,} members, and all of them make "
            f"the choice. For the figures, it is made {FOLDS} times more, each time without a "
            "part of the members, whose forecasts are then predicted from their readings. So the "
            "figures are those of choosing in this way, and lean to the cautious side."
        )
    else:
        model = (
            f"{file} is a Jacobian of {counted(len(evidence.prior.names), 'parameter')}. Their "
            f"prior comes from {evidence.prior.source}."
        )
    low, high = figure(evidence.errors.min()), figure(evidence.errors.max())
    made = "No observation but those of the layer's kept wells is counted."
    if evidence.made:
        widening = result.made_fit.widening if result.made_fit else 1
        times = f"{widening:,} times " if widening > 1 else ""
        made = (
            f"Already made, each with {times}the error that the control file gives it: "
            f"{counted(len(evidence.made), 'observation')} ({name_some(evidence.made)})."
        )
    return [
        model,
        made,
        f"The wells have {counted(len(evidence.errors), 'observation')}, with an error of "
        f"{low if low == high else f'{low} to {high}'}. Errors count as independent, so a lasting "
        "error in a well's series, such as a wrong datum, is left out.",
    ]
