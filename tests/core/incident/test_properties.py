"""Seeded properties of incidents on random networks."""

from dataclasses import astuple

import networkx as nx
import numpy as np
import pytest

from gasloss.core.errors import InputError
from support.networks import along, hit, ids, network, pipe, random_layers


def case(seed, hard=False):
    """Layers, and a damage that has supply, with its result."""
    layers, rng = random_layers(seed, hard), np.random.default_rng(seed)
    area, net = [20, 1000, None][seed % 3], network(**layers)
    for index in rng.permutation(len(layers["pipes"])):
        spot = along(layers["pipes"][index][0], 0.6)
        try:
            return layers, (*spot, area), hit(net, *spot, area)
        except InputError as error:
            if "no supply" not in str(error) and "no pressure" not in str(error):
                raise
    return pytest.skip("no pipe of this network has pressure")


def redrawn(layers, rng):
    """The same network with its pipes cut, turned and shuffled."""
    pipes = []
    for shape, values in layers["pipes"]:
        spots = [
            along(shape, share) for share in sorted([0, 1, *rng.uniform(0, 1, rng.integers(3))])
        ]
        for ends in zip(spots, spots[1:]):
            pipes.append((ends[:: rng.choice([1, -1])], {**values, "id": str(len(pipes))}))
    layers = {**layers, "pipes": pipes}
    return {name: [rows[i] for i in rng.permutation(len(rows))] for name, rows in layers.items()}


@pytest.mark.parametrize("seed", range(40))
def test_the_result_does_not_depend_on_order_direction_or_cuts(seed):
    layers, damage, first = case(seed)
    second = hit(network(**redrawn(layers, np.random.default_rng(seed))), *damage)
    assert astuple(second.volumes) == pytest.approx(astuple(first.volumes), rel=1e-5)
    assert second.isolation.valves == first.isolation.valves
    assert ids(second.isolation.cut_off) == ids(first.isolation.cut_off)
    assert second.leak.regime == first.leak.regime
    assert second.segments.length_m == pytest.approx(first.segments.length_m)


@pytest.mark.parametrize("seed", range(40))
def test_closing_the_listed_valves_isolates_the_damage_and_cuts_off_those_listed(seed):
    layers, damage, result = case(seed)
    valves = {values["id"]: values for _, values in layers["valves"]}

    def fed(closed, shut):
        graph = nx.Graph()
        for k, (shape, _) in enumerate(layers["pipes"]):
            start, end = shape  # a valve is nearer the start than the damage is
            graph.add_edge(along(shape, 0.6), end)
            if f"V{k}" not in valves or (valves[f"V{k}"]["open"] and f"V{k}" not in closed):
                graph.add_edge(start, along(shape, 0.6))
        graph.add_node("gas")
        graph.add_edges_from(("gas", xy) for xy, v in layers["sources"] if v["id"] not in shut)
        return nx.node_connected_component(graph, "gas")

    closed, shut = set(ids(result.isolation.valves)), ids(result.isolation.shut)
    before, after = fed((), ()), fed(closed, shut)
    assert damage[:2] in before - after
    lost = sorted(v["id"] for xy, v in layers["consumers"] if xy in before - after)
    assert ids(result.isolation.cut_off) == lost
    for valve in result.isolation.valves:
        assert (damage[:2] in fed(closed - {valve.id}, shut)) == (valve.duty.value == "feeds")


@pytest.mark.parametrize("seed", range(40))
def test_strained_networks_give_finite_volumes_that_add_up_by_pipe(seed):
    _, _, result = case(seed, hard=True)
    assert all(0 <= part < np.inf for part in astuple(result.volumes))
    assert result.pipes.line_pack_m3.sum() == pytest.approx(result.volumes.line_pack)
    assert result.pipes.purge_m3.sum() == pytest.approx(result.volumes.purge)
    assert 0 <= result.physical.coupled_leak_m3h <= 1.01 * result.leak.first_m3h or (
        result.physical.starved
    )


def test_a_falling_stated_pressure_gives_the_same_volumes_however_the_pipe_is_cut():
    middle = (((381.325**2 + 201.325**2) / 2) ** 0.5) - 101.325
    whole = [pipe("p", (0, 0), (800, 0), p_start_kpa=280, p_end_kpa=100)]
    halves = [
        pipe("a", (0, 0), (400, 0), p_start_kpa=280, p_end_kpa=middle),
        pipe("b", (800, 0), (400, 0), p_start_kpa=100, p_end_kpa=middle),
    ]
    first, second = (hit(network(pipes=pipes), 100, 0) for pipes in (whole, halves))
    assert astuple(second.volumes) == pytest.approx(astuple(first.volumes))
    assert len(second.segments) == len(first.segments) == 2
