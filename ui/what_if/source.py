"""What the panel needs of a finished run. The plugin supplies it, from `algorithms`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Protocol

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsVectorLayer

from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.progress import Progress
from ...core.what_if.explorer import Explorer
from ...core.what_if.wishes import Scenario


class NeedsReport(InputError):
    """The run's report would help."""


@dataclass(frozen=True)
class OpenedResult:
    """`places` has each row of the wells' layer, in `crs`. `warnings` say what has changed."""

    explorer: Explorer
    places: Floats
    crs: QgsCoordinateReferenceSystem
    warnings: list[str]


class RunSource(Protocol):
    """`folder` is that of the result's file, if it has a lasting one."""

    algorithm: Any
    folder: Path | None

    def prepare(self, progress: Progress) -> OpenedResult: ...

    def remember_in(self, result: QgsVectorLayer) -> None: ...

    def context(self) -> QgsProcessingContext: ...

    def parameters_for(self, scenario: Scenario) -> dict[str, Any]: ...

    def changed_since_opening(self, saved: QgsVectorLayer) -> list[str]: ...

    def close(self) -> None: ...


# From a result layer and, if that carries no run record, the path of its report.
Reopen = Callable[[QgsVectorLayer, Optional[Path]], RunSource]
