"""A layer's address: the text by which Processing can open it again."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from qgis.core import QgsDataSourceUri, QgsMapLayer, QgsProcessingUtils, QgsProviderRegistry
from qgis.PyQt.QtCore import QUrl

_FILE_PROVIDERS = ("ogr", "gdal", "delimitedtext", "spatialite", "gpx")


def without_password(source: str) -> str:
    """QGIS's own routine misses a password at the end of a source, and one in a URL."""
    source = re.sub(r"(?i)\b(password|pwd)=('(\\.|[^'\\])*'|[^\s&;,|]*)", "", source)
    source = re.sub(r"(://[^/:@\s]+):[^/@\s]*@", r"\1@", source)
    return QgsDataSourceUri.removePassword(source)


@dataclass(frozen=True)
class Address:
    provider: str
    source: str

    @classmethod
    def of(cls, layer: QgsMapLayer) -> Address:
        """Without a password, and with a path that holds from any working folder."""
        address = cls(layer.providerType(), without_password(layer.source()))
        path = address.path
        if path is not None and not path.is_absolute() and os.path.exists(path):
            return address.moved_to(path.resolve())
        return address

    @classmethod
    def parse(cls, text: str, is_raster: bool) -> Address:
        named = re.fullmatch(r"(\w+)://(.*)", text, re.DOTALL)
        return cls(*named.groups()) if named else cls("gdal" if is_raster else "ogr", text)

    @property
    def text(self) -> str:
        is_plain = self.provider in ("ogr", "gdal")
        return self.source if is_plain else f"{self.provider}://{self.source}"

    @property
    def path(self) -> Path | None:
        """The layer's file; None for a layer in memory or on a server."""
        path = self._path_text()
        return Path(path) if path else None

    @property
    def is_temporary(self) -> bool:
        parents = self.path.parents if self.path else ()
        return self.provider == "memory" or Path(QgsProcessingUtils.tempFolder()) in parents

    def moved_to(self, path: Path) -> Address:
        """The same layer, with the same options and filter, in another file."""
        if self.provider == "delimitedtext":
            url = bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode()
            return replace(self, source=f"{url}?{self.source.partition('?')[2]}")
        return replace(self, source=self.source.replace(self._path_text(), path.as_posix(), 1))

    def _path_text(self) -> str:
        if self.provider not in _FILE_PROVIDERS:
            return ""
        parts = QgsProviderRegistry.instance().decodeUri(self.provider, self.source)
        is_local = parts.get("vsiPrefix", "") in ("", "/vsizip/", "/vsigzip/", "/vsitar/")
        return parts.get("path", "") if is_local else ""
