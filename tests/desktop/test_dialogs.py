"""The algorithms' dialogs, in desktop QGIS."""

from pathlib import Path

import pytest
from qgis import utils
from qgis.core import QgsApplication, QgsProcessingContext, QgsProject, QgsVectorLayer
from qgis.gui import QgsGui, QgsProcessingGui

from support import EXAMPLE
from support import desktop_user as user
from support.desktop import in_desktop
from support.real_data import real_data
from support.real_qgis import rows
from wellnet.algorithms.support.compat import plain_value
from wellnet.core.presentation import palette


@pytest.fixture
def snake_river():
    return real_data("snake_river/snake_river.gpkg")


def algorithms():
    return QgsApplication.processingRegistry().providerById("wellnet").algorithms()


@in_desktop
def test_the_example_runs_in_the_background_as_the_menu_leaves_it():
    user.choose("Load the example")
    dialog, shown = user.window(), []
    user.progress_bar(dialog).valueChanged.connect(shown.append)
    user.start(dialog)
    assert QgsApplication.taskManager().countActiveTasks() == 1
    user.wait_for_end(dialog)

    rising = shown[: shown.index(100)]
    assert len(rising) > 10 and rising == sorted(rising)
    assert "93 of the 139 wells" in user.log(dialog)
    assert all(Path(dialog.results()[f]).is_file() for f in ("REPORT", "CREW_SHEET", "CREW_GPX"))
    assert user.layer_names()[:2] == [
        "Programme: Example site (synthetic), 93 of 139",
        "Wells (synthetic)",
    ]
    drawn = user.drawn("Programme")
    assert drawn["Drop"] == (46, "cross2", palette.DROPPED)
    assert len({look[1:] for look in drawn.values()}) == 5
    assert sum(count for count, *_ in drawn.values()) == 140


@in_desktop
def test_a_reduction_is_drawn_by_each_wells_fate():
    user.run(user.example_dialog())
    assert user.drawn("Ranked wells") == {
        "Kept": (55, "circle", palette.KEPT),
        "Protected": (5, "square", palette.BLACK),
        "Candidate for removal": (80, "cross2", palette.DROPPED),
    }


@in_desktop
def test_snake_river_in_degrees_needs_only_the_value_and_the_count(snake_river):
    wells = QgsVectorLayer(f"{snake_river}|layername=wells", "wells")
    QgsProject.instance().addMapLayer(wells)
    user.choose("Reduce network…")
    dialog = user.window()
    dialog.setParameters({"VALUE_FIELD": "level_m", "KEEP_COUNT": 150})
    user.run(dialog)
    assert user.layer_names() == ["Ranked wells: wells, 150 of 335", "wells"]
    assert user.layer("Ranked wells").crs() == wells.crs() and wells.crs().isGeographic()
    assert user.drawn("Ranked wells") == {
        "Kept": (150, "circle", palette.KEPT),
        "Candidate for removal": (185, "cross2", palette.DROPPED),
    }


@in_desktop
def test_cancel_ends_the_run_and_leaves_no_layer_or_file(tmp_path):
    files = {"OUTPUT": f"{tmp_path}/ranked.gpkg", "REPORT": f"{tmp_path}/report.html"}
    dialog = user.example_dialog(EFFORT="thorough", STABILITY_RUNS=100, **files)
    before = user.layer_names()
    user.start(dialog)
    user.wait_until(lambda: "Searching" in user.log(dialog))
    dialog.cancelButton().click()
    user.wait_for_end(dialog)
    assert "Cancelled. Nothing was written." in user.log(dialog)
    assert user.layer_names() == before
    assert not list(Path(tmp_path).iterdir())


@in_desktop
def test_ten_background_runs_in_a_row_agree():
    """Some versions of the projection libraries crash on a thread's second or third use."""
    dialog = user.example_dialog(KEEP_COUNT=8, AREA=None, MUST_KEEP="", TARGET_SPACING=1000)
    in_degrees = user.reprojected(user.layer("Wells (synthetic)"), "EPSG:4326", count=20)
    dialog.setParameters({"INPUT": in_degrees.id(), "VALUE_FIELD": "level_m"})
    results = [user.run(dialog) for _ in range(3)]
    dialog.setParameters({"REPORT": None})
    results += [user.run(dialog) for _ in range(7)]
    ranked = [rows(QgsProject.instance().mapLayer(result["OUTPUT"])) for result in results]
    assert len({result["OUTPUT"] for result in results}) == 10
    assert ranked == ranked[:1] * 10 and sum(row["keep"] for row in ranked[0]) == 8


@in_desktop
def test_wells_stay_above_rasters_and_the_main_raster_above_the_others():
    user.example_dialog().close()
    utils.iface.setActiveLayer(user.layer("Depot (synthetic)"))
    wells = user.layer("Wells (synthetic)").id()
    model = {"VALUE_FIELD": "level_m", "VARIOGRAM": user.VARIOGRAM, "CELL_SIZE": 500}
    user.run(user.open_dialog("compare", INPUT=wells, KEEP="$id % 2 = 0", **model))
    assert [name.removesuffix(" (synthetic)") for name in user.layer_names()] == [
        "Compared wells",
        "Wells",
        "Depot",
        "Roads",
        "Difference between the maps",
        "Added standard error",
        "Aquifer",
        "Readings",
    ]
    difference = user.layer("Difference between the maps").renderer()
    assert -difference.classificationMin() == difference.classificationMax() > 0


@in_desktop
def test_no_dialog_fills_in_an_optional_parameter_or_alters_a_default():
    user.example_dialog().close()
    altered = {}
    for algorithm in algorithms():
        dialog = user.open_dialog(algorithm.name())
        for name, box in dialog.mainWidget().wrappers.items():
            definition = algorithm.parameterDefinition(name)
            default, shown = definition.defaultValue(), plain_value(box.parameterValue())
            is_optional = definition.flags() & definition.Flag.FlagOptional
            has_a_start = not definition.isDestination() and (is_optional or default is not None)
            if has_a_start and (None if shown in ("", []) else shown) != default:
                altered[algorithm.name(), name] = shown
        dialog.close()
    assert not altered


@in_desktop
def test_choices_stay_words_in_the_dialog_the_batch_table_and_the_modeler():
    context, kinds = QgsProcessingContext(), QgsProcessingGui.WidgetType
    definitions = [each for found in algorithms() for each in found.parameterDefinitions()]
    choices = [definition for definition in definitions if definition.type() == "enum"]
    assert choices
    for definition in choices:
        for kind in (kinds.Standard, kinds.Batch, kinds.Modeler):
            box = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(definition, kind)
            widget = box.createWrappedWidget(context)
            assert box.parameterValue() == definition.defaultValue()
            box.setParameterValue(definition.options()[-1], context)
            assert box.parameterValue() == definition.options()[-1]
            widget.deleteLater()


@in_desktop
def test_a_batch_row_runs_with_a_choice_and_with_optional_outputs_left_blank():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("wellnet:fitvariogram")
    dialog = BatchAlgorithmDialog(algorithm)
    dialog.show()
    table = dialog.mainWidget()
    row = {"INPUT": f"{EXAMPLE}/wells.geojson", "VALUE_FIELD": "level_m", "SHAPE": "exponential"}
    for box in filter(None, table.wrappers[0]):
        if box.parameterDefinition().name() in row:
            box.setParameterValue(row[box.parameterDefinition().name()], table.processing_context)
    dialog.runButton().click()
    user.wait_until(lambda: "Batch execution completed" in user.log(dialog))
    assert "correctly executed" in user.log(dialog), user.log(dialog)
    assert "exponential(sill=" in user.log(dialog)


@in_desktop
def test_qgis_has_asked_nothing_of_the_network():
    assert not user.network_requests, user.network_requests


@in_desktop
def test_no_dialog_takes_the_first_field_for_the_one_that_it_needs(tmp_path):
    import processing

    path = f"{tmp_path}/wells.gpkg"
    processing.run("native:savefeatures", {"INPUT": f"{EXAMPLE}/wells.geojson", "OUTPUT": path})
    wells = QgsProject.instance().addMapLayer(QgsVectorLayer(path, "wells"))
    assert wells.fields().names()[0] == "fid"
    chosen = {}
    for algorithm in algorithms():
        dialog = user.open_dialog(algorithm.name())
        for name, box in dialog.mainWidget().wrappers.items():
            if algorithm.parameterDefinition(name).type() == "field" and box.parameterValue():
                chosen[algorithm.name(), name] = box.parameterValue()
        dialog.close()
    assert not chosen

    dialog = user.open_dialog("crossvalidate", VARIOGRAM=user.VARIOGRAM)
    dialog.mainWidget().wrappers["VALUE_FIELD"].wrappedWidget().setField("level_m")
    assert user.run(dialog)["RMSE"] < 5
