"""Turning result columns into QGIS features, and writing them without losing one."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFeatureSink, QgsField, QgsFields, QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QDate, QDateTime
from shapely.geometry.base import BaseGeometry

from ...core.arrays import Columns
from ...core.errors import InputError
from ...core.fields import rename_clashes
from ...core.presentation.csv_table import is_formula
from ...core.progress import Progress
from .compat import is_nested, make_field
from .layers import LoadedLayer

_CHUNK = 5000
# GDAL builds a GeoPackage's index as it closes it, even after a cancel, and cannot be stopped.
_MOST_INDEXED = 50_000
# Text in an xlsx file is typed as text; in these formats a spreadsheet guesses.
_UNTYPED_FORMATS = (".csv", ".ods")
_DBASE_FORMATS = (".shp", ".dbf")
_DBASE_NAME_LENGTH = 10
_MOST_TEXT_BYTES = {**dict.fromkeys(_DBASE_FORMATS, 254), ".xlsx": 32_767}


@dataclass(frozen=True)
class Features:
    """A layer ready to be written."""

    fields: QgsFields
    wkb_type: Any
    count: int
    geometries: Iterable[QgsGeometry | None]
    attributes: Iterable[Sequence[Any]]


def new_features(
    columns: Columns, geometries: Sequence[BaseGeometry | None] | None, kind: str
) -> Features:
    """`kind` is a WKB type's name, such as Point, LineString, MultiPolygon or NoGeometry."""
    count = len(next(iter(columns.values())))
    shapes = repeat(None) if geometries is None else (_to_qgis(shape, kind) for shape in geometries)
    fields = _collect(_field(name, column) for name, column in columns.items())
    return Features(fields, getattr(QgsWkbTypes.Type, kind), count, shapes, _rows(columns))


def annotated_features(
    layer: LoadedLayer, columns: Columns, rows: Sequence[int], suffix: str, progress: Progress
) -> Features:
    """Return rows of an input layer with added fields; `columns` has an entry for each of `rows`.

    `suffix` is that of the destination's file, whose format can lay claim to more field names.
    """
    originals = [layer.features[row] for row in rows]
    own = [_writable(field) for field in layer.source.fields()]
    for field, name in zip(own, _free_names(layer, columns, rows, suffix, progress)):
        field.setName(name)
    is_number = [field.isNumeric() for field in own]
    return Features(
        _collect([*own, *(_field(name, column) for name, column in columns.items())]),
        layer.source.wkbType(),
        len(originals),
        (feature.geometry() for feature in originals),
        (
            [*map(_own_cell, feature.attributes(), is_number), *added]
            for feature, added in zip(originals, _rows(columns))
        ),
    )


def layer_options(
    features: Features, label: str, suffix: str, progress: Progress
) -> dict[str, list[str]]:
    """Keywords for making a sink."""
    has_shapes = features.wkb_type != QgsWkbTypes.Type.NoGeometry
    if suffix != ".gpkg" or not has_shapes or features.count <= _MOST_INDEXED:
        return {}
    progress.notice(
        f"'{label}' has more than {_MOST_INDEXED:,} rows, and is written without a spatial index. "
        "'Create spatial index' makes it quicker to draw when zoomed in."
    )
    return {"layerOptions": ["SPATIAL_INDEX=NO"]}


def write_features(
    sink: QgsFeatureSink, features: Features, label: str, suffix: str, progress: Progress
) -> None:
    feature, fast = QgsFeature(features.fields), QgsFeatureSink.Flag.FastInsert
    for row, (geometry, cells) in enumerate(zip(features.geometries, features.attributes)):
        if row % _CHUNK == 0:
            progress.advance(row / features.count)
        if geometry is not None:
            feature.setGeometry(geometry)
        elif feature.hasGeometry():
            feature.clearGeometry()
        if suffix in _UNTYPED_FORMATS:
            cells = [_as_inert_text(cell, label, progress) for cell in cells]
        elif suffix in _MOST_TEXT_BYTES:
            cells = [_cut_to_fit(cell, _MOST_TEXT_BYTES[suffix], label, progress) for cell in cells]
        feature.setAttributes(list(cells))
        if not sink.addFeature(feature, fast):
            raise InputError(
                f"Row {row + 1} of '{label}' could not be written: {sink.lastError()}",
                "Check the free disk space, or save to a GeoPackage.",
            )
    if not sink.flushBuffer():
        raise InputError(f"'{label}' could not be saved.", "Check the free disk space.")


def _as_inert_text(cell: Any, label: str, progress: Progress) -> Any:
    if not is_formula(cell):
        return cell
    progress.notice(
        f"In '{label}', text that a spreadsheet would run as a formula starts with an apostrophe."
    )
    return f"'{cell}"


def _cut_to_fit(cell: Any, most_bytes: int, label: str, progress: Progress) -> Any:
    if not isinstance(cell, str) or len(cell.encode()) <= most_bytes:
        return cell
    progress.notice(
        f"In '{label}', text too long for the format is cut, and ends in '...'. A GeoPackage "
        "would hold all of it."
    )
    return cell.encode()[: most_bytes - 3].decode(errors="ignore") + "..."


def _free_names(
    layer: LoadedLayer, columns: Columns, rows: Sequence[int], suffix: str, progress: Progress
) -> list[str]:
    """The input's field names, changed where an added field or the file format takes one."""
    names, claimed = list(layer.table.columns), list(columns)
    if suffix == ".gpkg":
        claimed += ["geom"] if _can_be_key(layer, rows) else ["geom", "fid"]
        # SQLite cannot tell Depth from DEPTH.
        claimed += [name for name, count in Counter(map(str.lower, names)).items() if count > 1]
    if suffix in _DBASE_FORMATS:
        claimed += [name for name in names if name[:_DBASE_NAME_LENGTH].lower() in columns]
    return rename_clashes(names, claimed, progress)


def _writable(field: QgsField) -> QgsField:
    """Hardly a format takes a nested field, so it becomes JSON text."""
    return make_field(field.name(), "String") if is_nested(field) else QgsField(field)


def _own_cell(cell: Any, is_number: bool) -> Any:
    if isinstance(cell, (dict, list)):
        return json.dumps(cell, ensure_ascii=False, default=str)
    # The key of a feature that is not saved yet reads "Autogenerate", or "nextval(...)".
    return None if is_number and isinstance(cell, str) and cell[:1].isalpha() else cell


def _can_be_key(layer: LoadedLayer, rows: Sequence[int]) -> bool:
    for name, cells in layer.table.columns.items():
        if name.casefold() == "fid":
            keys = [cells[row] for row in rows]
            return all(type(key) is int and key >= 0 for key in keys) and len({*keys}) == len(keys)
    return True


def _collect(fields: Iterable[QgsField]) -> QgsFields:
    collected = QgsFields()
    for field in fields:
        collected.append(field)
    return collected


def _field(name: str, column: np.ndarray) -> QgsField:
    if column.dtype.kind == "M":
        return make_field(name, "Date" if column.dtype == "datetime64[D]" else "DateTime")
    if column.dtype.kind in "biu":
        field = make_field(name, "LongLong")
        field.setLength(18)  # Any wider, and a shapefile gives it back as a decimal.
        return field
    return make_field(name, "Double" if column.dtype.kind == "f" else "String")


def _rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(next(iter(columns.values()))), _CHUNK):
        yield from zip(*(_cells(column[start : start + _CHUNK]) for column in columns.values()))


def _cells(column: np.ndarray) -> list[Any]:
    """Plain Python values: a sink drops a row that holds a numpy number."""
    kind = column.dtype.kind
    if kind == "f":
        return np.ma.masked_invalid(column).tolist()
    if kind in "biu":
        return column.astype(np.int64).tolist()
    if kind == "M":
        is_day = column.dtype == "datetime64[D]"
        moments = (column if is_day else column.astype("datetime64[s]")).tolist()
        convert = QDate if is_day else QDateTime
        converted = {moment: convert(moment) for moment in set(moments) - {None}}
        return list(map(converted.get, moments))
    return [None if cell is None else str(cell) for cell in column.tolist()]


def _to_qgis(shape: BaseGeometry | None, kind: str) -> QgsGeometry | None:
    if shape is None:
        return None
    geometry = QgsGeometry()
    geometry.fromWkb(shape.wkb)
    if kind.startswith("Multi"):
        geometry.convertToMultiType()
    return geometry
