"""Reading a spreadsheet's cells through GDAL, for `core`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osgeo import gdal

from ...core.tables.files.spreadsheets import GDAL_OPTIONS, NumberedRow


def read_spreadsheet(path: Path) -> Iterator[tuple[str, Iterator[NumberedRow]]]:
    """`core` calls this in a thread of its own, so the options reach no other layer."""
    for option, value in GDAL_OPTIONS.items():
        gdal.SetThreadLocalConfigOption(option, value)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        workbook = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=["XLSX", "XLS", "ODS"])
        if workbook is None:
            raise OSError(gdal.GetLastErrorMsg())
        for number in range(workbook.GetLayerCount()):
            sheet = workbook.GetLayer(number)
            yield sheet.GetName(), _rows(sheet)
    except RuntimeError as error:
        raise OSError(str(error)) from None
    finally:
        gdal.PopErrorHandler()


def _rows(sheet: Any) -> Iterator[NumberedRow]:
    gdal.ErrorReset()
    columns = range(sheet.GetLayerDefn().GetFieldCount())
    # GDAL gives up on a damaged or oversized sheet, and serves the rows that it has.
    if gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise OSError(gdal.GetLastErrorMsg())
    for row in sheet:
        yield row.GetFID(), [row.GetFieldAsString(column) for column in columns]
