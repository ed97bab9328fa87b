"""Running pandapipes, in a venv of its own, on the networks that GasLoss has built."""

from __future__ import annotations

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from gasloss.core.arrays import Floats
from gasloss.core.gas import Gas
from gasloss.core.network import Network

HERE = Path(__file__).resolve().parent
WORK = HERE.parent / "build" / "bench"
PEER_PACKAGES = ("pandapipes==0.16.0", "numba")


@cache
def _python() -> Path:
    venv = WORK / "pandapipes"
    python = venv / "bin" / "python"
    if not (venv / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", str(venv)], check=True)
        subprocess.run([str(python), "-m", "pip", "install", "-q", *PEER_PACKAGES], check=True)
        (venv / "ready").touch()
    return python


def _run(*arguments: object) -> None:
    subprocess.run([str(_python()), str(HERE / "peer.py"), *map(str, arguments)], check=True)


def peer_seconds(network: Network, gas: Gas) -> float:
    """The time of one warm solve."""
    return float(_solve("timed", network, gas))


def peer_pressures_pa(network: Network, gas: Gas) -> Floats:
    """The pressure at each node by Colebrook's law."""
    return _solve("colebrook", network, gas)


def _solve(task: str, network: Network, gas: Gas) -> Floats:
    """Hand over the same nodes, edges, demands and sources."""
    graph, loads = network.graph, network.loads
    np.savez(
        WORK / "network.npz",
        nodes=graph.nodes,
        start=graph.start,
        end=graph.end,
        length_m=network.length_m(),
        bore_m=network.pipes.bore_m[graph.pipe],
        roughness_m=network.pipes.roughness_m[graph.pipe],
        sink=loads.node,
        sink_kg_s=loads.q_m3h * gas.density / 3600,
        source=network.sources.node,
        source_bar=network.sources["p_kpa"] / 100,
        density=gas.density,
        viscosity=gas.viscosity,
        t_k=gas.t_k,
    )
    _run(task, WORK / "network.npz", WORK / "result.npy")
    return np.asarray(np.load(WORK / "result.npy"))


def stanet_cases() -> dict[str, Any]:
    """The gas cases that pandapipes ships with STANET's results, as plain tables."""
    _run("stanet", WORK / "stanet.json")
    return dict(json.loads((WORK / "stanet.json").read_text(encoding="utf-8")))
