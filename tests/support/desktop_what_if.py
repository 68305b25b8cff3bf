"""Working the what-if panel with the mouse and the keyboard, inside desktop QGIS."""

import time

from qgis import utils
from qgis.core import QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QStyle, QStyleOptionSlider

from . import desktop_user as user
from .real_qgis import rows

LEFT = Qt.MouseButton.LeftButton
KEPT_STATES = ("kept", "pinned", "protected")


def run_and_load(algorithm, **parameters):
    import processing

    results = processing.runAndLoadResults(
        f"wellnet:{algorithm}", {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}
    )
    return utils.iface.activeLayer(), results


def zoom_to(layer):
    canvas = utils.iface.mapCanvas()
    QApplication.processEvents()
    QgsProject.instance().setCrs(layer.crs())
    extent = layer.extent()
    extent.scale(1.1)
    canvas.setExtent(extent)
    canvas.refresh()


def find_panel():
    return utils.iface.mainWindow().findChild(QDockWidget, "WellNetWhatIf")


def open_panel(waits=True):
    user.choose("What if…")
    panel = find_panel()
    if waits:
        rest(panel)
    return panel


def rest(panel):
    """Wait until the panel has nothing left to work out."""

    def is_at_rest():
        session = panel.session
        is_working = session is not None and (session.preparing or session.saving)
        return not is_working and not (panel.controls and panel.controls.explorer.is_busy)

    user.wait_until(is_at_rest)


def is_in_full_view(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT)


def press(panel, widget):
    click(widget)
    rest(panel)


def click_well(panel, name, adds=False):
    """With QGIS's own selection tool, which the panel has taken up."""
    layer, canvas = panel.controls.map.layer, utils.iface.mapCanvas()
    feature = next(each for each in layer.getFeatures() if each["well"] == name)
    place = canvas.mapSettings().layerToMapCoordinates(layer, feature.geometry().asPoint())
    pixel = canvas.getCoordinateTransform().transform(QgsPointXY(place))
    keys = Qt.KeyboardModifier.ShiftModifier if adds else Qt.KeyboardModifier.NoModifier
    QTest.mouseClick(canvas.viewport(), LEFT, keys, QPoint(round(pixel.x()), round(pixel.y())))
    QApplication.processEvents()


def find_well(panel, name):
    finder = panel.controls.finder
    finder.lineEdit().clear()
    QTest.keyClicks(finder, name)
    finder.completer().popup().hide()
    QTest.keyClick(finder, Qt.Key.Key_Return)
    QApplication.processEvents()


def pick_suggestion(panel, typed):
    """Take the first name that is offered for this text, and return it."""
    finder = panel.controls.finder
    finder.lineEdit().clear()
    QTest.keyClicks(finder, typed)
    popup = finder.completer().popup()
    QTest.keyClick(popup, Qt.Key.Key_Down)
    name = popup.currentIndex().data()
    QTest.keyClick(popup, Qt.Key.Key_Return)
    QApplication.processEvents()
    return name


def pick_report(panel, path):
    user.pick_file(path)
    rest(panel)


def type_count(panel, count):
    box = panel.controls.count
    box.selectAll()
    QTest.keyClicks(box, str(count))
    QTest.keyClick(box, Qt.Key.Key_Return)


def drag_slider(panel, *offsets):
    """Take the handle, move it by each number of pixels from where it was, and let go."""
    slider, option = panel.controls.slider, QStyleOptionSlider()
    slider.initStyleOption(option)
    handle = slider.style().subControlRect(
        QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, slider
    )
    window = slider.window()
    places = [slider.mapTo(window, handle.center() + QPoint(x, 0)) for x in (0, *offsets)]
    # Sent to the window, a move knows that the button is down.
    QTest.mousePress(window.windowHandle(), LEFT, Qt.KeyboardModifier.NoModifier, places[0])
    for place in places[1:]:
        QTest.mouseMove(window.windowHandle(), place)
        end = time.monotonic() + 0.1
        user.wait_until(lambda end=end: time.monotonic() > end)
    QTest.mouseRelease(window.windowHandle(), LEFT, Qt.KeyboardModifier.NoModifier, places[-1])


def states(panel):
    return {row["well"]: row["state"] for row in rows(panel.controls.map.layer)}


def first_in_state(panel, state):
    return next(well for well, own in states(panel).items() if own == state)


def on_screen(panel):
    return {well for well, state in states(panel).items() if state in KEPT_STATES}


def kept_in(layer, field="well_id"):
    return {str(row[field]) for row in rows(layer) if row["keep"]}
