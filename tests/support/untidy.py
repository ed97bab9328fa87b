"""One town drawn twice: cleanly, and with the faults of a real utility's extract."""

import geopandas
import numpy as np
from shapely.geometry import LineString, Point

DISTRICTS, HOUSES = 5, 60
ORIGIN = np.array([155_000.0, 463_000.0])  # in the Dutch grid, whose scale is 0.9999 here


def town(untidy, seed=1):
    """A 4 bar main along y = 0 feeds five 100 mbar streets, each through a station at y = 50.

    A street runs north in 20 m pipes, with a 30 m service from the middle of each.
    """
    rng = np.random.default_rng(seed)
    pipes, valves, consumers, stations = [], [], [], []

    def lay(name, points, size, bore, mbar):
        values = {"DIAMETER": size, "Pressure_mbar": mbar, "STATUS": "in use"}
        pipes.append((points, {"id": name, **(values if untidy else _clean(bore, mbar))}))

    def off(x, y):
        angle, distance = rng.uniform(0, 2 * np.pi), rng.uniform(0, 9.9) * untidy
        return x + distance * np.cos(angle), y + distance * np.sin(angle)

    for k in range(69):
        lay(f"M{k}", [(20 * k, 0), (20 * k + 20, 0)], "DN150", 150, 4000)
    valves.append(((100, 0), {"id": "VM"}))
    for d in range(DISTRICTS):
        x = 200 * (d + 1)
        lay(f"I{d}", [(x, 0), (x, 50)], "DN100", 100, 4000)
        stations.append((off(x, 50), {"id": f"R{d}", "p_out_kpa": 10.0, "d_vent_mm": 20.0}))
        valves.append(((x, 654), {"id": f"V{d}"}))
        for h in range(HOUSES):
            y, name = 50 + 20 * h, f"{d}-{h}"
            for a, b in [(y, y + 20)] if untidy else [(y, y + 10), (y + 10, y + 20)]:
                lay(f"S{name}" + "b" * (a > y), [(x, a), (x, b)], "110 PE 100 SDR 11", 90, 100)
            lay(f"A{name}", [(x, y + 10), (x + 15, y + 10)], "32 PE SDR 11", 26, 100)
            lay(f"B{name}", [(x + 15, y + 10), (x + 30, y + 10)], "32 PE SDR 11", 26, 100)
            consumers.append((off(x + 30, y + 10), {"id": f"C{name}", "q_m3h": 0.8}))
    if untidy:
        for k in rng.choice(len(pipes), 95, replace=False):
            pipes[k][1]["Pressure_mbar"] = 0
        for k in range(59):  # were they in use, they would join the first two streets
            lay(f"X{k}", [(200, 70 + 20 * k), (400, 70 + 20 * k)], None, None, 0)
            pipes[-1][1]["STATUS"] = "disused"
    sources = [((0, 0), {"id": "G", "p_kpa": 400.0})]
    return {
        "pipes": pipes,
        "valves": valves,
        "consumers": consumers,
        "sources": sources,
        "stations": stations,
    }


def _clean(bore, mbar):
    return {"d_inner_mm": bore, "p_kpa": mbar / 10, "roughness_mm": 0.007 if mbar < 1000 else 0.1}


def save(layers, path):
    for name, features in layers.items():
        shape = LineString if name == "pipes" else Point
        geometry = [shape(ORIGIN + points) for points, _ in features]
        values = [values for _, values in features]
        geopandas.GeoDataFrame(values, geometry=geometry, crs=28992).to_file(path, layer=name)
    return path
