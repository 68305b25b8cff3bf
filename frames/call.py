"""One call of a job: its arguments as settings, and its outcome as frames."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Generic, cast

import geopandas
import numpy as np
import pyproj
from geopandas import GeoDataFrame
from pandas import DataFrame
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

from ..core.arrays import Columns, Floats, Ints
from ..core.errors import InputError
from ..core.fields import rename_clashes
from ..core.parameters import Filled, Kind, Parameter, parameters_of, read_settings
from ..core.presentation.page import Report
from ..core.progress import Progress
from ..core.routing.itinerary import Itinerary
from ..core.space.grid import Raster
from ..core.space.projection import Projection, Transform, choose_projection
from ..core.space.shapes import corner_points, place_shapes, transformed, well_points
from ..core.tables.importing.settings import WellLayer
from ..core.tables.table import Table
from .convert import as_pair, as_typed, check_type, row_mask, to_column, to_frame, to_table
from .crs import crs_definition, layer_crs
from .recording import record_call
from .result import Account

_PACKAGE = __name__.partition(".")[0] + "."
_FRAMES = (Kind.WELLS, Kind.SHAPES, Kind.TABLE, Kind.WELL_TABLE)
# By kind or by name. Numbers, text and a CRS are judged by their value instead.
_EXPECTED: dict[Kind | str, tuple[Any, str]] = {
    Kind.WELLS: (GeoDataFrame, "a GeoDataFrame; `import_table` makes one from a file"),
    Kind.SHAPES: (GeoDataFrame, "a GeoDataFrame"),
    Kind.TABLE: (DataFrame, "a DataFrame"),
    Kind.WELL_TABLE: (DataFrame, "a frame"),
    Kind.RASTER: (Raster, "a Raster(Grid(...), values)"),
    Kind.FLAG: ((Integral, np.bool_), "True or False"),
    Kind.CHOICE: (str, "the name of a choice"),
    Kind.FIELD: ((str, Integral), "the name of a column"),
    Kind.FIELDS: (Iterable, "the names of columns"),
    Kind.FILE: ((str, PathLike), "a path"),
    Kind.POINT: ((Point, Iterable), "(x, y) or a Point"),
    Kind.SELECTION: (Iterable, "True or False for each row"),
    "report": ((str, PathLike), "the path of an HTML file"),
    "executor": (Executor, "an Executor, such as ThreadPoolExecutor(2)"),
    "progress": (Progress, "a Progress, such as Progress(on_stage=print)"),
}
_CONVERSIONS: dict[Kind, Callable[[Any], Any]] = {
    Kind.FLAG: bool,
    Kind.TEXT: as_typed,
    Kind.FIELD: str,
    Kind.FIELDS: lambda names: [names] if isinstance(names, str) else list(names) or None,
    Kind.FILE: Path,
    Kind.CRS: crs_definition,
}


class WellNetNotice(UserWarning):
    """The warning that something was assumed, converted or left out.

    It points at the line that called WellNet, and the result's `notices` hold its text too.
    To have no such warnings, pass a `Progress` or filter this category.
    """


class Call(Generic[Filled]):
    """The first frame read with geometry is the main one: it sets the metres and the output CRS."""

    def __init__(self, algorithm: str, settings: type[Filled], arguments: dict[str, Any]) -> None:
        self.algorithm = algorithm
        self.parameters = parameters_of(settings)
        self.arguments = arguments
        for name, value in arguments.items():
            key = self.parameters[name].kind if name in self.parameters else name
            check_type(name, value, *_EXPECTED.get(key, (object, "")))
        self.executor: Executor | None = arguments.get("executor")
        # The caller's may have served other calls, whose notices are not this result's.
        outer = arguments.get("progress") or Progress(on_notice=_warn)
        self.progress = outer.with_own_notices()
        self.tables: dict[str, Table] = {}
        self.crs: pyproj.CRS | None = None
        self.projection: Projection | None = None
        self.settings = read_settings(settings, self._read, self.progress)

    @property
    def metres(self) -> Projection:
        """The projection of a job that must be given a layer."""
        return cast(Projection, self.projection)

    def annotated(
        self, columns: Columns, rows: Ints | None = None, source: str = "wells"
    ) -> GeoDataFrame:
        """A copy of an argument, with `columns`. With `rows`, they have an entry for each."""
        frame = self.arguments[source]
        result = (frame if rows is None else frame.iloc[rows]).copy()
        names = [str(name) for name in frame.columns]
        moved = zip(frame.columns, names, rename_clashes(names, columns, self.progress))
        result = result.rename(columns={key: new for key, old, new in moved if new != old})
        for name, column in columns.items():
            self.progress.check()
            result[name] = to_column(column)
        return result

    def new_shapes(self, shapes: Sequence[BaseGeometry | None], columns: Columns) -> GeoDataFrame:
        """New geometries, from metres to the main frame's CRS."""
        placed = [transformed(shape, self.metres.from_metres) for shape in shapes]
        return GeoDataFrame(to_frame(columns), geometry=geopandas.GeoSeries(placed, crs=self.crs))

    def new_points(self, xy: Floats, columns: Columns) -> GeoDataFrame:
        return self.new_shapes([Point(at) if np.isfinite(at).all() else None for at in xy], columns)

    def route(self, itinerary: Itinerary | None) -> GeoDataFrame | None:
        """One line for each leg; None where travel is not counted."""
        return itinerary and self.new_shapes(itinerary.lines, itinerary.leg_columns())

    def rasters(self, rasters: Mapping[str, Raster]) -> dict[str, Raster]:
        return {title: self.metres.layer_raster(raster) for title, raster in rasters.items()}

    def account(
        self,
        outcome: Any,
        decision: Iterable[str],
        report: Callable[[], Report],
        main_chart: Callable[[], Any] | None = None,
    ) -> dict[str, Any]:
        """A job's figures and the fields of `Result`. Give them last, to hold every notice."""
        self.progress.check()
        account = Account(list(decision), report, record_call(self), main_chart)
        return {**outcome.figures, "notices": list(self.progress.notices), "_account": account}

    def _read(self, parameter: Parameter) -> Any:
        kind, name, value = parameter.kind, parameter.name, self.arguments.get(parameter.name)
        if value is None:
            return None
        if kind is Kind.SELECTION:
            return row_mask(self.arguments["wells"], value, name)
        if kind is Kind.POINT:
            return self.metres.place_point(as_pair(value, name), parameter.label)
        if kind is Kind.RASTER:
            if np.shape(value.values) != value.grid.shape:
                shape = f"{value.grid.rows} rows and {value.grid.columns} columns"
                raise InputError(f"The values of `{name}` do not fit its grid.", f"Give {shape}.")
            return lambda metres: value.at(self.metres.from_metres(metres))
        if kind in _FRAMES:
            return self._read_frame(kind, name, value)
        return _CONVERSIONS[kind](value) if kind in _CONVERSIONS else value

    def _read_frame(self, kind: Kind, name: str, frame: DataFrame) -> Any:
        table = self.tables[name] = to_table(frame, f"'{name}'")
        if kind is Kind.TABLE:
            return table
        if not isinstance(frame, GeoDataFrame):
            return WellLayer(table, None, "")
        if not hasattr(frame, "geometry"):
            raise InputError(f"`{name}` has no geometry column.", "Give it one with set_geometry.")
        shapes = list(frame.geometry)
        if kind is Kind.SHAPES:
            to_metres = self._transform(frame, lambda: corner_points(shapes), table.name)
            return place_shapes(shapes, table, to_metres, self.progress)
        xy = well_points(shapes, table, self.progress)
        if kind is Kind.WELL_TABLE:
            return WellLayer(table, xy, crs_definition(frame.crs))
        return table, self._transform(frame, lambda: xy, table.name)(xy)

    def _transform(self, frame: GeoDataFrame, places: Callable[[], Floats], name: str) -> Transform:
        crs = layer_crs(frame.crs)
        if self.projection is None:
            self.crs = frame.crs
            self.projection = choose_projection(crs, places(), name, self.progress)
        return self.projection.to_metres_from(crs, name, self.progress)


def _warn(notice: str) -> None:
    """Point at the line that called WellNet, however deep inside it the notice arose."""
    level, frame, outermost = 1, inspect.currentframe(), 1
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith(_PACKAGE):
            outermost = level
        level, frame = level + 1, frame.f_back
    warnings.warn(notice, WellNetNotice, stacklevel=outermost + 1)
