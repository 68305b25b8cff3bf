"""`reduce` through real QGIS: layers as they come, and outputs that lose nothing."""

import hashlib
import json
import re
from itertools import combinations

import numpy as np
import pytest
from qgis.core import (
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from scipy.spatial.distance import pdist
from shapely.geometry import MultiPoint, Polygon

from support import EXAMPLE, sites
from support.real_data import real_data
from support.real_qgis import rows, run
from support.sites import ORIGIN, mean_variance, synthetic_wells
from wellnet.core.runs.record import read_record

pytestmark = pytest.mark.usefixtures("qgis")
WELLS = synthetic_wells()


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.percentages = [], []
        self.progressChanged.connect(self.percentages.append)

    def pushWarning(self, text):
        self.warnings.append(text)


@pytest.fixture
def save(tmp_path):
    def write(frame, name="wells.gpkg", **options):
        frame.to_file(tmp_path / name, **options)
        return str(tmp_path / name)

    return write


def reduce(layer, **parameters):
    usual = {"VALUE_FIELD": "level", "KEEP_COUNT": 10, "ID_FIELD": "name", "OUTPUT": "memory:"}
    fast = {"VARIOGRAM": sites.VARIOGRAM, "EFFORT": "quick", "TARGET_SPACING": 100}
    return run("reduce", INPUT=layer, **{**usual, **fast, **parameters})


def column(layer, name):
    return [row[name] for row in rows(layer)]


@pytest.mark.parametrize(
    "crs", [sites.CRS, "EPSG:4326", "EPSG:3857", "+proj=utm +zone=31 +datum=WGS84 +units=ft"]
)
def test_qgis_and_frames_agree_in_any_crs_and_the_geometry_is_unchanged(save, crs):
    source = QgsVectorLayer(save(WELLS.to_crs(crs)))
    results = reduce(source, TARGETS=save(sites.target_lattice().to_crs(2154), "targets.gpkg"))
    expected = sites.reduce(WELLS.to_crs(crs), 10)
    output = results["OUTPUT"]
    assert column(output, "rank") == expected.wells["rank"].tolist()
    assert results["MEAN_VARIANCE"] == pytest.approx(expected.mean_variance, rel=1e-6)
    assert output.crs() == source.crs()
    for before, after in zip(source.getFeatures(), output.getFeatures()):
        assert after.geometry().asWkb() == before.geometry().asWkb()
        assert after.attributes()[:3] == before.attributes()


def test_only_the_selected_wells_are_used(save):
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(save(WELLS)))
    layer.selectByExpression("name < 'W20'")
    output = reduce(QgsProcessingFeatureSourceDefinition(layer.id(), True))["OUTPUT"]
    QgsProject.instance().removeMapLayer(layer)
    assert sorted(column(output, "name")) == WELLS["name"][:20].tolist()


def test_multipoints_with_height_and_missing_geometry_come_through(save):
    shapes = [MultiPoint([(at.x, at.y, 12.5)]) for at in WELLS.geometry]
    output = reduce(save(WELLS.set_geometry([*shapes[:-1], None], crs=sites.CRS)))["OUTPUT"]
    assert next(output.getFeatures()).geometry().constGet().geometryN(0).z() == 12.5
    assert column(output, "rank")[:-1] == column(
        reduce(save(WELLS[:-1], "a.gpkg"))["OUTPUT"], "rank"
    )
    assert rows(output)[-1]["keep"] == 0 and "no location" in rows(output)[-1]["reason"]


def test_groups_fitted_in_threads_give_the_serial_result(save):
    wells = synthetic_wells(60).assign(aquifer=["upper", "lower"] * 30)
    output = reduce(save(wells), GROUP_FIELD="aquifer", VARIOGRAM="")["OUTPUT"]
    options = {"variogram": None, "targets": None, "target_spacing": 100}
    serial = sites.reduce(wells, 10, group_field="aquifer", **options)
    assert column(output, "rank") == serial.wells["rank"].tolist()


def test_an_expression_protects_wells(save):
    output = reduce(save(WELLS), MUST_KEEP="\"name\" IN ('W03', 'W17')")["OUTPUT"]
    assert {row["name"] for row in rows(output) if row["rank"] <= 2} == {"W03", "W17"}


def test_an_area_that_crosses_itself_is_repaired_with_a_notice(save):
    bow_tie = Polygon(ORIGIN + [(0, 0), (1000, 1000), (1000, 0), (0, 1000)])
    area, log = save(WELLS[:1].set_geometry([bow_tie], crs=sites.CRS), "area.gpkg"), Log()
    assert reduce(save(WELLS), AREA=area, feedback=log)["KEPT_COUNT"] == 10
    assert any("repaired" in warning for warning in log.warnings)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv", "xlsx"])
def test_no_row_is_lost_to_a_repeated_fid_or_a_format(save, tmp_path, suffix):
    path = save(WELLS.assign(fid=7, keep="yes"), "wells.shp")
    output = reduce(path, OUTPUT=str(tmp_path / f"ranked.{suffix}"))["OUTPUT"]
    assert sorted(int(rank) for rank in column(output, "rank")) == list(range(1, 31))
    assert set(column(output, "keep_1")) == {"yes"}
    assert {int(fid) for fid in column(output, "fid_1" if suffix == "gpkg" else "fid")} == {7}


def test_a_result_can_be_reduced_again(save, tmp_path):
    first = reduce(save(WELLS), KEPT=str(tmp_path / "kept.gpkg"), KEEP_COUNT=20)
    second = rows(reduce(first["KEPT"], OUTPUT=str(tmp_path / "again.gpkg"))["OUTPUT"])
    assert sum(row["keep"] for row in second) == 10
    assert sorted(row["rank_1"] for row in second) == list(range(1, 21))


def test_hostile_names_stay_text(save, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", "'); DROP TABLE wells;--", r"$\frac{$"] * 8
    wells = WELLS.assign(name=[f"{name}{n}" for n, name in enumerate(names[:30])])
    path = save(wells.rename(columns={"level": "<b>$x^$"}))
    outputs = {"OUTPUT": str(tmp_path / "out.csv"), "REPORT": str(tmp_path / "report.html")}
    reduce(path, VALUE_FIELD="<b>$x^$", KEEP_COUNT=5, KEPT=str(tmp_path / "kept.gpkg"), **outputs)
    page, table = (tmp_path / "report.html").read_text(), (tmp_path / "out.csv").read_text()
    assert "<script" not in page and "<b>$" not in page and "&lt;script&gt;alert(1)" in page
    assert "'=1+1" in table and not re.search('(^|,)"?=', table, re.MULTILINE)
    assert set(column(tmp_path / "kept.gpkg", "name")) <= set(wells["name"])


def test_the_report_is_self_contained_and_opens_with_the_decision(tmp_path):
    log, report = Log(), tmp_path / "report.html"
    results = run(
        "reduce",
        log,
        INPUT=str(EXAMPLE / "wells.geojson"),
        ID_FIELD="well_id",
        VALUE_FIELD="nitrate",
        KEEP_COUNT=60,
        STANDARD="50",
        STRATUM_FIELD="zone",
        STABILITY_RUNS=2,
        ANNEALING="classic",
        CLASSIC_CHAIN_LENGTH=40,
        TARGET_SPACING=600,
        OUTPUT="memory:",
        SUBSETS="memory:",
        REPORT=str(report),
    )
    page = report.read_text()
    opening = re.search('<div class="decision">(.*?)</div>', page)[1]
    assert opening.startswith("<p><b>Recommendation.</b> Keep 60 of the 140 wells")
    assert page.partition("<h2>The maps")[0].count("<li>") >= page.count('<td class="warn">') > 0
    assert not re.search('(src|href)="(?!data:)', page)
    for part in ("Checks", "Strata", "Stability", "Standards", "Relative entropy", "Random"):
        assert part.lower() in page.lower()
    dropped = [row["well_id"] for row in rows(results["OUTPUT"]) if not row["keep"]]
    assert all(f'<td><span class="name">{name}</span></td>' in page for name in dropped)
    record = read_record(page)
    assert record.details["variogram"] == results["VARIOGRAM"]
    assert set(record.notices) == set(log.warnings) and record.parameters["SEED"] == 1
    assert column(results["SUBSETS"], "mean_var")[0] == results["MEAN_VARIANCE"]
    assert log.percentages == sorted(log.percentages) and log.percentages[-1] == 100


@pytest.mark.parametrize("percent", [5, 40, 91, 95])
def test_a_cancelled_run_leaves_nothing(save, tmp_path, percent):
    folder, log = tmp_path / "out", Log()
    folder.mkdir()
    log.progressChanged.connect(lambda done: done >= percent and log.cancel())
    names = {"OUTPUT": "ranked.gpkg", "KEPT": "kept.shp", "REPORT": "report.html"}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        reduce(save(WELLS), feedback=log, **{key: str(folder / n) for key, n in names.items()})
    assert not list(folder.iterdir())


def test_an_output_that_fails_takes_the_others_with_it(save, tmp_path):
    (tmp_path / "report.html").mkdir()
    with pytest.raises(QgsProcessingException, match="'Report' could not be written"):
        reduce(save(WELLS), OUTPUT=str(tmp_path / "out.gpkg"), REPORT=str(tmp_path / "report.html"))
    assert not (tmp_path / "out.gpkg").exists()


def test_an_input_is_never_overwritten_but_its_geopackage_can_take_a_new_layer(save, tmp_path):
    path = save(WELLS, layer="wells")
    before = hashlib.sha256((tmp_path / "wells.gpkg").read_bytes()).digest()
    for output in (path, f"ogr:dbname='{path}' table=\"wells\" (geom)"):
        with pytest.raises(QgsProcessingException, match="would overwrite 'Wells'"):
            reduce(f"{path}|layername=wells", OUTPUT=output)
    assert hashlib.sha256((tmp_path / "wells.gpkg").read_bytes()).digest() == before
    reduce(f"{path}|layername=wells", OUTPUT=f"ogr:dbname='{path}' table=\"ranked\" (geom)")
    assert len(rows(f"{path}|layername=wells")) == len(rows(f"{path}|layername=ranked")) == 30


def test_a_failed_run_takes_only_its_own_layer_out_of_a_geopackage(save, tmp_path):
    path = save(WELLS, layer="wells")
    (tmp_path / "report.html").mkdir()
    output = f"ogr:dbname='{path}' table=\"ranked\" (geom)"
    with pytest.raises(QgsProcessingException, match="'Report' could not be written"):
        reduce(f"{path}|layername=wells", OUTPUT=output, REPORT=str(tmp_path / "report.html"))
    assert len(rows(f"{path}|layername=wells")) == 30
    assert not QgsVectorLayer(f"{path}|layername=ranked").isValid()


def test_an_output_without_a_suffix_does_not_overwrite_an_input(save, tmp_path):
    with pytest.raises(QgsProcessingException, match="would overwrite 'Wells'"):
        reduce(save(WELLS), OUTPUT=str(tmp_path / "wells"))


def test_a_shapefile_keeps_the_added_names_and_says_when_it_cuts_text(save, tmp_path):
    wells, log = WELLS.assign(pred_class_2019="old", note="ü" * 200), Log()
    output = reduce(save(wells), CLASS_CUTOFFS="20", OUTPUT=str(tmp_path / "o.shp"), feedback=log)
    assert set(column(output["OUTPUT"], "pred_class")) <= {1, 2}
    assert set(column(output["OUTPUT"], "note")) == {"ü" * 125 + "..."}
    assert any("is cut" in warning for warning in log.warnings)


def test_a_table_saved_as_a_shapefile_can_be_opened_and_holds_whole_numbers(save, tmp_path):
    (kept,) = column(reduce(save(WELLS), LOSSES=str(tmp_path / "losses.shp"))["LOSSES"], "kept")
    assert kept == 10 and isinstance(kept, int)


def test_fields_that_a_geopackage_cannot_take_as_they_are_survive(tmp_path):
    wells = WELLS.assign(geom="a", depth=1, DEPTH=2, screen=[{"top": 3}] * 30).to_crs(4326)
    (tmp_path / "wells.geojson").write_text(wells.to_json(drop_id=True))
    output = reduce(str(tmp_path / "wells.geojson"), OUTPUT=str(tmp_path / "o.gpkg"))["OUTPUT"]
    row = rows(output)[0]
    assert (row["geom_1"], {row["depth_1"], row["DEPTH_2"]}) == ("a", {1, 2})
    assert json.loads(row["screen"]) == {"top": 3}


def test_unsaved_wells_are_used_and_come_last(save, tmp_path):
    layer = QgsVectorLayer(save(WELLS))
    layer.setSubsetString("name < 'W20'")
    layer.startEditing()
    for name, at in zip(("new 1", "new 2"), WELLS.geometry[20:]):
        place = QgsGeometry.fromWkt(at.wkt)
        layer.addFeature(QgsVectorLayerUtils.createFeature(layer, place, {1: name, 2: 20.0}))
    output = reduce(layer, OUTPUT=str(tmp_path / "ranked.gpkg"))["OUTPUT"]
    layer.rollBack()
    assert column(output, "name") == [*WELLS["name"][:20], "new 1", "new 2"]


def test_a_text_field_of_flags_protects_only_the_flagged(save):
    output = reduce(save(WELLS.assign(flag=["1", "no", *"0" * 28])), MUST_KEEP='"flag"')["OUTPUT"]
    assert [row["name"] for row in rows(output) if "Protected" in row["reason"]] == ["W00"]


def test_new_wells_written_to_csv_have_their_coordinates(save, tmp_path):
    places = synthetic_wells(1, seed=3)
    usual = {"VALUE_FIELD": "level", "VARIOGRAM": sites.VARIOGRAM, "TARGET_SPACING": 100}
    layers = {"INPUT": save(WELLS), "CANDIDATES": save(places, "places.gpkg")}
    output = run("addwells", ADD_COUNT=1, OUTPUT=str(tmp_path / "new.csv"), **layers, **usual)
    (row,) = rows(output["OUTPUT"])
    assert (float(row["new_x"]), float(row["new_y"])) == pytest.approx(places.geometry[0].coords[0])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"MUST_KEEP": "name = "}, "Wells never to drop"),
        ({"MUST_KEEP": '"nothing" = 1'}, "nothing"),
        ({"MUST_KEEP": '"name"'}, "'W00' is neither true nor false"),
        ({"OUTPUT": "site.gpkg|layername=ranked"}, "Write ogr:dbname='site.gpkg'"),
        ({"VALUE_FIELD": "depth"}, "no field 'depth'"),
        ({"VALUE_FIELD": "name"}, "W00"),
        ({"KEEP_COUNT": 99}, "more than the 30 wells"),
        ({"VARIOGRAM": "spherical(sill=1"}, "variogram|model"),
        ({"OUTPUT": "/no/such/folder/out.gpkg"}, "does not exist"),
    ],
)
def test_bad_input_gets_a_message_and_no_traceback(save, parameters, message):
    with pytest.raises(QgsProcessingException, match=message) as refusal:
        reduce(save(WELLS), **parameters)
    assert "Traceback" not in str(refusal.value)


@pytest.mark.parametrize("suffix", ["shp", "gpkg"])
def test_degrees_without_a_crs_are_refused_and_metres_are_taken(save, suffix):
    def bare(frame):
        return type(frame)(frame[["name", "level"]], geometry=list(frame.geometry))

    with pytest.raises(QgsProcessingException, match="look like degrees"):
        reduce(save(bare(WELLS.to_crs(4326)), f"degrees.{suffix}"))
    log = Log()
    assert reduce(save(bare(WELLS), f"metres.{suffix}"), feedback=log)["KEPT_COUNT"] == 10
    assert "taken to be metres" in log.warnings[0]


def test_the_size_curve_and_new_wells_write_their_outputs(save, tmp_path):
    usual = {"INPUT": save(WELLS), "VALUE_FIELD": "level", "EFFORT": "quick", "TARGET_SPACING": 100}
    usual |= {"VARIOGRAM": sites.VARIOGRAM, "OUTPUT": "memory:", "REPORT": str(tmp_path / "r.html")}
    subsets = str(tmp_path / "subsets.gpkg")
    curve = run("sizecurve", SIZES="4; 9; 20", SUBSETS=subsets, MEASURING_MINUTES=30, **usual)
    assert column(curve["OUTPUT"], "total_min") == [120, 270, 600]
    assert len(rows(subsets)) == 33 and curve["SUGGESTED_COUNT"] == 9
    assert "suggested size is 9" in (tmp_path / "r.html").read_text()

    places = save(synthetic_wells(8, seed=3).to_crs(4326), "places.gpkg")
    gain = str(tmp_path / "gain.tif")
    added = run("addwells", ADD_COUNT=2, DROP_COUNT=3, CANDIDATES=places, GAIN=gain, **usual)
    assert added["OUTPUT"].crs().authid() == "EPSG:4326" and len(rows(added["OUTPUT"])) == 2
    assert QgsRasterLayer(gain).crs().authid() == sites.CRS
    assert "Add 2 wells" in (tmp_path / "r.html").read_text()


def test_qgis_process_needs_only_a_field_a_count_and_an_output(qgis_process, tmp_path):
    layer = f"{real_data('snake_river/snake_river.gpkg')}|layername=wells"
    output = tmp_path / "ranked.gpkg"
    results = qgis_process.run(
        "wellnet:reduce", INPUT=layer, VALUE_FIELD="level_m", KEEP_COUNT=150, OUTPUT=output
    )
    assert sum(column(output, "keep")) == 150 and len(rows(output)) == 335
    assert QgsVectorLayer(str(output)).crs().authid() == "EPSG:4269"
    assert 1 < results["MEAN_VARIANCE"] / results["MEAN_VARIANCE_FULL"] < 1.1


def test_qgis_process_refuses_a_misspelt_choice(qgis_process, tmp_path):
    layer, output = EXAMPLE / "wells.geojson", tmp_path / "ranked.gpkg"
    pairs = [f"INPUT={layer}", "VALUE_FIELD=level_m", "KEEP_COUNT=9", f"OUTPUT={output}"]
    finished = qgis_process.call("run", "wellnet:reduce", "--", *pairs, "EFFORT=quik")
    assert finished.returncode and not output.exists()
    assert re.search("EFFORT|Effort", finished.stdout + finished.stderr)


def check_best_allowed(output, is_allowed):
    """The output keeps the best four of ten wells that are allowed, and not the best of all."""
    xy = sites.coordinates(WELLS[:10])
    subsets = sorted(map(list, combinations(range(10), 4)), key=lambda s: mean_variance(xy[s]))
    assert not is_allowed(subsets[0])
    assert np.flatnonzero(column(output, "keep")).tolist() == next(filter(is_allowed, subsets))


def test_the_kept_wells_keep_the_minimum_spacing_in_metres(save):
    wells, targets = save(WELLS[:10].to_crs(4326)), save(sites.target_lattice(), "targets.gpkg")
    output = reduce(wells, KEEP_COUNT=4, TARGETS=targets, MIN_SPACING=450)["OUTPUT"]
    check_best_allowed(output, lambda kept: pdist(sites.coordinates(WELLS)[kept]).min() >= 450)


def test_the_kept_wells_stay_within_the_money_budget(save):
    prices = np.arange(1, 11) * 100
    wells, targets = save(WELLS[:10].assign(price=prices)), save(sites.target_lattice(), "t.gpkg")
    results = reduce(
        wells, KEEP_COUNT=4, TARGETS=targets, WELL_COST_FIELD="price", MONEY_BUDGET=1400
    )
    check_best_allowed(results["OUTPUT"], lambda kept: prices[kept].sum() <= 1400)
    assert results["MONEY"] == prices @ column(results["OUTPUT"], "keep")
