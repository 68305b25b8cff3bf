"""The parts of one cell that holds a number: `< 0,5 mg/l`."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from .cell_text import clean, folded, means_nothing
from .units import is_unit

BELOW, ABOVE = -1, 1


class NumberParts(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN if it cannot be."""

    with_point: float = math.nan
    with_comma: float = math.nan
    censoring: int = 0
    unit: str = ""


NOTHING = NumberParts()

_LIMIT = (
    r"(?:lo[dqr]|[mre]?dl|m?rl|pql|l[dqc]|l\.[dq]\.?|ldm|bg|nwg?|dg|rg|kg|ldr|"
    r"(?:detection|reporting) limit)"
)
_NOT_DETECTED = (
    rf"(?:nd|n\. ?d\.?|n/d|n\. ?n\.?|nn|n\.g\.|n\.r\.|bdl|bld|blq|bql|brl|blod|bloq|uj?|lt|"
    rf"non?[- ]?detect(?:ed|s)?|not detected|undetected|less than|below(?: {_LIMIT})?|"
    rf"nicht nachweisbar|non detecte|no detectado|non rilevato|niet aangetoond|"
    rf"ej pavisad|ikke pavist|i\. ?p\.?|<=? ?{_LIMIT})"
)
_BELOW_MARK = rf"(?:(?:{_NOT_DETECTED} ?)?(?:<=?|≤|&lt;)|{_NOT_DETECTED})"
_ABOVE_MARK = r"(?:>=?|≥|&gt;|gt|greater than)"
_REMARK = r"(?:[jbed]{1,2}[+-]?|\*+)"  # estimated, found in the blank, diluted: still a value
_CELL = re.compile(
    rf"'?(?:(?P<below>{_BELOW_MARK})|(?P<above>{_ABOVE_MARK})|[=~e]|ca\.?)? ?(?P<open>[(\[])? ?"
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d(?:[\d.,'’ ]*\d)?[.,]?)"
    r"(?: ?(?:[ed]|[x×*] ?10[e^])(?P<power>[-+]?\d{1,3}))?(?P<minus>-$)? ?(?P<rest>.*)"
)
_PLAIN = re.compile(r"-?(?:\d{1,30}(?:[.,](?:\d\d?|\d{4,}))?|(?:0|\d{4,30})[.,]\d+)", re.ASCII)
_WITH_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}([,'’ ])(?:\d{2,3}\1)*\d{3})(?:\.\d*)?")
_WITH_COMMA = re.compile(r"(?:\d*|[1-9]\d{0,2}([.'’ ])(?:\d{3}\1)*\d{3})(?:,\d*)?")
_ALL_COMMAS = re.compile(r"([1-9]\d{0,2}(?:,\d{3})+),(\d\d?)")  # 1,234,5
_IS_BELOW = re.compile(_BELOW_MARK).fullmatch
_IS_REMARK = re.compile(_REMARK).fullmatch
_QUALIFIER_BELOW = re.compile(
    rf"<.*|{_BELOW_MARK}|[jb*]?u[jb*]{{0,2}}|(?:present )?below .*(?:limit|detection.*)|"
    r"not detected.*|not present|kleiner(?: als| dan)?|.*< ?(?:au )?seuil de [dq].*|"
    r"inferieur.* (?:seuil|limite).*|unter.*grenze|mindre (?:an|end|enn)"
).fullmatch
_QUALIFIER_ABOVE = re.compile(
    rf">.*|{_ABOVE_MARK}|(?:present )?above .*(?:limit|range)|gro(?:ss|ess|t)er(?: als| dan)?|"
    r".*> ?(?:au )?seuil de sat.*"
).fullmatch


def split_number(cell: Any) -> NumberParts | None:
    """Take a cell apart, or return None if it is no number and no word for a missing one.

    >>> split_number("ND<1,5 ug/l")
    NumberParts(with_point=nan, with_comma=1.5, censoring=-1, unit='ug/l')
    >>> split_number("1,234")[:2]
    (1234.0, 1.234)
    """
    if cell is None:
        return NOTHING
    if not isinstance(cell, str):
        is_number = isinstance(cell, (float, Decimal, Real)) and not math.isinf(cell)
        return NumberParts(float(cell), float(cell)) if is_number else None
    if _PLAIN.fullmatch(cell):
        value = float(cell.replace(",", "."))
        return NumberParts(math.nan if "," in cell else value, math.nan if "." in cell else value)
    text = folded(cell)
    parts = _CELL.fullmatch(text) if len(text) < 100 else None
    if parts:
        return _from_parts(parts, cell)
    if means_nothing(text):
        return NOTHING
    return NumberParts(censoring=BELOW) if _IS_BELOW(text) else None


def qualifier_censoring(cell: Any) -> int:
    """Read a laboratory's qualifier.

    >>> [qualifier_censoring(cell) for cell in ("<", "UJ", "Not Detected", "J", ">", None)]
    [-1, -1, -1, 0, 1, 0]
    """
    text = folded(cell) if isinstance(cell, str) else ""
    return BELOW if _QUALIFIER_BELOW(text) else ABOVE if _QUALIFIER_ABOVE(text) else 0


def _from_parts(parts: re.Match[str], cell: str) -> NumberParts | None:
    censoring = BELOW if parts["below"] else ABOVE if parts["above"] else 0
    rest, unit = parts["rest"], ""
    if parts["open"]:
        # Brackets alone mean negative to an accountant and uncertain to a laboratory.
        if not censoring or rest[:1] not in (")", "]"):
            return None
        rest = rest[1:].strip()
    if rest and not _IS_REMARK(rest.strip("()")):
        if _QUALIFIER_BELOW(rest.strip("()")) and not any(map(str.isdigit, rest)):
            censoring = BELOW
        elif is_unit(rest):
            unit = clean(cell)[-len(rest) :]
        else:
            return None
    sign = "-" if parts["minus"] else parts["sign"]
    digits, power = parts["digits"], f"e{parts['power'] or 0}"
    bare = digits.replace(" ", "").replace("'", "").replace("’", "")
    with_point = with_comma = math.nan
    if _WITH_POINT.fullmatch(digits) and not (parts["power"] and "," in digits):
        with_point = float(sign + bare.replace(",", "") + power)
    if _WITH_COMMA.fullmatch(digits) and not (parts["power"] and "." in digits):
        with_comma = float(sign + bare.replace(".", "").replace(",", ".") + power)
    if grouped := _ALL_COMMAS.fullmatch(digits):
        with_comma = float(f"{sign}{grouped[1].replace(',', '')}.{grouped[2]}{power}")
    if not (math.isfinite(with_point) or math.isfinite(with_comma)):
        return None
    return NumberParts(with_point, with_comma, censoring, unit)
