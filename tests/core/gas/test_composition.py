import pytest
from pytest import approx

from gasloss.core.errors import InputError
from gasloss.core.gas import (
    Gas,
    format_composition,
    from_composition,
    methane_mass_fraction,
)
from gasloss.core.gas.analysis import analyse
from gasloss.core.gas.components import COMPONENTS
from gasloss.core.gas.mixture import real_density

SHEBELINKA = "CH4 – 93,3 %, C2H6 – 4,0 %, C3H8 – 0,6 %, C4H10 – 0,4 %, C5H12 – 0,3 %, CO2 – 0,1 %, N2 – 1,3 %"  # noqa: E501


def test_manual_example_1_1():
    found = analyse(SHEBELINKA).properties
    assert found.molar_mass == approx(17.29, abs=0.005)
    assert found.density_0c == approx(0.7753, abs=5e-5)  # the manual cuts it to 0.77
    assert found.lower_heat_kj == approx(37428, abs=0.5)
    assert found.higher_heat_kj == approx(41546, abs=1)
    assert found.kinematic_viscosity == approx(13.05e-6, abs=0.005e-6)
    assert found.limits_percent == approx((4.81, 14.92), abs=0.01)  # 14.92 is printed as 4.92
    # The manual rounds the atmosphere to 0.1 MPa.
    assert real_density(4 * 101325, 278, 0.77 * 273 / 293.15, 1) == approx(3.02, abs=0.005)


def test_manual_example_2_1():
    burnt = analyse(SHEBELINKA).combustion
    assert (burnt.dry_air, burnt.moist_air) == approx((9.93, 10.04), abs=0.006)
    assert burnt.actual_air == approx(11.04, abs=0.006)
    # The manual's 2.05 of vapour leaves out the air's 0.12 that its own formula 2.6 adds.
    vapour = 0.01 * (93.3 * 2 + 4 * 3 + 0.6 * 4 + 0.4 * 5 + 0.3 * 6) + 0.00124 * 1.1 * 8.65 * 9.93
    expected = {"CO2": 1.06, "H2O": vapour, "N2": 8.64, "O2": 0.21, "SO2": 0}
    assert burnt.products == approx(expected, abs=0.006)
    assert analyse(SHEBELINKA, air_moisture_g_m3=0).combustion.total_products == approx(
        11.96, abs=0.01
    )


def test_a_manufactured_gas_by_formula_2_1():
    burnt = analyse("H2=50; CO=20; H2S=2; CH4=20; O2=1; N2=7", 0, 20, 1, 0).combustion
    assert burnt.dry_air == approx(0.0476 * (25 + 10 + 3 + 40 - 1))
    assert [burnt.products[name] for name in ("CO2", "H2O", "SO2")] == approx([0.4, 0.92, 0.02])


def test_a_gas_that_does_not_burn():
    result = analyse("N2=79; O2=21")
    assert result.properties.limits_percent is None
    assert (result.combustion.actual_air, result.combustion.total_products) == approx((0, 1))
    assert "does not burn" in str(result.warnings[-1])


@pytest.mark.parametrize("name", ["CH4", "H2", "CO", "N2", "O2", "He", "Ar", "C6H14"])
def test_densities_follow_from_molar_masses(name):
    one = COMPONENTS[name]
    ideal = (one.molar_mass / 22.414, one.molar_mass / 24.055)
    assert (one.density_0c, one.density_20c) == approx(ideal, rel=0.003)


@pytest.mark.parametrize(
    "text",
    [
        "CH4=96,5; C2H6=2; N2=1,5",
        "CH4=96.5,C2H6=2,N2=1.5",
        "ch4: 0.965, c2h6: .02, n2: 0.015",
        "Метан 96,5 %\nЭтан 2,0 %\nАзот 1,5 %\n",
        "СН4 - 96,5; С2Н6 - 2; N2 - 1,5.",  # Cyrillic letters
        "CH₄\t96,5\r\nC₂H₆\t2\r\nN₂\t1,5\r\nCO₂\t0",
        "96.5% methane, 2% ethane, 1.5% nitrogen",
        "метан (CH4) 96,5 % об.; этан 2 % об.; азот 1,5 % об.",
        "C1 96.5 C2 2 N2 1.5",
        "CH4-96,5 C2H6-2 N2-1,5",
    ],
)
def test_as_people_type_it(text):
    assert dict(from_composition(text).composition) == approx(
        {"CH4": 0.965, "C2H6": 0.02, "N2": 0.015}
    )
    assert from_composition(text).doubts == ()


def test_a_certificate_with_isomers_and_traces():
    text = (
        "метан 97; изо-бутан 0,5; норм-бутан 0,7; нео-пентан 0,1; i-C5H12 0,2; C6+ 0,1; "
        "диоксид углерода 1,3; гелий 0,1; кислород менее 0,005"
    )
    shares = {"CH4": 0.97, "C4H10": 0.012, "C5H12": 0.003, "C6H14": 0.001, "CO2": 0.013, "He": 1e-3}
    assert dict(from_composition(text).composition) == approx(shares)
    assert ["O2" in str(warning) for warning in from_composition(text).doubts] == [True]


def test_a_slight_error_in_the_sum_is_scaled_and_reported():
    assert from_composition("CH4=97.5; N2=2").x_n2 == approx(2 / 99.5)
    assert "99.5%" in str(from_composition("CH4=97.5; N2=2").doubts[0])


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("", "can't be read"),
        ("0.68", "can't be read"),
        ("CH4=98; N2", "can't be read"),
        ("CH4=98 2", "can't be read"),
        ("CH4=90; N2=2", "92%"),
        ("CH4=1%", "1%"),
        ("CH4=0", "0%"),
        ("CH4=98; Xe=2", "Xe"),
        ("CH4=50; метан=50", "twice"),
        ("CH4=99; N2=-1", "negative"),
        ("CH4=99; N2=nan", "can't be read"),
    ],
)
def test_refusals(text, word):
    with pytest.raises(InputError, match=word):
        from_composition(text)


def test_the_gas_and_its_defaults():
    gas = from_composition(SHEBELINKA)
    assert (gas.x_n2, gas.x_co2) == approx((0.013, 0.001))
    assert gas.viscosity == approx(13.05e-6 * 0.7753, rel=1e-3)
    assert gas.defaulted == ("temperature_c",)
    stated = from_composition(SHEBELINKA, 5, 1.1e-5)
    assert (stated.temperature_c, stated.viscosity, stated.defaulted) == (5, 1.1e-5, ())
    assert methane_mass_fraction(gas) == approx(0.933 * 16.043 / 17.29, rel=1e-3)
    assert (methane_mass_fraction(Gas()), format_composition(Gas())) == (None, "")


def test_the_formatted_text_reads_back_with_no_warning():
    gas = from_composition("CH4=97.3; N2=2; He=0,00001")
    text = format_composition(gas)
    assert dict(from_composition(text).composition) == approx(dict(gas.composition))
    assert from_composition(text).doubts == ()
