"""Keeping pressure levels apart where their pipes touch."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, Ints, sums
from ..gas.state import category_floor_pa
from .graph import Graph
from .linework import SAME_M, Hits
from .pipes import Pipes


def other_level(a_pa: Floats, b_pa: Floats) -> Bools:
    """Whether two stated pressures are too far apart for pipes that are open to each other.

    Measured pressures drift along a network and may cross a category's bound, so the bound counts
    only with a ratio of 1.8. Within a category it takes a ratio of 10. Unknown differs from known.

    >>> other_level(np.array([310e3, 600e3, 300e3]), np.array([290e3, 300e3, 10e3])).tolist()
    [False, True, True]
    """
    low, high = np.minimum(a_pa, b_pa), np.maximum(a_pa, b_pa)
    ratio = np.where(category_floor_pa(low) == category_floor_pa(high), 10.0, 1.8)
    return (high >= ratio * low) | (np.isnan(a_pa) != np.isnan(b_pa))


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


def separate_levels(graph: Graph, pipes: Pipes) -> tuple[Graph, Ints, Ints]:
    """Give each level its own node. Also returns pairs of half-edges, lower and higher, parted."""
    none = np.zeros(0, np.int64)
    if not pipes.p_known.any():
        return graph, none, none
    stated = pipes.stated_pa(np.tile(graph.pipe, 2), np.append(graph.m_start, graph.m_end))
    one = np.zeros(graph.nodes)
    one[graph.ends] = stated
    mixed = np.zeros(graph.nodes, bool)
    mixed[graph.ends[stated != one[graph.ends]]] = True
    half = np.flatnonzero(mixed[graph.ends])
    half = half[np.lexsort((np.nan_to_num(stated[half]), graph.ends[half]))]
    same_node = np.diff(graph.ends[half]) == 0
    parted = same_node & other_level(stated[half[:-1]], stated[half[1:]])
    if not parted.any():
        return graph, none, none
    ends = graph.ends.copy()
    ends[half] = graph.nodes + np.append(0, np.cumsum(parted | ~same_node))
    ends = np.unique(ends, return_inverse=True)[1]
    return graph.rewired(ends), half[:-1][parted], half[1:][parted]
