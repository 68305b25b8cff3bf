"""A covariance of parameters: one matrix, or the blocks of an uncertainty file (.unc)."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..phrases import shown
from ..progress import Progress
from .binary import is_binary
from .control import ControlFile
from .opening import open_matrix
from .text import COPY_AGAIN, cited_file, finite_number, require_unique, uncommented_lines, words

# The place, keyword and value of each line.
_Block = list[tuple[str, str, str]]
_MATRIX_KEYWORDS = (
    "file",
    "variance_multiplier",
    "parameter_list_file",
    "first_parameter",
    "last_parameter",
)


class NamedCovariance(NamedTuple):
    names: list[str]
    matrix: sparse.csr_matrix
    files: list[Path]


def read_covariance(path: Path, control: ControlFile, progress: Progress) -> NamedCovariance:
    first = "" if is_binary(path) else next(uncommented_lines(path, progress), (0, ""))[1]
    if first.lower().split()[:1] != ["start"]:
        return _matrix(path, None, progress)
    parts = [
        _deviations(block)
        if kind == "standard_deviation"
        else _cited_matrix(block, path, control, progress)
        for kind, block in _blocks(path, progress)
    ]
    names = [name for part in parts for name in part.names]
    require_unique(names, path)
    matrix = sparse.block_diag([part.matrix for part in parts], format="csr")
    return NamedCovariance(names, matrix, [path, *(file for part in parts for file in part.files)])


def _matrix(path: Path, names: list[str] | None, progress: Progress) -> NamedCovariance:
    file = open_matrix(path, progress, names)
    if set(file.row_names) != set(file.column_names):
        raise InputError(
            f"{path.name} is not a covariance: its rows and columns have different names.",
            "Choose the parameters' prior covariance, or an uncertainty file.",
        )
    place = {name: at for at, name in enumerate(file.column_names)}
    columns = np.array([place[name] for name in file.row_names])
    matrix = file.sparse(np.arange(len(columns)), columns, progress)
    return NamedCovariance(file.row_names, matrix, [path])


def _blocks(path: Path, progress: Progress) -> Iterator[tuple[str, _Block]]:
    kind = ""
    block: _Block = []
    for number, line in uncommented_lines(path, progress):
        place, cells = f"Line {number:,} of {path.name}", words(line)
        lowered = [cell.lower() for cell in cells]
        if kind and lowered == ["end", kind]:
            yield kind, block
            kind, block = "", []
        elif kind and len(cells) == 2:
            block.append((place, lowered[0], cells[1]))
        elif lowered in (["start", "standard_deviation"], ["start", "covariance_matrix"]):
            kind = lowered[1]
        else:
            raise InputError(
                f"{place} is not understood: {shown(line)}.",
                "Use blocks of STANDARD_DEVIATION and COVARIANCE_MATRIX, between START and END, "
                "with a name and a value on each line.",
            )
    if kind:
        raise InputError(f"{path.name} is cut short: its last block has no END.", COPY_AGAIN)


def _deviations(block: _Block) -> NamedCovariance:
    multiplier, names, variances = 1.0, [], []
    for place, name, value in block:
        if name == "std_multiplier":
            multiplier = finite_number(value, place)
        else:
            names.append(name)
            variances.append(np.square(multiplier * finite_number(value, place)))
    at = np.arange(len(names))
    return NamedCovariance(names, sparse.csr_matrix((variances, (at, at)), (len(at),) * 2), [])


def _cited_matrix(
    block: _Block, path: Path, control: ControlFile, progress: Progress
) -> NamedCovariance:
    given, multiplier = {keyword: value for _, keyword, value in block}, 1.0
    for place, keyword, value in block:
        if keyword not in _MATRIX_KEYWORDS:
            raise InputError(
                f"{place} has the keyword {shown(keyword)}.",
                f"Use one of: {', '.join(_MATRIX_KEYWORDS)}.",
            )
        if keyword == "variance_multiplier":
            multiplier = finite_number(value, place)
    if "file" not in given:
        raise InputError(f"A block of {path.name} names no file.", "Add a line: file NAME.")
    names, lists = None, []
    if "parameter_list_file" in given:
        lists = [cited_file(given["parameter_list_file"], path)]
        names = [line.lower() for _, line in uncommented_lines(lists[0], progress)]
    elif "first_parameter" in given or "last_parameter" in given:
        order = list(control.parameters)
        ends = [given.get(f"{end}_parameter", "").lower() for end in ("first", "last")]
        if not set(ends) <= set(order):
            raise InputError(
                f"{path.name} takes the parameters from {shown(ends[0])} to {shown(ends[1])}, "
                f"and {control.path.name} does not have both.",
                "Correct first_parameter and last_parameter.",
            )
        names = order[order.index(ends[0]) : order.index(ends[1]) + 1]
    read = _matrix(cited_file(given["file"], path), names, progress)
    return NamedCovariance(read.names, multiplier * read.matrix, [*read.files, *lists])
