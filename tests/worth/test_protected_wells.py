"""What protected wells tell is never credited to the wells that are added to them."""

import numpy as np
import pytest

from support.pest import SyntheticModel, failed
from wellnet.core.reports import dataworth as reports

IS_OLD = np.arange(9) < 5


@pytest.fixture
def model(tmp_path):
    return SyntheticModel.random(tmp_path, readings=2, parameters=20, weighted=5)


def both_forms(model, count, **given):
    apart = model.run(count, model.wells[~IS_OLD], **given)
    return apart, model.run(5 + count, must_keep=IS_OLD, **given)


def test_protecting_todays_wells_agrees_with_leaving_them_out_of_the_layer(model, monkeypatch):
    tables = []
    monkeypatch.setattr(reports.Report, "figure", lambda *_: None)
    monkeypatch.setattr(reports.Report, "table", lambda _, __, rows: tables.append([*rows]))
    apart, together = both_forms(
        model, 2, forecasts="flow=9; level", report=model.folder / "r.html"
    )
    new = ["keep", "alone_pct", "unique_pct"]
    assert together.wells[new][5:].to_numpy() == pytest.approx(apart.wells[new].to_numpy())
    assert together.checks == apart.checks
    assert together.claimed_gain == pytest.approx(apart.claimed_gain)
    headlines = [
        result.summary().split("forecasts ")[1].split(".")[0] for result in (apart, together)
    ]
    assert headlines[0] == headlines[1] and "Beyond the 5 protected wells" in together.summary()
    falls = [[row[-1] for row in rows] for rows in tables if rows[0][0] == "flow"]
    assert len(falls) == 2 and falls[0] == falls[1]

    start = model.variances(range(5))
    assert together.variances["var_prot"].to_numpy() == pytest.approx(start)
    first = 100 * (model.variances(range(1, 5)) / start - 1) @ [0.9, 0.1]
    assert together.wells["alone_pct"][0] == pytest.approx(first)
    assert together.forecast_variance == pytest.approx(
        model.share_left(together.kept.index, (9, 1))
    )


def test_the_protected_wells_cannot_pass_a_check_for_the_new_ones(tmp_path):
    model = SyntheticModel.random(tmp_path, weighted=5)
    for name, row in model.rows.items():
        row[:] = np.eye(12)[{"flow": 0, "level": 1, "w0_0": 0, "w1_0": 1, "w5_0": 1}.get(name, 2)]
    for result in both_forms(model.written(), 1):
        assert "of flow" in failed(result)["The kept wells help every forecast"]
        assert "The gain survives larger errors" in failed(result)


@pytest.mark.parametrize("members", [None, 200])
def test_with_no_well_added_no_gain_is_stated_or_checked(members, model):
    given = {"model_file": model.ensemble(members)} if members else {}
    result = model.run(5, must_keep=IS_OLD, **given)
    assert "No well is added" in result.summary() and not failed(result)
    assert result.wells["alone_pct"][5:].max() > 0


def test_protected_wells_that_an_ensemble_overfits_are_warned_of(tmp_path):
    model = SyntheticModel.random(tmp_path, size=34, parameters=100)
    given = {"model_file": model.ensemble(40), "forecasts": "flow", "control_file": None}
    result = model.run(32, must_keep=np.arange(34) < 30, **given)
    assert "The ensemble can weigh the protected wells" in failed(result)
    assert result.summary().startswith("This ensemble is no sound basis")
