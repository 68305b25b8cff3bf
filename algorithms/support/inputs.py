"""One run's parameters, as plain values and as checked data in metres."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
)

from ...core.arrays import Floats, Mask
from ...core.errors import InputError
from ...core.groundwater.model.properties import Sampler
from ...core.parameters import Filled, Kind, Parameter, read_settings
from ...core.progress import Progress
from ...core.space.projection import Projection, Transform, choose_projection
from ...core.space.shapes import Shapes, corner_points, place_shapes
from ...core.tables.importing.settings import WellLayer
from ...core.tables.table import Table
from .compat import FIELD_LIST, plain_value
from .crs import crs_text, layer_crs
from .crs_lifetime import lasting_crs
from .crs_parameters import read_crs, read_point
from .layers import LoadedLayer, load_layer, load_table, raster_sampler

# The end of the name of Processing's parameterAs… method, where that is not String.
_READ_AS = {
    Kind.NUMBER: "Double",
    Kind.WHOLE_NUMBER: "Int",
    Kind.FLAG: "Boolean",
    Kind.FIELDS: FIELD_LIST,
}


class Inputs:
    """The first layer read with geometry is the main one: it sets the metres and the output CRS."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        progress: Progress,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.progress = progress
        self.layers: dict[str, LoadedLayer] = {}
        self.tables: dict[str, Table] = {}
        self.crs = QgsCoordinateReferenceSystem()
        self.projection: Projection | None = None

    def label(self, name: str) -> str:
        return self.algorithm.parameterDefinition(name).description()

    def is_given(self, name: str) -> bool:
        """Whether the algorithm has this parameter, with a value or a default."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return False
        values = (self.parameters.get(name), definition.defaultValue())
        return any(plain_value(value) not in (None, "", []) for value in values)

    @property
    def metres(self) -> Projection:
        """The projection, once a layer with geometry has been read."""
        return cast(Projection, self.projection)

    def read(self, settings: type[Filled]) -> Filled:
        return read_settings(settings, self._read, self.progress)

    def text(self, name: str) -> str:
        """A text, a field name or an expression; "" when not given."""
        return self._as("String", name) if self.is_given(name) else ""

    def value(self, parameter: Parameter) -> Any:
        """A parameter that is no layer, as a plain value."""
        name = parameter.qgis_name
        if parameter.kind is Kind.CRS:
            # A CRS that QGIS does not know goes on as it was typed, to be refused by that name.
            typed = self.parameters.get(name)
            return crs_text(read_crs(self, name)) or (typed if isinstance(typed, str) else "")
        # A choice is read as text, since QGIS would take the default for a misspelt one.
        return self._as(_READ_AS.get(parameter.kind, "String"), name)

    def _read(self, parameter: Parameter) -> Any:
        if not self.is_given(parameter.qgis_name):
            return None
        readers: dict[Kind, Callable[[str], Any]] = {
            Kind.FILE: lambda name: Path(self.text(name)),
            Kind.WELLS: self._wells,
            Kind.WELL_TABLE: self._well_table,
            Kind.SHAPES: self._shapes,
            Kind.TABLE: self._table,
            Kind.POINT: lambda name: self.metres.place_point(
                read_point(self, name), self.label(name)
            ),
            Kind.SELECTION: self._selection,
            Kind.RASTER: self._raster,
        }
        if parameter.kind in readers:
            return readers[parameter.kind](parameter.qgis_name)
        value = self.value(parameter)
        return None if value in ("", []) else value

    def _wells(self, name: str) -> tuple[Table, Floats]:
        layer = self._load(name)
        xy = layer.well_points(self.progress)
        return layer.table, self._transform(layer, xy)(xy)

    def _well_table(self, name: str) -> WellLayer:
        layer = self._load(name)
        xy = layer.well_points(self.progress)
        return WellLayer(layer.table, xy, crs_text(layer.crs))

    def _shapes(self, name: str) -> Shapes:
        layer = self._load(name)
        geometries = layer.geometries(self.progress)
        to_metres = self._transform(layer, corner_points(geometries))
        return place_shapes(geometries, layer.table, to_metres, self.progress)

    def _table(self, name: str) -> Table:
        self.tables[name] = load_table(self._source(name), None, self.progress)
        return self.tables[name]

    def _selection(self, name: str) -> Mask | None:
        if not self.text(name).strip():
            return None
        wells = self.layers["INPUT"]
        scope = self.algorithm.createExpressionContext(self.parameters, self.context, wells.source)
        return wells.matching(self.text(name), self.label(name), scope, self.progress)

    def _raster(self, name: str) -> Sampler:
        layer = self._as("RasterLayer", name)
        if layer is None or not layer.isValid():
            raise InputError(
                f"The raster for '{self.label(name)}' cannot be opened.", "Check its path."
            )
        owner = f"'{layer.name()}'"
        crs = layer_crs(lasting_crs(layer.crs(), owner), self.context.transformContext())
        return raster_sampler(
            layer, self.metres.from_metres_to(crs, owner, self.progress), self.progress
        )

    def _as(self, kind: str, name: str) -> Any:
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def _source(self, name: str) -> QgsProcessingFeatureSource:
        source = self._as("Source", name)
        if source is None:
            raise InputError(
                f"The layer for '{self.label(name)}' cannot be opened.",
                "Check its path; in a GeoPackage, add |layername= and the layer's name.",
            )
        return source

    def _load(self, name: str) -> LoadedLayer:
        if name not in self.layers:
            self.layers[name] = load_layer(self._source(name), self.progress)
            self.tables[name] = self.layers[name].table
        return self.layers[name]

    def _transform(self, layer: LoadedLayer, xy: Floats) -> Transform:
        crs = layer_crs(layer.crs, self.context.transformContext())
        if self.projection is None:
            self.crs = layer.crs
            self.projection = choose_projection(crs, xy, layer.table.name, self.progress)
        return self.projection.to_metres_from(crs, layer.table.name, self.progress)
