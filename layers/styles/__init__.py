"""How output layers are drawn, by the name of their sheet.

Each module in this folder has a ``STYLES`` mapping from sheet names to functions that style a
layer, which is already filled. A new module is found without being listed anywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from qgis.core import QgsVectorLayer

Style = Callable[[QgsVectorLayer], None]


def style_tables() -> Iterator[Mapping[str, Style]]:
    """The ``STYLES`` of each module."""
    for module in iter_modules(__path__):
        yield import_module(f".{module.name}", __name__).STYLES


@cache
def _styles() -> dict[str, Style]:
    return {name: style for table in style_tables() for name, style in table.items()}


def apply_style(layer: QgsVectorLayer, sheet_name: str) -> None:
    """Style and label a layer as that sheet. A sheet with no style keeps QGIS's own."""
    if layer.isSpatial() and sheet_name in _styles():
        _styles()[sheet_name](layer)
        layer.triggerRepaint()
