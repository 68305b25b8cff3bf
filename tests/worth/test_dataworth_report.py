"""What the report on data worth shows, and the advice in its messages."""

import re

import geopandas
import numpy as np
import pytest

from support.pest import SyntheticModel, failed
from wellnet import frames
from wellnet.core.reports import dataworth as reports


@pytest.fixture
def undrawn(monkeypatch):
    """The functions that would draw a report's figures."""
    figures = []
    monkeypatch.setattr(reports.Report, "figure", lambda _, draw, __: figures.append(draw))
    return figures


def test_a_wrong_forecast_is_answered_with_close_names_and_the_control_files(tmp_path):
    model = SyntheticModel.random(tmp_path).written("++forecasts(level)")
    for wrong, close in (("flwo", "flow"), ("ga", "gauge")):
        offer = rf"Close names: {close}\. The forecasts of case\.pst are level\."
        with pytest.raises(frames.InputError, match=offer):
            model.run(forecasts=wrong)


@pytest.mark.usefixtures("undrawn")
def test_an_ensembles_report_has_one_prior_and_says_what_is_proved(tmp_path):
    model = SyntheticModel.random(tmp_path)
    given = {"model_file": model.ensemble(30), "forecasts": "flow", "control_file": None}
    result = model.run(report=tmp_path / "r.html", **given)
    page = (tmp_path / "r.html").read_text()
    prior = re.search(r">flow</td>\s*<td[^>]*>100%</td>\s*<td[^>]*>([\d,.]+)<", page)[1]
    assert float(prior.replace(",", "")) == pytest.approx(result.forecast_variance_base**0.5, 1e-3)
    assert result.is_proved and "the optimum is proved" not in page
    assert "best for these members" in page and "can show more than a kept one" in page


def test_the_advised_spacing_also_parts_diagonal_neighbours(tmp_path):
    model = SyntheticModel.random(tmp_path, size=8)
    east, north = np.array([[0, 1, 1, 0, 30, 31, 60, 61], [0, 0, 1, 1, 0, 0, 0, 0]]) * 100
    model.wells.geometry = geopandas.points_from_xy(5e5 + east, 53e5 + north, crs=32631)
    model.rows["w0_0"] *= 10
    for name, share in (("w1_0", 1 / 1000), ("w2_0", -1 / 2000)):
        model.rows[name] = model.rows["w0_0"] + share * model.rows["flow"]
    check = "No neighbours win by measuring a gradient"
    advice = failed(model.written().run(2, forecasts="flow"))[check]
    spacing = float(re.search(r"(\d+) m\.", advice)[1])
    assert check not in failed(model.run(2, forecasts="flow", min_spacing=spacing))


def test_the_map_is_centred_and_a_badge_has_its_wells_colour(tmp_path, undrawn):
    model = SyntheticModel.random(tmp_path)
    model.wells.geometry = model.wells.scale(0.3, 1, origin=(5e5, 53e5))
    result = model.run(report=tmp_path / "r.html", must_keep=np.arange(9) == 0)
    canvas = undrawn[0]()
    canvas.savefig(tmp_path / "map.png", dpi=30)
    axes = canvas.axes[0]
    assert axes.get_position().intervalx.mean() == pytest.approx(0.5, abs=0.08)
    dots, wells = axes.collections[0], result.wells.set_index("rank")
    assert np.asarray(dots.get_array()) == pytest.approx(result.wells["alone_pct"][1:].to_numpy())
    badges = {text.get_text(): text.get_bbox_patch() for text in axes.texts}
    for rank in (2, 3):
        colour = dots.to_rgba(wells["alone_pct"][rank])
        assert badges[str(rank)].get_facecolor() == pytest.approx(colour, abs=0.01)
