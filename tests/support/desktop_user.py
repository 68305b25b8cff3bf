"""What a user does in desktop QGIS. All of it runs inside the QGIS that `Desktop` starts."""

import inspect
import runpy
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsNetworkAccessManager,
    QgsNetworkRequestParameters,
    QgsProject,
    QgsRenderContext,
)
from qgis.gui import QgsModelDesignerDialog, QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtCore import QEvent, QTimer
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QProgressBar,
    QTextEdit,
)

from .desktop import PATIENCE_SECONDS, collect, post

VARIOGRAM = "nugget(0.02) + spherical(sill=8, range=6000) + trend(linear)"
network_requests = []
_uncaught = []


def serve(folder):
    """Answer requests, each in an empty project. An error in any slot fails the request."""
    request = Path(folder) / "request.json"
    sys.excepthook = lambda *error: _uncaught.append("".join(traceback.format_exception(*error)))
    asked = QgsNetworkAccessManager.instance().requestAboutToBeCreated[QgsNetworkRequestParameters]
    asked.connect(lambda made: network_requests.append(made.request().url().toString()))

    def poll():
        if request.exists():
            post(request.with_name("reply.json"), _answer(collect(request)))
        QTimer.singleShot(50, poll)

    QTimer.singleShot(0, poll)


def _answer(request):
    try:
        start_afresh()
        function = inspect.unwrap(runpy.run_path(request["file"])[request["name"]])
        result = function(**request["with"])
        assert not _uncaught, _uncaught
        return {"result": result}
    except BaseException as error:
        account = traceback.TracebackException.from_exception(error, capture_locals=True)
        return {"failure": "".join([*_uncaught, *(line[:2000] for line in account.format())])}
    finally:
        _uncaught.clear()


def start_afresh():
    for window in [*windows(QDialog), *windows(QgsModelDesignerDialog)]:
        window.close()
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QgsProject.instance().setDirty(False)
    utils.iface.newProject()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS / 2
    QApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
        QApplication.processEvents()


def windows(kind):
    return [w for w in QApplication.topLevelWidgets() if isinstance(w, kind) and w.isVisible()]


def window(kind=QgsProcessingAlgorithmDialogBase):
    QApplication.processEvents()
    (only,) = windows(kind)
    return only


def menu_entries():
    """The entries under Plugins > WellNet, by label."""
    menus = [entry for entry in utils.iface.pluginMenu().actions() if "WellNet" in entry.text()]
    return {action.text(): action for entry in menus for action in entry.menu().actions()}


def choose(label):
    menu_entries()[label].trigger()


def open_dialog(algorithm, **parameters):
    import processing

    dialog = processing.createAlgorithmDialog(f"wellnet:{algorithm}", parameters)
    dialog.show()
    return dialog


def example_dialog(**changes):
    """The dialog of `reduce` on the example's levels, set for a quick run."""
    choose("Load the example")
    window().close()
    choose("Reduce network…")
    dialog = window()
    dialog.setParameters({**example_levels(), **changes})
    return dialog


def example_levels():
    return {
        "INPUT": layer("Wells (synthetic)").id(),
        "VALUE_FIELD": "level_m",
        "KEEP_COUNT": 60,
        "ID_FIELD": "well_id",
        "AREA": layer("Aquifer (synthetic)").id(),
        "MUST_KEEP": "\"role\" = 'compliance'",
        "EFFORT": "quick",
        "VARIOGRAM": VARIOGRAM,
    }


def pick_file(path):
    chooser = window(QFileDialog)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    chooser.accept()


def log(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def progress_bar(dialog):
    return dialog.findChild(QProgressBar, "progressBar")


def start(dialog):
    """Press Run, and leave the run going in the background."""
    dialog.runButton().click()
    assert not dialog.runButton().isEnabled(), f"It did not start: {log(dialog)}"


def wait_for_end(dialog):
    wait_until(
        lambda: dialog.runButton().isEnabled()
        or (not dialog.cancelButton().isEnabled() and not QgsApplication.taskManager().count())
    )


def run(dialog):
    """Press Run, wait, and return the results."""
    dialog.runButton().click()
    wait_for_end(dialog)
    assert dialog.results(), log(dialog)
    return dialog.results()


def layer_names():
    """As the Layers panel lists them, from the top."""
    return [node.name() for node in QgsProject.instance().layerTreeRoot().findLayers()]


def layer(name):
    """The one layer of this name, which may be followed by that of its run."""
    layers = QgsProject.instance().mapLayers().values()
    (only,) = (each for each in layers if name in (each.name(), each.name().partition(": ")[0]))
    return only


def drawn(name):
    """For each class in a point layer's legend: the features it draws, its shape and colour."""
    points, context = layer(name), QgsRenderContext()
    renderer, counts = points.renderer().clone(), Counter()
    renderer.startRender(context, points.fields())
    for feature in points.getFeatures():
        context.expressionContext().setFeature(feature)
        counts.update(renderer.legendKeysForFeature(feature, context))
    renderer.stopRender(context)
    classes = {}
    for item in renderer.legendSymbolItems():
        top = item.symbol().symbolLayers()[-1]
        classes[item.label()] = counts[item.ruleKey()], top.properties()["name"], top.color().name()
    return classes


def reprojected(original, crs, count):
    """Add a temporary copy of a layer's first features, in another CRS."""
    request = QgsFeatureRequest().setLimit(count)
    request.setDestinationCrs(QgsCoordinateReferenceSystem(crs), QgsCoordinateTransformContext())
    return QgsProject.instance().addMapLayer(original.materialize(request))
