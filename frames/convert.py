"""Between Python's and pandas's values and those that `core` takes and returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas
from pandas import DataFrame
from shapely.geometry import Point

from ..core.arrays import Columns, Floats, Mask
from ..core.errors import InputError
from ..core.tables.ids import as_text
from ..core.tables.table import Table


def to_table(frame: DataFrame, name: str) -> Table:
    repeated = frame.columns[frame.columns.duplicated()]
    if len(repeated):
        raise InputError(f"{name} has several columns called '{repeated[0]}'.", "Rename them.")
    columns = {
        str(label): column.astype(object).where(column.notna(), None).tolist()
        for label, column in frame.items()
        if str(column.dtype) != "geometry"
    }
    return Table(name, columns, len(frame))


def to_frame(columns: Columns) -> DataFrame:
    return DataFrame({name: to_column(column) for name, column in columns.items()})


def to_column(column: np.ndarray) -> Any:
    values, missing = np.ma.getdata(column), np.ma.getmaskarray(column)
    kind = values.dtype.kind
    if kind in "biu":
        whole = values.astype(np.int64)
        return pandas.arrays.IntegerArray(whole, missing.copy()) if missing.any() else whole
    if kind == "M":
        return np.where(missing, np.datetime64("NaT"), values)
    return np.where(missing, np.array(np.nan if kind == "f" else None), values)


def row_mask(frame: DataFrame, chosen: Any, name: str) -> Mask:
    """Read an argument that holds True or False for each row."""
    if isinstance(chosen, pandas.Series) and not chosen.index.equals(frame.index):
        chosen = chosen.reindex(frame.index)
    if getattr(chosen, "dtype", None) == np.dtype(bool) and np.shape(chosen) == (len(frame),):
        return np.array(chosen)
    cells = [False if pandas.isna(cell) is True else cell for cell in chosen]
    if len(cells) != len(frame) or any(np.ndim(cell) or cell not in (0, 1) for cell in cells):
        raise InputError(
            f"{name} does not hold True or False for each of the {len(frame):,} rows.",
            "Pass a comparison, such as wells['role'] == 'compliance'.",
        )
    return np.array(cells, dtype=bool)


def as_typed(value: Any) -> str:
    """Write a number, a date, a list or a mapping as it would be typed in QGIS.

    >>> as_typed({"nitrate": 50, "pH": "6.5 to 8.5"}), as_typed([25.0, 50])
    ('nitrate=50; pH=6.5 to 8.5', '25; 50')
    """
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return "; ".join(f"{name}={as_typed(entry)}" for name, entry in value.items())
    return "; ".join(map(as_typed, value)) if isinstance(value, Iterable) else as_text(value)


def as_pair(point: Any, name: str) -> Floats:
    """Read (x, y) or a Point as an array of one row."""
    xy = [point.x, point.y] if isinstance(point, Point) else list(point)
    if len(xy) != 2 or not all(isinstance(number, Real) for number in xy):
        raise InputError(
            f"`{name}` is given as a {type(point).__name__} that is no pair of numbers.",
            "Give (x, y) or a Point, in the CRS of the main frame.",
        )
    return np.array([xy], dtype=float)


def check_type(name: str, value: Any, expected: Any, remedy: str) -> None:
    if not isinstance(value, expected):
        raise InputError(f"A {type(value).__name__} was given as `{name}`.", f"Pass {remedy}.")
