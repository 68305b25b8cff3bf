"""Repeating a run from a script."""

import json
import re
import shutil
from pathlib import Path

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from support import EXAMPLE, ROOT
from support.groundwater_examples import VALLEY
from support.real_qgis import rows, run
from wellnet.algorithms.support.addresses import without_password
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.progress import Progress
from wellnet.core.runs.record import load_record
from wellnet.repeat import restore_run

STORED = Path(__file__).parent / "stored"
QUICK = {
    "VALUE_FIELD": "level",
    "ID_FIELD": "name",
    "KEEP_COUNT": 5,
    "VARIOGRAM": "nugget(0.1) + spherical(sill=4, range=3000)",
    "TARGET_SPACING": 500,
    "EFFORT": "quick",
}


@pytest.fixture(autouse=True)
def project(qgis):
    QgsProject.instance().clear()
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def folder(tmp_path):
    """A folder with the synthetic wells.csv, and with a name that a URL must escape."""
    return Path(shutil.copytree(STORED, tmp_path / "Brunnen Süd & co"))


def text_layer(folder):
    options = "delimiter=;&xField=x&yField=y&crs=EPSG:32631"
    return QgsVectorLayer(f"{(folder / 'wells.csv').as_uri()}?{options}", "wells", "delimitedtext")


def file_layer(folder):
    path = str(folder / "wells.gpkg")
    options, context = QgsVectorFileWriter.SaveVectorOptions(), QgsProject.instance()
    QgsVectorFileWriter.writeAsVectorFormatV3(
        text_layer(folder), path, context.transformContext(), options
    )
    return QgsVectorLayer(f"{path}|layername=wells", "wells")


def selected(layer):
    QgsProject.instance().addMapLayer(layer).selectByExpression("name NOT IN ('W02', 'W07', 'W08')")
    return QgsProcessingFeatureSourceDefinition(layer.id(), True)


def filtered(layer):
    assert layer.setSubsetString("\"name\" <> 'W03'")
    return layer


def assigned_another_crs(layer):
    layer.setCrs(
        QgsCoordinateReferenceSystem.fromProj("+proj=tmerc +lon_0=3.3 +units=ft +ellps=GRS80")
    )
    return layer


def limited(layer):
    QgsProject.instance().addMapLayer(layer)
    return QgsProcessingFeatureSourceDefinition(layer.id(), False, 9)


def reduce(folder, wells, **more):
    """Run, and return the report's path and what must come out again."""
    report = folder / "report.html"
    results = run("reduce", INPUT=wells, OUTPUT="memory:", REPORT=str(report), **QUICK, **more)
    return report, outcome(results)


def any_report(folder, wells):
    """The quickest report that reads the wells."""
    run(
        "samplesize", INPUT=wells, VALUE_FIELD="level", MARGIN=2, REPORT=str(folder / "report.html")
    )
    return folder / "report.html"


def outcome(results):
    return rows(results["OUTPUT"]), results["MEAN_VARIANCE"], results["TRAVEL_MINUTES"]


def repeated(report):
    restored = restore_run(report)
    assert restored.algorithm == "wellnet:reduce" and restored.warnings == []
    return outcome(run("reduce", **restored.parameters, OUTPUT="memory:"))


def edited(report, change):
    record = json.loads(load_record(report).to_json())
    change(record)
    report.with_suffix(".json").write_text(json.dumps(record))
    return report.with_suffix(".json")


@pytest.mark.parametrize("opened", [text_layer, file_layer])
@pytest.mark.parametrize("used", [selected, filtered, limited, assigned_another_crs])
def test_a_run_repeated_in_an_empty_project_gives_the_same_result(project, folder, opened, used):
    report, first = reduce(folder, used(opened(folder)))
    project.clear()
    assert repeated(report) == first


@pytest.mark.parametrize(
    "base", ["1.93,48.12 [EPSG:4326]", "420100.5,5330200", QgsPointXY(420100.123456789, 5330200)]
)
def test_a_point_is_repeated_whatever_the_crs_of_the_project(project, folder, base):
    report, first = reduce(folder, text_layer(folder), BASE=base)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    assert repeated(report) == first and first[2] > 0


def test_a_layer_in_the_project_is_used_and_its_selection_restored(project, folder):
    layer = file_layer(folder)
    report, first = reduce(folder, selected(layer))
    layer.invertSelection()
    assert repeated(report) == first
    assert list(project.mapLayers().values()) == [layer] and layer.selectedFeatureCount() == 9


def test_a_selection_in_a_temporary_layer_is_read_in_the_order_of_its_rows(folder):
    layer = text_layer(folder).materialize(QgsFeatureRequest())
    names = [row["name"] for row in reduce(folder, selected(layer))[1][0]]
    assert names == sorted(names)


def test_a_relative_path_is_repeated_from_another_folder(folder, monkeypatch):
    file_layer(folder)
    monkeypatch.chdir(folder)
    report, first = reduce(folder, "wells.gpkg|layername=wells")
    monkeypatch.chdir(ROOT)
    (folder / "elsewhere").mkdir()
    assert repeated(report.rename(folder / "elsewhere" / "report.html")) == first


@pytest.mark.parametrize("opened", [text_layer, file_layer])
def test_inputs_are_found_beside_a_report_that_has_moved(project, folder, opened):
    _, first = reduce(folder, selected(opened(folder)))
    project.clear()
    assert repeated(folder.rename(folder.with_name("sent on")) / "report.html") == first


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("91.4", "91.5", "its values or locations differ"),
        ("W12;", "W13;419000;5331000;90.2\nW12;", "it had 12 rows, and now has 13"),
        ("level", "head", "it has lost the field level"),
    ],
)
def test_a_changed_input_is_named(folder, old, new, warning):
    report = any_report(folder, text_layer(folder))
    (folder / "wells.csv").write_text((STORED / "wells.csv").read_text().replace(old, new))
    assert restore_run(report).warnings == [f"Wells: 'wells' has changed since the run: {warning}."]


def test_a_moved_well_and_another_crs_are_noticed(project, folder):
    layer = project.addMapLayer(file_layer(folder))
    report = any_report(folder, layer)
    layer.startEditing()
    layer.translateFeature(1, 0.5, 0)
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:32632"))
    crs, content = restore_run(report).warnings
    assert "was EPSG:32631, and is now EPSG:32632" in crs and "locations differ" in content
    layer.rollBack()


def test_a_table_is_checked_in_the_fields_that_were_read(folder):
    readings = Path(shutil.copy(EXAMPLE / "readings.csv", folder))
    readings.write_text("".join(readings.read_text().splitlines(keepends=True)[:200]))
    report = folder / "report.html"
    layers = {"INPUT": str(EXAMPLE / "wells.geojson"), "MEASUREMENTS": str(readings)}
    run("frequency", **layers, ID_FIELD="well_id", OUTPUT="memory:", REPORT=str(report))
    assert restore_run(report).warnings == []
    QgsProject.instance().clear()
    readings.write_text(readings.read_text().replace("2014-05-02", "2014-05-03"))
    (warning,) = restore_run(report).warnings
    assert warning.startswith("Measurements: 'readings' has changed")


def test_a_raster_is_checked_by_its_file(project, folder):
    grid = folder / "thickness.asc"
    header = "ncols 1\nnrows 1\nxllcorner 400000\nyllcorner 5300000\ncellsize 50000\n"
    grid.write_text(f"{header}55\n")
    raster = QgsRasterLayer(str(grid), "thickness")
    raster.setCrs(QgsCoordinateReferenceSystem("EPSG:32631"))
    small = {
        "SAMPLE_COUNT": 2,
        "DURATION_DAYS": 30,
        "STEPS": 2,
        "CELL_SIZE": 300,
        "EFFORT": "quick",
    }
    given = {**VALLEY, **small, "THICKNESS": None, "THICKNESS_RASTER": raster}
    first = run("schedule", **given, OUTPUT="memory:", REPORT=str(folder / "report.html"))
    restored = restore_run(folder / "report.html")
    again = run("schedule", **restored.parameters, OUTPUT="memory:")
    assert restored.warnings == [] and rows(again["OUTPUT"]) == rows(first["OUTPUT"])
    grid.write_text(f"{header}56\n")
    assert "'thickness' has changed" in restore_run(folder / "report.html").warnings[0]


@pytest.mark.parametrize(
    "source",
    [
        "dbname='wells' user='ana' password='s3 cr\\'et' table=\"wells\" (geom)",
        "PG:dbname=wells user=ana password=s3cret",
        "MSSQL:database=wells;UID=ana;PWD=s3cret;",
        "/vsicurl/https://ana:s3cret@example.org/wells.gpkg",
    ],
)
def test_a_password_stays_out_of_the_record(source):
    recorded = without_password(source)
    assert "s3" not in recorded and "cr" not in recorded
    assert "ana" in recorded and "wells" in recorded


def test_a_missing_input_is_named_and_left_out(folder):
    report = any_report(folder, text_layer(folder))
    (folder / "wells.csv").unlink()
    restored = restore_run(report)
    assert "INPUT" not in restored.parameters and restored.parameters["MARGIN"] == 2
    assert restored.warnings[0].startswith("Wells: 'wells' is missing")


def test_a_temporary_input_serves_with_a_warning_until_it_is_gone(project, folder):
    layer = project.addMapLayer(text_layer(folder).materialize(QgsFeatureRequest()))
    report = any_report(folder, layer)
    restored = restore_run(report)
    assert restored.parameters["INPUT"] == layer.id() and "is temporary" in restored.warnings[0]
    project.clear()
    restored = restore_run(report)
    assert "INPUT" not in restored.parameters and "is gone" in restored.warnings[0]


def test_a_layer_that_is_not_a_file_is_left_to_the_user(project, folder):
    address = {"INPUT": "virtual://?query=SELECT 1"}
    report = edited(folder / "format_1.html", lambda record: record["parameters"].update(address))
    assert "is not a file on this computer" in restore_run(report).warnings[-1]
    assert not project.mapLayers()


def test_a_record_can_name_no_output_and_no_other_algorithm(folder):
    report, output = folder / "format_1.html", {"OUTPUT": str(folder / "wells.csv")}
    restored = restore_run(edited(report, lambda record: record["parameters"].update(output)))
    assert "OUTPUT" not in restored.parameters and "OUTPUT" in restored.warnings[-1]
    with pytest.raises(InputError, match="qgis:buffer"):
        restore_run(edited(report, lambda record: record.update(algorithm="qgis:buffer")))


def test_another_version_is_pointed_out(folder):
    report = edited(folder / "format_1.html", lambda r: r["versions"].update(WellNet="0.9.0"))
    assert "made by WellNet 0.9.0" in restore_run(report).warnings[0]


def test_the_stored_record_of_format_1_still_repeats(folder):
    """Never regenerate this file: it stands for the reports that users hold."""
    restored = restore_run(folder / "format_1.html")
    assert [text for text in restored.warnings if "made by WellNet" not in text] == []
    ranked = rows(run("reduce", **restored.parameters, OUTPUT="memory:")["OUTPUT"])
    assert len(ranked) == 9
    assert [row["name"] for row in ranked if row["keep"]] == ["W01", "W04", "W05", "W10", "W11"]


def test_the_script_in_the_manual_repeats_a_run(project, folder, monkeypatch):
    _, first = reduce(folder, text_layer(folder))
    monkeypatch.chdir(folder)
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "reports.md").read_text(), re.S)
    exec(script.group(1), {})
    assert [row["rank"] for row in rows(folder / "again.gpkg")] == [row["rank"] for row in first[0]]


def test_checking_the_inputs_can_be_cancelled(folder):
    report = str(folder / "report.html")
    run("reduce", INPUT=file_layer(folder), **QUICK, OUTPUT="memory:", REPORT=report)
    with pytest.raises(Cancelled):
        restore_run(report, Progress(is_cancelled=lambda: True))
