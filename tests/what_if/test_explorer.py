"""Wishes, the search that meets them, undoing, and the figures."""

import time
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from support.plumes import synthetic_site
from support.sites import (
    VARIOGRAM,
    coordinates,
    mean_variance,
    ordinary_kriging,
    quick_options,
    reduce,
    synthetic_wells,
    target_lattice,
)
from support.what_if import ask, change, explore, rest, shown_rows
from wellnet import frames
from wellnet.core.errors import InputError
from wellnet.core.jobs.reduce import ReductionSettings
from wellnet.core.jobs.review import ReviewSettings
from wellnet.core.presentation.wording import money, percent
from wellnet.core.progress import Progress
from wellnet.core.what_if.opening import open_result
from wellnet.core.what_if.records import record_chart
from wellnet.core.what_if.steady_search import MOST_GAP
from wellnet.frames.call import Call

WELLS = synthetic_wells(40)
WELLS["zone"] = np.where(coordinates(WELLS)[:, 0] < 500, "west", "east")
WELLS["cost"] = 10.0 + np.arange(40) % 4
XY = coordinates(WELLS)


def opened(count=14, wells=WELLS, **options):
    options = quick_options(wells=wells, value_field="level", keep_count=count, **options)
    return explore("reduce", ReductionSettings, **options)[0]


def random_step(explorer, rng):
    verb = rng.choice(["count", "pin", "drop", "release"], p=[0.4, 0.25, 0.25, 0.1])
    wishes = explorer.scenario.wishes
    if verb == "count":
        return ask(explorer, verb, int(rng.choice(explorer.scenario.counts)))
    held = np.flatnonzero(wishes.pinned | wishes.dropped)
    return ask(explorer, verb, held[:2] if verb == "release" else rng.integers(40))


def test_a_pin_and_a_drop_give_the_best_network_that_has_them():
    wells = synthetic_wells(11)
    explorer, xy = opened(4, wells), coordinates(wells)
    pinned, dropped = np.argmin(explorer.start.kept), np.argmax(explorer.start.kept)
    ask(explorer, "pin", pinned)
    kept = ask(explorer, "drop", dropped)
    allowed = (list(n) for n in combinations(range(11), 4) if pinned in n and dropped not in n)
    assert kept[pinned] and not kept[dropped]
    assert mean_variance(xy[kept]) <= (1 + MOST_GAP) * min(mean_variance(xy[n]) for n in allowed)


def test_a_long_chain_of_steps_stays_as_good_as_a_quick_run():
    explorer, rng = opened(), np.random.default_rng(1)
    for _ in range(12):
        kept, wishes = random_step(explorer, rng), explorer.scenario.wishes
        run = reduce(WELLS, wishes.count, must_keep=wishes.pinned, must_drop=wishes.dropped)
        assert kept.sum() == wishes.count
        assert kept[wishes.pinned].all() and not kept[wishes.dropped].any()
        assert mean_variance(XY[kept]) <= 1.005 * run.mean_variance


def test_only_a_network_clearly_worse_than_a_quick_runs_is_corrected(monkeypatch):
    # No swap is then worth making, so the first network is the greedy one.
    monkeypatch.setattr("wellnet.core.what_if.steady_search.LEAST_GAIN", 1.0)
    is_corrected = []
    for count in (3, 5, 8, 29):
        explorer = opened(30)
        explorer.wish(change(explorer, "count", count))
        first = rest(explorer, until=lambda each: not each.is_searching).scenario.kept
        settled, best = rest(explorer).scenario.kept, reduce(WELLS, count).mean_variance
        assert mean_variance(XY[settled]) <= (1 + MOST_GAP) * best
        is_corrected.append((first != settled).any())
        assert is_corrected[-1] == (mean_variance(XY[first]) > (1 + MOST_GAP) * best)
    assert any(is_corrected) and not all(is_corrected)


@pytest.mark.parametrize(("seconds", "is_settled"), [(1e6, True), (0.0, False)])
def test_a_network_is_shown_before_it_is_settled_only_if_that_takes_long(
    monkeypatch, seconds, is_settled
):
    monkeypatch.setattr("wellnet.core.what_if.explorer._SETTLING_SECONDS", seconds)
    explorer = opened()
    ask(explorer, "count", 20)
    explorer.wish(change(explorer, "count", 9))
    while not explorer.advance():
        time.sleep(0.001)
    assert explorer.scenario.kept.sum() == 9 and explorer.scenario.is_settled == is_settled


RULES = {
    "spacing": ({"min_spacing": 150}, lambda kept: all(pdist(XY[kept]) >= 150)),
    "protected": ({"must_keep": np.arange(40) < 3}, lambda kept: kept[:3].all()),
    "must go": ({"must_drop": np.arange(40) < 9}, lambda kept: not kept[:9].any()),
    "strata": (
        {"stratum_field": "zone", "stratum_minimum": 6},
        lambda kept: WELLS["zone"][kept].value_counts().reindex(["west", "east"]).min() >= 6,
    ),
    "budget": (
        {"well_cost_field": "cost", "money_budget": 200},
        lambda kept: WELLS["cost"][kept].sum() <= 200,
    ),
    "groups": ({"group_field": "zone"}, lambda kept: WELLS["zone"][kept].nunique() == 2),
}


@pytest.mark.parametrize("rule", RULES)
def test_the_runs_own_rules_hold_at_both_ends_of_the_slider_and_after_any_step(rule):
    options, holds = RULES[rule]
    explorer, rng = opened(**options), np.random.default_rng(2)
    for count in (explorer.start.counts[0], explorer.start.counts[-1], 14):
        kept = ask(explorer, "count", count)
        assert kept.sum() == count and holds(kept), explorer.refusal
    # Two pinned wells may stand closer than the spacing, like any protected ones.
    for _ in range(2 if rule == "spacing" else 8):
        assert holds(random_step(explorer, rng))


def test_the_slider_ends_where_the_rules_do():
    # Ten wells cost 10 and ten cost 11, so 200 pays for nineteen.
    assert opened(**RULES["budget"][0]).start.counts == range(1, 20)
    assert opened(**RULES["strata"][0]).start.counts == range(12, 41)
    explorer = opened(**RULES["must go"][0])
    ask(explorer, "pin", [20, 21, 22])
    ask(explorer, "drop", 30)
    assert explorer.scenario.counts == range(3, 31)


def test_wells_do_not_move_for_no_gain():
    explorer = opened()
    start = explorer.start.kept
    assert (ask(explorer, "pin", np.flatnonzero(start)[:3]) == start).all()
    assert (ask(explorer, "drop", np.flatnonzero(~start)[:3]) == start).all()
    ask(explorer, "count", 25)
    assert (ask(explorer, "count", 14) == start).all()
    ask(explorer, "release", range(40))
    assert explorer.scenario is explorer.start


@pytest.mark.parametrize(
    ("verb", "what", "said"),
    [
        ("drop", [0, 20], "The run protects W00 (it must be kept)."),
        ("pin", [39], "By the run's own rule, W39 must go."),
        ("pin", range(20), "hold 20 wells in place, and the network has 14"),
        ("drop", range(1, 30), "leave 10 wells for a network of 14"),
        ("release", [0], "You have not pinned or dropped"),
        ("pin", [3, 7, 11, 15, 19, 23, 27, 31, 35], "The money budget of 165 is too small"),
    ],
)
def test_an_impossible_wish_is_refused_and_changes_nothing(verb, what, said):
    rules = {"must_keep": np.arange(40) == 0, "must_drop": np.arange(40) == 39}
    explorer = opened(well_cost_field="cost", money_budget=165, **rules)
    ask(explorer, verb, what)
    assert said in explorer.refusal and explorer.refusal.startswith("Nothing changed.")
    assert explorer.scenario is explorer.start and not explorer.can_undo


def test_a_drag_is_one_step_and_a_reset_can_be_undone():
    explorer, drag = opened(), object()
    pinned = ask(explorer, "pin", np.argmin(explorer.start.kept))
    for count in (15, 18, 22):
        explorer.wish(change(explorer, "count", count), drag)
        dragged = rest(explorer).scenario.kept
    explorer.reset()
    assert explorer.scenario is explorer.start
    for expected in (dragged, pinned, explorer.start.kept):
        explorer.undo()
        assert (rest(explorer).scenario.kept == expected).all()
    assert not explorer.can_undo


def test_wishes_made_during_a_search_are_all_met_and_undo_takes_back_those_that_wait():
    explorer = opened()
    for step in (("count", 20), ("pin", 5), ("drop", 6)):
        explorer.wish(change(explorer, *step))
        explorer.advance()
    met = rest(explorer).scenario
    assert (met.kept.sum(), met.kept[5], met.kept[6]) == (20, True, False)
    explorer.wish(change(explorer, "count", 5))
    explorer.advance()
    explorer.undo()
    assert rest(explorer).scenario is met


def test_a_new_network_has_no_figures_until_its_own_are_worked_out():
    explorer = opened(well_cost_field="cost", currency="USD")
    explorer.wish(change(explorer, "count", 8))
    scenario = rest(explorer, until=lambda each: not each.is_searching).scenario
    assert explorer.explanation(scenario) is explorer.figures(scenario) is None
    kept, rows = rest(explorer).scenario.kept, shown_rows(explorer)
    rise = (mean_variance(XY[kept]) / mean_variance(XY)) ** 0.5 - 1
    assert rows["Rise in standard error"] == percent(rise)
    assert rows["Cost of a round"] == f"{WELLS['cost'][kept].sum():.0f} USD"


def test_a_plume_keeps_its_source_and_has_the_figures_of_its_reports():
    wells, record, values = synthetic_site()
    wells["local"] = "No. " + wells["well"].str[1:]
    run = {"wells": wells, "measurements": record, "standard": 10, "effort": "quick"}
    explorer, first = explore(
        "reduce", ReductionSettings, **run, keep_count=25, label_field="local"
    )
    label, highest = "Change of the plume's map", np.median(values, axis=1).argmax()
    assert shown_rows(explorer)[label] == percent(first.map_change_percent / 100)
    assert ask(explorer, "count", 8)[highest]

    kept, dropped = ask(explorer, "drop", highest), np.arange(40) == highest
    saved = frames.reduce(**run, network=kept, must_drop=dropped, progress=Progress())
    explanation = explorer.explanation(explorer.scenario)
    assert shown_rows(explorer)[label] == percent(saved.map_change_percent / 100)
    assert any(f"own choice: No. {highest:02}" in warning for warning in explanation.warnings)
    has_one = explanation.stand_ins >= 0
    assert (has_one == saved.wells["stand_in"].notna()).all()
    stand_ins = wells["well"].to_numpy()[explanation.stand_ins[has_one]]
    assert stand_ins.tolist() == saved.wells["stand_in"].dropna().tolist()

    chart = record_chart(explorer.study, explorer.study.analytes[0], {highest: "source"})
    assert chart.traces["source"].values == pytest.approx(values[highest]) and chart.limits == [10]


@pytest.mark.parametrize("hourly_rate", [None, 80])
def test_a_review_has_the_year_and_the_intervals_of_the_run_that_saves_it(hourly_rate):
    wells, record, _ = synthetic_site(24, campaigns=16)
    run = {"wells": wells, "measurements": record, "effort": "quick", "well_cost": 300}
    run.update(standard=10, hourly_rate=hourly_rate, variogram=VARIOGRAM)
    explorer, first = explore("review", ReviewSettings, **run, cut_percent=25)
    assert shown_rows(explorer)["Cost a year"] == money(first.cost)
    relaxed = (first.wells["action"] == "less often").to_numpy()
    pinned = relaxed & (relaxed.cumsum() <= 2)
    assert pinned.any()
    ask(explorer, "pin", np.flatnonzero(pinned))
    kept = ask(explorer, "count", 14)
    saved = frames.review(**run, network=kept, must_keep=pinned, progress=Progress())
    months = explorer.explanation(explorer.scenario).months
    assert months == pytest.approx(saved.wells["months"].to_numpy(float), nan_ok=True)
    assert shown_rows(explorer)["Cost a year"] == money(saved.cost) != money(first.cost)
    assert shown_rows(explorer)["Saving a year"] == money(saved.cost_now - saved.cost)
    ask(explorer, "count", 4)
    assert "would not suggest" in explorer.figures(explorer.scenario).warnings[0]


def test_series_are_judged_by_how_well_they_are_rebuilt():
    wells, record, _ = synthetic_site(20, campaigns=24)
    run = {"wells": wells, "measurements": record, "criterion": "hydrographs", "effort": "quick"}
    explorer, _ = explore("reduce", ReductionSettings, **run, keep_count=12)
    kept = ask(explorer, "count", 6)
    said = frames.reduce(**run, network=kept, progress=Progress()).summary()
    (error,) = (text for label, text in shown_rows(explorer).items() if "rebuilt" in label)
    assert f"to within about {error}" in " ".join(said.split())


def test_another_criterion_is_searched_and_shown_by_its_own_value():
    explorer = opened(criterion="worst")
    kept = ask(explorer, "count", 9)
    worst = ordinary_kriging(XY[kept], coordinates(target_lattice()))[1].max()
    assert worst <= 1.02 * reduce(WELLS, 9, criterion="worst").criterion_value
    assert f"{worst:.4g}" in shown_rows(explorer).values()


def test_a_result_that_fell_back_on_idle_wells_opens_with_them():
    wells, record, _ = synthetic_site()
    record = record[record["well"].isin(wells["well"][:30])]
    run = {"wells": wells, "measurements": record, "variogram": VARIOGRAM, "effort": "quick"}
    explorer, _ = explore("reduce", ReductionSettings, **run, keep_count=20)
    assert len(explorer.study.wells) == 30
    settings = Call("reduce", ReductionSettings, {**run, "progress": Progress()}).settings
    assert len(open_result(settings, np.arange(40) >= 20, Progress()).study.wells) == 40


def test_a_result_that_breaks_the_runs_rules_is_not_opened():
    options = quick_options(wells=WELLS, value_field="level", must_keep=np.arange(40) == 0)
    settings = Call("reduce", ReductionSettings, options).settings
    with pytest.raises(InputError, match="drops wells that the run's rules protect: W00"):
        open_result(settings, np.arange(40) > 20, Progress())
