"""Telling the user that a part of the plugin did not load. It needs no library but QGIS."""

from __future__ import annotations

import html
import sys
import traceback

from qgis import utils
from qgis.core import Qgis, QgsMessageLog

_TITLE = "WellNet"


def log_failure(message: str, error: BaseException) -> None:
    """Put the message and the error's traceback in QGIS's log."""
    account = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    QgsMessageLog.logMessage(f"{message}\n{account}", _TITLE, Qgis.MessageLevel.Warning)


def report_failure(message: str, *errors: Exception) -> None:
    """Show the message and the first cause, and put each error's traceback in QGIS's log."""
    for error in errors:
        log_failure(message, error)
    if errors:
        message += f" Cause: {errors[0]}"
    if utils.iface is None:
        # Standard output belongs to the results of qgis_process.
        print(f"{_TITLE}: {message}", file=sys.stderr)
    else:
        # A duration of 0 keeps it until it is closed, since it comes while QGIS is starting.
        utils.iface.messageBar().pushMessage(
            _TITLE, html.escape(message, quote=False), Qgis.MessageLevel.Warning, 0
        )
