from itertools import combinations, permutations

import numpy as np
import pytest
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from wellnet.core.presentation import palette
from wellnet.ui import network_styles, styles
from wellnet.ui.stacking import stack

# Linear RGB as seen without red or green cones.
VISION = {
    "full": np.eye(3),
    "protanopia": np.array([[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]]),
    "deuteranopia": np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]]),
}


def seen(colour, vision):
    linear = (np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2
    return np.clip(VISION[vision] @ linear, 0, 1) ** (1 / 2.2)


def points(values):
    layer = QgsVectorLayer("Point?field=value:double", "wells", "memory")
    for value in values:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([value])
        layer.dataProvider().addFeature(feature)
    return layer


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


@pytest.mark.parametrize("vision", VISION)
def test_the_colours_of_a_decision_stay_apart_in_colour_blindness(vision):
    def gap(one, other):
        return np.linalg.norm(seen(one, vision) - seen(other, vision))

    plain_red_and_green = gap("#d62728", "#2ca02c")
    assert (plain_red_and_green < 0.25) == (vision == "deuteranopia")
    for pair in combinations((palette.KEPT, palette.DROPPED, palette.NEW, palette.BLACK), 2):
        assert gap(*pair) > 0.25, pair


@pytest.mark.parametrize("vision", VISION)
@pytest.mark.parametrize("ramp", [palette.VALUE_RAMP, palette.UNCERTAINTY_RAMP[::-1]])
def test_a_ramp_grows_steadily_lighter(ramp, vision):
    lightness = [seen(colour, vision) @ [0.21, 0.72, 0.07] for colour in ramp]
    assert (np.diff(lightness) > 0.05).all()


def test_classes_of_close_values_get_labels_that_differ(qgis):
    layer = points([1203.1, 1203.3, 1203.5])
    styles.by_value("value", breaks=[1203.3])(layer)
    assert legend(layer) == ["1203.1 to 1203.3", "1203.3 to 1203.5"]


@pytest.mark.parametrize("values", [[], [None], [7, 7]])
def test_a_layer_with_one_value_or_none_gets_one_class(qgis, values):
    layer = points(values)
    styles.by_value("value")(layer)
    assert len(legend(layer)) == 1


@pytest.mark.parametrize(("values", "last"), [([1, 2], "Day 2.0"), ([1, None], "None")])
def test_a_class_for_no_value_appears_only_if_needed(qgis, values, last):
    layer = points([value and float(value) for value in values])
    styles.by_category("value", "Day ")(layer)
    assert legend(layer) == ["Day 1.0", last]


def test_raster_classes_name_their_cells(qgis, tmp_path):
    grid = tmp_path / "sides.asc"
    grid.write_text("ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n-1.0 0.0 1.0\n")
    layer = QgsRasterLayer(str(grid))
    styles.raster_classes((-1, "Missed", palette.BLACK), (1, "False", palette.PURPLE))(layer)
    block = layer.renderer().block(1, layer.extent(), 3, 1)
    assert [f"{block.color(0, cell):08x}" for cell in range(3)] == [
        "ff222222",
        "00000000",
        "ffcc79a7",
    ]


@pytest.mark.parametrize("order", permutations(range(3)))
def test_outputs_are_stacked_alike_in_whatever_order_they_are_finished(qgis, order):
    project = QgsProject.instance()
    made = {"area": "Polygon", "wells": "Point", "ranked": "Point", "a": "Polygon", "b": "Polygon"}
    layers = [QgsVectorLayer(kind, name, "memory") for name, kind in made.items()]
    for layer in layers:
        project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
    ids = [layer.id() for layer in layers[2:]]
    for turn, output in enumerate(order):
        stack(layers[2 + output], ids, [ids[each] for each in order[:turn] if each < output])
    names = [node.name() for node in project.layerTreeRoot().findLayers()]
    project.clear()
    assert names == ["ranked", "wells", "a", "b", "area"]


def test_a_faulty_style_costs_only_a_warning(qgis):
    context, feedback, layer = QgsProcessingContext(), QgsProcessingFeedback(), points([1.0])
    details = QgsProcessingContext.LayerDetails("Wells", QgsProject.instance())
    context.addLayerToLoadOnCompletion(layer.id(), details)
    styles.style_when_loaded(context, layer.id(), styles.by_value("absent"))
    styler = context.layerToLoadOnCompletionDetails(layer.id()).postProcessor()
    styler.postProcessLayer(layer, context, feedback)
    assert "loaded without its style" in feedback.textLog()


def nest(*wells):
    layer = QgsVectorLayer("Point?field=keep:integer&field=reason:string", "wells", "memory")
    for keep, reason in wells:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([keep, reason])
        feature.setGeometry(QgsGeometry.fromWkt("POINT (0 0)"))
        layer.dataProvider().addFeature(feature)
    network_styles.ranked_wells(has_idle=True)(layer)
    return layer


def picture_of(*layers):
    settings = QgsMapSettings()
    settings.setLayers(list(layers))
    settings.setOutputSize(QSize(60, 60))
    settings.setOutputDpi(300)
    settings.setExtent(QgsRectangle(-1, -1, 1, 1))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


@pytest.mark.parametrize("reason", ["Idle", "Candidate for removal"])
def test_a_small_mark_covers_the_marker_of_an_imported_well(qgis, reason):
    result, wells = nest((0, reason)), nest((0, ""))
    styles.by_value("keep")(wells)
    assert picture_of(result, wells) == picture_of(result) != picture_of(wells)


def test_the_disc_under_a_cross_hides_no_other_mark_of_its_layer(qgis):
    layer, ring = nest((0, "why")), styles.Mark(palette.BLACK, size=2.4, hollow=True)
    styles.by_rule(("Drop", "TRUE", network_styles.DROPPED_MARK), ("Ring", "TRUE", ring))(layer)
    assert picture_of(layer).pixelColor(30, 44).name() == palette.BLACK.lower()


def test_a_dropped_well_and_a_kept_one_both_show_in_one_nest(qgis):
    picture = picture_of(nest((0, "why"), (1, "why"), (0, "Idle")))
    assert picture.pixelColor(30, 30).name() == palette.DROPPED.lower()
    assert picture.pixelColor(30, 42).name() == palette.KEPT.lower()
