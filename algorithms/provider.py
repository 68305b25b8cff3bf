"""The provider. Every algorithm class in this folder is found and listed."""

from __future__ import annotations

import importlib
import pkgutil
from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..ui.resources import ICON
from .support.base import WellNetAlgorithm


class WellNetProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "wellnet"

    def name(self) -> str:
        return "WellNet"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def loadAlgorithms(self) -> None:
        for found in pkgutil.iter_modules([str(Path(__file__).parent)]):
            module = importlib.import_module(f".{found.name}", __package__)
            for member in vars(module).values():
                is_own_class = isinstance(member, type) and member.__module__ == module.__name__
                if is_own_class and issubclass(member, WellNetAlgorithm):
                    self.addAlgorithm(member())
