"""Finding a recorded run's inputs again, and saying how they have changed."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.phrases import name_some
from ...core.progress import Progress
from ...core.runs.record import InputRecord
from ...core.tables.table import Table
from .addresses import Address
from .crs import crs_text
from .crs_lifetime import lasting_crs
from .recording import features_digest


def find_input(
    address: Address, recorded: InputRecord | None, folder: Path | None, is_raster: bool
) -> QgsMapLayer:
    """Look in the project, at the recorded path, and in `folder`. Nothing joins the project.

    A record may come from anyone, so no server that it names is contacted.
    """
    layer, path = _in_project(address), address.path
    if layer is not None:
        return layer
    name = recorded.name if recorded else address.source
    if path is not None:
        places = [] if str(path).startswith(("//", "\\\\")) else [path]
        # A Windows path is split at either kind of slash.
        places += [folder / PureWindowsPath(path).name] if folder else []
        for place in filter(os.path.exists, places):
            layer = _from_file(address.moved_to(place), name, recorded, is_raster)
            if layer is not None:
                return layer
    if address.provider == "memory" or (recorded and recorded.temporary):
        raise InputError(
            f"'{name}' was temporary, and is gone.", "Make it again, and choose it in its place."
        )
    if path is None:
        raise InputError(
            f"'{name}' is not a file on this computer ({address.text}).",
            "Add it to the project, and try again.",
        )
    raise InputError(
        f"'{name}' is missing: it cannot be opened from {path}.",
        "Put its file beside the report or add it to the project, and try again.",
    )


def change_of_crs(layer: QgsMapLayer, recorded: InputRecord) -> str:
    """A sentence; "" if the CRS is as recorded."""
    crs = lasting_crs(layer.crs(), f"'{layer.name()}'")
    if QgsCoordinateReferenceSystem(recorded.crs) == crs:
        return ""
    was, now = recorded.crs or "none", crs_text(crs) or "none"
    return f"The CRS of '{layer.name()}' was {was}, and is now {now}."


def loss_of_fields(names: Sequence[str], recorded: InputRecord) -> str:
    lost = [name for name in recorded.fields if name not in names]
    return f"it has lost the field {name_some(lost)}" if lost else ""


def change_in_rows(
    table: Table, features: Sequence[Any], recorded: InputRecord, progress: Progress
) -> str:
    """Say what differs in the rows and fields that the run read; "" if nothing does."""
    if lost := loss_of_fields(list(table.columns), recorded):
        return lost
    if table.size != recorded.rows:
        return f"it had {recorded.rows:,} rows, and now has {table.size:,}"
    read = Table(table.name, {name: table.columns[name] for name in recorded.fields}, table.size)
    is_same = features_digest(read, features, progress) == recorded.sha256
    return "" if is_same else "its values or locations differ"


def _in_project(address: Address) -> QgsMapLayer | None:
    for layer in QgsProject.instance().mapLayers().values():
        if layer.isValid() and Address.of(layer).text == address.text:
            return layer
    return None


def _from_file(
    address: Address, name: str, recorded: InputRecord | None, is_raster: bool
) -> QgsMapLayer | None:
    layer = _in_project(address)
    if layer is None:
        kind = QgsRasterLayer if is_raster else QgsVectorLayer
        layer = kind(address.source, name, address.provider)
        if layer.isValid() and recorded is not None:
            # The CRS may have been assigned in the project, and not be the file's own.
            layer.setCrs(QgsCoordinateReferenceSystem(recorded.crs))
    return layer if layer.isValid() else None
