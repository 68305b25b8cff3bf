"""One run's outputs. They are written last, and replace all of the earlier ones or none."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

from ...core.arrays import Columns, Floats, Ints
from ...core.presentation.page import Report
from ...core.progress import Progress
from ...core.runs.record import RunRecord
from ...core.space.grid import Raster
from ...core.space.shapes import transformed
from ...ui.stacking import name_apart
from ...ui.styles import Style, style_when_loaded
from .carried_record import carry_in_file, carry_in_layer
from .crs import crs_wkt
from .crs_lifetime import empty_crs_caches
from .destinations import (
    Destination,
    Way,
    check_destinations,
    find_destinations,
    input_layer,
    input_places,
)
from .drafts import Drafts
from .features import Features, annotated_features, layer_options, new_features, write_features
from .inputs import Inputs
from .places import Place
from .rasters import write_raster
from .recording import record_run

# Writes to the destination that a text names, and returns the address of what it wrote.
_Write = Callable[[str, Progress], str]
_MAIN_OUTPUT = "OUTPUT"
_LAYER_HINTS = {
    "sink": QgsProcessingUtils.LayerHint.Vector,
    "rasterDestination": QgsProcessingUtils.LayerHint.Raster,
}


@dataclass(frozen=True)
class _Queued:
    destination: Destination
    write: _Write
    style: Style | None


class Outputs:
    """Each method queues one output, and does nothing if the user did not ask for it."""

    def __init__(self, inputs: Inputs, feedback: QgsProcessingFeedback) -> None:
        self._destinations = find_destinations(inputs)
        self._input_places = input_places(inputs)
        check_destinations(self._destinations, self._input_places)
        self._inputs = inputs
        self._feedback = feedback
        self._queue: list[_Queued] = []
        self._drafts = Drafts(inputs.context)
        self._run_name = ""

    def name_run(self, name: str) -> None:
        """Name the loaded layers after the run, and have the main one carry the run record."""
        self._run_name = name

    def wanted(self, name: str) -> bool:
        return name in self._destinations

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

        def write(target: str, progress: Progress) -> str:
            suffix = self._destinations[name].suffix
            features = annotated_features(layer, columns, chosen, suffix, progress)
            return self._write_features(name, target, features, progress, layer.crs)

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

        def write(target: str, progress: Progress) -> str:
            projection = self._inputs.projection
            placed = geometries
            if projection is not None:
                placed = [transformed(shape, projection.from_metres) for shape in geometries]
            return self._write_features(name, target, new_features(columns, placed, kind), progress)

        self._enqueue(name, write, style)

    def points(self, name: str, xy: Floats, columns: Columns, style: Style | None = None) -> None:
        """New points, as for `shapes`. A NaN point gives a row without geometry."""
        if self.wanted(name):
            points = [Point(at) if np.isfinite(at).all() else None for at in xy]
            self.shapes(name, points, columns, "Point", style)

    def table(self, name: str, columns: Columns) -> None:
        def write(target: str, progress: Progress) -> str:
            return self._write_features(
                name, target, new_features(columns, None, "NoGeometry"), progress
            )

        self._enqueue(name, write)

    def raster(
        self, name: str, bands: Raster | Mapping[str, Raster], style: Style | None = None
    ) -> None:
        """A raster, or named bands, on a grid in the main layer's CRS (see `Projection`)."""
        named = {self._inputs.label(name): bands} if isinstance(bands, Raster) else bands

        def write(target: str, _: Progress) -> str:
            write_raster(target, named, crs_wkt(self._inputs.crs))
            return target

        self._enqueue(name, write, style)

    def file(self, name: str, build: Callable[[], bytes]) -> None:
        def write(target: str, _: Progress) -> str:
            Path(target).write_bytes(build())
            return target

        self._enqueue(name, write)

    def report(self, build: Callable[[], Report]) -> None:
        """The REPORT output."""

        def write(target: str, _: Progress) -> str:
            report = build()
            report.write(Path(target), self._record(report.details), self._inputs.progress)
            return target

        self._enqueue("REPORT", write)

    def write(self, progress: Progress) -> dict[str, str]:
        """Write everything queued, and return where each output went."""
        written: dict[str, str] = {}
        drafted = [each for each in self._queue if each.destination.way is not Way.DIRECT]

        def write_directly() -> None:
            # Cancelling now would leave half a table.
            unstoppable = Progress(on_notice=progress.notice)
            for each in self._queue:
                if each.destination.way is Way.DIRECT:
                    written[each.destination.name] = self._write_one(each, unstoppable)

        with self._drafts:
            for index, each in enumerate(drafted):
                part = progress.part(index / len(drafted), (index + 1) / len(drafted))
                written[each.destination.name] = self._write_one(each, part)
            progress.advance(1)
            progress.check()
            self._drafts.put_in_place(self._input_files(), write_directly, progress)
        self._load_on_completion(written)
        # The queue refers back here, and would leave the run's QGIS objects for another thread
        # to collect.
        self._queue.clear()
        return written

    @cached_property
    def _bare_record(self) -> RunRecord:
        """Made once, as it takes the inputs' fingerprints."""
        return record_run(self._inputs, {})

    def _record(self, details: dict[str, Any]) -> RunRecord:
        notices = list(self._inputs.progress.notices)
        return replace(self._bare_record, details=details, notices=notices)

    def _carried_by(self, name: str) -> RunRecord | None:
        is_carried = self._run_name and name == _MAIN_OUTPUT
        return replace(self._bare_record, notices=[]) if is_carried else None

    def _enqueue(self, name: str, write: _Write, style: Style | None = None) -> None:
        if self.wanted(name):
            self._queue.append(_Queued(self._destinations[name], write, style))

    def _input_files(self) -> list[Path]:
        """Those that no output may replace. A file of tables can take another table."""
        shared = [each.place for each in self._destinations.values() if each.way is not Way.FILE]
        return [
            file
            for place in self._input_places.values()
            if isinstance(place, Place)
            and not any(each and each.overlaps(Place(place.path)) for each in shared)
            for file in place.files()
            # Unlike Path.exists, this takes any source, such as GeoJSON given as text.
            if os.path.exists(file)
        ]

    def _write_one(self, output: _Queued, progress: Progress) -> str:
        with output.destination.named_in_errors():
            address = output.write(self._drafts.begin(output.destination), progress)
            return self._drafts.final_address(output.destination, address)

    def _load_on_completion(self, written: dict[str, str]) -> None:
        """QGIS saw only the drafts, so it is told here of the layers to load."""
        inputs, loaded = self._inputs, []
        for output in self._queue:
            name, options = output.destination.name, output.destination.options
            hint = _LAYER_HINTS.get(inputs.algorithm.parameterDefinition(name).type())
            if hint is not None and options is not None and options.destinationProject is not None:
                title = options.destinationName or output.destination.label
                is_named_here = bool(self._run_name and not options.destinationName)
                title += f": {self._run_name}" * is_named_here
                details = QgsProcessingContext.LayerDetails(
                    title, options.destinationProject, name, hint
                )
                inputs.context.addLayerToLoadOnCompletion(written[name], details)
                loaded.append((name, _finish(output.style, self._carried_by(name), is_named_here)))
        wells = input_layer(inputs, "INPUT") if loaded else None
        wells_id = "" if wells is None else wells.id()
        for index, (name, style) in enumerate(loaded):
            is_main = name == _MAIN_OUTPUT if _MAIN_OUTPUT in dict(loaded) else index == 0
            style_when_loaded(inputs.context, written[name], style, is_main, wells_id)

    def _write_features(
        self,
        name: str,
        target: str,
        features: Features,
        progress: Progress,
        own_crs: QgsCoordinateReferenceSystem | None = None,
    ) -> str:
        inputs, destination = self._inputs, self._destinations[name]
        crs = inputs.crs if own_crs is None else own_crs
        redirected = {name: _redirected(destination, target)}
        # A table that is copied into an existing database is indexed there in any case.
        telling = progress.quiet() if destination.way is Way.TABLE_IN_DATABASE else progress
        options = layer_options(features, destination.label, destination.suffix, telling)
        sink, address = inputs.algorithm.parameterAsSink(
            redirected, name, inputs.context, features.fields, features.wkb_type, crs, **options
        )
        self._drafts.note_layer(destination, address)
        temporary = inputs.context.temporaryLayerStore().mapLayer(address)
        if temporary is not None and destination.way is Way.MEMORY:
            # Given no CRS, a temporary layer would claim to be in EPSG:4326.
            temporary.setCrs(crs)
        try:
            write_features(sink, features, destination.label, destination.suffix, progress)
        finally:
            # A traceback would keep the sink alive, and its file open.
            sip.delete(sink)
        record = self._carried_by(name)
        if record is not None and destination.way is Way.MEMORY and temporary is not None:
            carry_in_layer(temporary, record)
        elif record is not None and destination.way is not Way.DIRECT:
            carry_in_file(address, record)
        if address.lower().endswith(".shp"):
            # GDAL writes small letters, and of a shapefile without shapes only the table.
            is_table = features.wkb_type == QgsWkbTypes.Type.NoGeometry
            return address[: -len(".shp")] + (".dbf" if is_table else ".shp")
        return address


def _finish(style: Style | None, record: RunRecord | None, is_named_here: bool) -> Style:
    """All that is done to a layer once it is loaded."""

    def apply(layer: QgsMapLayer) -> None:
        # A model's later step may open an output in the background, and so make its CRS there.
        empty_crs_caches()
        carry_in_layer(layer, record)
        if is_named_here:
            name_apart(layer)
        if style is not None:
            style(layer)

    return apply


def _redirected(destination: Destination, target: str) -> QgsProcessingOutputLayerDefinition:
    """The user's options for another destination, which is not to be loaded."""
    redirected, options = QgsProcessingOutputLayerDefinition(target), destination.options
    if options is not None:
        redirected.createOptions = options.createOptions
        if options.useRemapping():
            redirected.setRemappingDefinition(options.remappingDefinition())
    return redirected
