import numpy as np
import pytest

from gasloss.core.gas import Gas, compressibility, compressibility_warnings, from_composition
from gasloss.core.gas.gerg import coefficient_of, z_factor

# K by CoolProp 8.1.0, from benchmarks/compressibility.py --table.
STATES = ((1.5e6, 250.0), (3e6, 270.0), (5.5e6, 280.0), (7.5e6, 290.0), (12e6, 330.0))
COOLPROP = {
    "CH4=100": (0.95376, 0.92815, 0.88583, 0.86855, 0.89755),
    "CH4=98.5; CO2=0.5; N2=1": (0.954, 0.92858, 0.88662, 0.86958, 0.89867),
    "CH4=98.2; C2H6=0.6; C3H8=0.2; C4H10=0.05; N2=0.88; CO2=0.07": (
        0.95307,
        0.92702,
        0.88397,
        0.8664,
        0.8958,
    ),
    "CH4=96.5; C2H6=1.8; C3H8=0.45; C4H10=0.2; C5H12=0.05; N2=0.4; CO2=0.6": (
        0.95037,
        0.92252,
        0.87624,
        0.85704,
        0.88717,
    ),
    "CH4=93.3; C2H6=4; C3H8=0.6; C4H10=0.4; C5H12=0.3; CO2=0.1; N2=1.3": (
        0.94705,
        0.91701,
        0.86687,
        0.84588,
        0.87748,
    ),
    "CH4=85.9; C2H6=8.5; C3H8=2.3; C4H10=0.7; C5H12=0.1; N2=1; CO2=1.5": (
        0.93746,
        0.90091,
        0.83883,
        0.81204,
        0.84748,
    ),
    "CH4=81.3; C2H6=2.9; C3H8=0.4; C4H10=0.2; N2=14.3; CO2=0.9": (
        0.95596,
        0.93226,
        0.8937,
        0.87913,
        0.91031,
    ),
    "CH4=81.2; C2H6=4.3; C3H8=0.9; C4H10=0.3; N2=5.7; CO2=7.6": (
        0.94584,
        0.91515,
        0.86376,
        0.8422,
        0.87427,
    ),
}


@pytest.mark.parametrize("text", COOLPROP)
def test_within_two_thousandths_of_coolprop(text):
    gas, (p, t) = from_composition(text), np.array(STATES).T
    found = compressibility(p, t, gas.density, gas.x_n2, gas.x_co2)
    assert found == pytest.approx(COOLPROP[text], rel=0.002)
    assert compressibility_warnings(p, t, gas) == []


def test_the_papers_gas_with_its_misprints_corrected():
    assert z_factor(6.38e6, 280.84, 0.679, 0.01, 0.005) == pytest.approx(0.8696, abs=5e-5)
    assert compressibility(6.38e6, 280.84, 0.679, 0.01, 0.005) == pytest.approx(0.8713, abs=1e-4)


@pytest.mark.parametrize(
    ("mpa", "t_k", "k"), [(2.001, 270, 0.9521), (2.494, 280, 0.9474), (0.9, 290, 0.9845)]
)
def test_from_a_density(mpa, t_k, k):
    found = compressibility(mpa * 1e6, t_k, 0.6799, 0.008858, 0.000668)
    assert type(found) is float
    assert found == pytest.approx(k, abs=5e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("density", [0.05, 0.5, 0.68, 0.9, 1.2, 2.0, 3.0])
@pytest.mark.parametrize("inerts", [(0, 0), (0.3, 0.2), (1, 0), (0, 1)])
def test_finite_for_any_gas_and_state(density, inerts):
    p, t = np.meshgrid(np.linspace(-1e6, 40e6, 83), np.linspace(200, 380, 37))
    k = compressibility(p, t, density, *inerts)
    assert np.all((k > 0.2) & (k < 2.2))


@pytest.mark.parametrize(
    ("p", "t", "gas", "word"),
    [
        (13e6, 290.0, Gas(), "13 MPa"),
        (2e6, 240.0, Gas(), "-33.1 °C"),
        (np.array([2e6, 3e6]), np.array([300.0, 340.0]), Gas(), "66.9 °C"),
        (9e6, 252.0, Gas(), "too cold"),
        (2e6, 280.0, Gas(0.9), "0.900 kg/m³"),
        (2e6, 280.0, from_composition("CH4=98; H2S=2"), "2% of H2S"),
    ],
)
def test_outside_the_range_it_says_so(p, t, gas, word):
    (warning,) = compressibility_warnings(p, t, gas)
    assert word in str(warning)


def test_unity_at_standard_conditions():
    assert coefficient_of(Gas(), 101325.0, 293.15) == pytest.approx(1, abs=1e-4)
