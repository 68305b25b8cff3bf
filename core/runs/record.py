"""The run record: what a report stores so that its run can be repeated."""

from __future__ import annotations

import hashlib
import html
import json
import os
import platform
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy
import scipy
import shapely

from ... import __version__
from ..errors import InputError
from ..progress import Progress
from ..tables.table import Table

RECORD_FORMAT = 1
RECORD_ELEMENT_ID = "wellnet-run-record"
MOST_REPORT_BYTES = 200_000_000
# In a record's `details`: the digest of each file that was read and is no layer, by its path.
FILE_DIGESTS = "files"
_CELLS_AT_ONCE = 100_000
_BYTES_AT_ONCE = 2**24


@dataclass(frozen=True)
class InputRecord:
    """What a run read from one layer. `sha256` covers `fields`, and the geometry if it was read."""

    name: str
    crs: str
    sha256: str
    temporary: bool = False
    rows: int = 0
    fields: list[str] = field(default_factory=list)
    geometry: bool = False
    selected_ids: list[int] | None = None


@dataclass(frozen=True)
class RunRecord:
    """`inputs` describes each layer parameter; `details` holds what the run chose for itself."""

    algorithm: str
    parameters: dict[str, Any]
    inputs: dict[str, InputRecord] = field(default_factory=dict)
    crs: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)

    def to_json(self) -> str:
        return _laid_out({"format": RECORD_FORMAT, **asdict(self)})


@dataclass(frozen=True)
class RestoredRun:
    """A recorded run, ready for Processing.

    Attributes
    ----------
    algorithm : str
        Its id, such as "wellnet:reduce".
    parameters : dict
        Its inputs and settings, without any output.
    warnings : list of str
        Why its result may differ this time.
    record : RunRecord
        The record as the report stores it.
    """

    algorithm: str
    parameters: dict[str, Any]
    warnings: list[str]
    record: RunRecord


def versions(**of_the_front_door: str) -> dict[str, str]:
    libraries = {library.__name__: library.__version__ for library in (numpy, scipy, shapely)}
    return {
        "WellNet": __version__,
        **of_the_front_door,
        "Python": platform.python_version(),
        **libraries,
    }


def stored_value(value: Any) -> Any:
    """A whole number is stored as one, so that it suits a box of either kind."""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**31
    return int(value) if is_whole else value


def fingerprint(table: Table, geometries: Iterable[bytes], progress: Progress) -> str:
    """Digest cells and WKB geometries. Stored records depend on it, so it must never change."""
    digest = hashlib.sha256()
    for name in sorted(table.columns):
        for start in range(0, table.size, _CELLS_AT_ONCE):
            progress.check()
            cells = table.columns[name][start : start + _CELLS_AT_ONCE]
            digest.update(json.dumps([name, *cells], default=str).encode())
    for geometry in geometries:
        progress.check()
        digest.update(geometry)
    return digest.hexdigest()


def file_digest(path: Path, progress: Progress) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_BYTES_AT_ONCE):
            progress.check()
            digest.update(block)
    return digest.hexdigest()


def changed_files(record: RunRecord, progress: Progress) -> list[str]:
    """Warnings of the files that are not as recorded. No server that it names is contacted."""
    digests, warnings = record.details.get(FILE_DIGESTS), []
    for name, digest in digests.items() if isinstance(digests, dict) else []:
        if PureWindowsPath(name).as_posix().startswith("//"):
            warnings.append(f"{name} is on a server, and was not checked for changes.")
        elif not (os.path.isfile(name) and os.access(name, os.R_OK)):
            warnings.append(f"{name} is missing. Choose it again.")
        elif file_digest(Path(name), progress) != digest:
            warnings.append(f"{name} has changed since the run.")
    return warnings


def load_record(path: Path) -> RunRecord:
    """Read the run record in a report, or in a JSON file of its own."""
    try:
        if path.stat().st_size > MOST_REPORT_BYTES:
            raise InputError(
                f"{path.name} is too large to be a report.", "Choose a report as WellNet wrote it."
            )
        return read_record(path.read_text(encoding="utf-8-sig", errors="replace"))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check its path.") from None


def read_record(text: str) -> RunRecord:
    """Read a run record from a report's HTML, or from its own JSON."""
    embedded = re.search(f'<pre id="{RECORD_ELEMENT_ID}">([^<]*)</pre>', text)
    try:
        stored = json.loads(html.unescape(embedded.group(1)) if embedded else text)
        if stored["format"] <= RECORD_FORMAT:
            inputs = {name: _built(InputRecord, part) for name, part in stored["inputs"].items()}
            return _built(RunRecord, {**stored, "inputs": inputs})
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            "The file holds no complete run record.", "Choose a report as WellNet wrote it."
        ) from None
    raise InputError(
        f"The run record has format {stored['format']}, from a newer WellNet.", "Update the plugin."
    )


def _built(record_class: Any, stored: dict[str, Any]) -> Any:
    """Fill a dataclass. Unknown keys are passed over, so a later release can add some."""
    for part in fields(record_class):
        if not _is_of_type(stored[part.name], str(part.type)):
            raise TypeError(part.name)
    return record_class(**{part.name: stored[part.name] for part in fields(record_class)})


def _is_of_type(value: Any, annotation: str) -> bool:
    if value is None:
        return annotation.endswith("| None")
    if isinstance(value, list):
        return annotation.startswith("list") and all(
            annotation.startswith(f"list[{type(item).__name__}]") for item in value
        )
    return annotation.startswith(type(value).__name__)


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON with a line for each key, and each list on one line, so that it prints short."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    lines = [f"{inner}{_laid_out(str(key))}: {_laid_out(v, inner)}" for key, v in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
