"""Text that QGIS has opened in the wrong encoding, read again from the file's own bytes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from osgeo import gdal
from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...core.intake import codepages
from ...core.intake.layer import StoredLayer
from ...core.messages import msg

_SHAPEFILE = "ESRI Shapefile"
_SAMPLE = 200  # cells of each field


@dataclass(frozen=True)
class TextFile:
    """A layer's file, in a format that may not state its encoding."""

    path: str
    driver: str
    encoding: str  # the one in which QGIS reads it
    fields: Mapping[str, int]  # the position in the file of each field that comes from it
    edited: frozenset[tuple[int, str]]  # cells whose value is no longer the file's


def text_file(layer: QgsVectorLayer) -> TextFile | None:
    """What ``mend_text`` needs to know of a layer; None for other formats."""
    provider = layer.dataProvider()
    if layer.providerType() != "ogr" or provider.storageType() not in (_SHAPEFILE, "MapInfo File"):
        return None
    names, stored = layer.fields().names(), provider.fields().names()
    changes = layer.editBuffer().changedAttributeValues() if layer.editBuffer() else {}
    return TextFile(
        QgsProviderRegistry.instance().decodeUri("ogr", provider.dataSourceUri())["path"],
        provider.storageType(),
        provider.encoding(),
        {name: index for index, name in enumerate(stored) if name in names},
        frozenset((fid, names[index]) for fid, cells in changes.items() for index in cells),
    )


def mend_text(layer: StoredLayer, file: TextFile | None) -> StoredLayer:
    """The layer with readable text or, where its bytes can't be had, with a note."""
    if next(codepages.foreign_texts(layer), None) is None:
        return layer
    layer = codepages.repair(_reread(layer, file) if file else layer)
    if not any("\N{REPLACEMENT CHARACTER}" in text[:-1] for text in codepages.foreign_texts(layer)):
        return layer
    note = msg(
        "Layer “{layer}” is open in the wrong encoding, so some of its text can't be read. Choose "
        "the encoding (Windows-1251 or IBM866) in the layer's properties, under Source.",
        layer=layer.name,
    )
    return replace(layer, notes=(*layer.notes, note))


def _open(file: TextFile) -> Any:
    options = ["ENCODING="] if file.driver == _SHAPEFILE else []  # no recoding
    try:
        return gdal.OpenEx(file.path, gdal.OF_VECTOR, [file.driver], options)
    except RuntimeError:  # another plugin may have turned GDAL's exceptions on
        return None


def _bytes(text: str | bytes) -> bytes:
    return text if isinstance(text, bytes) else text.encode("utf-8", "surrogateescape")


def _reread(layer: StoredLayer, file: TextFile) -> StoredLayer:
    dataset = _open(file)
    if dataset is None or dataset.GetLayerCount() != 1:
        return layer
    stored, fids = dataset.GetLayer(0), layer.fids.tolist()
    stored.SetIgnoredFields(["OGR_GEOMETRY"])

    def cells(name: str) -> Iterator[tuple[int, str, bytes]]:
        """The row, the text in QGIS and the bytes in the file, for unedited cells beyond ASCII."""
        for row, (fid, cell) in enumerate(zip(fids, layer.columns[name])):
            foreign = isinstance(cell, str) and not cell.isascii()
            if foreign and fid >= 0 and (fid, name) not in file.edited:
                feature = stored.GetFeature(fid)
                if feature:
                    yield row, cell, _bytes(feature.GetFieldAsString(file.fields[name]))

    definition = stored.GetLayerDefn()
    names = {name: _bytes(definition.GetFieldDefn(i).GetName()) for name, i in file.fields.items()}
    sample = [*names.items()]
    sample += [(cell, raw) for name in names for _, cell, raw in islice(cells(name), _SAMPLE)]
    encoding = codepages.choose((raw for _, raw in sample), codepages.codec(file.encoding))
    if all(codepages.decode_cut(raw, encoding) == text for text, raw in sample):
        stated = codepages.codec(stored.GetMetadataItem("SOURCE_ENCODING", "SHAPEFILE") or "")
        if encoding in (stated, "utf-8"):
            return layer
        return replace(layer, notes=(*layer.notes, codepages.assumed(layer.name, encoding)))
    columns = {}
    for name, values in layer.columns.items():
        if name in names:
            values = _mended(values, list(cells(name)), encoding)
        columns[codepages.decode_cut(names[name], encoding) if name in names else name] = values
    notes = () if encoding == "utf-8" else (codepages.assumed(layer.name, encoding),)
    return replace(layer, columns=columns, notes=(*layer.notes, *notes))


def _mended(values: Any, found: list[tuple[int, str, bytes]], encoding: str) -> Any:
    if not found:
        return values
    # A feature split or copied since the last save carries the misread text of its original.
    meanings: dict[str, set[bytes]] = {}
    for _, cell, raw in found:
        meanings.setdefault(cell, set()).add(raw)
    sure = {
        cell: codepages.decode_cut(min(raws), encoding)
        for cell, raws in meanings.items()
        if len(raws) == 1
    }
    mended = [sure.get(cell, cell) for cell in values]
    for row, cell, raw in found:
        if cell not in sure:
            mended[row] = codepages.decode_cut(raw, encoding)
    return mended
