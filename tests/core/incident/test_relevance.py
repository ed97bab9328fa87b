"""What a result assumes about untidy data, it says."""

import math

import pytest

from gasloss.core.errors import InputError
from gasloss.i18n import translate
from support.balance import after_kpa
from support.networks import hit, network, pipe, point


def said(result):
    return " ".join(map(translate, (*result.warnings, *result.notes)))


def street(first_bore=100, consumers=None):
    return network(
        pipes=[pipe("a", (0, 0), (1000, 0), d=first_bore), pipe("b", (1000, 0), (2000, 0))],
        valves=[point("V", 1000, 0)],
        sources=[point("S", 0, 0, p_kpa=300)],
        consumers=consumers or [point("C", 2000, 0, q_m3h=2000)],
    )


def working_kpa(result):
    return next(each.value for each in result.inputs if each.key == "pressure_kpa")


def test_a_pipe_with_no_diameter_borrows_one_only_outside_the_section():
    result = hit(street(None), 1500, 0)
    assert working_kpa(result) == pytest.approx(after_kpa(300, 2000, 1500, 0.1))
    assert "that of their nearest neighbour: a." in said(result)
    with pytest.raises(InputError, match=r"feature a.*diameter"):
        hit(street(None), 500, 0)


def test_a_consumer_with_no_demand_draws_nothing():
    result = hit(street(consumers=[point("C", 2000, 0)]), 1500, 0)
    assert working_kpa(result) == pytest.approx(300)
    assert "who draw nothing: 1." in said(result)


@pytest.mark.parametrize(("second", "drawn"), [("C", 1000), ("D", 2000)])
def test_a_copy_of_a_consumer_draws_once_but_its_neighbour_draws_too(second, drawn):
    consumers = [point(name, 2000, 0, q_m3h=1000) for name in ("C", second)]
    result = hit(street(consumers=consumers), 1500, 0)
    assert working_kpa(result) == pytest.approx(after_kpa(300, drawn, 1500, 0.1))
    assert ("skipped as a copy of C" in said(result)) == (second == "C")


def test_a_size_in_the_field_of_the_bore_is_read_and_its_wall_is_told():
    result = hit(network(pipes=[pipe("a", (0, 0), (100, 0), d="ПЭ 110", p_kpa=3)]), 50, 0)
    assert result.segments.volume_m3.sum() == pytest.approx(math.pi * 0.045**2 * 100)  # SDR 11
    assert "ПЭ 110" in said(result)
