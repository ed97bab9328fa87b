"""Edges that are not pipes: sources, stations, and outflows that depend on pressure.

Each has a rising law of its own, and a flow between zero and a limit. Outside those bounds the law
turns very steep, so the whole network stays one convex problem with exactly one solution.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..gas.state import ATMOSPHERE_PA

GIVE = 1e-6  # the share of the total demand that passes a bound under the full pressure


@dataclass(frozen=True, eq=False)
class Terminals:
    """Flows are in kg/s and drops in Pa². A hole, if there is one, is the last edge."""

    offset: Floats  # the drop at zero flow
    limit: Floats
    full_pa: Floats  # a consumer needs this gauge pressure, times (flow / limit)²; 0 for others
    reference: float  # the highest squared pressure in the network
    scale: float  # its total demand
    hole: tuple[Floats, Floats] | None = None  # rising flows, and what each adds to the drop

    def select(self, edges: Ints) -> Terminals:
        """Some of the edges, in ascending order."""
        hole = self.hole if len(edges) and edges[-1] == len(self.offset) - 1 else None
        offset, limit, full_pa = self.offset[edges], self.limit[edges], self.full_pa[edges]
        return Terminals(offset, limit, full_pa, self.reference, self.scale, hole)

    def within(self, flow: Floats) -> Floats:
        """The flows held to their bounds."""
        return np.minimum(np.maximum(flow, 0.0), self.limit)

    def __call__(self, flow: Floats) -> tuple[Floats, Floats]:
        """The drop at each flow, and its derivative."""
        inside, stiffness = self.within(flow), self.reference / (GIVE * self.scale)
        drop = self.offset + stiffness * (flow - inside)
        slope = np.zeros(len(flow))
        if self.full_pa.any():
            per_flow = self.full_pa * inside / np.maximum(self.limit, 1e-100) ** 2
            gauge = per_flow * inside
            drop += gauge * (gauge + 2 * ATMOSPHERE_PA)
            slope += 4 * per_flow * (gauge + ATMOSPHERE_PA)
        if self.hole is not None:
            flows, drops = self.hole
            i = min(int(flows.searchsorted(inside[-1], "right")), len(flows) - 1)
            rise = (drops[i] - drops[i - 1]) / (flows[i] - flows[i - 1])
            drop[-1] += drops[i - 1] + rise * (inside[-1] - flows[i - 1])
            slope[-1] += rise
        return drop, np.where(flow == inside, slope, stiffness)
