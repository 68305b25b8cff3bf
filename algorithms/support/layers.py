"""Reading a QGIS layer into plain tables, shapely geometries and masks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsRasterLayer,
)
from shapely import wkb
from shapely.geometry.base import BaseGeometry

from ...core.arrays import Floats, Mask
from ...core.errors import InputError
from ...core.groundwater.model.properties import Sampler
from ...core.progress import Progress
from ...core.space.projection import Transform
from ...core.space.shapes import well_points
from ...core.tables.coded import cancellable
from ...core.tables.table import Table
from .compat import plain_value
from .crs_lifetime import lasting_crs

MOST_ROWS = 5_000_000
# A flag field of a CSV file arrives as text.
_TRUTH_OF_TEXT = {
    **dict.fromkeys(("1", "true", "yes"), True),
    **dict.fromkeys(("0", "false", "no", ""), False),
}


@dataclass(frozen=True)
class LoadedLayer:
    """A layer read whole, so that its features can be written out again.

    Use `crs`, never the source's own, which may be dead.
    """

    source: QgsProcessingFeatureSource
    features: list[QgsFeature]
    table: Table
    crs: QgsCoordinateReferenceSystem

    def geometries(self, progress: Progress) -> list[BaseGeometry | None]:
        return [_to_shapely(each.geometry()) for each in cancellable(self.features, progress)]

    def well_points(self, progress: Progress) -> Floats:
        """As `well_points`. Single points, the usual case, are read without shapely."""
        xy = []
        for feature in cancellable(self.features, progress):
            geometry = feature.geometry()
            point = geometry.constGet()
            if point is not None and not isinstance(point, QgsPoint):
                return well_points(self.geometries(progress), self.table, progress)
            xy.append((np.nan,) * 2 if point is None or point.isEmpty() else (point.x(), point.y()))
        return np.array(xy, dtype=float).reshape(-1, 2)

    def matching(
        self, text: str, label: str, context: QgsExpressionContext, progress: Progress
    ) -> Mask:
        """Return the rows for which an expression is true."""
        expression = QgsExpression(text)
        context.setFields(self.source.fields())
        problem = expression.parserErrorString()
        matches = np.zeros(len(self.features), dtype=bool)
        for row, feature in enumerate(cancellable([] if problem else self.features, progress)):
            context.setFeature(feature)
            answer = plain_value(expression.evaluate(context))
            if isinstance(answer, str):
                answer = _TRUTH_OF_TEXT.get(answer.strip().lower(), answer)
            if expression.hasEvalError() or isinstance(answer, str):
                fault = expression.evalErrorString() or f"'{answer}' is neither true nor false"
                problem = f"{fault}, in row {row + 1}"
                break
            matches[row] = bool(answer)
        if problem:
            raise InputError(
                f"The expression for '{label}' fails: {problem.strip()}.",
                "Put field names in double quotes and text in single quotes, as in "
                "\"role\" = 'compliance'.",
            )
        return matches


def load_layer(source: QgsProcessingFeatureSource, progress: Progress) -> LoadedLayer:
    crs = lasting_crs(source.sourceCrs(), _name(source))
    features = list(_features(source, QgsFeatureRequest(), progress))
    # A selection arrives in an order that differs from one start of QGIS to the next.
    # Features that are not saved yet count down from -1, and belong at the end.
    features.sort(key=lambda feature: (feature.id() < 0, abs(feature.id())))
    rows = [feature.attributes() for feature in cancellable(features, progress)]
    columns = {
        name: [plain_value(row[index]) for row in cancellable(rows, progress)]
        for index, name in enumerate(source.fields().names())
    }
    return LoadedLayer(source, features, Table(_name(source), columns, len(features)), crs)


def load_table(
    source: QgsProcessingFeatureSource, fields: Sequence[str] | None, progress: Progress
) -> Table:
    """Read only some fields (None: all) and no geometry, for tables that can be long."""
    names = source.fields().names()
    positions = Table(_name(source), {name: [at] for at, name in enumerate(names)}, 1)
    wanted = sorted({positions.column(name)[0] for name in (names if fields is None else fields)})
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    columns: dict[int, list[object]] = {index: [] for index in wanted}
    size = 0
    for feature in _features(source, request.setSubsetOfAttributes(wanted), progress):
        cells = feature.attributes()
        for index, column in columns.items():
            column.append(plain_value(cells[index]))
        size += 1
    return Table(positions.name, {names[index]: cells for index, cells in columns.items()}, size)


def _name(source: QgsProcessingFeatureSource) -> str:
    return f"'{source.sourceName()}'"


def _features(
    source: QgsProcessingFeatureSource, request: QgsFeatureRequest, progress: Progress
) -> Iterator[QgsFeature]:
    if source.featureCount() > MOST_ROWS:
        raise InputError(
            f"{_name(source)} has {source.featureCount():,} rows, and the limit is {MOST_ROWS:,}.",
            "Filter it to the site, period or analytes that you need.",
        )
    # QGIS would stop at, or silently skip, an invalid geometry; `core` repairs it and says so.
    keep_invalid = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for row, feature in enumerate(source.getFeatures(request, keep_invalid)):
        if row % 1000 == 0:
            progress.check()
        yield feature


def _to_shapely(geometry: QgsGeometry) -> BaseGeometry | None:
    if geometry.isNull() or geometry.isEmpty():
        return None
    flat = geometry.constGet().segmentize()
    flat.dropZValue()
    flat.dropMValue()
    if flat.dimension() > 0 and flat.nCoordinates() < 2:
        return None
    return wkb.loads(bytes(flat.asWkb()))


def raster_sampler(layer: QgsRasterLayer, to_raster: Transform, progress: Progress) -> Sampler:
    """Read the first band at points in metres; NaN where it has no value."""
    # A provider must not be shared with the thread that draws the map.
    provider = layer.dataProvider().clone()

    def sample(metres: Floats) -> Floats:
        xy = to_raster(metres)
        values = np.full(len(xy), np.nan)
        for cell in np.flatnonzero(np.isfinite(xy).all(axis=1)):
            progress.check()
            value, is_found = provider.sample(QgsPointXY(*xy[cell].tolist()), 1)
            values[cell] = value if is_found else np.nan
        return values

    return sample
