"""Take the manual's screenshots in desktop QGIS, on the synthetic example.

It needs what `scripts/setup --dev` installs, and chromium for the picture of the report.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from PIL import Image
from qgis import utils
from qgis.core import QgsProject
from qgis.gui import QgsModelDesignerDialog
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar, QWidget

from support import ROOT
from support import desktop_user as user
from support import desktop_what_if as hand
from support.desktop import Desktop

WINDOW = 1200, 640
DEPOT = "420000,5330000 [EPSG:32631]"


def walk_through_tutorial(folder: str) -> str:
    """Runs inside QGIS. Returns the path of the report."""
    utils.iface.mainWindow().resize(*WINDOW)
    user.choose("Load the example")
    dialog = user.window()
    dialog.resize(1000, 800)
    _settle()
    _grab(dialog, f"{folder}/dialog.png")
    results = user.run(dialog)
    dialog.close()
    _hide("Wells (synthetic)")
    _grab_map(f"{folder}/programme.png")

    panel = hand.open_panel()
    utils.iface.mainWindow().resize(WINDOW[0] + 160, WINDOW[1] + 100)
    for well, button in (("MW-011", panel.controls.pin), ("MW-070", panel.controls.drop)):
        hand.find_well(panel, well)
        hand.press(panel, button)
    hand.type_count(panel, panel.controls.count.value() - 6)
    hand.rest(panel)
    hand.zoom_to(user.layer("Aquifer (synthetic)"))
    _grab(utils.iface.mainWindow(), f"{folder}/what-if.png")
    panel.close()
    return results["REPORT"]


def show_other_tools(folder: str) -> None:
    """Runs inside QGIS."""
    dialog = user.example_dialog()
    reduction = user.run(dialog)
    dialog.close()
    _hide("Wells (synthetic)")
    ranked, aquifer = user.layer("Ranked wells").id(), user.layer("Aquifer (synthetic)").id()
    shared = {"INPUT": ranked, "VALUE_FIELD": "level_m", "ID_FIELD": "well_id", "AREA": aquifer}
    _run("compare", **shared, VARIOGRAM=reduction["VARIOGRAM"])
    _hide("Ranked wells", "Added standard error")
    _grab_map(f"{folder}/compare.png")

    _hide("Compared wells", "Difference between the maps")
    user.layer("Ranked wells").setSubsetString('"keep" = 1')
    roads = user.layer("Roads (synthetic)").id()
    day = {"BASE": DEPOT, "MEASURING_MINUTES": 15, "DAY_LENGTH": 480}
    _run("route", INPUT=ranked, ID_FIELD="well_id", ROADS=roads, **day)
    _grab_map(f"{folder}/route.png")

    user.choose("Model: fit, reduce, compare…")
    modeler = user.window(QgsModelDesignerDialog)
    modeler.resize(1500, 720)
    _grab(modeler.view().viewport(), f"{folder}/model.png")


def _run(algorithm: str, **parameters: object) -> None:
    dialog = user.open_dialog(algorithm, **parameters)
    user.run(dialog)
    dialog.close()


def _hide(*names: str) -> None:
    for name in names:
        node = QgsProject.instance().layerTreeRoot().findLayer(user.layer(name))
        node.setItemVisibilityChecked(False)
        node.setExpanded(False)


def _grab_map(path: str) -> None:
    window, canvas = utils.iface.mainWindow(), utils.iface.mapCanvas()
    for panel in [*window.findChildren(QDockWidget), *window.findChildren(QToolBar)]:
        if panel.parent() is window:
            panel.setVisible(panel.objectName() in ("Layers", "mFileToolBar", "mMapNavToolBar"))
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal)
    window.resize(*WINDOW)
    _settle()
    utils.iface.messageBar().clearWidgets()
    utils.iface.setActiveLayer(user.layer(user.layer_names()[0]))
    canvas.setExtent(user.layer("Aquifer (synthetic)").extent().scaled(1.06))
    canvas.refresh()
    _grab(window, path)


def _grab(widget: QWidget, path: str) -> None:
    _settle()
    widget.grab().save(path)


def _settle() -> None:
    end = time.monotonic() + 1
    user.wait_until(lambda: time.monotonic() > end and not utils.iface.mapCanvas().isDrawing())


def _photograph_report(report: str, folder: Path) -> None:
    browser = shutil.which("chromium")
    if browser is None:
        print("chromium is absent, so report.png is left as it is.")
        return
    quiet = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    view = ["--hide-scrollbars", "--window-size=900,1330", f"--screenshot={folder / 'report.png'}"]
    profile = f"--user-data-dir={folder / 'browser'}"
    subprocess.run([browser, *quiet, *view, profile, report], check=True, capture_output=True)


def main() -> None:
    images = ROOT / "docs" / "images"
    images.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        desktop = Desktop(folder)
        try:
            _photograph_report(desktop.call(walk_through_tutorial, folder=folder), Path(folder))
            desktop.call(show_other_tools, folder=folder)
        finally:
            desktop.close()
        for picture in Path(folder).glob("*.png"):
            # A palette of 256 colours makes the files a third of the size.
            small = Image.open(picture).convert("RGB").quantize(method=Image.FASTOCTREE)
            small.save(images / picture.name, optimize=True)


if __name__ == "__main__":
    main()
