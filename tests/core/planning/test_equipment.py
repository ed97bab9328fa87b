"""Examples 11.1 and 11.2 of the city gas supply manual."""

import math
from dataclasses import replace

import pytest

from gasloss.core.errors import InputError
from gasloss.core.gas import Gas
from gasloss.core.planning.equipment import Duty, equip
from gasloss.core.planning.regulation import Stream
from gasloss.core.planning.stations import solved_duties
from support.balance import after_kpa
from support.manual import NORMS, TO_20C, gas
from support.networks import network, pipe, point

GRP4 = Duty(Stream(338.8 * TO_20C, gas(5)), 344660 - 101325, 3000, 1500, metered=False)
BOILERS = Duty(Stream(1563.8 * TO_20C, gas(7)), 334620 - 101325, 32500, 850)


def named(rows, name):
    return NORMS.find(rows, name)


def test_example_11_1():
    found = equip(GRP4, NORMS)
    line = found.line
    models = line.filter.model, line.regulator.model, found.relief.model, str(found.outlet)
    assert models == ("ФГ 3,2-50-12", "РДГПК-50М", "ПСК-25", "159×4.5")
    assert line.filter_pa == pytest.approx(450, abs=5)  # printed as 0.45 kPa
    assert line.regulator_kv == pytest.approx(6.3, rel=0.01)
    assert line.capacity_m3h / TO_20C == pytest.approx(639.1, rel=1e-3)
    assert line.load == pytest.approx(0.53, abs=0.005)
    assert found.relief_pa == pytest.approx(5175)
    assert found.relief_m3h / TO_20C * 0.77 == pytest.approx(101.8, rel=1e-3)
    assert found.outlet_bore_m == pytest.approx(0.130, rel=0.01)
    assert (line.meter, found.warnings) == (None, ())


def test_example_11_2_with_the_manuals_models():
    regulator = named(NORMS.regulators, "РГК-100-01")
    duty = replace(BOILERS, regulator=regulator, filter=named(NORMS.filters, "ФГ 12-80-12"))
    found = equip(duty, NORMS)
    line = found.line
    assert (line.meter.model, str(found.outlet)) == ("СГ16МТ-650-Р", "219×6")
    assert [line.filter_kv, line.filter_pa] == pytest.approx([120.7, 714.2], rel=1e-3)
    assert [line.meter_m3h, line.meter_pa] == pytest.approx([485.1, 1788.1], rel=0.005)
    assert line.regulator_kv == pytest.approx(30.1, rel=0.002)
    assert line.capacity_m3h / TO_20C == pytest.approx(5001.1, rel=1e-3)
    assert found.relief_m3h / TO_20C * 0.77 == pytest.approx(131.8, rel=2e-3)
    assert found.outlet_bore_m == pytest.approx(0.168, rel=0.01)


def test_example_11_2_needs_only_a_smaller_regulator_than_the_manual_takes():
    line = equip(BOILERS, NORMS).line
    assert (line.filter.model, line.regulator.model) == ("ФГ 12-80-12", "РГП-50")
    assert line.load == pytest.approx(1563.8 / (5001.1 * 41.4 / 80.2), rel=1e-3)


def test_fittings_of_the_examples():
    assert GRP4.stream.fitting_pa(0.3, 0.05, 344660) == pytest.approx(79.4, rel=1e-3)
    assert GRP4.stream.fitting_pa(1.49, 0.051, 105540) == pytest.approx(1190.0, rel=1e-3)
    assert BOILERS.stream.fitting_pa(0.92, 0.1, 134700) == pytest.approx(835.7, rel=1e-3)


def test_a_regulator_below_the_critical_ratio():
    by_hand = 5.2e-3 * 10 * 0.9 * 2e5 * math.sqrt(0.2 / (0.77 * 278.15))
    assert GRP4.stream.regulator_m3h(10, 2e5, 1.6e5) == pytest.approx(by_hand * TO_20C)


def test_a_separate_shutoff_valve_takes_its_share_of_the_pressure():
    found = equip(replace(GRP4, regulator=named(NORMS.regulators, "рднк 1000")), NORMS)
    inlet = 344.21 - 0.0794 * 5 / 0.3
    expected = 639.1 * 6.58 / 9.85 * inlet / 344.21
    assert found.line.capacity_m3h / TO_20C == pytest.approx(expected, rel=1e-3)
    assert found.shutoff_pa == 1.25 * 4500


def test_an_installed_regulator_is_checked_and_needs_no_flow():
    duty = replace(GRP4, regulator=named(NORMS.regulators, "РДСК-50М-3"))
    assert [str(warning)[:16] for warning in equip(duty, NORMS).warnings] == [
        "the flow is 363.",
        "РДСК-50М-3 is no",
    ]
    idle = replace(GRP4, stream=Stream(0, gas(5)), regulator=named(NORMS.regulators, "РДГПК-50М-1"))
    found = equip(idle, NORMS)
    assert found.line.capacity_m3h / TO_20C == pytest.approx(639.1 * 344.66 / 344.21, rel=1e-3)
    assert (found.line.filter, found.outlet, found.warnings) == (None, None, ())


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"inlet_pa": 4000}, "is not above the 4.50 kPa"),
        ({"inlet_pa": 5e6}, "no regulator in regulators.csv"),
        ({"stream": Stream(1e6, Gas())}, "no regulator in regulators.csv"),
    ],
)
def test_what_cannot_be_equipped(changes, text):
    with pytest.raises(InputError, match=text):
        equip(replace(GRP4, **changes), NORMS)


def test_a_station_between_levels_takes_the_demand_behind_it_whatever_it_now_passes():
    layers = {
        "pipes": [
            pipe("in", (0, 0), (900, 0), d=50, p_kpa=300),
            pipe("out", (900, 0), (950, 0), p_kpa=3),
        ],
        "stations": [point("R", 900, 0, p_out_kpa=3, q_reg_m3h=50)],
        "consumers": [point("C", 950, 0, q_m3h=200)],
    }
    duties = solved_duties(network(**layers, sources=[point("S", 0, 0, p_kpa=300)]), Gas())
    assert duties.q_m3h == pytest.approx([200])
    assert duties.inlet_pa / 1e3 == pytest.approx([after_kpa(300, 200, 900, 0.05)], rel=1e-5)
    assert solved_duties(network(**layers), Gas()).inlet_pa == pytest.approx([300e3])


def test_a_station_at_the_head_of_the_map_has_a_flow_but_no_inlet_pressure():
    street = network(
        pipes=[pipe("out", (0, 0), (50, 0), p_kpa=3)],
        stations=[point("R", 0, 0, p_out_kpa=3)],
        consumers=[point("C", 50, 0, q_m3h=200)],
    )
    duties = solved_duties(street, Gas())
    assert duties.q_m3h == pytest.approx([200])
    assert math.isnan(duties.inlet_pa[0])
