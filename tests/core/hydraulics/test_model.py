import math

import numpy as np
import pytest
from scipy.optimize import brentq

from gasloss.core.gas import Gas, compressibility
from gasloss.core.hydraulics import Model, laplacian
from gasloss.core.hydraulics.friction import friction
from support.balance import PAT, after_kpa, law_error_pa, mass_error, square_drop, supply_error_pa
from support.networks import network, pipe, point, random_layers


def line(p_kpa, q, length=1000, gas=None, **values):
    net = network(
        pipes=[pipe("p", (0, 0), (length, 0), **values)],
        sources=[point("S", 0, 0, p_kpa=p_kpa)],
        consumers=[point("C", length, 0, q_m3h=q)],
    )
    return Model(net, gas or Gas()).solve().pressure_pa(net.consumers.node)[0] / 1e3


@pytest.mark.parametrize("q", [0, 2, 8.7, 13, 17.4, 60])  # laminar, bridged, between, turbulent
def test_one_pipe_follows_the_law(q):
    assert line(3, q) == pytest.approx(after_kpa(3, q, 1000, 0.1), abs=1e-9)


def test_demand_that_can_not_be_delivered_leaves_no_pressure():
    assert line(3, 5000) == 0


def test_loss_coefficients_replace_the_allowance_for_fittings():
    assert line(3, 60, zeta=12) == pytest.approx(after_kpa(3, 60, 1000, 0.1, zeta=12))


def test_the_gas_temperature_of_a_pipe_is_used():
    expected = after_kpa(100, 900, 1000, 0.1, t_k=303.15)
    assert line(100, 900, t_start_c=40, t_end_c=20) == pytest.approx(expected)


def test_rising_gas_gains_pressure():
    gas = Gas(density=0.73 * 273.15 / 293.15, temperature_c=0)
    gain = 9.81 * 30 * (1.293 - 0.73 * 103.4 / 101.325)  # formula 10.5
    assert line(2, 0, gas=gas, z_start_m=100, z_end_m=130) - 2 == pytest.approx(gain / 1e3, 2e-3)


def test_compressibility_counts_above_1200_kpa():
    end = line(2500, 12000) * 1e3 + PAT
    mean = 2 / 3 * (2500e3 + PAT + end**2 / (2500e3 + PAT + end))
    z = compressibility(mean, 283.15, 0.68, 0, 0)
    assert z < 0.96
    assert (2500e3 + PAT) ** 2 - end**2 == pytest.approx(z * square_drop(12000, 1000, 0.1), 1e-4)


def test_a_spread_demand_acts_as_half_at_each_end():
    assert line(3, 10, q_m3h=60) == pytest.approx(after_kpa(3, 40, 1000, 0.1))


def test_parallel_pipes_share_the_flow_at_equal_drops():
    net = network(
        pipes=[pipe("a", (0, 0), (400, 0)), pipe("b", (0, 0), (0, 300), (400, 0), d=50)],
        sources=[point("S", 0, 0, p_kpa=50)],
        consumers=[point("C", 400, 0, q_m3h=700)],
    )
    wide = brentq(lambda q: square_drop(q, 400, 0.1) - square_drop(700 - q, 800, 0.05), 1, 699)
    assert Model(net, Gas()).solve().flow_m3h == pytest.approx([wide, 700 - wide])


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        ({"p_kpa": 100}, (150, 150)),
        ({"p_kpa": 50}, (0, 300)),
        ({"p_kpa": 100, "q_max_m3h": 40}, (40, 260)),
    ],
)
def test_a_source_holds_its_pressure_up_to_its_capacity_and_takes_nothing_back(first, expected):
    net = network(
        pipes=[pipe("p", (0, 0), (1000, 0))],
        sources=[point("A", 0, 0, **first), point("B", 1000, 0, p_kpa=100)],
        consumers=[point("C", 500, 0, q_m3h=300)],
    )
    assert Model(net, Gas()).solve().supply_m3h == pytest.approx(expected, abs=1e-3)


def test_a_closed_valve_and_an_island_leave_their_consumers_unsupplied():
    net = network(
        pipes=[pipe("p", (0, 0), (1000, 0)), pipe("island", (0, 99), (50, 99))],
        valves=[point("V", 500, 0)],
        sources=[point("S", 0, 0, p_kpa=100)],
        consumers=[point(f"C{x}", x, y, q_m3h=50) for x, y in ((400, 0), (900, 0), (50, 99))],
    ).with_closed(["V"])
    pressure = Model(net, Gas()).solve().pressure_pa(net.consumers.node) / 1e3
    assert pressure == pytest.approx([after_kpa(100, 50, 400, 0.1), 0, 0])


def test_the_colebrook_option_satisfies_its_equation():
    re, relative = np.array([5e3, 1e5, 1e7]), np.array([0.0, 1e-3, 0.02])
    for factor, number, k in zip(friction(re, relative, colebrook=True)[0] / re, re, relative):
        assert factor**-0.5 == pytest.approx(
            -2 * math.log10(k / 3.71 + 2.51 / number / factor**0.5)
        )


@pytest.mark.parametrize("seed", range(150))
def test_random_networks_balance_at_every_node_and_in_every_pipe(seed):
    solution = Model(network(**random_layers(seed, hard=True)), Gas()).solve()
    assert mass_error(solution) < 1e-4
    assert law_error_pa(solution) < 1
    assert supply_error_pa(solution) < 1


def test_the_ways_of_large_networks_balance_small_ones_too(monkeypatch):
    monkeypatch.setattr(laplacian, "WIDEST_BAND", -1)
    monkeypatch.setattr("gasloss.core.hydraulics.friction.BLOCK", 50)
    unknowns = []
    for seed in range(40):
        model = Model(network(**random_layers(seed, hard=True)), Gas())
        solution = model.solve()
        assert mass_error(solution) < 1e-4
        assert law_error_pa(solution) < 1
        loops = model.reduction(solution.wide_open, np.zeros(0, np.int64)).loops
        unknowns.append(loops.matrix.size if loops else 0)
    assert sum(size > 16 for size in unknowns) >= 10  # smaller systems are always banded
