"""Data worth through Processing: its layers, its record and repeating it."""

import pytest

from support.pest import SyntheticModel
from support.real_qgis import rows, run

pytestmark = pytest.mark.usefixtures("qgis")


@pytest.fixture
def model(tmp_path):
    made = SyntheticModel.random(tmp_path, readings=2)
    made.wells.loc[8, "name"] = "Unknown"
    made.wells.to_crs(4326).to_file(tmp_path / "wells.geojson", driver="GeoJSON")
    return made


def parameters(folder):
    return {
        "INPUT": str(folder / "wells.geojson"),
        "OBSERVATION_FIELD": "name",
        "MODEL_FILE": str(folder / "case.jcb"),
        "CONTROL_FILE": str(folder / "case.pst"),
        "FORECASTS": "flow; level=0",
        "MEASUREMENT_SD": SyntheticModel.SD,
        "KEEP_COUNT": 3,
        "MUST_KEEP": "name = 'W4'",
        "OUTPUT": str(folder / "ranked.gpkg"),
        "REPORT": str(folder / "report.html"),
    }


def test_the_layers_hold_the_enumerated_choice_and_the_run_can_be_repeated(model, tmp_path):
    from wellnet.repeat import restore_run

    tables = dict.fromkeys(["KEPT", "WORTH", "VARIANCES"], "memory:")
    results = run("dataworth", **parameters(tmp_path), **tables)
    best = model.best([3], lambda wells: 4 in wells and 8 not in wells, (1, 0))
    ranked = rows(results["OUTPUT"])
    assert [at for at, row in enumerate(ranked) if row["keep"]] == best
    assert (ranked[8]["rank"], ranked[8]["alone_pct"]) == (9, None)
    assert results["FORECAST_VARIANCE"] == pytest.approx(model.share_left(best, (1, 0)))
    assert len(rows(results["KEPT"])) == 3 and len(rows(results["WORTH"])) == 16
    variances = [row["var_kept"] for row in rows(results["VARIANCES"])]
    assert variances == pytest.approx(model.variances(best))

    restored = restore_run(tmp_path / "report.html")
    again = run("dataworth", **restored.parameters, OUTPUT="memory:")
    assert not restored.warnings and again["FORECAST_VARIANCE"] == results["FORECAST_VARIANCE"]
    model.written("++par_sigma_range(6)")
    (tmp_path / "case.jcb").unlink()
    assert restore_run(tmp_path / "report.html").warnings == [
        f"{tmp_path / 'case.jcb'} is missing. Choose it again.",
        f"{tmp_path / 'case.pst'} has changed since the run.",
    ]


@pytest.mark.usefixtures("model")
def test_a_truncated_jacobian_is_refused_and_nothing_is_written(tmp_path):
    (tmp_path / "case.jcb").write_bytes((tmp_path / "case.jcb").read_bytes()[:-100])
    with pytest.raises(Exception, match=r"case\.jcb is cut short.*Copy it again"):
        run("dataworth", **parameters(tmp_path))
    assert not (tmp_path / "ranked.gpkg").exists() and not (tmp_path / "report.html").exists()


@pytest.mark.usefixtures("model")
def test_no_output_may_replace_a_file_of_the_model(tmp_path):
    ensemble = SyntheticModel.random(tmp_path, readings=2).ensemble(30)
    before, given = ensemble.read_bytes(), {"MODEL_FILE": str(ensemble), "WORTH": str(ensemble)}
    with pytest.raises(Exception, match=r"case\.0\.obs\.csv"):
        run("dataworth", **parameters(tmp_path) | given)
    assert ensemble.read_bytes() == before
