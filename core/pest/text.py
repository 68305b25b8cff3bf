"""What PEST's files have in common: names, numbers, and the files that they refer to."""

from __future__ import annotations

import math
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..phrases import name_some, shown
from ..progress import Progress
from ..tables.files.decoding import choose_encoding, text_lines

MOST_TEXT_BYTES = 1_000_000_000
COPY_AGAIN = "Copy it again from the run that wrote it, or let that run finish."
_COMMENT = re.compile(r"(^|\s)[#~].*")
_WORD = re.compile(r"""["“]([^"”]*)["”]|'([^']*)'|(\S+)""")
# Fortran writes D for E, and no letter at all before an exponent of three digits.
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:[dD]|(?=[+-]\d{3}$))")


@contextmanager
def opened(path: Path, most_bytes: int) -> Iterator[BinaryIO]:
    try:
        if not path.is_file():
            raise InputError(f"There is no file {path}.", "Check its path.")
        size = path.stat().st_size
        if size > most_bytes:
            raise InputError(
                f"{path.name} has {size / 1e9:,.1f} GB, and the limit for such a file is "
                f"{most_bytes / 1e9:g} GB.",
                "Save only the observations and parameters that matter, in a binary file.",
            )
        if not size:
            raise InputError(f"{path.name} is empty.", COPY_AGAIN)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check its path.") from None


def numbered_lines(path: Path, progress: Progress) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers from 1. Tabs stay, as they part cells."""
    with opened(path, MOST_TEXT_BYTES) as file:
        content = file.read()
    # Only comments hold letters outside ASCII, so a guess at their code page needs no notice.
    encoding = choose_encoding(content, "", path.name, progress.quiet())
    for number, line in enumerate(text_lines(content, *encoding, path.name), start=1):
        progress.check()
        if line.strip():
            yield number, line.strip(" \r\n")


def uncommented_lines(path: Path, progress: Progress) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(path, progress):
        if text := _COMMENT.sub("", line).strip():
            yield number, text


def words(line: str) -> list[str]:
    """
    >>> words('file "prior k.mat"')
    ['file', 'prior k.mat']
    """
    return ["".join(groups) for groups in _WORD.findall(line)]


def to_number(text: str) -> float:
    """Raises ValueError if it is none.

    >>> to_number("1.5D+02"), to_number("2.5-101")
    (150.0, 2.5e-101)
    """
    try:
        return float(text)
    except ValueError:
        return float(_FORTRAN_EXPONENT.sub("e", text.strip(), count=1))


def finite_number(text: str, place: str) -> float:
    return float(numbers([text], place, must_be_finite=True)[0])


def numbers(texts: Sequence[str], place: str, must_be_finite: bool = False) -> Floats:
    """`place` names the line for a refusal. An empty text is NaN."""
    values = np.empty(len(texts))
    for index, text in enumerate(texts):
        try:
            values[index] = value = to_number(text) if text else math.nan
            is_usable = not must_be_finite or math.isfinite(value)
        except ValueError:
            is_usable = False
        if not is_usable:
            raise InputError(
                f"{place} has {shown(text)} where a number belongs.",
                "Correct it, and check that the file is not cut short.",
            )
    return values


def require_unique(names: Sequence[str], path: Path) -> None:
    if len(set(names)) < len(names):
        repeated = [name or "(blank)" for name, count in Counter(names).items() if count > 1]
        raise InputError(
            f"{path.name} has a name more than once: {name_some(repeated)}.",
            "Give each its own. PEST ignores capitals, and its .jco format cuts names to 12 or 20 "
            "letters.",
        )


def find_cited(written: str, citing: Path) -> Path | None:
    """Find a file that another names, though the folder was moved or came from Windows.

    A model may come from anyone, so no server that it names is contacted.
    """
    cited = PureWindowsPath(written)
    places = [citing.parent / cited.name]
    if not cited.as_posix().startswith("//"):
        places.insert(0, citing.parent / cited.as_posix())
    for place in places:
        if os.path.isfile(place):
            return place
        if os.path.isdir(place.parent):
            for name in sorted(os.listdir(place.parent)):
                if name.lower() == place.name.lower() and os.path.isfile(place.parent / name):
                    return place.parent / name
    return None


def cited_file(written: str, citing: Path) -> Path:
    found = find_cited(written, citing)
    if found is None:
        raise InputError(
            f"{citing.name} refers to {shown(written)}, which is missing.",
            f"Put that file beside {citing.name}.",
        )
    return found
