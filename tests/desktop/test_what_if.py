"""The what-if panel, worked with the mouse in desktop QGIS."""

import shutil
from pathlib import Path

import pytest
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from support import EXAMPLE
from support import desktop_user as user
from support import desktop_what_if as hand
from support.desktop import in_desktop
from support.desktop_analytes import AnalyteUser
from support.real_qgis import rows

RUN = {
    "INPUT": str(EXAMPLE / "wells.geojson"),
    "VALUE_FIELD": "level_m",
    "VARIOGRAM": user.VARIOGRAM,
    "EFFORT": "quick",
    "TARGET_SPACING": 1000,
    "KEEP_COUNT": 40,
    "MUST_KEEP": "\"role\" = 'compliance'",
}


def reduced(**changes):
    result, made = hand.run_and_load("reduce", **{**RUN, **changes})
    hand.zoom_to(result)
    return result, made


def is_shown(layer):
    return QgsProject.instance().layerTreeRoot().findLayer(layer.id()).isVisible()


@in_desktop
def test_pin_drop_slide_undo_and_save(tmp_path):
    import processing

    from wellnet.repeat import restore_run

    result, _ = reduced(OUTPUT=f"{tmp_path}/first.gpkg", WELL_COST=100, CURRENCY="USD")
    before, start = rows(result), hand.kept_in(result)
    earlier, unticked, wells = (
        QgsProject.instance().addMapLayer(QgsVectorLayer(source, "wells"))
        for source in (result.source(), result.source(), RUN["INPUT"])
    )
    QgsProject.instance().layerTreeRoot().findLayer(unticked.id()).setItemVisibilityChecked(False)
    utils.iface.setActiveLayer(result)
    panel = hand.open_panel()
    controls = panel.controls
    assert is_shown(wells) and not is_shown(earlier)
    assert hand.on_screen(panel) == start and not is_shown(result)
    assert controls.figures.rows["Cost of a round"] == ("4,000 USD", "4,000 USD")

    lonely = next(row for row in before if row["well_id"] == "MW-061")
    hand.click_well(panel, "MW-061")
    assert lonely["keep"] and lonely["reason"] in controls.well.text.text()
    hand.press(panel, controls.drop)
    pinned = hand.first_in_state(panel, "removed")
    hand.find_well(panel, pinned)
    hand.press(panel, controls.pin)
    held = hand.on_screen(panel)
    assert len(held) == 40 and pinned in held and "MW-061" not in held
    drawn = {label: count for label, (count, *_) in user.drawn("What if").items()}
    assert drawn["Pinned by you"] == drawn["Dropped by you"] == 1
    assert drawn["Added since the start"] == drawn["Removed since the start"] == len(held - start)
    assert all(well in controls.changes.text() for well in held ^ start)

    hand.find_well(panel, hand.first_in_state(panel, "protected"))
    hand.press(panel, controls.drop)
    assert "Nothing changed. The run protects" in controls.message.text()
    assert controls.message.isVisible() and hand.on_screen(panel) == held

    hand.drag_slider(panel, 10, 20, 30)
    hand.rest(panel)
    assert len(hand.on_screen(panel)) == controls.count.value() > 50
    hand.press(panel, controls.undo)
    assert hand.on_screen(panel) == held and controls.slider.value() == 40
    hand.press(panel, controls.reset)
    assert hand.on_screen(panel) == start
    hand.press(panel, controls.undo)
    QTest.keyClick(controls.slider, Qt.Key.Key_Left)
    assert controls.figures.rows["Cost of a round"] == ("4,000 USD", "…")
    hand.rest(panel)
    assert controls.figures.rows["Cost of a round"] == ("4,000 USD", "3,900 USD")

    taken = Path(tmp_path) / "wells_39_of_140.html"
    taken.write_text("An earlier report")
    hand.press(panel, panel.save)
    saved, report = (
        user.layer("Ranked wells: wells, 39 of 140"),
        taken.with_name(f"{taken.stem} (2).html"),
    )
    wanted, (_, rise) = hand.on_screen(panel), controls.figures.rows["Rise in standard error"]
    assert hand.kept_in(saved) == wanted and rise in report.read_text()
    assert taken.read_text() == "An earlier report" and rows(result) == before

    panel.close()
    user.wait_until(lambda: "What if" not in user.layer_names())
    assert is_shown(saved) and not is_shown(result)
    assert is_shown(earlier) and not is_shown(unticked)
    run = restore_run(report)
    assert run.parameters["MUST_KEEP"].startswith(f"({RUN['MUST_KEEP']}) OR ") and not run.warnings
    again = processing.run(run.algorithm, {**run.parameters, "OUTPUT": "memory:"})
    assert hand.kept_in(again["OUTPUT"]) == wanted


@in_desktop
def test_a_review_shows_records_and_a_years_cost_and_saves_the_crews_files(tmp_path):
    wells = user.reprojected(QgsVectorLayer(RUN["INPUT"], "wells"), "EPSG:32631", count=30)
    given = {"INPUT": wells.id(), "MEASUREMENTS": str(EXAMPLE / "readings.csv"), "WELL_COST": 200}
    given.update(ANALYTES="nitrate; chloride", STANDARD="nitrate=50", VARIOGRAM=user.VARIOGRAM)
    result, made = hand.run_and_load("review", **given, CUT_PERCENT=30, EFFORT="quick")
    utils.iface.mainWindow().resize(1366, 768)  # A small laptop's; QGIS's own default varies.
    for dock in (utils.plugins["processing"].resultsDock, utils.plugins["processing"].toolbox):
        dock.show()
    panel = hand.open_panel()
    controls = panel.controls
    QTest.qWait(300)  # for the docks to slide into place
    heights = panel.height(), utils.iface.mapCanvas().height(), utils.iface.mainWindow().height()
    assert heights[0] >= heights[1] - 50
    assert hand.is_in_full_view(controls.tabs)
    assert hand.on_screen(panel) == hand.kept_in(result)
    assert controls.figures.rows["Cost a year"][1] == f"{made['COST']:,.0f}"

    dialog = user.open_dialog("review")
    assert AnalyteUser(dialog).layer_box("INPUT").currentLayer() == wells
    dialog.close()

    replaced = next(row for row in rows(result) if row["stand_in"])
    hand.find_well(panel, replaced["well_id"])
    chart = controls.well.chart
    labels = [replaced["well_id"], f"{replaced['stand_in']} (stand-in)"]
    assert chart.isVisible() and list(chart.chart.traces) == labels
    first = chart.grab().toImage()
    QTest.keyClick(controls.well.analyte, Qt.Key.Key_Down)
    assert chart.grab().toImage() != first

    hand.press(panel, controls.pin)
    tabs = controls.tabs.tabBar()
    assert tabs.width() >= tabs.sizeHint().width() and hand.is_in_full_view(tabs)
    panel.folder.setFilePath(tmp_path)
    hand.press(panel, panel.save)
    saved = user.layer(f"{result.name()} (2)")
    assert hand.kept_in(saved) == hand.on_screen(panel) != hand.kept_in(result)
    cost = sum(200 * 12 / row["months"] for row in rows(saved) if row["keep"])
    assert controls.figures.rows["Cost a year"][1] == f"{cost:,.0f}"
    assert {".gpkg", ".html", ".xlsx", ".gpx"} <= {path.suffix for path in Path(tmp_path).iterdir()}


@in_desktop
def test_a_selection_of_a_temporary_layer_with_odd_names_is_saved_and_opened_again():
    wells = user.reprojected(QgsVectorLayer(RUN["INPUT"], "wells"), "EPSG:4326", count=60)
    odd = {2: "twin", 4: "twin", 6: None, 8: "<b>O'Hare</b>", 10: "007", 12: "7", 16: "FPZ  1A"}
    flags = {row: {0: odd.get(row, f"W{row}"), 1: "no"} for row in range(1, 61)}
    flags[14][1] = "yes"
    wells.dataProvider().changeAttributeValues(flags)
    wells.selectByExpression("$id % 2 = 0")
    part = QgsProcessingFeatureSourceDefinition(wells.id(), True)
    reduced(INPUT=part, KEEP_COUNT=12, MUST_KEEP='"role"', ID_FIELD="well_id")
    wells.selectByIds([1])
    panel = hand.open_panel()
    finds = {"fpz 1a": [7], "7": [5], "TWIN": [0, 1], " FPZ1A": [7], "hare": [3], "W 99": [3]}
    for typed, found in finds.items():
        hand.find_well(panel, typed)
        assert panel.controls.map.selected().tolist() == found, typed
    assert panel.controls.message.isVisible() and "'W 99'" in panel.controls.message.text()
    assert hand.pick_suggestion(panel, "z 1") == "FPZ  1A"
    assert panel.controls.map.selected().tolist() == [7] and not panel.controls.message.isVisible()
    for button, chosen in ((panel.controls.pin, [0, 2, 4]), (panel.controls.drop, [1, 5, 3])):
        panel.controls.map.select(chosen)
        hand.press(panel, button)
    assert "&lt;b&gt;O&#x27;Hare" in panel.controls.well.text.text()
    shown = [row["state"] in hand.KEPT_STATES for row in rows(panel.controls.map.layer)]
    assert shown[:7] == [True, False, True, False, True, False, True]

    panel.folder.setFilePath("")
    hand.press(panel, panel.save)
    saved = user.layer("Ranked wells: wells, 12 of 30 (2)")
    assert [bool(row["keep"]) for row in rows(saved)] == shown
    panel.results.setCurrentIndex(panel.results.findData(saved.id()))
    hand.press(panel, panel.open)
    assert [row["state"] in hand.KEPT_STATES for row in rows(panel.controls.map.layer)] == shown
    assert not panel.controls.warnings.isVisible() and wells.selectedFeatureIds() == [1]


@in_desktop
def test_a_result_opens_later_from_its_project_its_file_or_its_report(tmp_path):
    import processing

    folder, project = Path(tmp_path), QgsProject.instance()
    wells = shutil.copy(RUN["INPUT"], folder / "wells.geojson")
    result, _ = reduced(INPUT=str(wells), OUTPUT=f"{folder}/a.shp", REPORT=f"{folder}/a.html")
    start = hand.kept_in(result)
    result.setSubsetString('"keep" = 1')
    hand.open_panel()
    assert project.write(f"{folder}/site.qgs") and project.read(f"{folder}/site.qgs")
    assert user.layer_names() == ["Ranked wells: wells, 40 of 140"]
    assert is_shown(user.layer("Ranked wells"))
    assert hand.on_screen(hand.open_panel()) == start

    user.start_afresh()
    other = {"INPUT": str(wells), "KEEP_COUNT": 30, "OUTPUT": f"{folder}/b.gpkg"}
    processing.run("wellnet:reduce", {**RUN, **other})
    (folder / "b.json").write_text((folder / "a.html").read_text().replace("wellnet:reduce", "x:y"))
    utils.iface.addVectorLayer(f"{folder}/a.shp", "a", "ogr")
    panel = hand.open_panel()
    assert "does not carry the record" in panel.message.text()
    for report, said in (("b.json", "The report is of 'x:y'"), ("a.html", "")):
        hand.click(panel.choose_report)
        hand.pick_report(panel, folder / report)
        assert said in panel.message.text()
    assert hand.on_screen(panel) == start and not panel.controls.warnings.isVisible()

    user.start_afresh()
    wells.write_text(wells.read_text().replace('"level_m": 90.82', '"level_m": 91.82'))
    result = utils.iface.addVectorLayer(f"{folder}/b.gpkg", "b", "ogr")
    assert hand.on_screen(hand.open_panel()) == hand.kept_in(result)
    assert "'wells' has changed since the run: its values" in panel.controls.warnings.text()
    assert len(project.mapLayers()) == 2
    wells.unlink()
    hand.press(panel, panel.open)
    assert "Wells: 'wells' is missing" in panel.message.text() and panel.controls is None
    assert is_shown(result) and len(project.mapLayers()) == 1


@in_desktop
def test_it_survives_losing_its_layers_at_any_moment():
    project = QgsProject.instance()
    wells = user.reprojected(QgsVectorLayer(RUN["INPUT"], "wells"), "EPSG:32631", count=40)
    small = {"INPUT": wells.id(), "KEEP_COUNT": 20}
    result, _ = reduced(**small)
    panel = hand.open_panel(waits=False)
    assert panel.bar.isVisible()
    hand.click(panel.cancel)
    assert panel.session is None and not panel.bar.isVisible()
    hand.click(panel.open)
    project.removeMapLayer(result)
    assert "The layer was removed" in panel.message.text()

    result, _ = reduced(**small)
    hand.press(panel, panel.open)
    hand.type_count(panel, 9)
    project.removeMapLayer(panel.controls.map.layer)
    user.wait_until(lambda: is_shown(result))

    hand.press(panel, panel.open)
    project.removeMapLayer(wells)
    hand.type_count(panel, 9)
    hand.rest(panel)
    assert len(hand.on_screen(panel)) == 9
    panel.folder.setFilePath("")
    hand.click(panel.save)
    hand.press(panel, panel.cancel)
    assert panel.message.text() == "Saving was cancelled." and len(project.mapLayers()) == 2
    hand.click(panel.save)
    project.clear()
    user.wait_until(lambda: not QgsApplication.taskManager().count())
    assert not project.mapLayers() and panel.session is None


@pytest.mark.parametrize("moment", ["preparing", "searching", "saving"])
@in_desktop
def test_unloading_the_plugin_leaves_the_result_and_nothing_else(moment):
    import threading

    result, _ = reduced()
    panel = hand.open_panel(waits=moment != "preparing")
    if moment == "searching":
        hand.type_count(panel, 90)
        user.wait_until(lambda: len(hand.on_screen(panel)) == 90)
    if moment == "saving":
        panel.folder.setFilePath("")
        hand.click(panel.save)
    try:
        assert utils.unloadPlugin("wellnet")
        assert hand.find_panel() is None and is_shown(result)
        user.wait_until(lambda: not QgsApplication.taskManager().count())
        user.wait_until(lambda: not any("what-if" in each.name for each in threading.enumerate()))
        assert user.layer_names() == [result.name()]
    finally:
        utils.loadPlugin("wellnet")
        utils.startPlugin("wellnet")
