"""How the layers of the sample town and of a new network are drawn."""

from __future__ import annotations

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..core.gas.state import CATEGORY_NAMES, CATEGORY_TOPS_PA
from ..core.tables import Role
from ..i18n import tr, translate

Rule = tuple[str, str, QgsSymbol]  # the legend's text, the filter and the symbol

# Red is left to the section of an incident.
_CATEGORY_COLOURS = ("#3d8fd1", "#2e7d4f", "#8e5bb5", "#5e3a87", "#3b2457")
_INK = "#37474f"
_LABELLED_FROM = {Role.VALVES: 5000, Role.CONSUMERS: 5000, Role.STATIONS: 30_000}  # scale, 1:N


def _line(colour: str, width: float, style: str = "solid") -> QgsSymbol:
    return QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width), "line_style": style, "capstyle": "round"}
    )


def _marker(shape: str, size: float, colour: str) -> QgsSymbol:
    return QgsMarkerSymbol.createSimple(
        {"name": shape, "size": str(size), "color": colour, "outline_color": _INK}
    )


def _pipe_rules() -> list[Rule]:
    tops = [f"{top / 1000:g}" for top in CATEGORY_TOPS_PA]
    bounds = zip(CATEGORY_NAMES, _CATEGORY_COLOURS, ["0", *tops], [*tops, "1e9"])
    working = 'coalesce("in_service", true)'
    return [
        *(
            (
                translate(name),
                f'{working} AND "p_kpa" > {low} AND "p_kpa" <= {high}',
                _line(colour, 0.5 if low == "0" else 0.9),
            )
            for name, colour, low, high in bounds
        ),
        (tr("out of service"), f"NOT {working}", _line("#9e9e9e", 0.4, "dash")),
        (tr("pressure not stated"), "ELSE", _line(_INK, 0.5)),
    ]


def _rules(role: Role) -> list[Rule]:
    if role is Role.PIPES:
        return _pipe_rules()
    if role is Role.VALVES:
        return [
            (tr("closed valve"), 'NOT "open"', _marker("diamond", 3, _INK)),
            (tr("inoperable valve"), '"open" AND NOT "operable"', _marker("diamond", 3, "#bbb")),
            (tr("open valve"), "ELSE", _marker("diamond", 3, "white")),
        ]
    symbol = {
        Role.CONSUMERS: ("circle", 2.0, "#cfd8dc"),
        Role.SOURCES: ("triangle", 5.0, "#2e7d4f"),
        Role.STATIONS: ("square", 3.4, "#ffd54f"),
    }
    return [("", "", _marker(*symbol[role]))]


def _label(layer: QgsVectorLayer, role: Role) -> None:
    text = QgsTextFormat()
    text.setSize(8)
    text.setColor(QColor(_INK))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.7)
    labels = QgsPalLayerSettings()
    labels.fieldName = "id"
    labels.dist = 1.8
    labels.scaleVisibility = role in _LABELLED_FROM
    labels.minimumScale = _LABELLED_FROM.get(role, 0)
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def style_network_layer(layer: QgsVectorLayer, role: Role) -> None:
    """Style and label a layer that has the public field names."""
    rules = _rules(role)
    if len(rules) == 1:
        layer.renderer().setSymbol(rules[0][2])
    else:
        root = QgsRuleBasedRenderer.Rule(None)
        for title, condition, symbol in rules:
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, title))
        layer.setRenderer(QgsRuleBasedRenderer(root))
    if role is not Role.PIPES:
        _label(layer, role)


def style_backdrop(layer: QgsVectorLayer) -> None:
    """Style a polygon layer as a pale background."""
    layer.renderer().setSymbol(
        QgsFillSymbol.createSimple({"color": "#f1eee7", "outline_color": "#e0dbd0"})
    )
