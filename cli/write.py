"""Results into a GeoPackage."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.messages import Message, msg
from ..core.sheets import Column, Sheet
from ..core.tables import Lines
from ..i18n import translate
from .files.ogr import has_pyogrio, quiet_gdal

_DTYPES = {str: "object", int: "Int64", float: "float64", bool: "boolean"}
_NO_CRS = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'  # GeoPackage's own name for it
_ALIASES = """
    CREATE TABLE IF NOT EXISTS gpkg_data_columns (
        table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT,
        description TEXT, mime_type TEXT, constraint_name TEXT,
        CONSTRAINT pk_gdc PRIMARY KEY (table_name, column_name),
        CONSTRAINT gdc_tn UNIQUE (table_name, name)
    );
    CREATE TABLE IF NOT EXISTS gpkg_data_column_constraints (
        constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC,
        min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT,
        CONSTRAINT gdcc_ntv UNIQUE (constraint_name, constraint_type, value)
    );
    CREATE TABLE IF NOT EXISTS gpkg_extensions (
        table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
        scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name)
    );
    INSERT INTO gpkg_extensions
    SELECT name, NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema',
        'read-write'
    FROM sqlite_master WHERE name IN ('gpkg_data_columns', 'gpkg_data_column_constraints');
"""


def write_sheets(path: str | Path, sheets: Iterable[Sheet], crs_wkt: str) -> None:
    """Replace the file with one layer for each sheet, or leave it as it was."""
    target, sheets = Path(path), list(sheets)
    check_target(target)
    try:
        with TemporaryDirectory(prefix=".gasloss-", dir=target.parent) as folder, quiet_gdal():
            draft = Path(folder, "draft.gpkg").absolute()
            for sheet in sheets:
                _write(draft, sheet, crs_wkt or _NO_CRS)
            _describe(draft, sheets)
            draft.replace(target)
    except (OSError, RuntimeError, sqlite3.Error) as error:  # GDAL's are RuntimeError
        raise _unwritable(target, getattr(error, "strerror", None) or str(error)) from error


def check_target(path: str | Path) -> None:
    """Refuse a place that can't be written. Call it before long work, too."""
    target = Path(path)
    if target.suffix.lower() != ".gpkg":
        raise InputError(
            msg("The output is a GeoPackage, so {path} must end in .gpkg.", path=str(target))
        )
    if not os.path.isdir(target.parent):  # noqa: PTH112 - Path's raises where access is denied
        raise InputError(msg("There is no folder {path}. Create it.", path=str(target.parent)))
    if not os.access(target.parent, os.W_OK | os.X_OK):
        raise _unwritable(target, msg("the folder is read-only"))
    if target.is_dir():
        raise _unwritable(target, msg("it is a folder"))
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise _unwritable(target, msg("the file is read-only"))
    # SQLite would apply the old file's journal to the new one, and ruin it.
    if target.exists() and any(Path(f"{target}-{end}").exists() for end in ("wal", "journal")):
        raise _unwritable(target, msg("another program has it open"))


def _unwritable(target: Path, reason: Message | str) -> InputError:
    return InputError(
        msg(
            "Can't write {path}: {reason}. Close the file wherever it is open, or choose another.",
            path=str(target),
            reason=reason,
        )
    )


def _values(column: Column) -> Any:
    if column.type is float:
        return np.asarray(column.values, float)
    cells = column.values.tolist() if isinstance(column.values, np.ndarray) else column.values
    return [
        None
        if cell is None or cell != cell
        else column.type(translate(cell) if isinstance(cell, Message) else cell)
        for cell in cells
    ]


def _geometry(sheet: Sheet) -> tuple[str, list[Any]]:
    """The type of a sheet's geometry, and that of each row."""
    from shapely.geometry import LineString, MultiLineString, Point

    lines = sheet.geometry
    if lines is None:
        return "None", [None] * len(sheet)
    if not isinstance(lines, Lines):
        return "Point", [None if np.isnan(xy).any() else Point(xy) for xy in lines]
    rows: list[list[Any]] = [[] for _ in range(len(sheet))]
    for row, start, end in zip(lines.owner, lines.offsets, lines.offsets[1:]):
        if end - start > 1:
            rows[row].append(lines.xy[start:end])
    if all(len(parts) < 2 for parts in rows):
        return "LineString", [LineString(parts[0]) if parts else None for parts in rows]
    return "MultiLineString", [MultiLineString(parts) if parts else None for parts in rows]


def _write(path: Path, sheet: Sheet, crs_wkt: str) -> None:
    import geopandas
    import pandas

    table = pandas.DataFrame(
        {
            column.name: pandas.Series(_values(column), dtype=_DTYPES[column.type])
            for column in sheet.columns
        }
    )
    kind, shapes = _geometry(sheet)
    frame = geopandas.GeoDataFrame(table, geometry=geopandas.GeoSeries(shapes), crs=crs_wkt)
    # A field called fid would be taken for the key, and repeated values refused.
    key = "gasloss_fid" if "fid" in map(str.lower, table.columns) else "fid"
    options = {"layer": sheet.name, "driver": "GPKG", "FID": key}
    if not has_pyogrio():
        fields = {column.name: column.type.__name__ for column in sheet.columns}
        frame.to_file(path, schema={"geometry": kind, "properties": fields}, **options)
    elif sheet.geometry is None:
        import pyogrio

        pyogrio.write_dataframe(table, path, VERSION="1.2", **options)
    else:  # older QGIS warns about a version above 1.2
        frame.to_file(path, engine="pyogrio", geometry_type=kind, VERSION="1.2", **options)


def _describe(path: Path, sheets: Sequence[Sheet]) -> None:
    """Add the titles of layers and the aliases of fields, which geopandas can't."""
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(_ALIASES)
        for sheet in sheets:
            database.execute(
                "UPDATE gpkg_contents SET description = ? WHERE table_name = ?",
                (translate(sheet.title), sheet.name),
            )
            database.executemany(
                "INSERT OR IGNORE INTO gpkg_data_columns (table_name, column_name, name) "
                "VALUES (?, ?, ?)",
                [(sheet.name, column.name, translate(column.title)) for column in sheet.columns],
            )
