"""The menu, in desktop QGIS."""

import gc
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication, QgsProcessingFeatureSourceDefinition, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDialog, QMessageBox, QProgressDialog

from support import desktop_user as user
from support.desktop import in_desktop
from support.real_qgis import rows


@in_desktop
def test_the_first_entry_opens_the_main_dialog():
    user.choose("Review a programme…")
    gc.collect()
    assert user.window().algorithm().id() == "wellnet:review"


@in_desktop
def test_the_example_is_loaded_once_and_zoomed_to():
    user.choose("Load the example")
    user.choose("Load the example")
    assert user.layer_names() == [
        f"{name} (synthetic)" for name in ("Wells", "Depot", "Roads", "Aquifer", "Readings")
    ]
    canvas, aquifer = utils.iface.mapCanvas(), user.layer("Aquifer (synthetic)")
    assert canvas.mapSettings().destinationCrs() == aquifer.crs()
    assert canvas.extent().contains(aquifer.extent())
    assert canvas.extent().area() < 10 * aquifer.extent().area()
    assert not user.layer("Wells (synthetic)").startEditing()


@in_desktop
def test_a_run_on_selected_wells_is_repeated_in_an_empty_project(tmp_path):
    report = f"{tmp_path}/report.html"
    dialog = user.example_dialog(KEEP_COUNT=9, REPORT=report, BASE="1.92,48.12 [EPSG:4326]")
    wells = user.layer("Wells (synthetic)")
    wells.selectByExpression("$id % 6 = 0")
    dialog.setParameters({"INPUT": QgsProcessingFeatureSourceDefinition(wells.id(), True)})
    first, first_rows = user.run(dialog), rows(user.layer("Ranked wells"))
    assert len(first_rows) == wells.selectedFeatureCount() < 30

    user.start_afresh()
    user.choose("Repeat a run…")
    user.pick_file(report)
    assert not user.windows(QMessageBox)
    again = user.run(user.window())
    assert rows(user.layer("Ranked wells")) == first_rows
    assert again["TRAVEL_MINUTES"] == first["TRAVEL_MINUTES"] > 0
    assert again["REPORT"] != report


@in_desktop
def test_repeating_can_be_cancelled_and_warns_of_a_missing_input_and_of_a_rounded_number(tmp_path):
    stored = (Path(__file__).parent / "stored" / "format_1.html").read_text()
    report = Path(tmp_path) / "alone.html"
    report.write_text(stored.replace('"DETOUR_FACTOR": 1.3', '"DETOUR_FACTOR": 1.300000004'))
    impatient = QTimer()
    impatient.timeout.connect(lambda: [box.cancel() for box in user.windows(QProgressDialog)])
    impatient.start(0)
    user.choose("Repeat a run…")
    user.pick_file(report)
    impatient.stop()
    assert not user.windows(QDialog)

    user.choose("Repeat a run…")
    user.pick_file(report)
    warning = user.window(QMessageBox).text()
    assert "Wells: 'wells' is missing" in warning
    assert "the run used 1.300000004, and the dialog holds 1.3" in warning
    assert user.window().algorithm().id() == "wellnet:reduce"


@in_desktop
def test_a_file_that_is_no_report_gets_a_message(tmp_path):
    page = Path(tmp_path) / "page.html"
    page.write_text("<p>Minutes of a meeting</p>")
    user.choose("Repeat a run…")
    user.pick_file(page)
    assert "holds no complete run record" in user.window(QMessageBox).text()
    assert not QgsProject.instance().mapLayers()


@in_desktop
def test_unloading_removes_everything_and_the_plugin_can_be_enabled_again():
    entries = list(user.menu_entries())
    user.start(user.example_dialog(EFFORT="thorough", STABILITY_RUNS=100))
    try:
        assert utils.unloadPlugin("wellnet")
        user.wait_until(lambda: not QgsApplication.taskManager().count())
        assert not any("WellNet" in entry.text() for entry in utils.iface.pluginMenu().actions())
        assert not user.windows(QDialog)
        assert QgsApplication.processingRegistry().providerById("wellnet") is None
    finally:
        utils.loadPlugin("wellnet")
        utils.startPlugin("wellnet")
    assert list(user.menu_entries()) == entries
    assert user.run(user.example_dialog(REPORT=None))["KEPT_COUNT"] == 60
