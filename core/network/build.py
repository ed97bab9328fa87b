"""From tables to a network, stage by stage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Bools, Floats, Ints, mask
from ..messages import Message, msg
from ..problems import Severity
from ..progress import Progress, silent
from ..reading import FIELDS, read_table
from ..reading.records import Records
from ..tables import Dataset, Lines, Role
from .attach import Attacher, nodes_at
from .cleaning import clean_lines, clean_points
from .faults import NEAR_MISS_M, near_misses, report_islands, report_near_misses
from .findings import Findings
from .graph import Graph
from .joints import join
from .levels import other_level, separate_levels
from .linework import SAME_M, Hits, Linework
from .model import Gaps, Loads, Network, Points
from .options import NetworkOptions
from .pipes import Pipes, describe_pipes
from .sections import Sections
from .stations import borrowing_tolls, wire_stations

POINT_ROLES = (Role.VALVES, Role.CONSUMERS, Role.SOURCES, Role.STATIONS)


def build_network(
    dataset: Dataset,
    options: NetworkOptions | None = None,
    progress: Progress = silent,
    *,
    need_bores: bool = True,
) -> Network:
    """Join the layers into a network. A fault in one feature is recorded, and never raised."""
    options = options or NetworkOptions()
    records = {role: _read(dataset, role, options, need_bores) for role in Role}
    found = Findings(records, [problem for each in records.values() for problem in each.problems])
    progress(0.1)
    lines = cast(Lines, dataset.tables[Role.PIPES].geometry)
    line, disused = clean_lines(lines, dataset.frame, found)
    drawn = {
        role: cast(Floats, table.geometry) if table else np.zeros((0, 2))
        for role in POINT_ROLES
        for table in [dataset.tables.get(role)]
    }
    flat = {role: line.plane(clean_points(role, xy, found)) for role, xy in drawn.items()}
    terminal = ~np.isnan(records[Role.STATIONS].values["q_m3h"])
    ends = np.concatenate([flat[Role.CONSUMERS], flat[Role.STATIONS][terminal]])
    progress(0.2)

    graph = join(line, ends[~np.isnan(ends[:, 0])], options.tolerance_m, found)
    progress(0.5)
    joining = np.where(terminal[:, None], np.nan, flat[Role.STATIONS])
    near = line.near(joining, max(options.attach_m, SAME_M))
    stated = records[Role.PIPES].values["p_start_kpa"] * 1e3
    toll = borrowing_tolls(graph, near, stated, records[Role.STATIONS].values["p_out_kpa"])
    pipes = describe_pipes(graph, toll, found)
    graph, lower, higher = separate_levels(graph, pipes)
    touching = np.append(graph.m_start + 1e-5, graph.m_end - 1e-5)[np.array([lower, higher])]
    progress(0.6)

    attacher = Attacher(line, graph, np.fmax(pipes.p_start_pa, pipes.p_end_pa), found)
    graph, level, spots = _attach(attacher, disused, pipes, flat, near, touching, options)
    graph, (*nodes, outlets) = nodes_at(graph, spots)
    points = {r: Points(records[r], drawn[r], node) for r, node in zip(POINT_ROLES, nodes)}
    progress(0.8)

    valves, sources, stations = points[Role.VALVES], points[Role.SOURCES], points[Role.STATIONS]
    feeds = sources.node[sources.node >= 0]
    links = stations.node[outlets >= 0], outlets[outlets >= 0]
    placed = valves.node >= 0
    closed = valves.node[placed & (valves["open"] == 0)]
    sections = Sections.of(graph, valves.node[placed], closed, feeds, *links)
    occupied = np.concatenate([*nodes[1:], outlets])
    gaps = _gaps(line, graph, level, mask(occupied[occupied >= 0], graph.nodes), touching, found)
    report_islands(line, graph, *links, feeds, found)
    progress(1.0)
    return Network(
        frame=dataset.frame,
        options=options,
        records=records,
        line=line,
        graph=graph,
        pipes=pipes,
        level_pa=level,
        valves=valves,
        consumers=points[Role.CONSUMERS],
        sources=sources,
        stations=stations,
        outlets=outlets,
        loads=_loads(graph, pipes, level, points, outlets, records[Role.PIPES]),
        sections=sections,
        gaps=gaps,
        problems=tuple(found.problems),
        notes=_notes(dataset, records),
    )


def _read(dataset: Dataset, role: Role, options: NetworkOptions, need_bores: bool) -> Records:
    if role in dataset.tables:
        return read_table(dataset.tables[role], options.reading, need_bores=need_bores)
    values = {field.name: np.zeros(0) for field in FIELDS[role]}
    return Records(role, role.value, np.zeros(0, np.int64), [], values)


def _notes(dataset: Dataset, records: Mapping[Role, Records]) -> tuple[Message, ...]:
    notes = [*dataset.notes, *(note for each in records.values() for note in each.notes)]
    pipes = records[Role.PIPES]
    disused = int(np.sum(pipes.values["in_service"] == 0))
    if disused:
        notes.append(msg("Pipes left out as not in service: {count}.", count=disused))
    notes += [
        msg("Layer “{layer}” is empty, so it is not used.", layer=table.layer)
        for table in dataset.tables.values()
        if not len(table.fids)
    ]
    return tuple(notes)


def _attach(
    attacher: Attacher,
    disused: Linework | None,
    pipes: Pipes,
    flat: Mapping[Role, Floats],
    near: Hits,
    touching: Floats,
    options: NetworkOptions,
) -> tuple[Graph, Floats, list[Floats]]:
    """The graph cut at stations, each pipe's level, and the spots of the points and the outlets."""
    line, found, reach = attacher.line, attacher.found, options.attach_m
    terminal = ~np.isnan(found.records[Role.STATIONS].values["q_m3h"])
    source_pa = found.records[Role.SOURCES].values["p_kpa"] * 1e3
    p_out = found.records[Role.STATIONS].values["p_out_kpa"] * 1e3
    sources = attacher.sources(flat[Role.SOURCES], reach, source_pa)

    wiring = wire_stations(line, attacher.graph, pipes, near, touching, p_out, sources, source_pa)
    level = np.full(len(pipes.used), np.nan)
    np.fmax.at(level, wiring.graph.pipe, wiring.level_pa)
    attacher = replace(attacher, graph=wiring.graph, level_pa=level)

    hits = attacher.consumers(flat[Role.STATIONS], reach, p_out, lowest=False)
    inlets = attacher.settle(Role.STATIONS, flat[Role.STATIONS], hits, reach)
    joining = ~np.isnan(wiring.inlet)
    # A station that stands only on pipes of its own outlet pressure feeds them from off the map.
    stated = np.full(len(p_out), np.nan)
    stated[hits.point] = pipes.stated_pa(line.lines.owner[hits.part], hits.measure)
    head = ~joining & ~terminal & ~other_level(stated, p_out) & (stated <= 1.2 * p_out)
    idle = ~np.isnan(inlets) & ~(joining | terminal | head)
    _report_stations(idle, head, joining & np.isnan(p_out), found)
    p_min = found.records[Role.CONSUMERS].values["p_min_kpa"] * 1e3
    hits = attacher.consumers(flat[Role.CONSUMERS], reach, p_min, lowest=True)
    spots = [
        attacher.valves(flat[Role.VALVES], options.valve_snap_m, disused),
        attacher.settle(Role.CONSUMERS, flat[Role.CONSUMERS], hits, reach),
        attacher.settle(Role.SOURCES, flat[Role.SOURCES], sources, reach),
        np.where(joining | head, wiring.inlet, inlets),
        np.where(head, inlets, wiring.outlet),
    ]
    return wiring.graph, level, spots


def _report_stations(idle: Bools, head: Bools, unset: Bools, found: Findings) -> None:
    for row in np.flatnonzero(head):
        found.add(
            "station_without_inlet",
            Severity.NOTE,
            Role.STATIONS,
            row,
            msg("no pipe of a higher level was found at it, so it is taken always to have gas."),
            msg("If its inlet pipe is mapped, draw that pipe up to it."),
        )
    for row in np.flatnonzero(idle):
        found.add(
            "station_without_load",
            Severity.NOTE,
            Role.STATIONS,
            row,
            msg("it has no demand, and no pipes of a lower level were found behind it."),
            msg("Fill in q_m3h, or draw its outlet pipe up to it and fill in p_out_kpa."),
        )
    for row in np.flatnonzero(unset):
        found.add(
            "station_without_pressure",
            Severity.NOTE,
            Role.STATIONS,
            row,
            msg("it has no outlet pressure, so that of the pipes behind it is used."),
            msg("Fill in p_out_kpa."),
        )


def _gaps(
    line: Linework, graph: Graph, level: Floats, occupied: Bools, touching: Floats, found: Findings
) -> Gaps:
    """Near misses, and levels that touch with no station between them."""
    spots, hits = near_misses(line, graph, level, occupied, NEAR_MISS_M)
    problems = report_near_misses(line, graph, spots, hits, found)
    low, high = touching[:, ~occupied[graph.node_at(touching)].all(axis=0)]
    for row, other, xy in zip(*graph.pipe[graph.edge_at(np.array([low, high]))], line.xy_at(low)):
        problems.append(
            found.add(
                "levels_touch",
                Severity.WARNING,
                Role.PIPES,
                row,
                msg(
                    "it touches pipe {other} of another pressure level, and is not joined to it.",
                    other=found.pipe(other),
                ),
                msg("Correct the pressure, or put a station with no q_m3h between them."),
                xy,
            )
        )
    return Gaps(np.append(spots, low), np.append(hits.measure, high), tuple(problems))


def _loads(
    graph: Graph,
    pipes: Pipes,
    level: Floats,
    points: Mapping[Role, Points],
    outlets: Ints,
    records: Records,
) -> Loads:
    """A demand along a pipe acts as half at each end of each of its edges (manual, 8.15)."""
    consumers, stations = points[Role.CONSUMERS], points[Role.STATIONS]
    edges = np.flatnonzero(records.values["q_m3h"][graph.pipe] > 0)
    row = graph.pipe[edges]
    share = (graph.m_end - graph.m_start)[edges] * pipes.stretch[row] / pipes.length_m[row]
    half = records.values["q_m3h"][row] * share / 2
    spread = [records.ids[pipe] for pipe in row.tolist()]
    inlets = np.where(outlets < 0, stations.node, -1)
    p_min = [consumers["p_min_kpa"], stations["p_min_kpa"], np.full(2 * len(edges), np.nan)]
    node = np.concatenate([consumers.node, inlets, graph.start[edges], graph.end[edges]])
    return Loads(
        node,
        np.nan_to_num(np.concatenate([consumers["q_m3h"], stations["q_m3h"], half, half])),
        np.concatenate(p_min) * 1e3,
        graph.at_nodes(level)[node],
        np.array(consumers.records.ids + stations.records.ids + spread + spread, object),
    )
