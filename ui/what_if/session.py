"""One result in the panel, from its preparing to the end of all work that reads its layers."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsVectorLayer

from ...core.what_if.background import Work
from .controls import Controls
from .saving import Saving
from .source import OpenedResult, Reopen


class Session:
    def __init__(self, reopen: Reopen, result: QgsVectorLayer, report: Path | None) -> None:
        self.result_id = result.id()
        self.source = reopen(result, report)
        self.preparing: Work[OpenedResult] | None = Work(self.source.prepare)
        self.controls: Controls | None = None
        self.saving: Saving | None = None
        self._ending: list[Work] = []

    @property
    def layer_ids(self) -> set[str]:
        """The layers without which it ends."""
        return {self.result_id, *([self.controls.map.layer_id] if self.controls else [])}

    def end(self) -> None:
        """Cancel all work. It is safe while layers are being removed."""
        if self.preparing is not None:
            self.preparing.cancel()
            self._ending.append(self.preparing)
        if self.saving is not None:
            self.saving.cancel()
        if self.controls is not None:
            self._ending += self.controls.explorer.stop()
            self.controls.stop()

    def clean_up(self) -> bool:
        """After `end`, take away what can go by now. Return whether that was everything."""
        if self.controls is not None:
            self.controls.map.remove()
            self.controls.deleteLater()
            self.controls = None
        is_saving = self.saving is not None and self.saving.is_running
        if is_saving or not all(work.future.done() for work in self._ending):
            return False
        self.source.close()
        self.preparing, self.saving, self._ending = None, None, []
        return True
