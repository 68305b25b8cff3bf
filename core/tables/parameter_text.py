"""Lists and numbers as people type them into a parameter."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from ..errors import InputError
from ..phrases import shown
from .cell_text import folded

_QUOTED = r'"(?:[^"]|"")*"'
_ENTRY = re.compile(rf"\s*({_QUOTED}[ \t]*(?:=[^;\n]*)?(?=[;\r\n]|$)|[^;\n]*)")


def split_entries(text: str) -> list[str]:
    """Split at semicolons and line ends, except in a name in double quotes.

    >>> split_entries('2" pipe; "a;b"=2;')
    ['2" pipe', '"a;b"=2']
    """
    return [entry.strip() for entry in _ENTRY.findall(text) if entry.strip()]


def split_name(entry: str) -> tuple[str, str | None]:
    """The name in `name=value`, and the value; None if there is no equals sign.

    >>> split_name("C=C = 2"), split_name('"C=C"')
    (('C=C', '2'), ('C=C', None))
    """
    quoted = re.fullmatch(rf"({_QUOTED})\s*(?:=\s*(.*))?", entry.strip())
    if quoted:
        return quoted[1][1:-1].replace('""', '"'), quoted[2]
    name, sign, value = entry.rpartition("=")
    return (name.strip(), value.strip()) if sign else (value.strip(), None)


def written_name(name: str) -> str:
    """A name as it must be written in a list, to be read back whole.

    >>> written_name("1,1-DCE"), written_name("Nitrate; as N")
    ('1,1-DCE', '"Nitrate; as N"')
    """
    name = " ".join(name.split())
    return '"' + name.replace('"', '""') + '"' if re.search(r'[;=]|^"', name) else name


def find_name(written: str, known: Iterable[str]) -> str | None:
    """Case and accents are forgiven, and so are quotes that belong to the name itself."""
    names = {folded(name): name for name in reversed(list(known))}
    return names.get(folded(written), names.get(f'"{folded(written)}"'))


def typed_number(text: str, what: str) -> float:
    """Read a number from a parameter, with either decimal mark.

    >>> typed_number("0,050", "the standard"), typed_number("2e4", "the standard")
    (0.05, 20000.0)
    """
    plain = folded(text)
    try:
        number = float(plain.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            f"{shown(text)} is not clearly a number, in {what}.",
            "Write it without a unit or a thousands separator, such as 1500 or 0.5.",
        )
    return number


def typed_numbers(text: str, what: str) -> tuple[float, ...]:
    """
    >>> typed_numbers("50; 2,5; 50", "the cut-offs")
    (2.5, 50.0)
    """
    return tuple(sorted({typed_number(entry, what) for entry in split_entries(text)}))


def typed_counts(text: str, what: str) -> tuple[int, ...]:
    """
    >>> typed_counts("60; 20, 40 20", "the sizes")
    (20, 40, 60)
    """
    entries = re.findall(r"[^\s;,]+", text)
    for entry in entries:
        if not re.fullmatch(r"[0-9]{1,12}", entry) or not int(entry):
            raise InputError(
                f"{shown(entry)} in {what} is not a whole number above zero.",
                "Write whole numbers between semicolons, such as 4; 12; 24.",
            )
    return tuple(sorted({int(entry) for entry in entries}))
