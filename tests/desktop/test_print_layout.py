"""The print layout, from the menu of desktop QGIS."""

import numpy as np
from qgis import utils
from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsProject,
)
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

from support import desktop_user as user
from support.desktop import in_desktop
from support.real_qgis import rows
from wellnet.ui.network_styles import KEPT_MARK
from wellnet.ui.styles import single

ENTRY = "Make a print layout"
SITE = "Mill [% 6 * 7 %] $CURRENT_DATE 'A'"


def items(layout, kind):
    return [item for item in layout.items() if isinstance(item, kind)]


def exported(layout, path):
    """Return the labels that each map drew, and the page's colours."""
    exporter, settings = QgsLayoutExporter(layout), QgsLayoutExporter.ImageExportSettings()
    settings.dpi = 100
    assert exporter.exportToImage(path, settings) == QgsLayoutExporter.ExportResult.Success
    drawn = {}
    for item in items(layout, QgsLayoutItemMap):
        results = exporter.labelingResults().get(item.uuid())
        labels = results.labelsWithinRect(item.extent()) if results else []
        drawn[item.id()] = [label.labelText for label in labels if not label.isUnplaced]
    image = QImage(path).convertToFormat(QImage.Format.Format_RGB32)
    return drawn, np.frombuffer(image.bits().asstring(image.sizeInBytes()), np.uint32) & 0xFFFFFF


@in_desktop
def test_a_result_is_laid_out_with_every_dropped_well_named(tmp_path):
    project = QgsProject.instance()
    dialog = user.example_dialog(REPORT=None, SITE_NAME=SITE, OUTPUT=f"{tmp_path}/ranked.gpkg")
    user.choose(ENTRY)
    refusal = user.window(QMessageBox)
    assert "select the result" in refusal.text() and not project.layoutManager().layouts()
    refusal.close()

    user.run(dialog)
    layer = utils.iface.activeLayer()
    dropped = sorted(row["well_id"] for row in rows(layer) if not row["keep"])
    single(KEPT_MARK)(layer)  # As if it were opened from its file.
    user.choose(ENTRY)
    utils.iface.openLayoutDesigners()[0].close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not layer.labelsEnabled()
    del layer  # It goes with the project, and a failure could then not be described.

    # It is the same once the project has been saved and opened again.
    assert project.write(f"{tmp_path}/site.qgz") and project.read(f"{tmp_path}/site.qgz")
    (layout,) = project.layoutManager().layouts()
    assert layout.itemById("Title").currentText() == SITE
    maps, bars = items(layout, QgsLayoutItemMap), items(layout, QgsLayoutItemScaleBar)
    assert len(maps) > 1 and {bar.linkedMap().id() for bar in bars} == {each.id() for each in maps}
    assert sum(each.overviews().size() for each in maps) == len(maps) - 1
    assert layout.itemById("North arrow").linkedMap().id() == "Main map"
    (legend,) = items(layout, QgsLayoutItemLegend)
    (node,) = legend.model().rootGroup().findLayers()
    assert "Candidate for removal" in [
        each.data(0) for each in legend.model().layerLegendNodes(node)
    ]

    drawn, colours = exported(layout, f"{tmp_path}/layout.png")
    labels = [label.partition(" +") for own in drawn.values() for label in own]
    assert {name for name, _, _ in labels} <= set(dropped) and all(drawn.values())
    assert sum(1 + int(more or 0) for *_, more in labels) == len(dropped)
    assert np.sum(colours == 0xD55E00) > len(dropped)
