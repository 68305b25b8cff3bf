"""The layer that is active after a run, in desktop QGIS."""

from qgis import utils

from support import EXAMPLE
from support import desktop_user as user
from support.desktop import in_desktop
from support.real_qgis import rows


@in_desktop
def test_after_an_import_the_wells_are_active():
    files = {"INPUT": str(EXAMPLE / "readings.csv"), "WELLS": str(EXAMPLE / "wells.geojson")}
    user.run(user.open_dialog("import", **files))
    assert "Rejected rows" in user.layer_names()
    assert utils.iface.activeLayer().name() == "Imported wells"


@in_desktop
def test_a_second_run_into_the_same_files_shows_its_own_result(tmp_path):
    import processing

    given = {
        "INPUT": str(EXAMPLE / "wells.geojson"),
        "VALUE_FIELD": "level_m",
        "VARIOGRAM": user.VARIOGRAM,
        "EFFORT": "quick",
        "TARGET_SPACING": 1000,
    }
    for count in (8, 11):
        files = {
            "OUTPUT": f"{tmp_path}/a.gpkg",
            "KEPT": f"ogr:dbname='{tmp_path}/b.gpkg' table=\"kept\" (geom)",
            "LOSSES": f"{tmp_path}/c.csv",
        }
        processing.runAndLoadResults("wellnet:reduce", {**given, **files, "KEEP_COUNT": count})
        active = utils.iface.activeLayer()
        assert active.name() == f"Ranked wells: wells, {count} of 140"
        assert active.source().startswith(files["OUTPUT"])
        assert sum(row["keep"] for row in rows(active)) == count
        assert user.drawn("Ranked wells")["Kept"][0] == len(rows(user.layer("Kept wells"))) == count


@in_desktop
def test_the_wells_stay_active_when_the_main_output_is_a_table():
    user.example_dialog().close()
    wells = user.layer("Wells (synthetic)")
    user.run(user.open_dialog("traveltimes", INPUT=wells.id()))
    assert "Travel times" in user.layer_names()
    assert utils.iface.activeLayer() == wells
