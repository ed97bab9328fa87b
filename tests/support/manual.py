"""The town of the city gas supply manual's examples. Its figures are at 0 °C."""

import numpy as np

from gasloss.core.gas import Gas
from gasloss.core.hydraulics import Model
from gasloss.core.network import build_network
from gasloss.core.planning.modes import ModeOptions, Modes
from gasloss.layers.norms import read_norms
from support.networks import dataset, pipe, point

TO_20C = 293.15 / 273.15
HEATING_VALUE = 37.428 / TO_20C
NORMS = read_norms()


def gas(temperature_c=0.0):
    return Gas.given(0.77 / TO_20C, 13.05e-6 * 0.77, temperature_c)


# Table 3.2: the block, its station, floors, hectares and residents.
BLOCKS = [
    (1, "GRP1", 5, 14.23, 1186), (2, "GRP1", 5, 9.89, 825), (5, "GRP1", 9, 13.81, 2302),
    (6, "GRP1", 9, 5.68, 947), (8, "GRP1", 9, 8.31, 1385), (11, "GRP1", 7, 5.75, 959),
    (3, "GRP2", 5, 7.31, 610), (4, "GRP2", 5, 12.01, 1001), (7, "GRP2", 7, 26.80, 4467),
    (12, "GRP2", 5, 14.23, 1186), (9, "GRP3", 5, 13.75, 1146), (10, "GRP3", 9, 7.71, 1285),
    (14, "GRP3", 9, 7.59, 1265), (15, "GRP3", 7, 7.37, 1229), (19, "GRP3", 2, 10.41, 326),
    (22, "GRP3", 2, 7.58, 237), (16, "GRP4", 9, 13.97, 2329), (17, "GRP4", 7, 7.79, 1299),
    (18, "GRP4", 5, 5.31, 443), (20, "GRP4", 7, 28.63, 4772), (21, "GRP4", 5, 12.50, 1042),
    (13, "GRP4", 12, 6.56, 1968),
]  # fmt: skip

# Examples 5.1 to 5.5.
WORKS = {
    "hospital": {"use": "больница"},
    "bakery": {"use": "хлебозавод"},
    "laundry": {"use": "БПК"},
    "boiler": {"use": "котельная", "boiler_kw": 23600, "efficiency": 0.92},
    "block-boiler": {"use": "котельная", "boiler_kw": 7560, "efficiency": 0.93},
    "plant": {"use": "пищевая", "fuel_t": 23680, "fuel_eff": 0.83, "efficiency": 0.9},
}


def block_values():
    """What a GIS would hold about each block."""
    for name, zone, floors, hectares, _ in BLOCKS:
        yield {
            "id": str(name),
            "zone": zone,
            "floors": floors,
            "area_ha": hectares,
            "built": {9: 1990, 12: 2000}.get(floors, 1970),
            "heated_by": "block-boiler" if name == 20 else "boiler" if floors > 2 else None,
        }


# Example 7.1. At each node from 2 to 11: the length of ring before it, then its branch, with the
# length, outer diameter and bore of table 7.6, and the flow and supply factor of table 7.2.
_RING = [
    (431, "GRP1", 69, 63, 48.8, 310.3, 0.8), (903, "boiler", 21, 225, 174.6, 9869.4, 0.7),
    (735, "bakery", 323, 50, 38.8, 193.8, 0.7), (133, "GRP3", 45, 63, 48.8, 221.6, 0.8),
    (402, "laundry", 329, 63, 48.8, 319.8, 0.7), (572, "block-boiler", 43, 110, 85.4, 1563.8, 0.7),
    (367, "GRP4", 65, 63, 48.8, 338.8, 0.8), (605, "plant", 499, 180, 139.8, 3000.0, 0.75),
    (401, "hospital", 24, 75, 58.2, 399.6, 0.85), (174, "GRP2", 200, 63, 48.8, 341.3, 0.8),
]  # fmt: skip


def _pipe(name, start, end, length, outer, bore, **values):
    return pipe(name, start, end, d=bore, length_m=length, outer=outer, roughness_mm=0.02, **values)


def ring(bores=None):
    """Example 7.1, with the manual's final sizes unless ``bores`` gives others by pipe."""
    spot = [np.array([np.cos(k * np.pi / 5.5), np.sin(k * np.pi / 5.5)]) * 500 for k in range(11)]
    pipes = [
        _pipe("GRS-1", spot[0] * 2, spot[0], 620, 315, 244.6),
        _pipe("1-11", spot[0], spot[10], 248, 280, 217.4),
    ]
    consumers = []
    for k, (before, name, length, outer, bore, flow, factor) in enumerate(_RING, 1):
        pipes.append(_pipe(f"{k}-{k + 1}", spot[k - 1], spot[k], before, 280, 217.4))
        pipes.append(_pipe(name, spot[k], spot[k] * 1.5, length, outer, bore))
        values = {"q_m3h": flow * TO_20C, "k_supply": factor, "p_min_kpa": 250 - 101.325}
        consumers.append(point(name, *spot[k] * 1.5, **values))
    for _, values in pipes:
        values["d_inner_mm"] = (bores or {}).get(values["id"], values["d_inner_mm"])
    sources = [point("GRS", *spot[0] * 2, p_kpa=400 - 101.325)]
    return {"pipes": pipes, "consumers": consumers, "sources": sources}


# Example 8.2, tables 8.7 and 8.8: from, to, length, outer diameter, and the demand along it.
_BLOCK = [
    (11, 10, 44.9, 125, 0), (10, 9, 58.5, 90, 0), (9, 8, 57.3, 90, 0), (8, 7, 80, 75, 6.88),
    (7, 6, 58.8, 75, 0), (6, 5, 80, 63, 6.88), (5, 4, 87.1, 63, 0), (4, 3, 80, 50, 6.88),
    (3, 2, 51, 50, 0), (2, 1, 80, 40, 6.88), (9, 17, 67.1, 90, 0), (17, 16, 80, 90, 6.88),
    (16, 15, 58.8, 63, 0), (15, 14, 80, 50, 6.88), (14, 13, 87.1, 40, 0), (13, 12, 80, 32, 6.88),
    (10, 27, 22.9, 63, 0), (27, 23, 10, 50, 0), (23, 26, 84.9, 50, 0), (23, 22, 202, 90, 0),
    (22, 21, 48.9, 75, 0), (21, 20, 100, 75, 8.6), (20, 19, 53.6, 63, 0), (19, 18, 100, 40, 8.6),
    (22, 25, 25.1, 40, 0), (25, 24, 100, 40, 8.6),
]  # fmt: skip
_SDR_11 = {32: 26.0, 40: 32.6, 50: 40.8, 63: 51.4, 75: 61.4, 90: 73.6, 125: 102.2}


def _sketch(node):
    return 100.0 * node, 7.0 * node**2


def block(feed_pa):
    """Example 8.2 with the manual's sizes. Node 27 is its 10′."""
    pipes = [
        _pipe(f"{a}-{b}", _sketch(a), _sketch(b), length, outer, _SDR_11[outer], q_m3h=q * TO_20C)
        for a, b, length, outer, q in _BLOCK
    ]
    consumers = [point("shop", *_sketch(26), q_m3h=15.7 * TO_20C)]
    sources = [point("11", *_sketch(11), p_kpa=feed_pa / 1e3)]
    return {"pipes": pipes, "consumers": consumers, "sources": sources}


def modelled(layers, gas=None, **options):
    """The model of some layers, and its modes."""
    data = dataset(**layers)
    model = Model(build_network(data), gas or Gas())
    return model, Modes.of(model, ModeOptions(**options), NORMS, data.tables)
