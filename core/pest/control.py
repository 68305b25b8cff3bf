"""A PEST control file, in the first format or with keywords and external tables."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..phrases import shown
from ..progress import Progress
from .tables import WHITESPACE, table_rows
from .text import COPY_AGAIN, cited_file, finite_number, require_unique, uncommented_lines, words

_Lines = list[tuple[int, str]]
_Row = dict[str, str]

_OPTION = re.compile(r"\b(\w+)\s*\(([^()]*)\)")
# PEST++ takes the weights of such groups for regularisation or for one-sided limits.
_NOT_MEASURED = ("regul", "l_", "less", "g_", "greater", "<@", ">@")


class ModelParameter(NamedTuple):
    """`sd` is NaN unless a table states it."""

    transform: str
    lower: float
    upper: float
    sd: float

    @property
    def is_adjustable(self) -> bool:
        return self.transform in ("none", "log")


class Observation(NamedTuple):
    """`sd` is the stated noise, else one over the weight, else NaN."""

    weight: float
    group: str
    sd: float

    @property
    def is_made(self) -> bool:
        return self.weight > 0 and not self.group.startswith(_NOT_MEASURED)


@dataclass(frozen=True)
class ControlFile:
    """Names are in small letters. `files` are this file and its tables."""

    path: Path
    parameters: dict[str, ModelParameter]
    observations: dict[str, Observation]
    options: dict[str, str]
    has_noise_covariance: bool
    files: list[Path]

    @property
    def forecasts(self) -> list[str]:
        listed = self.options.get("forecasts") or self.options.get("predictions", "")
        return list(dict.fromkeys(re.findall(r"""[^\s,"']+""", listed.lower())))


@dataclass(frozen=True)
class _Section:
    """`fields` stand in this order in the file itself. A table needs those that have `aliases`."""

    title: str
    fields: tuple[str, ...]
    aliases: dict[str, str]


_PARAMETERS = _Section(
    "parameter data",
    ("parnme", "partrans", "parchglim", "parval1", "parlbnd", "parubnd"),
    {"parnme": "name", "partrans": "transform", "parlbnd": "lower_bound", "parubnd": "upper_bound"},
)
_OBSERVATIONS = _Section(
    "observation data",
    ("obsnme", "obsval", "weight", "obgnme"),
    {"obsnme": "name", "weight": "weight", "obgnme": "group"},
)


def read_control(path: Path, progress: Progress) -> ControlFile:
    sections, options = _split(path, progress)
    files = [path]
    parameters = [
        (row["parnme"], _parameter(row, place))
        for place, row in _rows(_PARAMETERS, sections, files, progress)
    ]
    observations = [
        (row["obsnme"], _observation(row, place))
        for place, row in _rows(_OBSERVATIONS, sections, files, progress)
    ]
    _check_whole(path, sections, len(observations))
    require_unique([name for name, _ in parameters], path)
    require_unique([name for name, _ in observations], path)
    groups = [words(line) for _, line in sections.get("observation groups", [])]
    # After a group's name may come a target, which is a number, and a covariance file.
    has_files = any(re.search("[a-cf-z]", "".join(group[1:]).lower()) for group in groups)
    has_covariance = has_files or "obscov" in options
    return ControlFile(path, dict(parameters), dict(observations), options, has_covariance, files)


def _split(path: Path, progress: Progress) -> tuple[dict[str, _Lines], dict[str, str]]:
    """Return the lines of each section by its title, and the options of PEST++."""
    lines = uncommented_lines(path, progress)
    if not next(lines, (0, ""))[1].lower().startswith("pcf"):
        raise InputError(
            f"{path.name} is not a PEST control file: it does not start with 'pcf'.",
            "Choose the .pst file of the run.",
        )
    sections: dict[str, _Lines] = {}
    options: dict[str, str] = {}
    title = ""
    for number, line in lines:
        if line.startswith("++"):
            found = _OPTION.findall(line.partition("#")[0])
            options |= {key.lower(): value.strip("\"' ") for key, value in found}
        elif line.startswith("*"):
            title = " ".join(line[1:].lower().split())
            sections.setdefault(title, [])
        elif title == "control data keyword":
            key, *value = line.split(maxsplit=1)
            options[key.lower()] = "".join(value).strip("\"' ")
        else:
            sections.setdefault(title, []).append((number, line))
    return sections, options


def _rows(
    section: _Section, sections: dict[str, _Lines], files: list[Path], progress: Progress
) -> Iterator[tuple[str, _Row]]:
    """Yield each row's place and cells. The tables that are read are added to `files`."""
    path, tied = files[0], set()
    for number, line in sections.get(section.title, []):
        place, cells = f"Line {number:,} of {path.name}", line.lower().split()
        if len(cells) == 2 and cells[0] in tied:
            continue  # It names the parameter that this one follows.
        if len(cells) < len(section.fields):
            raise InputError(
                f"{place} is cut short: {shown(line)}.",
                f"A line of {section.title} starts with {', '.join(section.fields).upper()}.",
            )
        if cells[1] == "tied":
            tied.add(cells[0])
        yield place, dict(zip(section.fields, cells))
    for _, line in sections.get(f"{section.title} external", []):
        name, *rest = words(line)
        files.append(cited_file(name, path))
        options = {key.lower(): value.lower() for key, value in zip(rest[::2], rest[1::2])}
        yield from _table_rows(section, files[-1], options, progress)


def _table_rows(
    section: _Section, path: Path, options: dict[str, str], progress: Progress
) -> Iterator[tuple[str, _Row]]:
    separator = options.get("sep", "")
    rows = table_rows(path, separator if len(separator) < 2 else WHITESPACE, progress)
    header = [name.lower() for name in next(rows, (0, []))[1]]
    for field, alias in section.aliases.items():
        if field not in header and alias not in header:
            raise InputError(
                f"{path.name} has no column '{field}'.",
                f"A table of {section.title} needs {', '.join(section.aliases)}.",
            )
        header[header.index(field if field in header else alias)] = field
    missing = ("nan", options.get("missing_values"))
    for number, cells in rows:
        plain = ("" if cell in missing else cell for cell in map(str.lower, cells))
        yield f"Line {number:,} of {path.name}", dict(zip(header, plain))


def _parameter(row: _Row, place: str) -> ModelParameter:
    if row["partrans"] not in ("none", "log", "fixed", "tied"):
        raise InputError(
            f"{place} has the transform {shown(row['partrans'])}.", "Use none, log, fixed or tied."
        )
    lower, upper = (finite_number(row[bound], place) for bound in ("parlbnd", "parubnd"))
    return ModelParameter(row["partrans"], lower, upper, _stated_sd(row, place))


def _observation(row: _Row, place: str) -> Observation:
    weight, sd = finite_number(row["weight"], place), _stated_sd(row, place)
    if weight < 0:
        raise InputError(f"{place} has a negative weight.", "Give zero or more.")
    if math.isnan(sd):
        sd = 1 / weight if weight else math.nan
    return Observation(weight, row["obgnme"], sd)


def _stated_sd(row: _Row, place: str) -> float:
    """As in PEST++, zero or less means that none is stated."""
    text = row.get("standard_deviation")
    sd = finite_number(text, place) if text else math.nan
    return sd if sd > 0 else math.nan


def _check_whole(path: Path, sections: dict[str, _Lines], observations: int) -> None:
    """PEST++ ignores the stated count, so it tells only if the file also ends in that list."""
    if not observations:
        raise InputError(f"{path.name} is cut short: it has no observations.", COPY_AGAIN)
    counts = [line.split() for _, line in sections.get("control data", [])][1:2]
    stated = next((int(c[1]) for c in counts if len(c) > 1 and c[1].isdecimal()), 0)
    if observations < stated and list(sections)[-1] == _OBSERVATIONS.title:
        raise InputError(
            f"{path.name} is cut short: it ends after {observations:,} of its {stated:,} "
            "observations.",
            COPY_AGAIN,
        )
