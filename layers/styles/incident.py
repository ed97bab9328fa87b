"""The section, the valves to close, who is cut off, and the damage."""

from __future__ import annotations

from qgis.core import (
    QgsFontMarkerSymbolLayer,
    QgsProperty,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QColor

from ...i18n import tr
from ..symbols import (
    BLUE,
    INK,
    ORANGE,
    RED,
    along,
    draw,
    draw_by_rules,
    figure,
    font_family,
    label,
    line,
    marker,
    stacked,
)

_DARK_RED = "#8e1414"


def _section_line() -> QgsSymbol:
    return stacked(line("white", 2.2), line(RED, 1.4))


def _section(layer: QgsVectorLayer) -> None:
    draw(layer, _section_line())


def _segments(layer: QgsVectorLayer) -> None:
    tick = marker("line", 3.0, _DARK_RED, _DARK_RED, 0.4)
    symbol = along(along(_section_line(), tick, "firstvertex"), tick, "lastvertex")
    draw(layer, symbol)
    # A layer at a time, so that one segment's white edge doesn't cut into the next.
    for index, part in enumerate(layer.renderer().symbol().symbolLayers()):
        part.setRenderingPass(index)
    layer.renderer().setUsingSymbolLevels(True)
    text = f"'{tr('No.')} ' || number || ' · ' || {figure('length_m', 0)} || ' {tr('m')}'"
    label(layer, text, colour=_DARK_RED, points=8, gap=1.6)


def _numbered(shape: str, fill: str, ink: str) -> QgsSymbol:
    symbol = marker(shape, 5.6, fill, BLUE if fill == "white" else "white", 0.5)
    digits = QgsFontMarkerSymbolLayer(font_family(), "1", 3.2, QColor(ink))
    digits.setOffset(QPointF(0, -0.35))
    digits.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyCharacter, QgsProperty.fromField("number")
    )
    symbol.appendSymbolLayer(digits)
    return symbol


def _valves(layer: QgsVectorLayer) -> None:
    kinds = (
        ("shut", tr("Source or station to shut"), _numbered("square", INK, "white")),
        ("feeds", tr("Valve that feeds the section"), _numbered("circle", BLUE, "white")),
        ("unknown", tr("Valve that bounds the section"), _numbered("circle", BLUE, "white")),
        ("holds", tr("Valve that holds the gas beyond"), _numbered("circle", "white", BLUE)),
    )
    present = layer.uniqueValues(layer.fields().lookupField("duty"))
    rules = [(title, f"duty = '{duty}'", sign) for duty, title, sign in kinds if duty in present]
    draw_by_rules(layer, rules)
    label(layer, "id", colour=BLUE, bold=True, gap=3.4, always=True)


def _consumers_cut(layer: QgsVectorLayer) -> None:
    draw_by_rules(
        layer,
        [
            (tr("Station cut off"), "station", marker("square", 3.8, ORANGE, "white", 0.4)),
            (tr("Consumer cut off"), "ELSE", marker("circle", 2.8, ORANGE, "white", 0.3)),
        ],
    )
    # A district's names would bury the map.
    crowded = layer.featureCount() > 40
    label(layer, "id", colour="#a84300", points=8, gap=2.2, from_scale=2500 if crowded else 0)


def _incident(layer: QgsVectorLayer) -> None:
    draw(layer, marker("star", 7.5, "#ffeb3b", _DARK_RED, 0.5))
    text = f"{figure('total_m3', 1)} || ' {tr('m³')}'"
    label(layer, text, colour=_DARK_RED, points=11, bold=True, gap=3.5, always=True)


STYLES = {
    "section": _section,
    "segments": _segments,
    "valves": _valves,
    "consumers_cut": _consumers_cut,
    "incident": _incident,
}
