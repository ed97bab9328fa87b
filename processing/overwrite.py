"""QGIS replaces a whole file for each output, even a GeoPackage that holds the network."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.core import QgsDataSourceUri, QgsProcessingOutputLayerDefinition, QgsProviderRegistry

from ..core.errors import InputError
from ..core.messages import msg
from .call import Call
from .parameters import File, Layer, NewFile, Parameter, Sink


class _Place(NamedTuple):
    path: str
    table: str = ""  # empty for the whole file

    def overlaps(self, other: _Place) -> bool:
        first, second = (os.path.normcase(os.path.realpath(each.path)) for each in (self, other))
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return first == second and not apart


def refuse_overwriting(call: Call, parameters: Iterable[Parameter[Any]]) -> None:
    """Refuse an output layer that would replace an input or another output."""
    places = [(each, place) for each in parameters if (place := _place(call, each))]
    for output, place in places:
        for other, taken in places:
            if isinstance(output, Sink) and other is not output and place.overlaps(taken):
                raise InputError(
                    msg(
                        "The output “{output}” would replace “{other}” in {path}. Choose another "
                        "file, or Save to GeoPackage with a new layer name.",
                        output=output.title,
                        other=other.title,
                        path=place.path,
                    )
                )


def _place(call: Call, parameter: Parameter[Any]) -> _Place | None:
    if isinstance(parameter, Layer):
        if (layer := call[parameter]) is None:
            return None
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        return _Place(parts["path"], parts.get("layerName") or "") if parts.get("path") else None
    if not isinstance(parameter, (Sink, File, NewFile)):
        return None
    given = call.parameters.get(parameter.name)
    if isinstance(given, QgsProcessingOutputLayerDefinition):
        given = given.sink.staticValue()
    if not isinstance(given, str) or given in ("", "TEMPORARY_OUTPUT") or given[:7] == "memory:":
        return None
    if given.startswith("ogr:") and (uri := QgsDataSourceUri(given[4:])).database():
        return _Place(uri.database(), uri.table())
    return _Place(given.removeprefix("ogr:").split("|")[0])
