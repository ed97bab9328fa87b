"""Pressures in the pipes and at the consumers."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsProperty, QgsVectorLayer, QgsVectorLayerUtils

from ...i18n import tr
from ..symbols import (
    GREEN,
    GREY,
    RED,
    Rule,
    along,
    draw_by_rules,
    field,
    figure,
    label,
    line,
    marker,
)

_RISING = ("#e08214", "#b5a60b", "#41ab5d", "#1d91c0", "#253494")
_ARROWS_FROM_MM = 12  # a shorter pipe on the screen gets no arrow


def _classes(layer: QgsVectorLayer, pressure: str) -> list[Rule]:
    """Classes with as many pipes in each, which show the drop within every pressure level."""
    values = QgsVectorLayerUtils.getDoubleValues(layer, f"if(supplied, {pressure}, NULL)")[0]
    if not values:
        return []
    bounds = np.quantile(values, np.linspace(0, 1, len(_RISING) + 1))
    step = max(np.diff(bounds).min(), 1e-3)
    decimals = max(0, math.ceil(-math.log10(step)))
    rounded = sorted({round(float(bound), decimals) for bound in bounds})
    spans = list(zip(rounded, rounded[1:] or rounded))
    rules = []
    for index, ((low, high), colour) in enumerate(zip(spans, _RISING[-len(spans) :])):
        limits = ["supplied"]
        limits += [f"{pressure} > {low}"] if index else []
        limits += [f"{pressure} <= {high}"] if index < len(spans) - 1 else []
        arrow = marker("filled_arrowhead", 3.2, colour, colour)
        arrow.setDataDefinedAngle(QgsProperty.fromExpression("if(flow_m3h < 0, 180, 0)"))
        long_enough = f"length_m * 1000 > {_ARROWS_FROM_MM} * @map_scale AND abs(flow_m3h) > 1e-6"
        arrow.setDataDefinedSize(QgsProperty.fromExpression(f"if({long_enough}, 3.2, 0)"))
        title = tr("{low:g} – {high:g} kPa", low=low, high=high)
        rules.append((title, " AND ".join(limits), along(line(colour, 0.9), arrow, "centralpoint")))
    return rules


def _pipes(layer: QgsVectorLayer) -> None:
    pressure = f"({field(layer, 'p_start_kpa')} + p_end_kpa) / 2"
    unsupplied = (tr("No supply"), "NOT supplied", line(GREY, 0.6, "dash"))
    draw_by_rules(layer, [*reversed(_classes(layer, pressure)), unsupplied])
    flow = f"{figure('abs(flow_m3h)', 1)} || ' {tr('m³/h')}'"
    label(layer, f"if(supplied, {flow}, NULL)", points=7, gap=1.6, from_scale=5000)


def _consumers(layer: QgsVectorLayer) -> None:
    pressure = field(layer, "pressure_kpa")
    draw_by_rules(
        layer,
        [
            (tr("Below the minimum"), "short", marker("circle", 3.4, RED, "white", 0.3)),
            (tr("On no pipe"), f"{pressure} IS NULL", marker("circle", 2.4, GREY, "white", 0.3)),
            (tr("Enough pressure"), "ELSE", marker("circle", 2.4, GREEN, "white", 0.3)),
        ],
    )
    digits = f"if({pressure} < 10, {figure(pressure, 2)}, {figure(pressure, 1)})"
    crowded = layer.featureCount() > 40
    text = f"concat(id, '\\n' || {digits} || ' {tr('kPa')}')"
    label(layer, text, points=8, from_scale=2500 if crowded else 0)


STYLES = {"pipe_pressures": _pipes, "consumer_pressures": _consumers}
