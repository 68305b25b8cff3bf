"""Choices from a Jacobian, against enumeration with the parameters' posterior covariance."""

import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from support import EXAMPLE, ROOT, pest
from support.pest import SyntheticModel, failed, said
from wellnet import frames
from wellnet.core.jobs import dataworth
from wellnet.core.worth.matching import matches


@pytest.fixture
def model(tmp_path):
    return SyntheticModel.random(tmp_path, readings=3, parameters=25)


def kept(result):
    return result.kept.index.tolist()


def places(model):
    return np.column_stack([model.wells.geometry.x, model.wells.geometry.y])


@pytest.mark.parametrize(("seed", "readings"), [(1, 1), (2, 1), (3, 4)])
def test_every_figure_is_that_of_the_posterior_covariance(seed, readings, tmp_path):
    model = SyntheticModel.random(tmp_path, seed, readings=readings)
    mix = np.random.default_rng(seed).normal(size=(12, 15))
    model.prior = mix @ mix.T / 30
    backwards = model.parameters[::-1]
    pest.write_text(tmp_path / "prior.cov", model.prior[::-1, ::-1], backwards, backwards)
    result = model.run(forecasts="Flow=3, level", prior_file=tmp_path / "prior.cov")

    best, base = model.best([3], weights=(3, 1)), model.variances([])
    assert kept(result) == best and result.is_proved
    assert result.forecast_variance == pytest.approx(model.share_left(best, (3, 1)))
    prior = [model.rows[name] @ model.prior @ model.rows[name] for name in model.FORECASTS]
    stages = [prior, base, model.variances(best), model.variances(range(9))]
    table = result.variances[["var_prior", "var_base", "var_kept", "var_full"]]
    assert table.to_numpy() == pytest.approx(np.transpose(stages))
    assert sorted(result.wells["rank"]) == list(range(1, 10))
    for well in range(9):
        own = result.worth[result.worth["well_id"] == f"W{well}"]
        alone = 100 * (1 - model.variances([well]) / base)
        unique = 100 * (model.variances({*best} - {well}) - model.variances({*best, well})) / base
        assert own["alone_pct"].to_numpy() == pytest.approx(alone)
        assert own["unique_pct"].to_numpy() == pytest.approx(unique)
        assert result.wells["unique_pct"][well] == pytest.approx(unique @ [0.75, 0.25])


@pytest.mark.parametrize("readings", [1, 2])
def test_no_swap_improves_a_choice_that_is_not_proved(readings, tmp_path):
    model = SyntheticModel.random(tmp_path, 5, size=21, readings=readings)
    result = model.run(effort="quick", forecasts="flow")
    near = model.best([3], lambda wells: len({*wells} & {*kept(result)}) > 1, (1, 0))
    assert not result.is_proved and kept(result) == near
    assert result.forecast_variance == pytest.approx(model.variances(kept(result))[0])
    assert result.wells.equals(model.run(effort="quick", forecasts="flow").wells)


def test_weighted_wells_are_pruned_inside_the_layer_and_count_as_made_outside_it(tmp_path):
    model = SyntheticModel.random(tmp_path, readings=2, weighted=5)
    existing, is_old = list(range(5)), np.arange(9) < 5

    pruned = model.run(2, model.wells[is_old], measurement_sd=None)
    assert kept(pruned) == model.best([2], lambda wells: max(wells) < 5)
    assert pruned.variances["var_full"].to_numpy() == pytest.approx(model.variances(existing))
    assert "rises by" in pruned.summary() and "Candidates for removal" in pruned.summary()

    extended = model.run(2, model.wells[~is_old], forecasts="flow")
    best = model.best([7], lambda wells: list(wells[:5]) == existing, (1, 0))
    assert existing + kept(extended) == best
    assert extended.forecast_variance_base == pytest.approx(model.variances(existing)[0])
    assert extended.forecast_variance == pytest.approx(model.variances(best)[0])

    together = model.run(7, forecasts="flow", must_keep=is_old)
    assert kept(together) == best and together.wells["has_weight"].tolist() == is_old.tolist()
    assert together.forecast_variance == pytest.approx(extended.forecast_variance)
    assert together.summary().startswith("Keep the 5 protected wells and 2 of the other 4")
    assert "count only if" in said(model.run(7)) and "count only if" not in said(together)


def test_protected_wells_and_a_spacing(model):
    free, xy = model.best([3]), places(model)
    spare, distance = min({*range(9)} - {*free}), pdist(xy[free]).min() + 1
    protected = model.run(must_keep=np.arange(9) == spare)
    assert kept(protected) == model.best([3], lambda wells: spare in wells)
    assert protected.wells["reason"][spare].startswith("Protected")
    spaced = model.best([3], lambda wells: pdist(xy[list(wells)]).min() >= distance)
    assert kept(model.run(min_spacing=distance)) == spaced != free


def test_a_money_budget_decides_the_number(model):
    costs = np.array([5, 1, 3, 2, 6, 4, 2, 7, 3]) * 100
    result = model.run(
        None, model.wells.assign(cost=costs), well_cost_field="cost", money_budget=900
    )
    assert kept(result) == model.best(range(1, 6), lambda wells: costs[list(wells)].sum() <= 900)
    assert result.money == costs[kept(result)].sum()


def test_travel_as_a_budget_and_as_a_cost(model):
    base = (5e5, 53e5)
    stops = np.vstack([places(model), base])
    minutes = cdist(stops, stops) / 1000

    def round_trip(wells):
        return min(minutes[(9, *order), (*order, 9)].sum() for order in permutations(wells))

    travel = {"base": base, "speed": 60, "detour_factor": 1}
    budget = 0.85 * round_trip(model.best([3]))
    result = model.run(**travel, time_budget=budget, measuring_minutes=0)
    assert kept(result) == model.best([3], lambda wells: round_trip(wells) <= budget)
    assert result.travel_minutes == pytest.approx(round_trip(kept(result)), rel=0.005)
    assert len(result.route) == 4 and sorted(result.kept["stop"]) == [1, 2, 3]
    assert model.run(**travel, travel_weight=20).travel_minutes < budget
    with pytest.raises(frames.InputError, match="budget"):
        model.run(**travel, time_budget=0.1)


def test_errors_come_from_the_field_then_the_setting_then_the_weights(tmp_path):
    model = SyntheticModel.random(tmp_path, weighted=3)
    wells = model.wells.assign(sd=[1.0, *[np.nan] * 7, 0.05])
    for setting, usual in ((0.5, 0.5), (None, model.SD)):
        result = model.run(9, wells, error_field="sd", measurement_sd=setting, forecasts="flow")
        expected = model.variances(range(9), [1, *[usual] * 7, 0.05])[0]
        assert result.forecast_variance == pytest.approx(expected)
    assert "get 0.2, like the weighted ones" in said(result)
    model.weights["w0_0"] = 1
    with pytest.raises(frames.InputError, match="No measurement error is known for 6"):
        model.written().run(measurement_sd=None)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("mw1", ["mw1_2020", "mw1_2021"]),
        ("mw1_", ["mw1_2020", "mw1_2021"]),
        ("mw1_202", []),
        ("mw1_202*", ["mw1_2020", "mw1_2021"]),
        ("p", ["p"]),
        ("*usecol:a[1]*", ["oname:hds_usecol:a[1]_time:5"]),
    ],
)
def test_a_prefix_takes_its_own_observations_only(entry, expected):
    names = ["mw10_2020", "mw1_2020", "mw1_2021", "mw1a_2020", "oname:hds_usecol:a[1]_time:5"]
    assert matches(entry, [*names, "p", "p_2"]) == expected


def test_names_that_do_not_match_are_listed_and_their_rows_stay(model):
    wells = model.wells.assign(obs=["w0; w0_x", "MW-1", None, *model.wells["name"][3:]])
    result = model.run(wells=wells, observation_field="obs")
    assert kept(result) == model.best([3], lambda wells: not {1, 2} & {*wells})
    assert "2 wells (W1 ('MW-1'), W2 (''))" in said(result) and "w0_x" in said(result)
    assert result.wells["reason"][1:3].str.startswith("Not assessed").all()
    assert result.wells["alone_pct"].isna().tolist() == [False, True, True, *[False] * 6]
    with pytest.raises(frames.InputError, match=r"protected well has no usable .*: W1"):
        model.run(wells=wells, observation_field="obs", must_keep=np.arange(9) == 1)
    with pytest.raises(frames.InputError, match=r"the layer has 'x'.* the model w0_0"):
        model.run(wells=wells.assign(obs="x"), observation_field="obs")


def test_a_prefix_never_measures_a_forecast_of_the_control_file(model):
    before = model.run(9).forecast_variance
    model.rows["w0_future"], model.weights["w0_future"] = model.rows["flow"], 0
    result = model.written("++forecasts(w0_future)").run(9)
    assert result.forecast_variance == pytest.approx(before) and "w0_future" in said(result)
    assert model.run(forecasts="").variances["forecast"].tolist() == ["w0_future"]


def test_files_that_disagree_are_warned_of_first(model):
    text = pest.control_text([*model.parameters, "extra"], model.weights | {"lost": 1})
    (model.folder / "case.pst").write_text(text)
    first, second = model.run().notices[:2]
    assert first.startswith("Warning: case.jcb lacks 1 adjustable parameter")
    assert second.startswith("Warning: case.jcb lacks 1 weighted") and "lost" in second
    for parameters, refusal in ((["k0"], "24 parameters that"), (["a"], "none of the parameters")):
        (model.folder / "case.pst").write_text(pest.control_text(parameters, model.weights))
        with pytest.raises(frames.InputError, match=refusal):
            model.run()


@pytest.mark.parametrize(
    ("changes", "refusal"),
    [
        ({"control_file": None}, "is a Jacobian, and no control file"),
        ({"model_file": "nowhere.jcb"}, "nowhere.jcb"),
        ({"forecasts": ""}, "No forecast is given"),
        ({"forecasts": "flow; flwo"}, "lacks the forecast flwo"),
        ({"forecasts": "flow; FLOW"}, "listed twice"),
        ({"forecasts": "flow=-1"}, "negative"),
        ({"count": None}, "number of wells to keep is not given"),
        ({"count": 10}, "more than the 9 wells"),
        ({"must_keep": np.arange(9) < 4}, "below the 4 protected"),
        ({"min_spacing": 9000}, "all 9000 m apart"),
        ({"measurement_sd": 1e-9}, "Give a realistic error"),
    ],
)
def test_refusals(changes, refusal, model):
    with pytest.raises(frames.InputError, match=refusal):
        model.run(**changes)


def test_too_many_wells_are_refused_before_any_file_is_read(model, monkeypatch):
    monkeypatch.setattr(dataworth, "MOST_WELLS", 8)
    (model.folder / "case.jcb").write_bytes(b"")
    with pytest.raises(frames.InputError, match="9 wells, and the limit is 8"):
        model.run()


def test_a_forecast_that_nothing_affects_is_refused_and_one_that_no_well_sees_fails_a_check(model):
    for name, row in model.rows.items():
        row[:] = (np.arange(25) == 0) if name == "level" else row * (np.arange(25) > 0)
    assert "of level" in failed(model.written().run())["The kept wells help every forecast"]
    model.rows["level"][:] = 0
    with pytest.raises(frames.InputError, match="forecast level does not vary"):
        model.written().run()


def test_neighbours_that_win_by_their_difference_fail_two_checks(tmp_path):
    model = SyntheticModel.random(tmp_path)
    model.wells.loc[1, "geometry"] = model.wells.translate(30, 40)[0]
    assert not failed(model.run(2))
    model.rows["w0_0"] *= 10
    model.rows["w1_0"] = model.rows["w0_0"] + model.rows["flow"] / 4000
    result = model.written().run(2, forecasts="flow")
    assert kept(result) == [0, 1] and "W0 with W1" in result.summary()
    assert "a minimum spacing of" in failed(result)["No neighbours win by measuring a gradient"]
    assert "The gain survives larger errors" in failed(result)


def test_a_single_well_and_a_users_text_in_the_report(model, tmp_path):
    name = "<b>$a^^b$</b>"
    model.rows[name], model.weights[name] = model.rows["flow"], 0
    model.written().run(1, model.wells[:1], forecasts=f"{name}; level", report=tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert name not in page and "&lt;b&gt;$a^^b$" in page and page.count("data:image/png") == 3


def test_a_run_can_be_cancelled_at_any_point_and_its_progress_never_goes_back(model):
    fractions = []
    model.run(progress=frames.Progress(fractions.append))
    assert np.diff(fractions).min() > -1e-9
    for share in (0.1, 0.5, 0.9):
        seen = []
        progress = frames.Progress(
            seen.append, is_cancelled=lambda s=seen, at=share: max(s or [0]) > at
        )
        with pytest.raises(frames.Cancelled):
            model.run(progress=progress, report=model.folder / "r.html")
    assert not (model.folder / "r.html").exists()


def test_the_example_is_what_its_script_writes(tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "scripts" / "make_pest_example.py", tmp_path], check=True
    )
    assert len(list(tmp_path.iterdir())) == 3
    for path in tmp_path.iterdir():
        ours, theirs = (
            p.read_text().replace(",", " ").split() for p in (path, EXAMPLE / "models" / path.name)
        )
        # The last digits depend on the machine.
        differing = np.array([pair for pair in zip(ours, theirs) if len({*pair}) > 1], float)
        assert len(ours) == len(theirs) and np.allclose(*differing.reshape(-1, 2).T, 1e-3, 1e-6)
