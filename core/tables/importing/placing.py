"""From a sheet, or a layer, to the register of its wells."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...progress import Progress
from ..cell_text import folded
from ..files.sheet import Column, Sheet, table_sheet
from .axes import Axes, find_axes
from .content import decimal_mark_of
from .coordinates import Coordinates, read_coordinates, says_packed
from .doubts import Doubt, quoted
from .georeference import WGS84, CrsFacts, CrsLookup, georeference
from .pairs import compare_pairs, other_pair, proves_degrees, proves_swapped, warn_of_rounding
from .row_log import RowLog
from .settings import ImportSettings, WellLayer

_BEYOND_THE_POLE = 2.1e7  # metres north, even in Web Mercator
_TOTAL = re.compile(
    r"((grand )?total[es]?|totaal|totalt|sum|summe|summa|gesamt|mean|average|median|minimum|"
    r"maximum|mittelwert|gemiddelde|moyenne|promedio|media):?"
)


@dataclass(frozen=True)
class Source:
    """A sheet with each row's point, where it has any. `mark` is its decimal mark, or ""."""

    row_log: RowLog
    mark: str
    axes: Axes | None = None
    xy: Floats | None = None
    crs: CrsFacts | None = None
    doubts: tuple[Doubt, ...] = ()

    @property
    def spare_coordinates(self) -> list[Column]:
        return [c for axes in (self.axes.spares if self.axes else ()) for c in axes.sources]

    @property
    def sheet(self) -> Sheet:
        return self.row_log.sheet

    @property
    def in_degrees(self) -> bool:
        return self.crs is not None and self.crs.is_geographic

    def columns_without(self, *taken: Column | None) -> list[Column]:
        used = {*taken, *(self.axes.sources if self.axes else ())}
        return [column for column in self.sheet.columns if column not in used]

    def has_point(self) -> np.ndarray:
        return np.ones(len(self.sheet), bool) if self.xy is None else ~np.isnan(self.xy[:, 0])


def unplaced(sheet: Sheet) -> Source:
    row_log = RowLog(sheet)
    for labels in (column.texts for column in sheet.columns[:1]):
        once = set(compress(labels.different, labels.counts() == 1))
        totals = {label for label in once if _TOTAL.fullmatch(folded(label))}
        row_log.reject(labels.where(totals.__contains__), "it sums up other rows")
    row_log.require_some()
    return Source(row_log, decimal_mark_of(sheet))


def place_sheet(
    sheet: Sheet, settings: ImportSettings, look_up: CrsLookup, progress: Progress
) -> Source:
    source = unplaced(sheet)
    given = look_up(settings.crs) if settings.crs else None
    if settings.crs and given is None:
        raise InputError(f"'{settings.crs}' is not a known CRS.", "Give a code such as EPSG:4326.")
    names = settings.columns.x.strip(), settings.columns.y.strip()
    axes = find_axes(sheet, *names, wants_degrees=given is None or given.is_geographic)
    if axes is None:
        return Source(source.row_log, source.mark, crs=given)
    if axes.is_guess:
        progress.notice(
            f"By their content, '{axes.x.name}' is taken as x and '{axes.y.name}' as y. If that is "
            "wrong, set the x and y columns."
        )
    on_a_grid = given is not None and not given.is_geographic
    coordinates = read_coordinates(axes, source.mark, progress, settings.rules, on_a_grid)
    doubts = [] if given else _doubt_degrees(axes, coordinates, sheet)
    other = other_pair(axes, coordinates.xy, source.mark, progress)
    may_swap = other and axes.is_small and not on_a_grid and not any(names)
    if other and may_swap and proves_swapped(coordinates.xy, other):
        progress.notice(
            f"{quoted((axes.x, axes.y))} agree with {quoted(other.axes.sources)} only the other "
            f"way round, so they are swapped: the longitude is taken from '{axes.y.name}'."
        )
        axes = replace(axes, x=axes.y, y=axes.x, sources=axes.sources[::-1])
        coordinates = replace(coordinates, xy=coordinates.xy[:, ::-1])
    if other and not on_a_grid and proves_degrees(coordinates.xy, other):
        coordinates = replace(coordinates, are_angles=True)
    xy, crs = georeference(axes, coordinates, given, look_up, source.row_log, progress)
    if other:
        in_degrees = crs is not None and crs.is_geographic
        disagreements = compare_pairs(axes, xy, in_degrees, other, source.row_log, progress)
        if in_degrees and not any(names):
            warn_of_rounding(axes, xy, other, progress)
        # Two columns of large numbers that nothing names need not be places at all.
        is_named = any(column.heading.is_known for column in (other.axes.x, other.axes.y))
        doubts += disagreements if is_named and not any(names) else []
    return Source(source.row_log, source.mark, axes, xy, crs, tuple(doubts))


def _doubt_degrees(axes: Axes, coordinates: Coordinates, sheet: Sheet) -> list[Doubt]:
    if axes.named_as_degrees and np.mean(abs(coordinates.xy[:, 1]) > _BEYOND_THE_POLE) > 0.5:
        return [
            Doubt(
                f"{quoted((axes.x, axes.y))} of {sheet.name} hold numbers such as "
                f"{axes.y.sample[0]}, so they may be degrees that have lost their decimal mark.",
                "Correct the file, or set the x and y columns (X_FIELD and Y_FIELD) to 'none'. If "
                "they are a grid's, set the CRS (CRS).",
                {},
            )
        ]
    if not axes.is_packed or says_packed(axes.x) or (coordinates.xy < 0).any():
        return []
    return [
        Doubt(
            f"{quoted((axes.x, axes.y))} of {sheet.name} look like degrees, minutes and seconds "
            f"run together, as in {axes.x.sample[0]}, but name no hemisphere.",
            "Set the CRS (CRS): a geographic one, such as EPSG:4326, if they are east and north, "
            "or their grid if they are metres. For west or south, put (W) or (S) in the heading.",
            {"crs": WGS84},
        )
    ]


def place_layer(
    layer: WellLayer, settings: ImportSettings, look_up: CrsLookup, progress: Progress
) -> Source:
    sheet = table_sheet(layer.table)
    if layer.xy is None or np.isnan(layer.xy).all():
        return place_sheet(sheet, settings, look_up, progress)
    crs = look_up(layer.crs or settings.crs) if layer.crs or settings.crs else None
    return Source(unplaced(sheet).row_log, "", None, layer.xy, crs)
