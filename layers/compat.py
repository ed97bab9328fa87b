"""Everything that differs between the versions of QGIS, and between Qt5 and Qt6."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsProcessingFeatureSource,
    QgsSnappingConfig,
    QgsVectorLayer,
)
from qgis.PyQt import QtCore

_VERSION = Qgis.QGIS_VERSION_INT

_FIELD_TYPES = QtCore.QMetaType.Type if _VERSION >= 33800 else QtCore.QVariant.Type
_TYPE_NAMES = {
    str: "QString" if _VERSION >= 33800 else "String",
    int: "LongLong",
    float: "Double",
    bool: "Bool",
}


def new_field(name: str, kind: type) -> QgsField:
    """A field for ``str``, ``int``, ``float`` or ``bool`` values."""
    return QgsField(name, getattr(_FIELD_TYPES, _TYPE_NAMES[kind]))


def plain(value: Any) -> Any:
    """An attribute or a parameter with None for NULL, which is a ``QVariant`` on Qt5."""
    return None if isinstance(value, QtCore.QVariant) and value.isNull() else value


def store_style(layer: QgsVectorLayer) -> None:
    """Save a GeoPackage layer's style inside its file, as the one that it opens with."""
    save = layer.saveStyleToDatabaseV2 if _VERSION >= 40000 else layer.saveStyleToDatabase
    save(layer.name(), "", True, "")


SKIP_GEOMETRY_CHECKS = (
    Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks
    if _VERSION >= 33600
    else QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
)


def crs_wkt(crs: QgsCoordinateReferenceSystem) -> str:
    """A CRS as WKT 2, which loses nothing."""
    if _VERSION >= 33600:
        return str(crs.toWkt(Qgis.CrsWktVariant.Preferred))
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def snap_everywhere(snapping: QgsSnappingConfig) -> None:
    """Set a configuration to snap to the vertices and segments of all layers."""
    if _VERSION >= 32600:
        snapping.setMode(Qgis.SnappingMode.AllLayers)
        snapping.setTypeFlag(Qgis.SnappingType.Vertex | Qgis.SnappingType.Segment)
    else:
        snapping.setMode(QgsSnappingConfig.AllLayers)
        snapping.setTypeFlag(QgsSnappingConfig.VertexFlag | QgsSnappingConfig.SegmentFlag)
