"""Giving each row of the table its well: from the table itself, or from a well table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError
from ...phrases import counted, name_some, shown
from ...progress import Progress
from ..coded import CodedColumn, combined, paired
from ..files.sheet import Column
from ..ids import match_ids
from ..vocabulary import rank
from .content import chosen, first, named
from .layout import Layout
from .placing import Source
from .register import (
    Register,
    filled_down,
    names_by_location,
    register_wells,
    row_names,
    same_well_key,
    separate_namesakes,
    unify_spellings,
)
from .settings import ColumnChoices
from .well_names import find_id


@dataclass(frozen=True)
class RowLinks:
    """`well_of_row` is for the table's rows, and the register's own is for those of its source.

    `stands_alone` marks the rows that are of use without a reading. Where the wells of the
    source were split into screens, `parents` has each screen's well.
    """

    register: Register
    well_of_row: Ints
    stands_alone: Mask
    name_columns: tuple[Column | None, ...]
    parents: Ints | None = None

    def only_wells_of(self, rows: Mask) -> RowLinks:
        kept, wells = np.unique(self.well_of_row[rows], return_inverse=True)
        well_of_row = np.full(len(rows), -1)
        well_of_row[rows] = wells
        register = Register(
            [self.register.ids[well] for well in kept], self.register.xy[kept], well_of_row
        )
        return replace(self, register=register, well_of_row=well_of_row)


def link_within(source: Source, layout: Layout, progress: Progress) -> RowLinks:
    row_log, xy = source.row_log, source.xy
    is_list = not (layout.date or layout.analyte)
    if layout.id is not None:
        names = row_names(layout.id, layout.screen, progress)
        if not is_list:
            names = filled_down(names, layout.id.name, progress)
        if is_list and xy is not None and _mostly_differ(names, xy):
            row_log.reject_unplaced(~source.has_point())
            names = separate_namesakes(names, row_log, progress)
        else:
            names = unify_spellings(names, same_well_key(names, xy), "Well names", progress)
    elif xy is not None:
        row_log.reject_unplaced(~source.has_point())
        names = names_by_location(xy, is_list, progress)
    else:
        names = _named_after_file(source, layout, progress)
    visits = combined(*(column.texts.codes for column in layout.date)) if layout.date else None
    register = register_wells(names, xy, source.in_degrees, row_log, progress, visits)

    wells = register.well_of_row
    is_only_row = (np.bincount(wells + 1) == 1)[wells + 1]
    keys = [column.texts.where(bool) for column in (*layout.date, layout.analyte) if column]
    only_locates = ~np.any(keys, axis=0) if keys else is_only_row
    stands_alone = source.has_point() & (is_only_row | only_locates) & (xy is not None)
    return RowLinks(register, wells, stands_alone, (layout.id, layout.screen))


def link_to_wells(
    source: Source, layout: Layout, wells: Source, choices: ColumnChoices, progress: Progress
) -> RowLinks:
    if wells.xy is None:
        raise InputError(
            f"No coordinates were found in {wells.sheet.name}.",
            f"Set the x and y columns to two of: {wells.sheet.column_names()}.",
        )
    screen = layout.screen and (
        first(named(wells.sheet.columns, "screen")) or wells.sheet.find(layout.screen.name)
    )
    if layout.id is None:
        wanted = _named_after_file(source, layout, progress)
    else:
        wanted = row_names(layout.id, screen and layout.screen, progress, always=True)
        wanted = filled_down(wanted, layout.id.name, progress)
    plain_ids = layout.id.texts.different if layout.id else wanted.different
    column = chosen(
        wells.sheet,
        choices.well_id,
        lambda: find_id(wells.sheet.columns, wells.axes, False, plain_ids),
    )
    if column is None:
        raise InputError(
            f"No column of {wells.sheet.name} names the wells.",
            f"Set its id column (WELL_ID_FIELD) to one of: {wells.sheet.column_names()}.",
        )
    names = row_names(column, screen, progress, always=True)
    register = register_wells(names, wells.xy, wells.in_degrees, wells.row_log, progress)
    _reject_repeats(register, wells)

    well_of_row = match_ids(wanted, register.ids, source.sheet.name, progress)
    if (well_of_row < 0).all():
        raise InputError(
            f"No id in {source.sheet.name} ({name_some(wanted.different, most=3)}) is among those "
            f"in '{column.name}' of {wells.sheet.name} ({name_some(register.ids, most=3)}).",
            "Set the id column of each table (ID_FIELD and WELL_ID_FIELD).",
        )
    source.row_log.reject(~wanted.where(bool), "it names no well")
    reasons = wanted.mapped(
        lambda name: f"{shown(name)} matches no usable well in {wells.sheet.name}"
    )
    source.row_log.reject_each(
        {row: reasons[row] for row in np.flatnonzero(well_of_row < 0).tolist()}
    )
    unmeasured = np.setdiff1d(np.arange(len(register.ids)), well_of_row)
    if len(unmeasured):
        progress.notice(
            f"Without readings in {source.sheet.name}: {counted(len(unmeasured), 'well')} "
            f"({name_some(register.ids[well] for well in unmeasured)})."
        )
    links = RowLinks(register, well_of_row, np.zeros(len(wanted), dtype=bool), (column, screen))
    if layout.screen and not screen:
        if choices.screen.strip():
            return _well_for_each_screen(links, layout.screen, progress)
        progress.notice(
            f"{wells.sheet.name} has no '{layout.screen.name}', so a well's screens are pooled. "
            "Set the screen column to keep them apart."
        )
    return links


def _well_for_each_screen(links: RowLinks, screen: Column, progress: Progress) -> RowLinks:
    """Each stands where the well table puts its well, and has that well's fields."""
    register, rows = links.register, np.flatnonzero(links.well_of_row >= 0)
    pairs = paired(links.well_of_row[rows].tolist(), screen.texts.take(rows))
    unmeasured = np.setdiff1d(np.arange(len(register.ids)), links.well_of_row).tolist()
    screens = [*pairs.different, *((well, "") for well in unmeasured)]
    parents = np.array([well for well, _ in screens])
    ids = ["-".join(filter(None, (register.ids[well], name))) for well, name in screens]
    well_of_row = links.well_of_row.copy()
    well_of_row[rows] = pairs.codes
    progress.notice(f"Each '{screen.name}' of a well is a well of its own, named by both.")
    register = replace(register, ids=ids, xy=register.xy[parents])
    return replace(links, register=register, well_of_row=well_of_row, parents=parents)


def _mostly_differ(names: CodedColumn, xy: Floats) -> bool:
    """Whether rows are wells, and not undated readings of a few."""
    rows = np.column_stack([names.codes, np.nan_to_num(xy)])
    return len(np.unique(rows, axis=0)) > 0.8 * len(rows)


def _reject_repeats(register: Register, wells: Source) -> None:
    repeats = register.well_of_row >= 0
    repeats[np.unique(register.well_of_row, return_index=True)[1]] = False
    wells.row_log.reject(repeats, "an earlier row has the same well")
    register.well_of_row[repeats] = -1


def _named_after_file(source: Source, layout: Layout, progress: Progress) -> CodedColumn:
    sheet = source.sheet
    if not layout.date:
        raise InputError(
            f"Neither well names nor coordinates were found in {sheet.name}.",
            f"Set the id column, or the x and y columns, from: {sheet.column_names()}. If those "
            "are not its columns, set the header line or the separator.",
        )
    name = PurePath(sheet.name.split(" of ")[-1]).stem
    stated = [
        f"{label} {shown(value)}"
        for label, value in sheet.preamble.items()
        if rank(label, "id") in (0, 1)
    ]
    above = f" Above the header stands {name_some(stated)}." if stated else ""
    progress.notice(
        f"No column names a well, so all rows are taken to be of one, called '{name}'. If that is "
        f"wrong, set the id column.{above}"
    )
    return CodedColumn([name], np.zeros(len(sheet), dtype=np.intp))
