"""Replacing tables of a database, so that a failure leaves the earlier ones."""

from __future__ import annotations

import contextlib
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsException,
    QgsFields,
    QgsProviderConnectionException,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from ...core.errors import InputError
from ...core.progress import Progress
from .places import ServerTable

# Which of them is raised depends on the version of QGIS.
_SERVER_ERRORS = (QgsException, QgsProviderConnectionException)


def check_database(path: Path) -> None:
    """Refuse a GeoPackage or SQLite file that is damaged, or locked by another writer."""
    with _transaction(path, commit=False) as database:
        gdal.ErrorReset()
        database.ExecuteSQL(f"CREATE TABLE {_spare_name()} (id INTEGER)")
        _require(gdal.GetLastErrorType() < gdal.CE_Failure)


@contextlib.contextmanager
def replacing_tables(path: Path, drafts: Sequence[Path]) -> Iterator[None]:
    """Copy each draft's table into a GeoPackage or SQLite file; commit if the block succeeds.

    The file itself stays, so its other tables do too, and QGIS may have it open.
    """
    with _transaction(path, commit=True) as database:
        for draft in drafts:
            source = gdal.OpenEx(str(draft), gdal.OF_VECTOR)
            _require(source is not None)
            try:
                _copy_table(source.GetLayer(0), database)
            finally:
                source = None  # A traceback would keep the file open.
        yield


class ServerDraft:
    """A PostgreSQL table that is written under a spare name, and renamed at the end."""

    def __init__(self, source: str) -> None:
        self._table = ServerTable.of(source)
        self._name = _spare_name()
        self._connection = _connect(source)
        uri = QgsDataSourceUri(source)
        uri.setDataSource(
            self._table.schema, self._name, uri.geometryColumn(), uri.sql(), uri.keyColumn()
        )
        self.text = f"postgres://{uri.uri(False)}"

    @contextlib.contextmanager
    def replacing(self, progress: Progress) -> Iterator[None]:
        schema, name, earlier = self._table.schema, self._table.name, _spare_name()
        rename = self._connection.renameVectorTable
        with _server_refusals(name), contextlib.ExitStack() as undo:
            existed = self._connection.tableExists(schema, name)
            if existed:
                rename(schema, name, earlier)
                undo.callback(rename, schema, earlier, name)
            rename(schema, self._name, name)
            undo.callback(rename, schema, name, self._name)
            yield
            undo.pop_all()
        if existed and not self._drop(earlier):
            progress.notice(
                f"The earlier table '{name}' is kept as '{earlier}': it could not be dropped. "
                "Any view of it still shows the earlier rows."
            )

    def discard(self) -> None:
        self._drop(self._name)

    def _drop(self, name: str) -> bool:
        try:
            if self._connection.tableExists(self._table.schema, name):
                self._connection.dropVectorTable(self._table.schema, name)
        except _SERVER_ERRORS:
            return False
        return True


def check_server(source: str) -> None:
    """Refuse a server that cannot be reached, or a schema in which no table can be made."""
    table, name = ServerTable.of(source), _spare_name()
    bare = QgsFields(), QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    with _server_refusals(table.name):
        connection = _connect(source)
        connection.createVectorTable(table.schema, name, *bare, False, {})
        connection.dropVectorTable(table.schema, name)


@contextlib.contextmanager
def _server_refusals(table: str) -> Iterator[None]:
    try:
        yield
    except _SERVER_ERRORS as error:
        raise InputError(
            f"The server refuses the table '{table}': {' '.join(str(error).split())}",
            "Check the connection, the schema and your rights, or save to a GeoPackage.",
        ) from None


def _connect(source: str) -> Any:
    return QgsProviderRegistry.instance().providerMetadata("postgres").createConnection(source, {})


def _spare_name() -> str:
    return f"wellnet_{secrets.token_hex(4)}"


@contextlib.contextmanager
def _transaction(path: Path, commit: bool) -> Iterator[Any]:
    """GDAL raises RuntimeError or returns a code, as other plugins have set it."""
    try:
        database = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE, ["GPKG", "SQLite"])
        _require(database is not None and database.StartTransaction() == ogr.OGRERR_NONE)
        try:
            yield database
            if commit:
                _require(database.CommitTransaction() == ogr.OGRERR_NONE)
        except BaseException:
            commit = False
            raise
        finally:
            if not commit:
                with contextlib.suppress(RuntimeError):
                    database.RollbackTransaction()
    except RuntimeError as error:
        raise InputError(
            f"{path} cannot be changed ({error}).",
            "Save any edits to its layers and close it in other programs, or choose another file.",
        ) from None


def _copy_table(source: Any, database: Any) -> None:
    name = source.GetName()
    for index in reversed(range(database.GetLayerCount())):
        if database.GetLayer(index).GetName().lower() == name.lower():
            _require(database.DeleteLayer(index) == ogr.OGRERR_NONE)
    options = [f"FID={source.GetFIDColumn()}"]
    if source.GetGeometryColumn():
        options.append(f"GEOMETRY_NAME={source.GetGeometryColumn()}")
    if database.GetDriver().ShortName == "SQLite":
        options.append("LAUNDER=NO")
    # CopyLayer would commit as it goes.
    table = database.CreateLayer(name, source.GetSpatialRef(), source.GetGeomType(), options)
    _require(table is not None)
    if source.GetMetadata():
        table.SetMetadata(source.GetMetadata())
    for field in source.schema:
        _require(table.CreateField(field) == ogr.OGRERR_NONE)
    for feature in source:
        copy = ogr.Feature(table.GetLayerDefn())
        copy.SetFrom(feature)
        copy.SetFID(feature.GetFID())
        _require(table.CreateFeature(copy) == ogr.OGRERR_NONE)
    _require(table.SyncToDisk() == ogr.OGRERR_NONE)


def _require(succeeded: bool) -> None:
    if not succeeded:
        raise RuntimeError(gdal.GetLastErrorMsg() or "it is not a database")
