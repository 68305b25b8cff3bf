"""What QGIS calls to start and stop the plugin."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from typing import Any

from qgis.core import QgsApplication

from .core.libraries import install_advice
from .ui.failures import report_failure

_LIBRARIES = ("numpy", "scipy", "shapely")


class WellNetPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Any = None
        self._menu: Any = None
        self._panel: Any = None

    def initProcessing(self) -> None:
        """Register the algorithms. `qgis_process` calls this alone, with no interface."""
        missing = [name for name in _LIBRARIES if find_spec(name) is None]
        if missing:
            message = f"WellNet needs {', '.join(missing)}. {install_advice(missing)}"
            # QGIS alone would show the advice only at the foot of a traceback.
            report_failure(message)
            raise ImportError(message)
        from .algorithms.provider import WellNetProvider

        if self._provider is None:
            self._provider = WellNetProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        # The menu rests on parts of QGIS that change between versions. The algorithms do not.
        try:
            from .algorithms.support.carried_record import carried_record
            from .algorithms.support.import_services import previewer
            from .repeat import restore_run
            from .ui.menu import Menu

            self._menu = Menu(self._iface, restore_run, previewer, self._show_panel, carried_record)
            self._menu.add_entries()
        except Exception as error:
            report_failure(
                "The menu could not be loaded. The algorithms are in the Processing Toolbox.", error
            )

    def unload(self) -> None:
        for name, part in (("what-if panel", self._panel), ("menu", self._menu)):
            try:
                if part is not None:
                    part.remove()
            except Exception as error:
                report_failure(f"The {name} could not be removed. Restart QGIS.", error)
        self._panel = self._menu = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
        if self._iface is not None:
            _forget_algorithms()

    def _show_panel(self) -> None:
        from .algorithms.support.reopened_run import ReopenedRun
        from .ui.what_if.panel import WhatIfPanel

        if self._panel is None:
            self._panel = WhatIfPanel(self._iface, ReopenedRun)
        self._panel.appear()


def _forget_algorithms() -> None:
    """QGIS forgets only the modules named in import statements, and these are found by search.

    Left behind, they would still extend the old base class when the plugin is enabled again.
    """
    for name in list(sys.modules):
        if name.startswith(f"{__package__}.algorithms."):
            del sys.modules[name]
