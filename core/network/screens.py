"""The screened interval of each well, from depths or elevations in feet or metres."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from .. import declare
from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..matrices import slices
from ..parameters import Settings
from ..phrases import counted, name_some
from ..progress import Progress
from .wells import Wells

NEARLY_LEVEL = 2.0  # metres between the middles of two screens
_METRES = {"metres": 1.0, "feet": 0.3048}
_UNIT_WORDS = {
    "feet": re.compile(r"f(t|eet|oot)(bgs|bgl|bls|a?msl|asl|btoc)?"),
    "metres": re.compile(r"m(et(er|re)s?)?|m(bgs|bgl|bls|amsl|asl|aod|btoc|nap)"),
}
_DEPTH_WORD = re.compile(r"depths?|(f|ft|m)?(bgs|bgl|bls|btoc)")
_ELEVATION_WORD = re.compile(r"elev(ation)?|alt(itude)?|(f|ft|m)?(a?msl|asl|aod|nap|navd|ngvd)")
# With more of the screens than this the other way up, neither reading can be trusted.
_MOST_REVERSED = 1 / 3
_NEIGHBOURS = 5
# A screen is a stray if it is this many times farther from the median level than 90% of them.
_STRAY = 10
_BANDS = 24
_PAIRS_AT_A_TIME = 200_000


@dataclass(frozen=True)
class ScreenSettings(Settings):
    topic = "Depth"

    screen_top_field: str = declare.field(
        "Top of the screen",
        "With the bottom, it makes the kriging three-dimensional. Depths and elevations are told "
        "apart by which of the two is the larger number.",
    )
    screen_bottom_field: str = declare.field(
        "Bottom of the screen", "A depth or an elevation, as the top is."
    )
    ground_field: str = declare.field(
        "Ground level",
        "The elevation that depths are measured from. Without it, the ground is taken as flat.",
    )
    screen_unit: str = declare.choice(
        "Unit of the screens and the ground level",
        "'auto' takes feet for a field with a name such as top_ft, and otherwise metres.",
        ("auto", *_METRES),
        "auto",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if bool(self.screen_top_field) != bool(self.screen_bottom_field):
            raise InputError(
                "Only one end of the screens is given.",
                "Choose both the top and the bottom. For sampling points, choose one field twice.",
            )
        if self.ground_field and not self.screen_top_field:
            raise InputError(
                "The ground level has no use without the screens.",
                "Choose the screens' top and bottom, or clear it.",
            )


@dataclass(frozen=True)
class SliceSettings(ScreenSettings):
    """The screens, for a job that writes rasters."""

    map_elevation: float | None = declare.number(
        "Elevation of the map (m)",
        "With screens, a raster is a level slice, by default at their median. For depths without "
        "a ground level, the ground is at 0, so 20 m down is -20.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.map_elevation is not None and not self.screen_top_field:
            raise InputError(
                "The map's elevation has no use without the screens.",
                "Choose the screens' top and bottom, or clear it.",
            )


@dataclass(frozen=True)
class Screens:
    """Elevations in metres for each well, NaN if unknown. Flat ground is at zero."""

    top: Floats
    bottom: Floats

    @property
    def middle(self) -> Floats:
        return (self.top + self.bottom) / 2

    @property
    def is_known(self) -> Mask:
        return np.isfinite(self.middle)

    def share_zone(self, well: int | Ints, others: Ints) -> Mask:
        """Whether screens overlap, or their middles are within 2 m. False if either is unknown.

        Long screens that only touch, as in a nest, sample different zones. With as many wells as
        others, it answers for each pair.

        >>> screens = Screens(np.array([10, 7, 5, np.nan]), np.array([5, 2, 0, np.nan]))
        >>> screens.share_zone(0, np.arange(4)).tolist()
        [True, True, False, False]
        """
        top, bottom = self.top, self.bottom
        overlap = np.minimum(top[well], top[others]) - np.maximum(bottom[well], bottom[others])
        offset = np.abs(top[well] + bottom[well] - top[others] - bottom[others]) / 2
        is_within = (top[well] - top[others]) * (bottom[well] - bottom[others]) < 0
        return (overlap > 1e-6) | is_within | (offset <= NEARLY_LEVEL + 1e-6)

    def gaps_in_zone(self, xy: Floats, wells: Ints, others: Ints, progress: Progress) -> Floats:
        """How far each well is, in plan, from the nearest other of its zone; ∞ if there is none."""
        gaps = np.full(len(wells), np.inf)
        by_level = np.argsort(self.middle[wells])[: np.count_nonzero(self.is_known[wells])]
        # In bands of level, so that the nearest wells are not all of other zones.
        for band in np.array_split(by_level, _BANDS if len(by_level) > _BANDS else 1):
            own, margin = wells[band], 2 * NEARLY_LEVEL
            is_level = self.top[others] >= self.bottom[own].min(initial=np.inf) - margin
            is_level &= self.bottom[others] <= self.top[own].max(initial=-np.inf) + margin
            gaps[band] = self._gaps_among(xy, own, others[is_level], progress.quiet())
        return gaps

    def _gaps_among(self, xy: Floats, wells: Ints, others: Ints, progress: Progress) -> Floats:
        """Try ever more of the nearest others, for the wells that have found none yet."""
        gaps, tree, tried = np.full(len(wells), np.inf), cKDTree(xy[others]), 0
        while tried < len(others) and np.isinf(gaps).any():
            tried, lonely = min(8 * tried or 8, len(others)), np.flatnonzero(np.isinf(gaps))
            for chunk in slices(len(lonely), _PAIRS_AT_A_TIME // tried, progress):
                own = wells[lonely[chunk]]
                distances, nearest = tree.query(xy[own], np.arange(tried) + 1)
                near = others[nearest]
                is_alike = self.share_zone(own[:, None], near) & (near != own[:, None])
                gaps[lonely[chunk]] = np.where(is_alike, distances, np.inf).min(axis=1)
        return gaps


def read_screens(wells: Wells, settings: ScreenSettings, progress: Progress) -> Screens | None:
    """Say how the fields were read, and name the wells whose screen cannot be used."""
    ends = settings.screen_top_field, settings.screen_bottom_field
    if not ends[0]:
        return None
    units = _units(settings)
    top, bottom = (wells.numbers(field, progress) * _METRES[units[field]] for field in ends)
    is_missing = np.isnan(top + bottom)
    if is_missing.all():
        raise InputError(
            f"No well has a number in both '{ends[0]}' and '{ends[1]}'.",
            "Choose the fields that hold the top and bottom of the screens, or clear them.",
        )
    are_depths, evidence = _are_depths(wells, top, bottom, settings)
    if are_depths:
        top, bottom = -top, -bottom
    progress.notice(_reading(settings, units, are_depths, evidence))
    faults = {"No top or no bottom": is_missing, "The top is below the bottom": top < bottom}
    if are_depths and settings.ground_field:
        field = settings.ground_field
        ground = wells.numbers(field, progress) * _METRES[units[field]]
        faults[f"No ground level in '{field}'"] = np.isnan(ground) & ~is_missing
        top, bottom = ground + top, ground + bottom
    is_unknown = np.any(list(faults.values()), axis=0)
    if is_unknown.all():
        raise InputError(
            f"No well with a screen has a ground level in '{settings.ground_field}'.",
            "Choose another field, or none.",
        )
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            progress.notice(
                f"{fault}, so the screen is unknown: {counted(int(is_faulty.sum()), 'well')} "
                f"({name_some(wells.ids[is_faulty])}). Such a well is kriged at the median level "
                "of the screens nearest to it."
            )
    screens = Screens(np.where(is_unknown, np.nan, top), np.where(is_unknown, np.nan, bottom))
    _notice_strays(screens.middle[~is_unknown], wells.ids[~is_unknown], progress)
    return screens


def kriging_places(wells: Wells, screens: Screens | None, members: Ints | None = None) -> Floats:
    """Where wells are kriged: x and y, and with screens the elevation of each one's middle.

    An unknown screen is put among the nearest of the other `members`. If none is known, there is
    no third column.
    """
    own = np.arange(len(wells)) if members is None else members
    xy = wells.xy[own]
    if screens is None or not screens.is_known[own].any():
        return xy
    levels, is_known = screens.middle[own], screens.is_known[own]
    if not is_known.all():
        ranks = list(range(1, min(_NEIGHBOURS, is_known.sum()) + 1))
        nearest = cKDTree(xy[is_known]).query(xy[~is_known], ranks)[1]
        levels[~is_known] = np.median(levels[is_known][nearest], axis=1)
    return np.column_stack([xy, levels])


def _notice_strays(levels: Floats, ids: np.ndarray, progress: Progress) -> None:
    """A slip of the pen, or a zero for "not known", would pass for a zone of its own."""
    offsets = np.abs(levels - np.median(levels))
    usual = max(np.sort(offsets)[9 * (len(levels) - 1) // 10], NEARLY_LEVEL)
    strays = ids[offsets > _STRAY * usual]
    if len(strays):
        progress.notice(
            f"Screened far above or below all the rest: {counted(len(strays), 'well')} "
            f"({name_some(strays)}). That level is mapped as a zone of its own; check the numbers."
        )


def _words(field: str) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field).casefold())


def _is_named(field: str, word: re.Pattern[str]) -> bool:
    return any(word.fullmatch(each) for each in _words(field))


def _named_unit(field: str) -> str:
    return next((unit for unit, word in _UNIT_WORDS.items() if _is_named(field, word)), "")


def _units(settings: ScreenSettings) -> dict[str, str]:
    """Each field's unit. One whose name gives none has that of the others."""
    fields = settings.screen_top_field, settings.screen_bottom_field, settings.ground_field
    if settings.screen_unit != "auto":
        return dict.fromkeys(fields, settings.screen_unit)
    usual = next(filter(None, map(_named_unit, fields)), "metres")
    return {field: _named_unit(field) or usual for field in fields}


def _are_depths(
    wells: Wells, top: Floats, bottom: Floats, settings: ScreenSettings
) -> tuple[bool, str]:
    """Return whether the numbers are depths, and the evidence."""
    fields = settings.screen_top_field, settings.screen_bottom_field
    say_depth, say_elevation = (
        any(_is_named(field, word) for field in fields) for word in (_DEPTH_WORD, _ELEVATION_WORD)
    )
    like_depths, like_elevations = top < bottom, top > bottom
    fewer, more = sorted((like_depths, like_elevations), key=np.count_nonzero)
    if not more.any():
        if say_depth != say_elevation:
            return say_depth, "by their names"
        return not say_elevation, "for lack of evidence, as every top equals its bottom"
    if fewer.sum() > _MOST_REVERSED * (fewer.sum() + more.sum()):
        raise InputError(
            f"The screens are neither depths nor elevations: '{fields[0]}' is the smaller number "
            f"at {name_some(wells.ids[like_depths], 4)}, and the larger at "
            f"{name_some(wells.ids[like_elevations], 4)}.",
            "Give all of them as depths, or all as elevations.",
        )
    are_depths = more is like_depths
    evidence = f"as the top is the {'smaller' if are_depths else 'larger'} number"
    if say_depth != say_elevation and say_depth != are_depths:
        evidence += " (their names say otherwise: check that the two fields are not swapped)"
    return are_depths, evidence


def _reading(
    settings: ScreenSettings, units: dict[str, str], are_depths: bool, evidence: str
) -> str:
    top, bottom = settings.screen_top_field, settings.screen_bottom_field
    ground = settings.ground_field
    text = (
        f"The screens in '{top}' and '{bottom}' are read as "
        f"{'depths' if are_depths else 'elevations'}, {evidence}, and in {units[top]}"
    )
    if settings.screen_unit == "auto":
        is_named = any(map(_named_unit, units))
        text += ", by the fields' names" if is_named else ", as no name gives a unit"
    for field in (bottom, ground):
        if field and units[field] != units[top]:
            text += f"; '{field}' is in {units[field]}"
    if not are_depths:
        return text + (f". Elevations have no need of '{ground}'." if ground else ".")
    if ground:
        return f"{text}. They are measured down from '{ground}'."
    return f"{text}. Without a ground level, the ground is taken as flat."
