"""The steps of an import, from the file to readings that have been tested against its content."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ...phrases import name_some
from ...progress import Progress
from ..files.opening import TextFormat, is_layer_file, open_grids
from ..files.sheet import Column, Sheet
from ..files.spreadsheets import SpreadsheetReader
from .alignment import doubt_alignment
from .axes import Axes
from .column_doubts import announce_guesses, doubt_columns
from .companions import ResultColumn
from .doubts import Doubt, ask
from .georeference import CrsLookup
from .layout import Layout, find_layout
from .less_than import with_less_than
from .limit_doubts import doubt_limits
from .linking import link_to_wells, link_within
from .outputs import Imported
from .placing import Source, place_layer, place_sheet, unplaced
from .preamble import with_well_from_preamble
from .readings import no_readings, read_readings
from .repeats import doubt_repeats
from .results import find_results
from .settings import ImportSettings, WellLayer
from .sheets import choose_sheets, well_sheet
from .well_columns import stacked, well_columns
from .well_names import find_id


@dataclass(frozen=True)
class Services:
    """What needs GDAL or PROJ, and so comes from a front door.

    `read_layers` returns a file's point layers, and raises OSError on one that it cannot read.
    """

    read_spreadsheet: SpreadsheetReader
    look_up_crs: CrsLookup
    read_layers: Callable[[Path, Progress], list[WellLayer]]


class Reader:
    """Keeps what each step has found, so that a preview can show it when a later step fails."""

    def __init__(self, settings: ImportSettings, services: Services) -> None:
        self._settings, self._services = settings, services
        self.sheet_titles: list[str] = []
        self.sheet: Sheet | None = None
        self.well_sheet: Sheet | None = None
        self.axes: Axes | None = None
        self.well_names: Column | None = None
        self.layout: Layout | None = None
        self.columns_of_wells: list[Column] = []
        self.results: list[ResultColumn] = []
        self.is_cut_short = False
        self._misaligned: list[Doubt] = []

    def read(
        self, progress: Progress, most_lines: int | None = None
    ) -> tuple[Imported, list[Doubt]]:
        try:
            imported, doubts = self._read(progress, most_lines)
        except InputError:
            ask(self._misaligned)  # the likelier cause of whatever went wrong
            raise
        return imported, self._misaligned or doubts

    def _read(self, progress: Progress, most_lines: int | None) -> tuple[Imported, list[Doubt]]:
        settings, choices = self._settings, self._settings.columns
        table, wells = self._open(progress.part(0, 0.4, "Reading the file"), most_lines)
        self.axes, is_one_table = wells.axes, wells is table
        finding = progress.part(0.4, 0.55, "Finding the wells")
        table, layout = self._lay_out(table, wells, finding)
        if is_one_table:
            wells = table
            links = link_within(table, layout, finding)
        else:
            links = link_to_wells(table, layout, wells, choices, finding)
            self.well_names = links.name_columns[0]

        reading = progress.part(0.55, 0.8, "Reading the results")
        named_axes = [table.sheet.find(name) for name in (choices.x, choices.y) if name]
        free = table.columns_without(*layout.columns, *table.spare_coordinates, *named_axes)
        self.results = find_results(table, free, layout, choices, links.well_of_row, reading)
        if self.results:
            readings = read_readings(
                self.results, layout, links.stands_alone, table, reading, settings
            )
        else:
            _check_without_results(table, wells, layout, reading)
            readings = no_readings()
        table.row_log.require_some()

        testing = progress.part(0.8, 0.85, "Testing the reading against the content")
        imported = Imported(table, wells, layout, links, self.results, readings)
        doubts = [*wells.doubts, *doubt_columns(imported, choices)]
        testing.check()
        doubts += doubt_limits(imported, settings)
        testing.check()
        doubts += doubt_repeats(imported, choices)
        announce_guesses(imported, choices, testing)
        if wells.xy is None:
            imported = replace(imported, links=links.only_wells_of(table.row_log.used))
            progress.notice(
                f"No coordinates were found in {table.sheet.name}, so its wells have no location. "
                "Give a well file or layer, or set the x and y columns."
            )
        return imported, doubts

    def _open(self, progress: Progress, most_lines: int | None) -> tuple[Source, Source]:
        """Return the main table and the one that locates the wells, which may be the same."""
        settings, well_table = self._settings, self._settings.wells or self._settings.well_file
        reader, look_up = self._services.read_spreadsheet, self._services.look_up_crs
        grids = open_grids(settings.path, settings.text_format, reader, progress)
        self.sheet_titles = [grid.title for grid in grids if grid.title]
        # A spreadsheet has been read whole by now.
        if (
            most_lines
            and len(grids) == 1
            and grids[0].separator
            and grids[0].row_count > most_lines
        ):
            grids, self.is_cut_short = (
                [replace(grids[0], rows=islice(grids[0].rows, most_lines))],
                True,
            )
        main, located = choose_sheets(grids, settings.sheet.strip(), settings.header_line, progress)
        self.sheet = main = with_less_than(main, progress)
        self._misaligned = [] if settings.header_line else list(doubt_alignment(main))
        if isinstance(well_table, Path) and is_layer_file(well_table):
            well_table = self._layer_of(well_table, progress)
        if isinstance(well_table, WellLayer):
            return unplaced(main), place_layer(well_table, settings, look_up, progress)
        if well_table is not None:
            end = progress.part(1, 1)
            located = well_sheet(open_grids(well_table, TextFormat(), reader, end), end)
        if located is not None:
            self.well_sheet = located
            return unplaced(main), place_sheet(located, settings, look_up, progress)
        self.sheet = main = with_well_from_preamble(main, progress)
        table = place_sheet(main, settings, look_up, progress)
        return table, table

    def _layer_of(self, path: Path, progress: Progress) -> WellLayer:
        try:
            layers = self._services.read_layers(path, progress)
        except OSError:
            raise InputError(
                f"{path.name} looks like a layer, but cannot be read.",
                "It may be damaged. A shapefile needs its .dbf and .shx beside it.",
            ) from None
        if len(layers) != 1:
            found = name_some(layer.table.name for layer in layers)
            raise InputError(
                f"{path.name} has "
                + (f"several point layers: {found}." if layers else "no points."),
                "Open the layer with the wells, and give it as the well layer (WELLS).",
            )
        return layers[0]

    def _lay_out(self, table: Source, wells: Source, progress: Progress) -> tuple[Source, Layout]:
        choices = self._settings.columns
        known: Sequence[str] = ()
        if wells is not table:
            named = wells.sheet.find(choices.well_id) if choices.well_id else None
            column = named or find_id(wells.sheet.columns, wells.axes, repeats=False)
            self.well_names = column
            known = column.texts.different if column else ()
        layout = self.layout = find_layout(table.sheet, choices, table.axes, known)
        if table.xy is None and not (choices.id or choices.result):
            self.columns_of_wells = well_columns(table.sheet, layout, known)
        if self.columns_of_wells:
            table = unplaced(stacked(table.sheet, layout, self.columns_of_wells, progress))
            layout = self.layout = find_layout(table.sheet, replace(choices, id="well_id"), None)
        return table, layout


def _check_without_results(
    table: Source, wells: Source, layout: Layout, progress: Progress
) -> None:
    remedy = f"Set the result column (RESULT_FIELD) to one of: {table.sheet.column_names()}."
    if table.xy is None:
        located = "" if wells.xy is not None else "coordinates or "
        raise InputError(f"No {located}results were found in {table.sheet.name}.", remedy)
    if layout.date or layout.analyte:
        progress.notice(f"No results were found, so there are no measurements. {remedy}")
