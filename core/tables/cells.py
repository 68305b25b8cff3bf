"""What every reader of cells starts from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, TypeVar

import numpy as np

from ..arrays import Ints, Mask
from ..errors import InputError, counted
from ..progress import Progress
from .table import Table

Item = TypeVar("Item")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i", "μ": "u"})
_FORMULA_TEXT = re.compile(r'="([^"]*)"')  # how exports stop a spreadsheet from changing a cell

# Written where there is no reading. "ND" is not here: it means not detected.
_NOTHING = re.compile(
    r"[-.?/*_ ]*|#.*[!?]|#n/?[avbd]|\\n|<na>|"
    r"na|n/a|n\.a\.?|nan|nat|null|none|nil|missing|no data|nodata|no value|unknown|void|"
    r"nm|n/m|n\.m\.?|ns|n/s|nr|nt|not (measured|sampled|analy[sz]ed|available|reported|tested)|"
    r"no (sample|access|reading)|dry( well)?|well dry|frozen|flooded|obstructed|destroyed|"
    r"trocken|k\. ?a\.?|n\. ?b\.?|luecke|lucke|droog|n\.?v\.?t\.?|geen|onbekend|"
    r"(a )?sec|seco|seca|secco|asciutto|s/d|sin datos?|torr|tor|torrt|kuiva|saknas|suchy"
)


def clean(text: str) -> str:
    r"""Trim a cell, and make its spaces, dashes and digits the plain ones.

    >>> clean("\u22121\u00a0234 ")
    '-1 234'
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).translate(_DASHES)
    return " ".join(unquoted(text.strip()).split())


def trimmed(text: str) -> str:
    """Trim a name, and change nothing that can be seen in it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return unquoted(text.strip())


def unquoted(text: str) -> str:
    wrapped = text.startswith('="') and _FORMULA_TEXT.fullmatch(text)
    return wrapped[1].strip() if wrapped else text


def folded(text: str) -> str:
    """Drop case and accents, to look a word up.

    >>> folded(" Prélèvement  Øst ")
    'prelevement ost'
    """
    text = clean(text).casefold()
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_PLAIN_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def means_nothing(text: str) -> bool:
    """Tell a word for "no reading" from a reading.

    >>> [means_nothing(text) for text in ("", "N/A", "--", "Dry", "ND", "0")]
    [True, True, True, True, False, False]
    """
    return _NOTHING.fullmatch(folded(text)) is not None


class Coded(Sequence):
    """A long column that holds each different cell once. `progress` can cancel work on it."""

    def __init__(self, different: list[Any], codes: Ints, progress: Progress | None = None) -> None:
        self.different = different
        self.codes = codes
        self.progress = progress or Progress()

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return self.different[self.codes[row]]

    def __iter__(self) -> Iterator[Any]:
        return map(self.different.__getitem__, self.codes.tolist())

    def take(self, rows: Ints) -> Coded:
        self.progress.check()
        codes = self.codes[rows]
        is_used = np.bincount(codes, minlength=len(self.different)) > 0
        different = list(compress(self.different, is_used.tolist()))
        return Coded(different, (np.cumsum(is_used) - 1)[codes], self.progress)

    def mapped(self, change: Callable[[Any], Any]) -> Coded:
        """Change every cell. Cells that become equal are held once."""
        changed = list(map(change, watched(self.different, self.progress)))
        if changed == self.different:
            return Coded(changed, self.codes, self.progress)
        different, places = distinct(changed, self.progress)
        return Coded(different, places[self.codes], self.progress)

    def where(self, test: Callable[[Any], object]) -> Mask:
        passed = map(bool, map(test, watched(self.different, self.progress)))
        return np.fromiter(passed, bool, len(self.different))[self.codes]

    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self.different))

    def array(self) -> np.ndarray:
        return np.array(self.different, dtype=object)[self.codes]


def paired(first: Sequence[Any], second: Sequence[Any]) -> Coded:
    """Make one column of pairs from two.

    >>> list(paired("aab", "xxy"))
    [('a', 'x'), ('a', 'x'), ('b', 'y')]
    """
    (lefts, left_codes), (rights, right_codes) = distinct(first), distinct(second)
    width = max(len(rights), 1)
    used, codes = np.unique(left_codes.astype(np.int64) * width + right_codes, return_inverse=True)
    return Coded([(lefts[pair // width], rights[pair % width]) for pair in used.tolist()], codes)


def distinct(cells: Sequence[Any], progress: Progress | None = None) -> tuple[list[Any], Ints]:
    """Return the different cells, so that each is read once, and every row's place among them.

    >>> distinct(["a", float("nan"), "a", None])
    (['a', None], array([0, 1, 0, 1]))
    """
    if isinstance(cells, Coded):
        return cells.different, cells.codes
    places: dict[Any, int] = {}
    each = cells if progress is None else watched(cells, progress)
    try:
        codes = [places.setdefault(cell if cell == cell else None, len(places)) for cell in each]
    except (TypeError, ValueError):  # lists and maps, which some layers hold
        return distinct([None if cell is None else str(cell) for cell in cells], progress)
    return list(places), np.array(codes, dtype=np.intp)


def watched(items: Sequence[Item], progress: Progress) -> Iterator[Item]:
    """Go through a long list, answering a cancel on the way."""
    for start in range(0, len(items), 20_000):
        progress.check()
        yield from items[start : start + 20_000]


def shown(cell: object) -> str:
    """Quote a cell for a message."""
    text = " ".join(str(cell).split())
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


@dataclass(frozen=True)
class Faults:
    """The rows that could not be read, each with the reason, and what to do about them."""

    reasons: dict[int, str] = field(default_factory=dict)
    remedy: str = ""

    @classmethod
    def spread(cls, reasons: dict[int, str], codes: Ints, remedy: str) -> Faults:
        """Give each row the fault of its cell, where `codes` come from `distinct`."""
        rows = np.flatnonzero(np.isin(codes, list(reasons)))
        return cls({row: reasons[codes[row]] for row in rows.tolist()}, remedy)

    def mask(self, size: int) -> Mask:
        faulty = np.zeros(size, dtype=bool)
        faulty[list(self.reasons)] = True
        return faulty

    def refuse(self, table: Table, field: str) -> None:
        """Raise an error that names the first faulty row, if there is one."""
        if not self.reasons:
            return
        row, others = min(self.reasons), len(self.reasons) - 1
        more = f" ({counted(others, 'more row')} cannot be read either)" if others else ""
        raise InputError(
            f"In '{field}' of {table.name}, {table.row_name(row)}: {self.reasons[row]}{more}.",
            self.remedy,
        )
