"""A run's layers are named after it, and the main one carries its record."""

import pytest
from qgis.core import QgsProcessingOutputLayerDefinition, QgsProject, QgsVectorLayer

from support import EXAMPLE
from support.real_qgis import run
from wellnet.algorithms.support.carried_record import carried_record
from wellnet.core.runs.record import load_record

pytestmark = pytest.mark.usefixtures("qgis")
RUN = {
    "INPUT": str(EXAMPLE / "wells.geojson"),
    "VALUE_FIELD": "level_m",
    "VARIOGRAM": "nugget(0.02) + spherical(sill=8, range=6000)",
    "EFFORT": "quick",
    "TARGET_SPACING": 2000,
    "KEEP_COUNT": 20,
}


@pytest.fixture
def project():
    QgsProject.instance().clear()
    yield QgsProject.instance()
    QgsProject.instance().clear()


def load(**changes):
    import processing

    return processing.runAndLoadResults("wellnet:reduce", {**RUN, **changes})


def test_layers_are_named_after_their_run_and_told_apart(project):
    named = QgsProcessingOutputLayerDefinition("memory:", project)
    named.destinationName = "Mine"
    load(OUTPUT="memory:", KEPT="memory:", SITE_NAME="O'Hare")
    load(OUTPUT="memory:", SITE_NAME="O'Hare")
    load(OUTPUT=named)
    assert sorted(layer.name() for layer in project.mapLayers().values()) == [
        "Kept wells: O'Hare, 20 of 140",
        "Mine",
        "Ranked wells: O'Hare, 20 of 140",
        "Ranked wells: O'Hare, 20 of 140 (2)",
    ]


def test_a_temporary_layer_carries_the_record_of_the_report(tmp_path):
    made = run("reduce", **RUN, OUTPUT="memory:", KEPT="memory:", REPORT=str(tmp_path / "a.html"))
    carried, reported = carried_record(made["OUTPUT"]), load_record(tmp_path / "a.html")
    assert (carried.parameters, carried.inputs) == (reported.parameters, reported.inputs)
    assert carried_record(made["KEPT"]) is None


def test_each_table_of_a_geopackage_carries_the_record_of_its_last_run(tmp_path):
    path = tmp_path / "runs.gpkg"
    run("reduce", **RUN, OUTPUT=str(path))
    for table, count in (("b", 21), ("c", 22), ("b", 23)):
        place = f"ogr:dbname='{path}' table=\"{table}\" (geom)"
        run("reduce", **{**RUN, "KEEP_COUNT": count}, OUTPUT=place)
    layers = [QgsVectorLayer(f"{path}|layername={table}") for table in ("runs", "b", "c")]
    assert [carried_record(each).parameters["KEEP_COUNT"] for each in layers] == [20, 23, 22]


def test_the_project_keeps_the_record_of_a_shapefile(project, tmp_path):
    path = load(OUTPUT=str(tmp_path / "ranked.shp"))["OUTPUT"]
    assert carried_record(QgsVectorLayer(path)) is None
    assert project.write(str(tmp_path / "site.qgs"))
    project.clear()
    assert project.read(str(tmp_path / "site.qgs"))
    (layer,) = project.mapLayers().values()
    assert carried_record(layer).parameters["KEEP_COUNT"] == 20
