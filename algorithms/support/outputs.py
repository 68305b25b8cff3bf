"""One run's outputs. They are written last, and all or none of them remain."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

from ...core.arrays import Columns, Floats, Ints
from ...core.errors import InputError
from ...core.progress import Progress
from ...core.space.grid import Raster
from ...core.space.shapes import transformed
from ...ui.report import Report
from ...ui.styles import Style, style_when_loaded
from .crs import crs_wkt
from .destinations import check_destinations, destination_text, discard, format_of
from .features import Features, annotated_features, new_features, write_features
from .inputs import Inputs
from .rasters import write_raster
from .recording import record_run


class Outputs:
    """Each method queues one output, and does nothing if the user did not ask for it."""

    def __init__(self, inputs: Inputs, feedback: QgsProcessingFeedback) -> None:
        check_destinations(inputs)
        self._inputs = inputs
        self._feedback = feedback
        self._queue: list[tuple[str, Callable[[Progress], None], Style | None]] = []
        self._written: dict[str, str] = {}

    def wanted(self, name: str) -> bool:
        # A blank cell of a batch table arrives as a destination without a path.
        return self._inputs.is_given(name) and destination_text(self._inputs, name) != ""

    def log(self, *lines: str) -> None:
        """Show findings in the log. Warnings go through `Progress.notice` instead."""
        for line in lines:
            self._feedback.pushInfo(line)

    def annotated(
        self,
        name: str,
        columns: Columns,
        style: Style | None = None,
        rows: Ints | None = None,
        source: str = "INPUT",
    ) -> None:
        """An input layer with added fields. With `rows`, `columns` has an entry for each row."""
        layer = self._inputs.layers[source]
        chosen = range(layer.table.size) if rows is None else rows.tolist()

        def write(progress: Progress) -> None:
            suffix = format_of(self._inputs, name)
            features = annotated_features(layer, columns, chosen, suffix, progress)
            self._write_features(name, features, progress, layer.source.sourceCrs())

        self._enqueue(name, write, style)

    def shapes(
        self,
        name: str,
        geometries: Sequence[BaseGeometry | None],
        columns: Columns,
        kind: str,
        style: Style | None = None,
    ) -> None:
        """New geometries of a WKB type such as LineString, from metres to the main layer's CRS."""

        def write(progress: Progress) -> None:
            projection = self._inputs.projection
            placed = geometries
            if projection is not None:
                placed = [transformed(shape, projection.from_metres) for shape in geometries]
            self._write_features(name, new_features(columns, placed, kind), progress)

        self._enqueue(name, write, style)

    def points(self, name: str, xy: Floats, columns: Columns, style: Style | None = None) -> None:
        """New points, as for `shapes`. A NaN point gives a row without geometry."""
        if self.wanted(name):
            points = [Point(at) if np.isfinite(at).all() else None for at in xy]
            self.shapes(name, points, columns, "Point", style)

    def table(self, name: str, columns: Columns) -> None:
        def write(progress: Progress) -> None:
            self._write_features(name, new_features(columns, None, "NoGeometry"), progress)

        self._enqueue(name, write)

    def raster(
        self, name: str, bands: Raster | Mapping[str, Raster], style: Style | None = None
    ) -> None:
        """A raster, or named bands, on a grid in the main layer's CRS (see `Projection`)."""
        named = {self._inputs.label(name): bands} if isinstance(bands, Raster) else bands

        def write(_: Progress) -> None:
            inputs = self._inputs
            path = inputs.algorithm.parameterAsOutputLayer(inputs.parameters, name, inputs.context)
            self._written[name] = path
            write_raster(path, named, crs_wkt(inputs.crs))

        self._enqueue(name, write, style)

    def file(self, name: str, build: Callable[[], bytes]) -> None:
        def write(_: Progress) -> None:
            inputs, content = self._inputs, build()
            path = inputs.algorithm.parameterAsFileOutput(inputs.parameters, name, inputs.context)
            self._written[name] = path
            Path(path).write_bytes(content)

        self._enqueue(name, write)

    def report(self, build: Callable[[], Report], details: dict[str, Any] | None = None) -> None:
        """The REPORT output. `details` adds what the run chose for itself to its record."""
        inputs = self._inputs
        self.file("REPORT", lambda: build().render(record_run(inputs, details or {})).encode())

    def write(self, progress: Progress) -> dict[str, str]:
        """Write everything queued, and return where each output went."""
        try:
            for index, (name, write, _) in enumerate(self._queue):
                count = len(self._queue)
                self._write_one(name, write, progress.part(index / count, (index + 1) / count))
            progress.advance(1)
        except BaseException:
            for destination in self._written.values():
                self._inputs.context.temporaryLayerStore().removeMapLayer(destination)
                discard(destination)
            raise
        for name, _, style in self._queue:
            style_when_loaded(self._inputs.context, self._written[name], style)
        return self._written

    def _enqueue(
        self, name: str, write: Callable[[Progress], None], style: Style | None = None
    ) -> None:
        if self.wanted(name):
            self._queue.append((name, write, style))

    def _write_one(self, name: str, write: Callable[[Progress], None], progress: Progress) -> None:
        try:
            write(progress)
        except (OSError, QgsProcessingException) as error:
            raise InputError(
                f"'{self._inputs.label(name)}' could not be written: {error}",
                "Close the file in other programs, or choose another place for it.",
            ) from None

    def _write_features(
        self,
        name: str,
        features: Features,
        progress: Progress,
        own_crs: QgsCoordinateReferenceSystem | None = None,
    ) -> None:
        inputs = self._inputs
        crs = inputs.crs if own_crs is None else own_crs
        sink, self._written[name] = inputs.algorithm.parameterAsSink(
            inputs.parameters, name, inputs.context, features.fields, features.wkb_type, crs
        )
        temporary = inputs.context.temporaryLayerStore().mapLayer(self._written[name])
        if temporary is not None:
            # Given no CRS, a temporary layer would claim to be in EPSG:4326.
            temporary.setCrs(crs)
        suffix = format_of(inputs, name)
        if suffix == ".shp" and features.wkb_type == QgsWkbTypes.Type.NoGeometry:
            # Of a shapefile without shapes, only the table is written.
            self._written[name] = str(Path(self._written[name]).with_suffix(".dbf"))
        try:
            write_features(sink, features, inputs.label(name), suffix, progress)
        finally:
            # A traceback would keep the sink alive, and its file open.
            sip.delete(sink)
