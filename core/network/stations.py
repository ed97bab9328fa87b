"""Wiring stations between the pressure levels that they join.

A station is found to have two or more ports, which are spots on pipes. Its inlet is the port in
the zone of highest pressure: stated, or handed down from the sources through other stations.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints, sums
from .graph import Graph
from .levels import other_level
from .linework import SAME_M, Hits, Linework
from .pipes import Pipes

Pairs = list[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Wiring:
    """Spots for each station; NaN for one that joins no two levels."""

    graph: Graph
    inlet: Floats
    outlet: Floats
    level_pa: Floats  # for each edge: the highest pressure that is stated in or fed to its zone


@dataclass
class _Ports:
    apart: dict[int, Floats] = field(default_factory=dict)  # on pipes that are not joined
    within: dict[int, float] = field(default_factory=dict)  # a spot at which to cut a pipe


def borrowing_tolls(graph: Graph, near: Hits, stated_pa: Floats, p_out_pa: Floats) -> Floats:
    """Metres added, by node, to keep a pipe with no pressure from taking that of another level.

    Levels may part at any joint near a station. They do part at one that it stands on, and at the
    nearest with an unknown side when only one level is stated around it.
    """
    toll = np.zeros(graph.nodes)
    node, stated = graph.node_at(near.measure), stated_pa[graph.pipe[graph.edge_at(near.measure)]]
    toll[node[node >= 0]] = 1e5
    toll[node[(node >= 0) & (near.distance_m <= SAME_M)]] = np.inf
    low, high = np.full(len(p_out_pa), np.nan), np.full(len(p_out_pa), np.nan)
    np.fmin.at(low, near.point, stated)
    np.fmax.at(high, near.point, stated)
    single = ~other_level(low, high) & ~np.isnan(p_out_pa)
    unknown = sums(graph.ends, np.tile(np.isnan(stated_pa)[graph.pipe], 2) * 1.0, graph.nodes)
    mixed = (node >= 0) & ((unknown > 0) & (unknown < graph.degree))[node]
    toll[graph.node_at(near[mixed & single[near.point]].best().measure)] = np.inf
    return toll


def wire_stations(
    line: Linework,
    graph: Graph,
    pipes: Pipes,
    near: Hits,
    touching: Floats,
    p_out_pa: Floats,
    sources: Hits,
    source_pa: Floats,
) -> Wiring:
    """``near`` holds the pipes within reach of each station that may have pipes behind it.

    ``touching`` holds the spots, lower and higher, at which two levels meet.
    """
    ports = _Ports()
    pair = np.full(graph.nodes + 1, -1)
    pair[graph.node_at(touching)] = np.arange(touching.shape[1])
    at_touch = near[pair[graph.node_at(near.measure)] >= 0]
    low = touching[0, pair[graph.node_at(at_touch.measure)]]
    stated, p_out = pipes.stated_pa(graph.pipe[graph.edge_at(low)], low), p_out_pa[at_touch.point]
    at_touch = at_touch[~other_level(stated, p_out) | np.isnan(stated + p_out)].best()
    for station, index in zip(at_touch.point.tolist(), pair[graph.node_at(at_touch.measure)]):
        ports.apart[station] = touching[:, index]
    near = near[~np.isin(near.point, at_touch.point)]
    near = near[np.lexsort((near.distance_m, near.point))]
    for group in np.split(np.arange(len(near.point)), np.flatnonzero(np.diff(near.point)) + 1):
        if len(group):
            _find_ports(line, graph, pipes, near[group], p_out_pa, ports)
    graph, spots = _open_ports(graph, ports)
    zone = graph.component
    level = np.full(int(zone.max()) + 1, np.nan)
    if pipes.p_known.any():
        np.fmax.at(level, zone[graph.start], np.fmax(pipes.p_start_pa, pipes.p_end_pa)[graph.pipe])
    np.fmax.at(level, zone[graph.start[graph.edge_at(sources.measure)]], source_pa[sources.point])
    nodes = {station: graph.node_at(measure) for station, measure in spots.items()}
    inlet_zone = _orient({s: zone[n] for s, n in nodes.items()}, level, p_out_pa)

    inlet, outlet = np.full(len(p_out_pa), np.nan), np.full(len(p_out_pa), np.nan)
    merges: Pairs = []
    for station, node in nodes.items():
        upstream = zone[node] == inlet_zone.get(station, -1)
        if upstream.any() and not upstream.all():
            inlet[station] = spots[station][upstream][0]
            outlet[station] = spots[station][~upstream][0]
            sides = [node[upstream], node[~upstream]]
        else:
            sides = [node] if station in ports.within else []
        merges += [(side[0], other) for side in sides for other in side[1:]]
    level_pa = level[zone[graph.start]]
    if merges:
        graph = graph.merged(*np.array(merges).T)
    return Wiring(graph, inlet, outlet, level_pa)


def _find_ports(
    line: Linework, graph: Graph, pipes: Pipes, hits: Hits, p_out_pa: Floats, ports: _Ports
) -> None:
    """Add the ports of one station, from its hits in order of distance."""
    station = int(hits.point[0])
    stated = pipes.stated_pa(line.lines.owner[hits.part], hits.measure)
    p_out = np.full(len(stated), p_out_pa[station])
    behind = np.flatnonzero(~other_level(stated, p_out) & ~np.isnan(stated))
    first = behind[0] if len(behind) else 0
    across = other_level(stated, np.full(len(stated), stated[first]))
    if len(behind):
        across &= ~(stated < stated[first])
    if across.any():
        ports.apart[station] = hits.measure[[first, int(np.argmax(across))]]
        return

    node = graph.node_at(hits.measure)
    degree = np.where(node >= 0, graph.degree[node], 2)
    if np.isnan(stated[0]):
        zone = graph.component[graph.start[graph.edge_at(hits.measure)]]
        elsewhere = (zone != zone[0]) & ((degree == 1) | (degree[0] == 1))
        if elsewhere.any() and not np.isnan(p_out[0]):
            ports.apart[station] = hits.measure[[0, int(np.argmax(elsewhere))]]
            return
        joint = (degree > 1) & ((node >= 0) | (hits.distance_m <= SAME_M)) & ~np.isnan(p_out)
    else:
        # One level on both sides: a station only where the stated pressure steps at it.
        joint = (node == node[0]) & (node >= 0) & ~np.isclose(stated, stated[0], rtol=0.05)
    if joint.any():
        ports.within[station] = float(hits.measure[np.argmax(joint)])


def _open_ports(graph: Graph, ports: _Ports) -> tuple[Graph, dict[int, Floats]]:
    """Put a node at every port, and pull apart the pipes that meet at a cut."""
    cuts = np.array(list(ports.within.values()))
    graph, nodes = graph.split(np.concatenate([cuts, *ports.apart.values()]))
    spots = dict(ports.apart)
    if not len(cuts):
        return graph, spots
    ends = graph.ends.copy()
    half = np.flatnonzero(np.isin(ends, nodes[: len(cuts)]))
    # A little way into its own edge, so that the spot tells one side of the cut from the other.
    inside = np.append(graph.m_start + 1e-5, graph.m_end - 1e-5)[half]
    for station, node in zip(ports.within, nodes):
        spots[station] = inside[ends[half] == node]
    ends[half] = graph.nodes + np.arange(len(half))
    return graph.rewired(ends), spots


def _orient(zones: dict[int, Ints], level_pa: Floats, p_out_pa: Floats) -> dict[int, int]:
    """Each station's inlet zone. Zones behind stations get their outlet pressure as a level."""
    touching: dict[int, list[int]] = {}
    for station, around in zones.items():
        for zone in set(around.tolist()):
            touching.setdefault(zone, []).append(station)
    queue = [(-level_pa[zone], zone) for zone in touching if not np.isnan(level_pa[zone])]
    heapq.heapify(queue)
    inlets: dict[int, int] = {}
    while queue:
        zone = heapq.heappop(queue)[1]
        for station in touching.pop(zone, []):
            if inlets.setdefault(station, zone) != zone:
                continue
            for behind in set(zones[station].tolist()) - {zone}:
                level_pa[behind] = np.fmax(level_pa[behind], p_out_pa[station])
                if not np.isnan(level_pa[behind]):
                    heapq.heappush(queue, (-level_pa[behind], behind))
    return inlets
