"""The hydraulic model of a network: sources, stations, elevation and compressibility."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, sums
from ..errors import SolveError
from ..gas import Gas
from ..gas.state import ATMOSPHERE_PA
from ..messages import msg
from ..network import Network
from ..network.sections import reachable
from ..tables import Role
from .corrections import Corrections
from .friction import PipeLaw
from .newton import System
from .reduction import Reduction, reduce_graph
from .solution import Outflows, Solution
from .terminals import Terminals

LOCAL_LOSSES = 0.1
MOST_PASSES = 300


@dataclass(frozen=True, eq=False)
class Model:
    """A network with its gas. It is reduced once, and then solved for any number of demands."""

    network: Network
    gas: Gas
    local: float = LOCAL_LOSSES  # the share of friction added for fittings
    colebrook: bool = False  # in place of Altshul's formula
    bore_m: Floats | None = None  # by pipe, in place of the network's
    taken_out: Ints | None = None  # edges
    source_pa: Floats | None = None  # in place of the sources' own; NaN shuts one
    source_m3h: Floats | None = None  # in place of their capacities; NaN is no limit

    @cached_property
    def ends(self) -> tuple[Ints, Ints, int]:
        """The edges' nodes and their count, where a closed valve leaves each pipe a spare node."""
        graph = self.network.graph
        parted = self.network.closed_nodes[graph.ends]
        if self.taken_out is not None:
            parted[self.taken_out] = parted[self.taken_out + len(graph)] = True
        half = np.flatnonzero(parted)
        ends = graph.ends.copy()
        ends[half] = graph.nodes + np.arange(len(half))
        return ends[: len(graph)], ends[len(graph) :], graph.nodes + len(half)

    @cached_property
    def edge_bore_m(self) -> Floats:
        """The bore of each edge."""
        bores = self.network.pipes.bore_m if self.bore_m is None else self.bore_m
        return bores[self.network.graph.pipe]

    @cached_property
    def t_k(self) -> Floats:
        """The gas temperature in each edge."""
        graph = self.network.graph
        return self.network.t_k(graph.pipe, (graph.m_start + graph.m_end) / 2, self.gas.t_k)

    @cached_property
    def law(self) -> PipeLaw:
        """The pipes' law before any correction for elevation or compressibility."""
        network, row = self.network, self.network.graph.pipe
        length = network.length_m()
        zeta = network.records[Role.PIPES].values["zeta"] / network.pipes.length_m
        return PipeLaw.of(
            length,
            np.nan_to_num(self.edge_bore_m, nan=1.0),  # NaN is left only where nothing flows
            network.pipes.roughness_m[row],
            zeta[row] * length,
            self.t_k,
            self.gas,
            self.local,
            self.colebrook,
        )

    @cached_property
    def supplies(self) -> Supplies:
        """The sources and stations that can give gas."""
        network = self.network
        sources, stations = network.sources, network.stations
        source_pa = sources["p_kpa"] * 1e3 if self.source_pa is None else self.source_pa
        live = np.flatnonzero((sources.node >= 0) & (source_pa > 0))
        joining = np.flatnonzero(network.outlets >= 0)
        p_out = stations["p_out_kpa"] * 1e3
        start, end, root = self.ends
        inlet = np.where(stations.node < 0, root, stations.node)
        if len(joining):
            inlets, outlets = inlet[joining], network.outlets[joining]
            level = network.graph.at_nodes(network.level_pa)
            p_out = np.where(np.isnan(p_out), level[network.outlets], p_out)
            usable = ~np.isnan(p_out[joining])
            fed = reachable(
                np.concatenate([start, end, inlets[usable]]),
                np.concatenate([end, start, outlets[usable]]),
                root + 1,
                np.append(sources.node[live], root),
            )
            joining = joining[usable & fed[inlets]]
        limit = np.where(
            np.isnan(stations["q_max_m3h"]), stations["q_reg_m3h"], stations["q_max_m3h"]
        )
        capacity = sources["q_max_m3h"] if self.source_m3h is None else self.source_m3h
        limit = np.append(capacity[live], limit[joining])
        return Supplies(
            live,
            joining,
            np.append(sources.node[live], network.outlets[joining]),
            inlet[joining],
            (np.append(source_pa[live], p_out[joining]) + ATMOSPHERE_PA) ** 2,
            np.where(np.isnan(limit), np.inf, limit) * self.kg_s,
        )

    @cached_property
    def _reductions(self) -> dict[bytes, Reduction]:
        return {}

    @cached_property
    def _corrections(self) -> Corrections | None:
        return Corrections.of(self.network, self.gas, self.t_k)

    @property
    def kg_s(self) -> float:
        """One standard m³/h in kg/s."""
        return self.gas.density / 3600

    def solve(
        self,
        loads_m3h: Floats | None = None,
        *,
        leak: tuple[int, float] | None = None,
        outflows: Outflows | None = None,
        start: Solution | None = None,
    ) -> Solution:
        """Pressures and flows at a demand for each of ``network.loads``, by default their own.

        ``leak`` is a node and the m³/h drawn there. ``start`` is any solution on the same edges.
        """
        loads, supplies, count = self.network.loads, self.supplies, self.ends[2]
        drawn = (loads.q_m3h if loads_m3h is None else loads_m3h) * self.kg_s
        demand = sums(loads.node + 1, drawn, count + 2)[1:]  # the first bin takes node -1
        if leak is not None:
            demand[leak[0]] += leak[1] * self.kg_s
        passes = _Passes(self, demand, outflows or Outflows.none(), start)
        for number in range(MOST_PASSES):
            if passes.run(number):
                break
        else:
            raise SolveError(
                msg(
                    "The stations' flows did not settle in {passes} passes. "
                    "Check their outlet pressures and capacities.",
                    passes=MOST_PASSES,
                )
            )
        pipes = len(self.network.graph)
        given = passes.system.terminals.within(passes.flow[pipes:]) / self.kg_s
        return Solution(
            model=self,
            square_pa2=passes.square,
            reached=passes.system.reduction.nodes[1:],
            flow_m3h=passes.flow[:pipes] / self.kg_s,
            supply_m3h=given[: len(supplies.node)],
            outflow_m3h=given[len(supplies.node) :],
            wide_open=passes.wide_open,
        )

    def reduction(self, wide_open: Bools, outflows: Ints) -> Reduction:
        """The reduced graph, whose root, after the last node, stands for all fixed pressures."""
        key = wide_open.tobytes() + outflows.tobytes()
        if key not in self._reductions:
            (start, end, root), supplies = self.ends, self.supplies
            origin = np.full(len(supplies.node), root)
            origin[len(supplies.sources) :][wide_open] = supplies.inlet[wide_open]
            self._reductions[key] = reduce_graph(
                np.concatenate([start, origin, outflows]),
                np.concatenate([end, supplies.node, np.full(len(outflows), root)]),
                root + 1,
                root,
            )
        return self._reductions[key]


@dataclass(frozen=True, eq=False)
class Supplies:
    """Working sources, then working stations, as rows of their tables."""

    sources: Ints
    stations: Ints
    node: Ints
    inlet: Ints  # of the stations alone
    square_pa2: Floats  # the absolute pressure that each holds, squared
    limit: Floats  # kg/s


class _Passes:
    """Solves again until the stations' loads and modes, and the corrections, stop changing.

    A regulating station is a source to the level below and a demand on the level above. One whose
    inlet falls below its outlet pressure is wide open: a plain one-way link between the two.
    """

    def __init__(
        self, model: Model, demand: Floats, outflows: Outflows, start: Solution | None
    ) -> None:
        self.model, self.demand, self.outflows = model, demand, outflows
        supplies = model.supplies
        self.sources = len(supplies.sources)
        self.reference = float(supplies.square_pa2.max(initial=ATMOSPHERE_PA**2))
        self.total = float(demand.sum() + outflows.guess_m3h.sum() * model.kg_s)
        self.wide_open = np.zeros(len(supplies.stations), bool)
        self.load = np.zeros(len(supplies.stations))
        self.history: list[tuple[Floats, Floats]] = []
        self.law = model.law
        self.guess: Floats | None = None
        if start is not None and len(start.supply_m3h) == len(supplies.node):
            parts = [start.flow_m3h, start.supply_m3h, outflows.guess_m3h]
            self.guess = np.concatenate(parts) * model.kg_s
            self.load = start.supply_m3h[self.sources :] * model.kg_s
            self.wide_open = start.wide_open

    @property
    def scale(self) -> float:
        """The size of the flows, kg/s. Even in an idle network, steps on the way are not small."""
        return max(self.total, float(self.load.sum()), 0.05)

    def run(self, number: int) -> bool:
        """One solve; whether it was the last one needed."""
        model, supplies = self.model, self.model.supplies
        reduction = model.reduction(self.wide_open, self.outflows.node)
        self.system = System(reduction, self.law, self._terminals())
        demand = self.demand
        if len(self.load):
            demand = demand + sums(supplies.inlet, self.load * ~self.wide_open, len(demand))
        self.flow, depth = self.system.solve(demand, self.guess)
        self.guess = self.flow
        self.square = np.full(len(demand), ATMOSPHERE_PA**2)
        self.square[reduction.nodes] = self.reference - depth
        settled = self._correct()
        return self._stations(number) and settled if len(self.load) else settled

    def _terminals(self) -> Terminals:
        supplies, outflows, kg_s = self.model.supplies, self.outflows, self.model.kg_s
        offset = self.reference - supplies.square_pa2
        offset[self.sources :][self.wide_open] = 0.0
        hole = None
        if outflows.hole is not None:
            flows, gauge = outflows.hole
            hole = flows * kg_s, gauge * (gauge + 2 * ATMOSPHERE_PA)
        return Terminals(
            np.append(offset, np.full(len(outflows.node), ATMOSPHERE_PA**2 - self.reference)),
            np.append(supplies.limit, outflows.limit_m3h * kg_s),
            np.append(np.zeros(len(offset)), outflows.full_pa),
            self.reference,
            self.scale,
            hole,
        )

    def _correct(self) -> bool:
        corrections = self.model._corrections
        if corrections is None:
            return True
        start, end, _ = self.model.ends
        before, self.law = (
            self.law,
            corrections.applied(self.model.law, self.square[start], self.square[end]),
        )
        return corrections.settled(before, self.law)

    def _stations(self, number: int) -> bool:
        supplies, first = self.model.supplies, len(self.law.linear) + self.sources
        passed = self.flow[first : first + len(self.load)]
        passed = np.minimum(np.maximum(passed, 0), supplies.limit[self.sources :])
        error = (passed - self.load) * ~self.wide_open
        steady = bool(np.abs(error).max() <= 1e-8 * self.scale)
        inlet, outlet = self.square[supplies.inlet], self.square[supplies.node[self.sources :]]
        excess = outlet - np.where(self.wide_open, supplies.square_pa2[self.sources :], inlet)
        wrong = (passed > 0) & (excess > 1e-7 * np.abs(outlet))
        if wrong.any() and (steady or 0 < number < 10 or len(self.history) > 2):
            if number >= 30:  # switching them all at once may go round in a circle
                wrong &= np.cumsum(wrong) == 1
            self.wide_open, self.load, self.history = self.wide_open ^ wrong, passed, []
            return False
        self.load = self._next_load(passed, error) if self.wide_open.any() else passed
        return steady

    def _next_load(self, passed: Floats, error: Floats) -> Floats:
        """Anderson's mixing: behind a wide-open station, loads feed back and settle slowly."""
        self.history = [*self.history[-5:], (passed, error)]
        if len(self.history) < 3:
            return passed
        loads, errors = (np.diff(column, axis=0).T for column in zip(*self.history))
        weights = np.linalg.lstsq(errors, error, rcond=1e-10)[0]
        return np.clip(passed - loads @ weights, 0, max(self.total, passed.max()))
