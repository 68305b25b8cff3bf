"""The four algorithms in real QGIS, and the same jobs on frames. Cells are coarse, for speed."""

import subprocess
import sys

import geopandas
import numpy as np
import pytest
from osgeo import gdal, osr

from support import ROOT
from support.groundwater import EXAMPLES
from support.groundwater_examples import RUNS, VALLEY
from support.real_qgis import rows, run
from wellnet import frames
from wellnet.core.runs.record import read_record
from wellnet.core.space.grid import Grid, Raster

COARSE = {
    "schedule": {"CELL_SIZE": 30, "STEPS": 8, "SAMPLE_COUNT": 5, "EFFORT": "quick"},
    "densityfrequency": {"CELL_SIZE": 300},
    "gridspacing": {"WELL_COUNT": 10},
    "tracertest": {"CELL_SIZE": 2, "DRAWS": 1, "CRITERION": "information"},
}
ON_FRAMES = {
    "schedule": (frames.schedule, "wells", "samples", "MEAN_VARIANCE"),
    "densityfrequency": (frames.density_frequency, "wells", "keep", "THRESHOLD"),
    "gridspacing": (frames.grid_spacing, "wells", "transect", "ERROR_INDEX"),
    "tracertest": (frames.tracer_test, "sites", "samples", "INFORMATION"),
}
VALLEY_SCHEDULE = {**VALLEY, "CELL_SIZE": 300, "SAMPLE_COUNT": 1, "DURATION_DAYS": 90, "STEPS": 3}


def as_keywords(parameters):
    keywords = {
        "wells" if name == "INPUT" else name.lower(): (
            geopandas.read_file(value) if str(value).endswith(".geojson") else value
        )
        for name, value in parameters.items()
    }
    if "existing" in keywords:
        keywords["existing"] = keywords["wells"]["status"] == "existing"
    return keywords


def band(path, number=1):
    dataset = gdal.Open(str(path))
    return np.ma.masked_less(dataset.GetRasterBand(number).ReadAsArray(), -1e30).filled(np.nan)


@pytest.mark.parametrize("name", RUNS)
def test_an_example_runs_on_the_command_line_and_agrees_with_frames(name, qgis_process, tmp_path):
    parameters = {**RUNS[name], **COARSE[name]}
    results = qgis_process.run(
        f"wellnet:{name}", **parameters, OUTPUT=tmp_path / "out.gpkg", REPORT=tmp_path / "r.html"
    )
    function, frame, column, figure = ON_FRAMES[name]
    on_frames = function(**as_keywords(parameters))
    assert results[figure] == pytest.approx(getattr(on_frames, figure.lower()), rel=1e-6)
    written = geopandas.read_file(tmp_path / "out.gpkg")
    assert written[column].tolist() == getattr(on_frames, frame)[column].tolist()
    assert written[column].sum() > 0
    assert read_record((tmp_path / "r.html").read_text()).algorithm == f"wellnet:{name}"


def test_a_schedule_writes_its_samples_curve_and_a_band_for_each_time(qgis, tmp_path):
    rasters = {
        name: str(tmp_path / f"{name}.tif") for name in ("VARIANCE", "HEADS", "CONCENTRATIONS")
    }
    parameters = {**RUNS["schedule"], **COARSE["schedule"], "START_DATE": "2030-01-01", **rasters}
    results = run("schedule", **parameters, OUTPUT="memory:", SAMPLES="memory:", CURVE="memory:")
    samples = rows(results["SAMPLES"])
    assert [sample["sample"] for sample in samples] == [1, 2, 3, 4, 5]
    assert samples[0]["date"].year == 2030
    assert len(rows(results["CURVE"])) == 9
    assert band(rasters["VARIANCE"]).mean() == pytest.approx(results["MEAN_VARIANCE"], rel=1e-5)
    np.testing.assert_allclose(band(rasters["HEADS"])[0], np.linspace(52, 49, 20), atol=1e-4)
    assert gdal.Open(rasters["CONCENTRATIONS"]).GetRasterBand(8).GetDescription() == "Day 720"
    assert band(rasters["CONCENTRATIONS"], 8).max() == 10


def test_a_long_schedule_labels_only_the_sampled_wells(qgis):
    import processing
    from qgis.core import QgsExpression, QgsExpressionContext, QgsProject

    from wellnet.algorithms.support.compat import plain_value

    long = {"CELL_SIZE": 60, "STEPS": 8, "SAMPLE_COUNT": 101, "EFFORT": "quick"}
    parameters = {**RUNS["schedule"], **long, "OUTPUT": "memory:"}
    output = processing.runAndLoadResults("wellnet:schedule", parameters)["OUTPUT"]
    layer, context, labels = QgsProject.instance().mapLayer(output), QgsExpressionContext(), {}
    for well in layer.getFeatures():
        context.setFeature(well)
        label = QgsExpression(layer.labeling().settings().fieldName).evaluate(context)
        labels[well["samples"]] = plain_value(label)
    QgsProject.instance().removeMapLayer(output)
    assert labels.pop(0) is None
    assert list(labels) == list(labels.values())


def test_a_conductivity_raster_in_degrees_gives_the_heads_of_one_in_metres(qgis, tmp_path):
    keywords = as_keywords(VALLEY_SCHEDULE)
    west, _, _, north = keywords["aquifer"].total_bounds
    values = np.array([[5.0, 40.0], [15.0, 10.0]])
    in_metres = gdal.GetDriverByName("MEM").Create("", 60, 60, 1, gdal.GDT_Float32)
    in_metres.SetGeoTransform((west - 600, 100, 0, north + 900, 0, -100))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32631)
    in_metres.SetProjection(crs.ExportToWkt())
    in_metres.GetRasterBand(1).WriteArray(np.kron(values, np.ones((30, 30))))
    path, heads = str(tmp_path / "k.tif"), str(tmp_path / "heads.tif")
    gdal.Warp(path, in_metres, dstSRS="EPSG:4326", width=300, height=300, dstNodata=-1)

    run("schedule", **VALLEY_SCHEDULE, CONDUCTIVITY_RASTER=path, OUTPUT="memory:", HEADS=heads)
    raster = Raster(Grid(west - 600, north + 900, 3000, 3000, 2, 2), values)
    expected = frames.schedule(**keywords, conductivity_raster=raster).heads.values
    np.testing.assert_allclose(band(heads), expected, atol=1e-4)
    assert np.nanmax(np.abs(expected - frames.schedule(**keywords).heads.values)) > 0.5


@pytest.mark.filterwarnings("ignore::wellnet.frames.WellNetNotice")
def test_wells_in_degrees_give_the_same_design_with_maps_in_degrees():
    keywords = as_keywords({**VALLEY_SCHEDULE, "CELL_SIZE": 200})
    in_metres = frames.schedule(**keywords)
    in_degrees = frames.schedule(**{**keywords, "wells": keywords["wells"].to_crs(4326)})
    assert in_degrees.mean_variance == pytest.approx(in_metres.mean_variance, rel=0.03)
    assert in_degrees.heads.grid.cell_width < 0.01


def test_existing_wells_are_rated_and_keep_their_fields(qgis, tmp_path):
    parameters = {**RUNS["gridspacing"], "WELL_COUNT": None, "REPORT": str(tmp_path / "r.html")}
    wells = str(EXAMPLES / "strip_wells.geojson")
    rated = rows(run("gridspacing", **parameters, INPUT=wells, OUTPUT="memory:")["OUTPUT"])
    assert rated[0]["well_id"] == "G01"
    area = geopandas.read_file(parameters["AREA"]).area.sum()
    assert sum(well["area_m2"] for well in rated) == pytest.approx(area)
    assert "A well-spaced grid would do as well" in (tmp_path / "r.html").read_text()


def test_a_grid_past_the_limit_is_refused_and_nothing_is_written(qgis, tmp_path):
    from qgis.core import QgsProcessingException

    with pytest.raises(QgsProcessingException, match="the limit for this job is 2,500"):
        run("schedule", **{**VALLEY_SCHEDULE, "CELL_SIZE": 10}, OUTPUT=str(tmp_path / "out.gpkg"))
    assert not list(tmp_path.iterdir())


def test_a_flow_direction_left_unset_is_refused_and_not_taken_as_north(qgis):
    from qgis.core import QgsProcessingException

    with pytest.raises(QgsProcessingException, match=r"Flow direction.* is not given"):
        run("gridspacing", **{**RUNS["gridspacing"], "FLOW_AZIMUTH": None}, OUTPUT="memory:")


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="'conductivty'. Did you mean 'conductivity'"):
        frames.schedule(**as_keywords(VALLEY_SCHEDULE), conductivty=3)


def test_the_examples_are_what_their_script_writes(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_model_examples.py", tmp_path], check=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(
        p.name for p in EXAMPLES.glob("*.geojson")
    )
    for path in tmp_path.iterdir():
        made, kept = geopandas.read_file(path), geopandas.read_file(EXAMPLES / path.name)
        assert made.geom_equals(kept).all()
        assert made.drop(columns="geometry").equals(kept.drop(columns="geometry"))
