"""Example 7.1 of the city gas supply manual with a section out, and other rings by hand."""

import numpy as np
import pytest

from gasloss.core.errors import InputError
from gasloss.core.gas import Gas
from gasloss.core.planning.modes import vet
from gasloss.core.planning.outages import check_outages, consumer_sheet, outage_warnings
from support.balance import after_kpa
from support.manual import gas, modelled, ring
from support.networks import network, pipe, point

# Table 7.3, absolute kPa. Each outage is worked with sizes of its own, given here as bores.
_THIN = {"boiler": 155.2, "GRP3": 38.8, "hospital": 48.8}
OUTAGES = {
    "1-2": (
        {**_THIN, "plant": 97.0},
        [256.9, 260.2, 254.3, 279.6, 274.7, 308.5, 318.3, 268.4, 360.2, 356.5],
    ),
    "1-11": (
        {**_THIN, "GRS-1": 217.4},
        [342.8, 294.6, 261.7, 281.5, 260.7, 274.5, 269.6, 259.3, 269.4, 252.3],
    ),
}


def names(model, modes):
    return [modes.name(model.network, section) for section in range(modes.sections)]


@pytest.mark.parametrize("out", OUTAGES)
def test_example_7_1(out):
    bores, printed = OUTAGES[out]
    model, modes = modelled(ring(bores), gas())
    solution = modes.solve(model, names(model, modes).index(out))
    assert solution.pressure_pa(modes.node) / 1e3 + 101.325 == pytest.approx(printed, rel=0.005)


def test_the_manuals_final_ring_stands_all_eleven_outages():
    model, modes = modelled(ring(), gas())
    result = check_outages(model, modes)
    worst = dict(zip(model.network.loads.ids, np.array(names(model, modes))[result.worst]))
    assert modes.sections == 11
    assert (worst["GRP1"], worst["GRP2"]) == ("1-2", "1-11")
    assert outage_warnings(result) == []


def square(**consumer):
    """A source at one corner; the consumer is 100 m away on one side and 300 m on the other."""
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    return {
        "pipes": [pipe(name, *corners[k : k + 2], d=50) for k, name in enumerate("abcd")],
        "sources": [point("S", 0, 0, p_kpa=3)],
        "consumers": [point("C", 100, 0, q_m3h=40, **consumer)],
    }


def test_a_section_runs_between_consumers_and_the_long_way_round_fails():
    model, modes = modelled(square(k_supply=0.8, p_min_kpa=2.5))
    result = check_outages(model, modes)
    assert names(model, modes) == ["a", "b, c, d"]
    assert result.worst_pa / 1e3 == pytest.approx([after_kpa(3, 32, 300, 0.05)])
    assert result.margin_pa[1] / 1e3 == pytest.approx(after_kpa(3, 32, 100, 0.05) - 2.5, abs=1e-6)
    row = {column.name: column.values[0] for column in consumer_sheet(result).columns}
    assert (row["verdict"], row["worst"], row["outages"]) == ("low_in_outage", "a", "1")


@pytest.mark.parametrize(
    ("consumer", "options", "factor"),
    [
        ({}, {}, 1),
        ({}, {"k_supply": 0.9}, 0.9),
        ({"use": "баня"}, {"k_supply": 0.9}, 0.6),
        ({"use": "баня", "k_supply": 0.5}, {}, 0.5),
    ],
)
def test_where_the_supply_factor_comes_from(consumer, options, factor):
    _, modes = modelled(square(**consumer), **options)
    assert modes.k_supply.tolist() == [factor]
    reported = any("supply factor" in str(note) for note in modes.notes)
    assert reported == ("k_supply" not in consumer)


def test_one_on_reserve_fuel_needs_no_pressure_and_a_default_minimum_is_reported():
    model, modes = modelled(square(use="ТЭЦ"))
    assert np.isnan(check_outages(model, modes).worst_pa).all()
    assert "these take 1.8 kPa: C" in str(modes.notes[0])


def test_a_closed_valve_opens_the_ring():
    model, modes = modelled({**square(), "valves": [point("V", 50, 100, open=False)]})
    assert "no ring" in str(outage_warnings(check_outages(model, modes))[-1])


def test_a_street_between_two_stations_is_a_ring_but_their_feeders_are_not():
    model, modes = modelled(
        {
            "pipes": [
                pipe("west", (0, 0), (-200, 100), p_kpa=300),
                pipe("east", (0, 0), (200, 100), p_kpa=300),
                pipe("street", (-200, 100), (200, 100), p_kpa=3),
            ],
            "sources": [point("S", 0, 0, p_kpa=300)],
            "stations": [point("W", -200, 100, p_out_kpa=3), point("E", 200, 100, p_out_kpa=3)],
            "consumers": [point("C", 100, 100, q_m3h=90)],
        }
    )
    assert names(model, modes) == ["street", "street"]
    assert modes.p_min_pa == pytest.approx([1800, 150e3, 150e3])
    assert check_outages(model, modes).worst_pa[0] / 1e3 == pytest.approx(
        after_kpa(3, 90, 300, 0.1)
    )


def test_what_cannot_be_modelled_is_refused():
    with pytest.raises(InputError, match="need a source"):
        vet(network(pipes=square()["pipes"]), Gas())
    with pytest.raises(InputError, match="feature C, field “k_supply”: 80 is not possible"):
        vet(network(**square(k_supply=80)), Gas())
