"""The report's first map as a QGIS print layout, made from a result of `reduce` or `review`."""

from __future__ import annotations

import datetime

from qgis.core import (
    QgsExpressionContextUtils,
    QgsFillSymbol,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapOverview,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..core.phrases import first_free_name
from ..core.presentation import palette
from ..core.presentation.insets import Box, MapView, framed_in, letter_places, plan_views
from ..core.presentation.map_labels import MOST_LABELLED
from ..core.presentation.paper_maps import scale_bar_length
from ..core.runs.record import RunRecord
from . import compat
from .result_wells import ResultWells, read_result

# In millimetres. It is A4, and all of it lies within the height of Letter paper too.
_PAGE = QgsLayoutSize(210, 297)
_TITLE, _BYLINE = Box(12, 10, 186, 9), Box(12, 19, 186, 6)
_MAPS, _LEGEND, _NOTE = Box(12, 27, 186, 232), Box(12, 260, 186, 8), Box(12, 268, 186, 6)
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"


def add_print_layout(
    layer: QgsMapLayer | None, record: RunRecord | None, project: QgsProject
) -> QgsPrintLayout:
    """Add the layout to the project. The layer keeps its labels, and its style if it has one.

    `record` is that of the layer's run, if it carries one. It names the site and the wells.
    """
    wells = read_result(layer, record, project)
    # A legend shows a layer's own symbols, and a single one would not tell the wells apart.
    if isinstance(wells.layer.renderer(), QgsSingleSymbolRenderer):
        wells.symbols(wells.layer)
        wells.layer.triggerRepaint()
    layout, manager = QgsPrintLayout(project), project.layoutManager()
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(_PAGE)
    layout.setName(
        first_free_name(wells.layer.name(), lambda name: bool(manager.layoutByName(name)))
    )

    views = plan_views(wells.xy, ~wells.kept, _MAPS.width, _MAPS.height)
    maps = {view.name: _add_map(layout, wells, views, view) for view in views}
    for view in views:
        for inset, letter in zip(framed_in(views, view), letter_places(views, view, wells.xy)):
            _outline(maps[view.name], maps[inset.name], inset.name)
            x, y = view.on_paper(letter)
            _add_label(layout, inset.name, _within(view, x - 3, view.box.height - y - 3, 6, 6), 9)
        if view.name:
            _add_label(layout, view.name, _within(view, 0, 0, 7, 7), 12)
        _add_scale_bar(layout, maps[view.name], view)
    layout.setReferenceMap(maps[""])
    _add_north_arrow(layout, maps[""], _within(views[0], views[0].box.width - 11, 2, 9, 12))
    _add_legend(layout, maps[""], wells.layer)
    _add_texts(layout, wells, has_insets=len(views) > 1)
    manager.addLayout(layout)
    return layout


def _add_texts(layout: QgsPrintLayout, wells: ResultWells, has_insets: bool) -> None:
    kept, total = int(wells.kept.sum()), len(wells.kept)
    byline = f"Keep {kept:,} of the {total:,} wells in use · {datetime.date.today().isoformat()}"
    notes = ["Lettered boxes are enlarged."] * has_insets
    if total - kept > MOST_LABELLED:
        notes.append("The dropped wells are too many to label.")
    elif total > kept:
        notes.append("The dropped wells are named; +3 stands for three more at the same spot.")
    size = min(16, max(8, 800 // max(len(wells.site), 1)))
    for name, text, box, points in (
        ("Title", wells.site, _TITLE, size),
        ("Byline", byline, _BYLINE, 10),
        ("Note", " ".join(notes), _NOTE, 8),
    ):
        label = _add_label(layout, text, box, points, is_bold=name == "Title")
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        label.setId(name)


def _add_map(
    layout: QgsPrintLayout, wells: ResultWells, views: list[MapView], view: MapView
) -> QgsLayoutItemMap:
    item = QgsLayoutItemMap(layout)
    _place(item, _within(view, 0, 0, view.box.width, view.box.height))
    item.setId(f"Inset {view.name}" if view.name else "Main map")
    item.setCrs(wells.crs)
    item.setExtent(QgsRectangle(*(view.bounds / wells.metres_per_unit).tolist()))
    item.setKeepLayerSet(True)
    item.setLayers([wells.layer, *_backdrop(layout.project())])
    item.setKeepLayerStyles(True)
    item.setLayerStyleOverrides({wells.layer.id(): wells.style(views, view)})
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(palette.GREY))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    return item


def _backdrop(project: QgsProject) -> list[QgsMapLayer]:
    """The visible layers. Other points would be taken for wells."""
    root, points = project.layerTreeRoot(), QgsWkbTypes.GeometryType.PointGeometry
    return [
        layer
        for layer in root.layerOrder()
        if root.findLayer(layer.id()).isVisible()
        and not (isinstance(layer, QgsVectorLayer) and layer.geometryType() == points)
    ]


def _outline(shown_on: QgsLayoutItemMap, inset: QgsLayoutItemMap, name: str) -> None:
    overview = QgsLayoutItemMapOverview(f"Inset {name}", shown_on)
    shown_on.overviews().addOverview(overview)
    overview.setLinkedMap(inset)
    look = {"style": "no", "outline_color": palette.BLACK, "outline_width": "0.2"}
    overview.setFrameSymbol(QgsFillSymbol.createSimple(look))


def _add_scale_bar(layout: QgsPrintLayout, item: QgsLayoutItemMap, view: MapView) -> None:
    bar, metres = QgsLayoutItemScaleBar(layout), scale_bar_length(view)
    layout.addLayoutItem(bar)
    bar.setLinkedMap(item)
    bar.setStyle("Line Ticks Up")
    per_unit, label = (1000, "km") if metres >= 1000 else (1, "m")
    if item.crs().isValid():
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceMeters)
    else:
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
    bar.setMapUnitsPerScaleBarUnit(per_unit)
    bar.setUnitLabel(label)
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    bar.setUnitsPerSegment(metres)
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.6)
    bar.setBoxContentSpace(0.3)
    text = QgsTextFormat()
    text.setSize(6.5)
    bar.setTextFormat(text)
    bar.resizeToMinimumWidth()
    corner = _within(view, 1, view.box.height - 5.2, 0, 0)
    bar.attemptResize(QgsLayoutSize(bar.rect().width(), 4.5))
    bar.attemptMove(QgsLayoutPoint(corner.left, corner.top))
    bar.setId(f"Scale of {item.id().lower()}" if not view.name else f"Scale of inset {view.name}")


def _add_north_arrow(layout: QgsPrintLayout, item: QgsLayoutItemMap, box: Box) -> None:
    arrow = QgsLayoutItemPicture(layout)
    _place(arrow, box)
    arrow.setId("North arrow")
    arrow.setPicturePath(_NORTH_ARROW)
    arrow.setLinkedMap(item)


def _add_legend(layout: QgsPrintLayout, item: QgsLayoutItemMap, layer: QgsVectorLayer) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.clear()
    node = root.addLayer(layer)
    # A legend would run any expression in the layer's name.
    node.setCustomProperty("legend/title-label", "Wells")
    QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)
    legend.setLinkedMap(item)
    legend.setColumnCount(5)
    legend.setSplitLayer(True)
    legend.setSymbolWidth(4)
    legend.setBoxSpace(1)
    compat.set_legend_size(legend, 8)
    legend.setId("Legend")
    _place(legend, _LEGEND)


def _add_label(
    layout: QgsPrintLayout, text: str, box: Box, points: int, is_bold: bool = True
) -> QgsLayoutItemLabel:
    label = QgsLayoutItemLabel(layout)
    _place(label, box)
    if "[%" in text or "$CURRENT_DATE" in text:
        # QGIS would evaluate these. What a variable holds is shown as it is.
        QgsExpressionContextUtils.setLayoutItemVariable(label, "wellnet_text", text)
        text = "[% @wellnet_text %]"
    label.setText(text)
    compat.set_label_font(label, points, is_bold)
    label.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    return label


def _within(view: MapView, left: float, top: float, width: float, height: float) -> Box:
    """From a view's own top left to the page's."""
    return Box(_MAPS.left + view.box.left + left, _MAPS.top + view.box.top + top, width, height)


def _place(item: QgsLayoutItem, box: Box) -> None:
    item.layout().addLayoutItem(item)
    item.attemptMove(QgsLayoutPoint(float(box.left), float(box.top)))
    item.attemptResize(QgsLayoutSize(float(box.width), float(box.height)))
