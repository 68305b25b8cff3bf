"""Making the run record of a call, in the terms of the same algorithm in QGIS."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import geopandas
import numpy as np

from ..core.parameters import NUMBERS, Kind, Parameter
from ..core.progress import Progress
from ..core.runs.record import InputRecord, RunRecord, fingerprint, stored_value, versions
from .convert import as_pair, as_typed, row_mask
from .crs import layer_crs

if TYPE_CHECKING:
    from .call import Call

_SHAPES_AT_A_TIME = 10_000


def record_call(call: Call[Any]) -> Callable[[dict[str, Any], Progress], RunRecord]:
    """Note the arguments as they are now. The slow digests wait until a report is written."""
    values = {each.qgis_name: _recorded(call, each) for each in call.parameters.values()}
    frames = {name: call.arguments[name] for name in call.tables}
    shapes = {
        name: frame.geometry.copy()
        for name, frame in frames.items()
        if call.parameters[name].kind is not Kind.TABLE
    }

    def describe(name: str, progress: Progress) -> InputRecord:
        table, own = call.tables[name], shapes.get(name)
        crs = None if own is None else layer_crs(own.crs)
        digest = fingerprint(table, () if own is None else _as_wkb(own), progress)
        return InputRecord(
            name,
            crs.name if crs else "",
            digest,
            True,
            table.size,
            list(table.columns),
            own is not None,
        )

    return lambda details, progress: RunRecord(
        algorithm=f"wellnet:{call.algorithm}",
        parameters={name: value for name, value in values.items() if value not in (None, "")},
        inputs={call.parameters[name].qgis_name: describe(name, progress) for name in frames},
        crs=call.projection.description if call.projection else "",
        details=details,
        notices=list(call.progress.notices),
        versions=versions(geopandas=geopandas.__version__),
    )


def _as_wkb(shapes: geopandas.GeoSeries) -> Iterator[bytes]:
    """A few at a time, so that a cancel is not kept waiting."""
    for start in range(0, len(shapes), _SHAPES_AT_A_TIME):
        for shape in shapes.iloc[start : start + _SHAPES_AT_A_TIME].to_wkb():
            yield shape or b""


def _recorded(call: Call[Any], parameter: Parameter) -> Any:
    kind, value = parameter.kind, call.arguments.get(parameter.name)
    if value is None:
        return stored_value(parameter.default)
    if parameter.name in call.tables or kind is Kind.RASTER:
        return f"memory://{parameter.name}"
    if kind in NUMBERS:
        return stored_value(parameter.setting(value))
    if kind is Kind.FLAG:
        return bool(value)
    if kind is Kind.POINT:
        x, y = as_pair(value, parameter.name)[0].tolist()
        return f"{x!r},{y!r}" + (f" [{call.crs.to_string()}]" if call.crs else "")
    if kind is Kind.SELECTION:
        # QGIS refuses this as an expression, and so cannot repeat the run without the selection.
        rows = np.flatnonzero(row_mask(call.arguments["wells"], value, parameter.name)) + 1
        return f"rows of the frame, counted from 1: {', '.join(map(str, rows))}"
    if kind is Kind.FIELDS and not isinstance(value, str):
        return [str(name) for name in value]
    return as_typed(value)
