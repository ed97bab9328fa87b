"""Ways to draw a station. It stands near (300, 0), fed with 280 kPa from x = 0."""

import pytest

from gasloss.core.gas import Gas
from gasloss.core.incident import survey
from support.networks import hit, ids, network, pipe, point

SOURCE = [point("S", 0, 0, p_kpa=280)]


def station(x=300, y=0, p_out_kpa=3, name="R", **values):
    return point(name, x, y, p_out_kpa=p_out_kpa, **values)


def working_kpa(net, *spots):
    """With no demand, the pressure of a spot is that of whatever feeds it."""
    return pytest.approx([hit(net, *spot).damage.working_kpa for spot in spots], abs=1e-3)


def kinds(net):
    return {problem.kind for problem in net.problems} - {"point_snapped"}


@pytest.mark.parametrize("at", [(300, 0), (300, 10), (302, 10), (293, 7)])
@pytest.mark.parametrize("gap", [0, 2])
@pytest.mark.parametrize("low", [3, 160, None])
def test_on_beside_or_between_its_pipes(at, gap, low):
    pipes = [
        pipe("in", (0, 0), (300 - gap, 0), p_kpa=low and 280),
        pipe("out", (300, gap), (300, 300), p_kpa=low),
    ]
    net = network(pipes=pipes, sources=SOURCE, stations=[station(*at, low or 3)])
    assert working_kpa(net, (100, 0), (300, 200)) == [280, low or 3]
    assert ids(hit(net, 100, 0).isolation.cut_off) == ["R"]
    assert kinds(net) == set()


@pytest.mark.parametrize("stated", [True, False])
def test_two_outlets_that_begin_beside_it(stated):
    high, low = (280, 3) if stated else (None, None)
    pipes = [
        pipe("in", (0, 0), (297, 0), p_kpa=high),
        pipe("east", (303, 0), (600, 0), p_kpa=low),
        pipe("north", (300, 3), (300, 200), p_kpa=low),
    ]
    net = network(pipes=pipes, sources=SOURCE, stations=[station()])
    assert working_kpa(net, (500, 0), (300, 100)) == [3, 3]


def test_a_closed_bypass_keeps_the_levels_apart():
    pipes = [pipe("main", (0, 0), (600, 0)), pipe("by", (250, 0), (250, 50), (350, 50), (350, 0))]
    valves = [point("V", 300, 50, open=False)]
    net = network(pipes=pipes, valves=valves, sources=SOURCE, stations=[station()])
    assert working_kpa(net, (100, 0), (500, 0)) == [280, 3]
    assert hit(net, 500, 0).segments.p_purge_kpa == pytest.approx(5)


@pytest.mark.parametrize("designed", [True, False])
def test_a_main_that_runs_on_is_told_by_its_design_pressure_or_warned_of(designed):
    high, low = (300, 5) if designed else (None, None)
    pipes = [
        pipe("main", (0, 0), (600, 0), p_design_kpa=high),
        pipe("street", (300, 0), (300, 300), p_design_kpa=low),
    ]
    net = network(pipes=pipes, sources=SOURCE, stations=[station()])
    assert working_kpa(net, (500, 0), (300, 100)) == [280 if designed else 3, 3]
    assert kinds(net) == (set() if designed else {"station_sides_unknown"})


def test_two_stations_on_one_joint_feed_their_own_levels():
    pipes = [
        pipe("in", (0, 0), (300, 0), p_kpa=280),
        pipe("medium", (300, 0), (600, 0), p_kpa=100),
        pipe("low", (300, 0), (300, 300), p_kpa=3),
    ]
    stations = [station(p_out_kpa=100), station(name="R2")]
    net = network(pipes=pipes, sources=SOURCE, stations=stations)
    assert working_kpa(net, (100, 0), (500, 0), (300, 100)) == [280, 100, 3]


@pytest.mark.parametrize(("houses", "load"), [([], 50), ([point("C", 600, 0, q_m3h=20)], 20)])
def test_its_own_demand_gives_way_to_that_of_mapped_pipes(houses, load):
    pipes = [pipe("in", (0, 0), (300, 0), p_kpa=280), pipe("out", (300, 0), (600, 0), p_kpa=3)]
    net = network(pipes=pipes, sources=SOURCE, stations=[station(q_m3h=50)], consumers=houses)
    assert survey(net, Gas()).solution.supply_m3h[0] == pytest.approx(load)
    assert hit(net, 500, 0).damage.category == 0


def test_a_large_consumer_stays_on_the_nearer_main():
    pipes = [
        pipe("main", (0, 0), (300, 0), (300, 6), (700, 6), p_kpa=280),
        pipe("street", (300, 0), (600, 0), p_kpa=3),
    ]
    boiler = [point("boiler", 460, 6.5, q_m3h=2000)]
    net = network(pipes=pipes, sources=SOURCE, stations=[station()], consumers=boiler)
    assert survey(net, Gas()).solution.pressure_pa(net.consumers.node) > 200e3


def test_a_source_of_another_level_than_its_pipes_is_a_warning():
    net = network(pipes=[pipe("p", (0, 0), (600, 0), p_kpa=3)], sources=SOURCE)
    assert "gives 280 kPa to pipes that are stated at" in str(hit(net, 9, 0).warnings[-1])


def test_pipes_that_overlap_in_the_section_are_a_warning():
    pipes = [pipe("a", (0, 0), (400, 0), p_kpa=3), pipe("b", (300, 0), (600, 0), p_kpa=3)]
    assert "runs along pipe a" in str(hit(network(pipes=pipes), 9, 0).warnings[-1])


def test_two_equal_sources_on_one_node_both_count():
    sources = [point(name, 0, 0, p_kpa=280, q_max_m3h=200) for name in "AB"]
    result = hit(network(pipes=[pipe("p", (0, 0), (600, 0))], sources=sources), 200, 0)
    assert result.leak.regime.value == "normal"
