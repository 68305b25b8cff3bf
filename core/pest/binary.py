"""The binary matrices of PEST and PEST++, which are told apart by their first three integers.

    JCO          -columns, -rows, count     index and value; names of 12 and 20 letters
    JCB          columns, rows, count       row, column and value; names of 200 letters
    Sequential   8, -columns, -rows         JCO, with each record between two lengths
    Dense        0, -columns, -columns      the columns' names; then each row's name and values

JCO's index counts from 1 down each column in turn. JCB's rows and columns count from 0.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..matrices import slices
from ..progress import Progress
from .matrix import Entries, MatrixFile, check_shape
from .text import COPY_AGAIN, opened

MOST_BINARY_BYTES = 20_000_000_000
_RECORDS_AT_ONCE = 1_000_000
_LONGEST_NAME = 10_000


@dataclass(frozen=True)
class _Layout:
    """`margin` is the bytes before and after each name."""

    header_bytes: int
    record: np.dtype
    column_letters: int
    row_letters: int
    margin: int = 0


_INDEXED = [("index", "<i4"), ("value", "<f8")]
_JCO = _Layout(12, np.dtype(_INDEXED), 12, 20)
_JCB = _Layout(12, np.dtype([("row", "<i4"), ("column", "<i4"), ("value", "<f8")]), 200, 200)
_SEQUENTIAL = _Layout(28, np.dtype([("before", "<i4"), *_INDEXED, ("after", "<i4")]), 12, 20, 4)


def is_binary(path: Path) -> bool:
    with opened(path, MOST_BINARY_BYTES) as file:
        head = file.read(12)
    # The numbers -2 and -257 start like the marks of UTF-16.
    is_utf16 = head[:2] in (b"\xff\xfe", b"\xfe\xff") and head[2:4] != b"\xff\xff"
    return not is_utf16 and (0 in head or 0xFF in head)


def open_binary(path: Path, progress: Progress) -> MatrixFile:
    with opened(path, MOST_BINARY_BYTES) as file:
        first, second, third = struct.unpack("<3i", _read(file, 12, path))
        if first == 0 and second == third < 0:
            return _open_dense(file, -second, path, progress)
        if first == 8 and second < 0 and third < 0:
            count = struct.unpack("<4i", _read(file, 16, path))[2]
            return _open_listed(file, _SEQUENTIAL, (-third, -second, count), path)
        layout = _JCO if first < 0 else _JCB
        return _open_listed(file, layout, (abs(second), abs(first), third), path)


def _open_listed(
    file: BinaryIO, layout: _Layout, sizes: tuple[int, int, int], path: Path
) -> MatrixFile:
    rows, columns, count = sizes
    if not rows or not columns or not 0 <= count <= rows * columns:
        raise _unknown(path)
    check_shape(rows, columns, path)
    names_start = layout.header_bytes + count * layout.record.itemsize
    letters = columns * layout.column_letters + rows * layout.row_letters
    expected, size = names_start + letters + 2 * layout.margin * (rows + columns), _size(file)
    if size < expected:
        raise InputError(
            f"{path.name} is cut short: {rows:,} rows and {columns:,} columns with {count:,} "
            f"values take {expected:,} bytes, and it has {size:,}.",
            COPY_AGAIN,
        )
    if size > expected:
        raise _unknown(path)
    file.seek(names_start)
    column_names = _names(file, columns, layout.column_letters, layout.margin)
    row_names = _names(file, rows, layout.row_letters, layout.margin)

    def entries(_rows: Ints, _columns: Ints, progress: Progress) -> Iterator[Entries]:
        with opened(path, MOST_BINARY_BYTES) as again:
            again.seek(layout.header_bytes)
            for part in slices(count, _RECORDS_AT_ONCE, progress):
                content = _read(again, (part.stop - part.start) * layout.record.itemsize, path)
                records = np.frombuffer(content, layout.record)
                if layout is _JCB:
                    row, column = records["row"], records["column"]
                else:
                    column, row = np.divmod(records["index"].astype(np.int64) - 1, rows)
                if min(row.min(), column.min()) < 0 or row.max() >= rows or column.max() >= columns:
                    raise InputError(
                        f"{path.name} is damaged: it has a value outside its rows and columns.",
                        COPY_AGAIN,
                    )
                yield row, column, records["value"]

    return MatrixFile(path, row_names, column_names, entries)


def _open_dense(file: BinaryIO, columns: int, path: Path, progress: Progress) -> MatrixFile:
    check_shape(1, columns, path)
    lengths = np.frombuffer(_read(file, 4 * columns, path), "<i4")
    column_names = [_counted_name(file, length, path) for length in lengths.tolist()]
    row_names, starts, size = [], [], _size(file)
    while file.tell() < size:
        progress.check()
        row_names.append(_counted_name(file, struct.unpack("<i", _read(file, 4, path))[0], path))
        starts.append(file.tell())
        if file.seek(8 * columns, 1) > size:
            raise InputError(f"{path.name} is cut short in row {len(starts):,}.", COPY_AGAIN)

    def entries(rows: Ints, wanted: Ints, progress: Progress) -> Iterator[Entries]:
        with opened(path, MOST_BINARY_BYTES) as again:
            for done, row in enumerate(rows):
                progress.advance(done / len(rows))
                again.seek(starts[row])
                values = np.frombuffer(_read(again, 8 * columns, path), "<f8")
                yield np.full(len(wanted), row), wanted, values[wanted]

    return MatrixFile(path, row_names, column_names, entries)


def _names(file: BinaryIO, count: int, letters: int, margin: int) -> list[str]:
    return [_name(file.read(letters + 2 * margin)[margin:][:letters]) for _ in range(count)]


def _counted_name(file: BinaryIO, length: int, path: Path) -> str:
    if not 0 < length <= _LONGEST_NAME:
        raise _unknown(path)
    return _name(_read(file, length, path))


def _name(content: bytes) -> str:
    return content.partition(b"\0")[0].decode(errors="replace").strip().lower()


def _read(file: BinaryIO, count: int, path: Path) -> bytes:
    content = file.read(count)
    if len(content) < count:
        raise InputError(f"{path.name} is cut short.", COPY_AGAIN)
    return content


def _size(file: BinaryIO) -> int:
    at, size = file.tell(), file.seek(0, 2)
    file.seek(at)
    return size


def _unknown(path: Path) -> InputError:
    return InputError(
        f"{path.name} is not a matrix in one of the binary forms of PEST and PEST++.",
        "Choose a .jco or .jcb file. One from an early PEST can be converted with its JCOTRANS.",
    )
