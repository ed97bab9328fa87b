"""The pandapipes side of the benchmarks. It runs in pandapipes' own venv, without GasLoss.

Usage: peer.py timed|colebrook NETWORK.npz RESULT.npy | peer.py stanet RESULT.json
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandapipes as pp


def _network(data: Any) -> Any:
    t_k = float(data["t_k"])
    fluid = pp.create_constant_fluid(
        "gas",
        "gas",
        density=float(data["density"]) * 293.15 / 273.15,  # pandapipes states it at 0 °C
        viscosity=float(data["viscosity"]),
        heat_capacity=2200.0,
        molar_mass=16.4,
        compressibility=1.0,
        der_compressibility=0.0,
    )
    net = pp.create_empty_network(fluid=fluid)
    pp.create_junctions(net, int(data["nodes"]), float(data["source_bar"].max()), t_k)
    pp.create_pipes_from_parameters(
        net,
        data["start"],
        data["end"],
        length_km=data["length_m"] / 1e3,
        inner_diameter_mm=data["bore_m"] * 1e3,
        k_mm=data["roughness_m"] * 1e3,
    )
    pp.create_sinks(net, data["sink"], data["sink_kg_s"])
    for node, bar in zip(data["source"], data["source_bar"]):
        pp.create_ext_grid(net, int(node), float(bar), t_k)
    return net


def timed(source: str, target: str) -> None:
    """The median time of warm solves with pandapipes' defaults."""
    net = _network(np.load(source))
    times = []
    for _ in range(7):
        began = time.perf_counter()
        pp.pipeflow(net, use_numba=True, max_iter_hyd=100)
        times.append(time.perf_counter() - began)
    np.save(target, np.median(times[2:]))  # the first ones compile


def colebrook(source: str, target: str) -> None:
    """The gauge pressures, Pa, by Colebrook's law."""
    net = _network(np.load(source))
    pp.pipeflow(net, friction_model="colebrook", max_iter_hyd=200, max_iter_colebrook=1000)
    np.save(target, net.res_junction.p_bar.values * 1e5)


def stanet(target: str) -> None:
    """Export the gas cases that STANET solved with the Prandtl-Colebrook law."""
    folder = Path(pp.__file__).parent / "networks/network_files/stanet_test_networks/gas_cases"
    cases = {}
    for path in sorted(folder.glob("*/*_PC.json")):
        net = pp.from_json(str(path))
        tables = ("junction", "pipe", "valve", "sink", "source", "ext_grid", "pump")
        cases[path.stem] = {
            "density": float(net.fluid.get_density(273.15)),
            "viscosity": float(net.fluid.get_viscosity(283.15)),
            "z_per_bar": float(net.fluid.get_compressibility(1.0)) - 1,
            **{
                name: json.loads(net[name].reset_index().to_json(orient="records"))
                for name in tables
                if name in net
            },
        }
    Path(target).write_text(json.dumps(cases), encoding="utf-8")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    {"timed": timed, "colebrook": colebrook, "stanet": stanet}[sys.argv[1]](*sys.argv[2:])
