"""Bringing the units of an analyte to one, where the conversion is certain."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats, Mask
from ..phrases import counted, name_some
from ..progress import Progress
from ..quantities import significant
from .cell_text import folded
from .coded import distinct, paired
from .faults import Faults

_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_VOLUMES = {"l": 1.0, "dm3": 1.0, "ml": 1e-3, "100ml": 0.1, "m3": 1e3}
_AMOUNTS = {
    **{
        prefix + amount: (amount, size)
        for amount in ("g", "mol", "eq", "bq")
        for prefix, size in _PREFIXES.items()
    },
    "mcg": ("g", 1e-6),
    "kg": ("g", 1e3),
    "mval": ("eq", 1e-3),
    "pci": ("bq", 0.037),
    "nci": ("bq", 37.0),
}
# Each unit's kind and size. Parts per million are by mass, so they need a density to become mg/l.
_UNITS: dict[str, tuple[str, float]] = {
    **{
        f"{name}/{volume}": (f"{amount}/l", size / litres)
        for name, (amount, size) in _AMOUNTS.items()
        for volume, litres in _VOLUMES.items()
    },
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), ("m", 1.0)),
    **dict.fromkeys(("ft", "feet", "foot"), ("m", 0.3048)),
    "cm": ("m", 0.01),
    "mm": ("m", 0.001),
    **dict.fromkeys(("ppm", "mg/kg"), ("g/kg", 1e-3)),
    **dict.fromkeys(("ppb", "ug/kg"), ("g/kg", 1e-6)),
    **dict.fromkeys(("us/cm", "umho/cm", "umhos/cm"), ("s/m", 1e-4)),
    **dict.fromkeys(("ms/cm", "mmho/cm", "mmhos/cm", "ds/m"), ("s/m", 0.1)),
    "ms/m": ("s/m", 1e-3),
    "s/m": ("s/m", 1.0),
    "mv": ("v", 1e-3),
    **dict.fromkeys(("°c", "degc", "deg c", "oc"), ("°c", 1.0)),
    **{name: (name, 1.0) for name in ("%", "ntu", "fnu", "°f", "°dh", "su", "ph units")},
    **{
        f"{volume}/{time}": ("l/s", litres / seconds)
        for volume, litres in (("l", 1.0), ("m3", 1e3), ("ft3", 28.316846592))
        for time, seconds in (("s", 1), ("sec", 1), ("min", 60), ("h", 3600), ("d", 86400))
    },
}
_DATUM = r"(?:a\.?[ms]{1,2}\.?l\.?|asl|aod|bg[sl]|btoc|nap|nh?n|ngf|snm|slm|oh|mv)"
# What a unit is measured as, or from: "mg/l as N", "mg(NO3)/L", "m bgs".
_WITH_BASIS = (
    re.compile(r"(?P<unit>[^ /]+/[^ ]+|m|cm|ft|feet)[ +](?:as )?(?P<basis>.+)"),
    re.compile(r"(?P<unit>[mun]?g)[ (](?P<basis>[^/)]+)\)?(?P<per>/.+)"),
    re.compile(rf"(?P<unit>m|ft)\+?(?P<basis>{_DATUM})"),
)


@dataclass(frozen=True)
class Conversion:
    """Multiply each row by its factor to have it in `units`. A faulty row's factor is NaN."""

    factors: Floats
    units: np.ndarray
    faults: Faults


def is_unit(text: str) -> bool:
    return _measure(text)[0] != "unknown"


def is_length(unit: str) -> bool:
    return _measure(unit)[0] == "m"


def unit_kind(unit: str) -> tuple[str, float]:
    """The base unit of which this is a multiple, or "unknown", and that multiple.

    >>> unit_kind("mg/L as N"), unit_kind("pCi/L")
    (('g/l', 0.001), ('bq/l', 0.037))
    """
    kind, _, size = _measure(unit)
    return kind, size


def unit_family(unit: str) -> tuple[str, str] | None:
    """What units that convert to each other have in common, or None for an unknown one."""
    return _measure(unit)[:2] if is_unit(unit) else None


def conversion_factor(unit: str, target: str) -> float | None:
    """Return what turns `unit` into `target`, or None if that takes more than their names.

    >>> conversion_factor("µg/L", "mg/l"), conversion_factor("mg/l as N", "mg/l as NO3")
    (0.001, None)
    """
    (kind, basis, size), (target_kind, target_basis, target_size) = _measure(unit), _measure(target)
    if (kind, basis) != (target_kind, target_basis):
        return None
    return significant(size / target_size, 15)


def common_units(
    units: Sequence[str], analytes: Sequence[str] | None, has_value: Mask, progress: Progress
) -> Conversion:
    """Find how to bring every analyte to its commonest unit. Rows with no value have no say."""
    pairs, codes = distinct(paired([""] * len(units) if analytes is None else analytes, units))
    counts = np.bincount(codes[has_value], minlength=len(pairs))
    used: dict[str, Counter[str]] = {analyte: Counter() for analyte, _ in pairs}
    for (analyte, unit), count in zip(pairs, counts.tolist()):
        if count and unit:
            used[analyte][unit] = count
    targets = {analyte: _commonest(tally) for analyte, tally in used.items()}

    factors, reasons = np.ones(len(pairs)), {}
    converted, assumed = [], []
    for place, (analyte, unit) in enumerate(pairs):
        target, subject = targets[analyte], analyte or "the result"
        if unit == target or not counts[place]:
            continue
        factor = conversion_factor(unit, target)
        if not unit and all(conversion_factor(other, target) == 1 for other in used[analyte]):
            assumed.append(f"{subject} in {target} ({counted(counts[place], 'row')})")
        elif factor is None:
            factors[place] = np.nan
            given = f"is in {unit}, which" if unit else "has no unit, so it"
            reasons[place] = f"{subject} {given} cannot be converted to {target} with certainty"
        elif factor != 1:
            factors[place] = factor
            converted.append(f"{subject} from {unit} to {target} ({counted(counts[place], 'row')})")
    if converted:
        progress.notice(f"Units converted: {name_some(converted, most=20)}.")
    if assumed:
        progress.notice(f"Rows with no unit are taken to be like the rest: {name_some(assumed)}.")
    remedy = "Convert those rows, or give them an analyte name of their own."
    return Conversion(
        np.where(has_value, factors[codes], 1.0),
        np.array([targets[analyte] or unit for analyte, unit in pairs], dtype=object)[codes],
        Faults.spread(reasons, np.where(has_value, codes, -1), remedy),
    )


def _commonest(tally: Counter[str]) -> str:
    """The commonest unit of the kind that most rows can be converted to. Row order has no say."""
    kinds: Counter[tuple[str, str]] = Counter()
    for unit, count in tally.items():
        kinds[_measure(unit)[:2]] += count
    return min(tally, key=lambda unit: (-kinds[_measure(unit)[:2]], -tally[unit], unit), default="")


@lru_cache(maxsize=4096)
def _measure(unit: str) -> tuple[str, str, float]:
    """A unit's kind, basis and size."""
    text = re.sub(r" ?/ ?| per ", "/", folded(unit).strip("[]"))
    text = re.sub(r"[ .·*]l\^?-1\b", "/l", text)
    if text in _UNITS:
        return _UNITS[text][0], "", _UNITS[text][1]
    for pattern in _WITH_BASIS:
        parts = pattern.fullmatch(text)
        name = parts["unit"] + parts.groupdict().get("per", "") if parts else ""
        if parts and name in _UNITS:
            return _UNITS[name][0], re.sub(r"\W", "", parts["basis"]), _UNITS[name][1]
    return "unknown", text.replace(" ", ""), 1.0
