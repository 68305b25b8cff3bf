"""The table of analytes in an algorithm's dialog, in desktop QGIS. The data are synthetic."""

import csv
import gc
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox

from support import EXAMPLE, ROOT
from support import desktop_user as user
from support.desktop import in_desktop
from support.desktop_analytes import AnalyteUser, panels
from support.desktop_qgis4 import dialogs_of_qgis_4_2
from support.real_qgis import rows

WELLS = str(EXAMPLE / "wells.geojson")
ODD = "C=C; <b>total"
UNITS = {"1,1-DCE": "ug/L", ODD: "ug/L", "chloride": "mg/L", "nitrate": "mg/L"}


def write_readings(folder, units=UNITS, name="lab"):
    """Wells 1, 2 and 3 read 10, 20 and 30 of everything, in each of four years."""
    path = Path(folder) / f"{name}.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["well_id", "date", "analyte", "result", "unit", "suite"])
        writer.writerows(
            [f"MW-00{well}", f"{year}-05-01", analyte, 10 * well, unit, f"in {unit[:2]}"]
            for analyte, unit in units.items()
            for well in (1, 2, 3)
            for year in range(2020, 2024)
        )
    return str(path)


def add_layer(path):
    return QgsProject.instance().addMapLayer(QgsVectorLayer(path, Path(path).stem))


def open_table(measurements, **given):
    given = {"INPUT": WELLS, "MEASUREMENTS": measurements, "REPORT": None, **given}
    return AnalyteUser(user.open_dialog("frequency", **given))


def wells_offered(**given):
    dialog = user.open_dialog("review", **given)
    offered = AnalyteUser(dialog).layer_box("INPUT").value()
    dialog.close()
    return offered


def refusal(dialog):
    """Press Run, and return the text of the message box that stops it."""
    told = []

    def read():
        for box in user.windows(QMessageBox):
            told.append(box.text())
            box.accept()

    timer = QTimer()
    timer.timeout.connect(read)
    timer.start(20)
    dialog.runButton().click()
    timer.stop()
    return "".join(told)


@in_desktop
def test_ticks_and_limits_reach_the_run_even_one_that_is_still_being_typed(tmp_path):
    table = open_table(write_readings(tmp_path))
    assert table.rows() == {name: ["3", "20", "30", "", unit] for name, unit in UNITS.items()}
    assert table.ticked() == list(UNITS) and table.texts() == ["", ""]
    assert not table.box("ANALYTES").isVisible() and not table.box("STANDARD").isVisible()
    assert table.panel.period.isVisible() and "last 3 years" in table.panel.period.text()

    table.click(table.panel.none)
    assert "No analyte is ticked" in table.status
    assert "No analyte is ticked" in refusal(table.dialog)

    table.type_limit("chloride", "250 mg")
    assert table.ticked() == ["chloride"] and table.limit("chloride").styleSheet()
    assert "chloride: '250 mg' is not clearly a limit" in table.status
    QTest.keyClick(table.limit("chloride"), Qt.Key.Key_Return)
    assert table.dialog.focusWidget() == table.limit("nitrate") and not user.log(table.dialog)
    QTest.keyClick(table.limit("nitrate"), Qt.Key.Key_Backtab)
    assert table.dialog.focusWidget() == table.limit("chloride")
    table.click_tick("chloride")
    table.click_tick("1,1-DCE")
    table.type_limit(ODD, "25")
    assert table.status == "2 of 4 ticked, 1 with a limit."
    assert table.rows()["chloride"][3] == "250 mg"

    table.click(table.dialog.runButton())
    user.wait_for_end(table.dialog)
    assert table.dialog.results(), user.log(table.dialog)
    advice = rows(user.layer("Sampling advice"))
    breaking = [row["well_id"] for row in advice if "standard of 25" in row["reason"]]
    assert "MW-003" in breaking and "MW-001" not in breaking
    assert table.texts() == [f'1,1-DCE; "{ODD}"', f'"{ODD}"=25']


@in_desktop
def test_values_that_are_passed_in_are_shown_and_none_is_lost(tmp_path):
    texts = ["Nitrate=2; chloride; zinc", "nitrate=min 1,5"]
    table = open_table(write_readings(tmp_path), ANALYTES=texts[0], STANDARD=texts[1])
    assert table.texts() == texts  # also while it is still reading
    assert table.ticked() == ["zinc", "chloride", "nitrate (weight 2)"]
    assert table.texts() == texts and "zinc: It is not in these measurements" in table.status
    table.click_tick("zinc")
    assert table.texts() == ["chloride; nitrate=2", "nitrate=min 1,5"]

    table.dialog.setParameters({"ANALYTES": "nitrate", "STANDARD": "chloride=250; nitrate=10"})
    assert table.ticked() == ["nitrate"] and table.rows()["chloride"][3] == "250"
    assert table.texts() == ["nitrate", "nitrate=10"]

    table.dialog.setParameters({"ANALYTES": None, "STANDARD": "50"})
    assert "names no analyte" in table.status and not table.panel.table.isVisible()
    table.type_in(table.box("STANDARD"), "chloride=50")
    assert table.box("STANDARD").isVisible()
    table.click(table.panel.as_text)
    assert table.rows()["chloride"][3] == "50" and table.ticked() == list(UNITS)


@in_desktop
def test_a_review_takes_its_analytes_from_the_table_and_a_repeat_shows_them_again(tmp_path):
    wells, report = add_layer(WELLS), f"{tmp_path}/review.html"
    wells.setSubsetString("well_id <= 'MW-025'")
    add_layer(str(EXAMPLE / "readings.csv"))
    table = AnalyteUser(user.open_dialog("review", CUT_PERCENT=20, EFFORT="quick", REPORT=report))
    table.click(table.panel.none)
    table.type_limit("nitrate", "50")
    assert user.run(table.dialog)["KEPT_COUNT"] > 0
    table.dialog.close()

    user.choose("Repeat a run…")
    user.pick_file(report)
    again = AnalyteUser(user.window())
    assert again.ticked() == ["nitrate"] and again.rows()["nitrate"][3:] == ["50", "mg/L"]
    assert "level" in again.rows()

    programme, source = user.layer("Programme"), wells.source()
    other = user.reprojected(wells, "EPSG:4326", count=5)
    utils.iface.setActiveLayer(programme)
    assert wells_offered() == wells.id() and wells_offered(INPUT=programme.id()) == programme.id()
    QgsProject.instance().removeMapLayer(wells)
    utils.iface.setActiveLayer(programme)
    assert wells_offered() == source
    programme.removeCustomProperty("wellnet/run_record")
    assert wells_offered() == other.id()


@in_desktop
def test_the_table_follows_the_layer_its_filter_its_selection_and_the_fields(tmp_path):
    wells, lab = add_layer(WELLS), add_layer(write_readings(tmp_path))
    table = open_table(lab.id(), INPUT=wells.id())
    table.type_limit("nitrate", "10")
    lab.setSubsetString("well_id <> 'MW-003'")
    assert table.rows()["nitrate"] == ["2", "20", "20", "10", "mg/L"]
    table.type_limit("nitrate", "")

    wells.selectByExpression("well_id = 'MW-001'")
    table.dialog.setParameters({"INPUT": QgsProcessingFeatureSourceDefinition(wells.id(), True)})
    assert table.rows()["nitrate"][:3] == ["1", "10", "10"]
    table.box("ANALYTE_FIELD").setField("suite")
    assert list(table.rows()) == ["in mg", "in ug"]

    table.layer_box("MEASUREMENTS").setLayer(wells)
    assert "cannot be listed" in table.status and "DATE_FIELD" in table.status
    assert table.box("ANALYTES").isVisible() and not table.panel.table.isVisible()
    table.dialog.setParameters({"MEASUREMENTS": f"{tmp_path}/absent.csv"})
    assert "cannot be opened" in table.status

    levels = Path(tmp_path) / "levels.csv"
    levels.write_text("well_id,date,level\nMW-001,2020-01-01,91.5\n")
    table.dialog.setParameters({"MEASUREMENTS": str(levels), "STANDARD": "min 90"})
    assert table.rows() == {"level": ["1", "91.5", "91.5", "min 90", ""]}


@in_desktop
def test_one_of_200_analytes_is_found_by_its_name(tmp_path):
    table = open_table(write_readings(tmp_path, {f"PCB {n}": "ng/L" for n in range(200)}))
    table.dialog.resize(600, 500)
    assert len(table.rows()) == 200 and table.panel.height() < 450
    QTest.qWait(100)  # for the window to be laid out
    assert table.panel.visibleRegion().boundingRect().width() == table.panel.width()
    table.click(table.panel.none)
    table.type_in(table.panel.search, "pcb 153")
    assert list(table.rows()) == ["PCB 153"]
    table.type_limit("PCB 153", "0,5")
    assert table.texts() == ["PCB 153", "PCB 153=0,5"]


@in_desktop
def test_the_dialog_opens_with_the_imported_table_and_its_wells(tmp_path):
    user.example_dialog().close()
    user.run(user.open_dialog("import", INPUT=write_readings(tmp_path), WELLS=WELLS))
    user.window().close()
    wells = utils.iface.activeLayer()
    for active in (wells, user.layer("Aquifer (synthetic)"), user.layer("Rejected rows")):
        utils.iface.setActiveLayer(active)
        table = AnalyteUser(user.open_dialog("frequency"))
        assert table.layer_box("INPUT").currentLayer() == wells
        assert list(table.rows()) == list(UNITS)
    utils.iface.setActiveLayer(user.layer("Readings (synthetic)"))
    assert "level" in AnalyteUser(user.open_dialog("frequency")).rows()


@in_desktop
def test_a_reading_outlives_its_layer_its_dialog_and_the_plugin(tmp_path):
    lab = add_layer(write_readings(tmp_path))
    door = sys.modules["wellnet.algorithms.support.inputs"]
    load_table, started, go_on, seen = door.load_table, threading.Event(), threading.Event(), []

    def held(source, fields, progress):
        seen.append(threading.current_thread())
        started.set()
        go_on.wait(60)
        seen.extend([progress.is_cancelled(), load_table(source, fields, type(progress)()).size])
        progress.check()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(door, "load_table", held)
        dialog = user.open_dialog("frequency", INPUT=WELLS, MEASUREMENTS=lab.id())
        user.wait_until(started.is_set)
        try:
            assert utils.unloadPlugin("wellnet")
            user.start_afresh()
            gc.collect()
            assert sip.isdeleted(dialog) and sip.isdeleted(lab)
        finally:
            go_on.set()
            seen[0].join()
            utils.loadPlugin("wellnet")
            utils.startPlugin("wellnet")
    assert seen[0] != threading.main_thread() and seen[1:] == [True, 48]
    assert list(open_table(write_readings(tmp_path)).rows()) == list(UNITS)


@in_desktop
def test_plain_text_serves_in_a_batch_and_where_the_dialog_has_changed(tmp_path):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    add_layer(write_readings(tmp_path))
    utils.iface.setActiveLayer(add_layer(WELLS))
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("wellnet:frequency")
    batch = BatchAlgorithmDialog(algorithm)
    batch.show()
    assert not panels(batch) and not panels(user.open_dialog("reduce"))

    compat = sys.modules["wellnet.ui.compat"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compat, "parameter_boxes", lambda dialog: dialog.no_longer_there)
        dialog = user.open_dialog("frequency", ANALYTES="nitrate", REPORT=None)
        assert not panels(dialog) and user.run(dialog)["VISITS_NOW"] == 3
    with pytest.MonkeyPatch.context() as patch, dialogs_of_qgis_4_2() as docks:
        patch.setattr(compat, "_IS_DOCKABLE", True)
        dialog = user.open_dialog("frequency", REPORT=None)
        assert docks and not panels(dialog) and user.run(dialog)["VISITS_NOW"] == 3


def test_an_algorithm_imports_no_widget_until_its_dialog_is_asked_for(tmp_path):
    (tmp_path / "wellnet").symlink_to(ROOT)
    code = (
        "import sys; from wellnet.algorithms.frequency import FrequencyAlgorithm as Algorithm;"
        "Algorithm().initAlgorithm(); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert "wellnet.algorithms.support.base" in loaded
    assert not {"processing", "wellnet.ui.analyte_table", "wellnet.ui.compat"} & set(loaded)
