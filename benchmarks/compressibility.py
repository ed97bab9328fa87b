"""Compare GERG-91 compressibility with CoolProp's mixture model over pipeline gases.

CoolProp is not a dependency of the product. Install it apart, and run:

    python -m pip install --target /tmp/coolprop --no-deps CoolProp
    PYTHONPATH=/tmp/coolprop .venv/bin/python benchmarks/compressibility.py [--table]

``--table`` prints the reference values that tests/core/gas/test_gerg.py holds.
"""

from __future__ import annotations

import sys

import numpy as np
from CoolProp import CoolProp

from gasloss.core.gas import Gas, compressibility, compressibility_warnings, from_composition
from gasloss.core.gas.state import ATMOSPHERE_PA, STANDARD_K

FLUIDS = {
    "CH4": "Methane",
    "C2H6": "Ethane",
    "C3H8": "Propane",
    "C4H10": "n-Butane",
    "C5H12": "n-Pentane",
    "N2": "Nitrogen",
    "CO2": "CarbonDioxide",
    "H2": "Hydrogen",
    "He": "Helium",
    "H2S": "HydrogenSulfide",
}
GASES = {
    "methane": "CH4=100",
    "Bykov's": "CH4=98.5; CO2=0.5; N2=1",
    "lean": "CH4=98.2; C2H6=0.6; C3H8=0.2; C4H10=0.05; N2=0.88; CO2=0.07",
    "medium": "CH4=96.5; C2H6=1.8; C3H8=0.45; C4H10=0.2; C5H12=0.05; N2=0.4; CO2=0.6",
    "Shebelinka": "CH4=93.3; C2H6=4; C3H8=0.6; C4H10=0.4; C5H12=0.3; CO2=0.1; N2=1.3",
    "rich": "CH4=85.9; C2H6=8.5; C3H8=2.3; C4H10=0.7; C5H12=0.1; N2=1; CO2=1.5",
    "14% nitrogen": "CH4=81.3; C2H6=2.9; C3H8=0.4; C4H10=0.2; N2=14.3; CO2=0.9",
    "8% carbon dioxide": "CH4=81.2; C2H6=4.3; C3H8=0.9; C4H10=0.3; N2=5.7; CO2=7.6",
    "5% hydrogen": "CH4=92; C2H6=2; N2=1; H2=5",
    "2% hydrogen sulphide": "CH4=95; C2H6=2; N2=1; H2S=2",
}
TEMPERATURES_K = np.arange(250.0, 331.0, 10.0)
PRESSURES_PA = np.arange(0.5e6, 12.1e6, 0.5e6)
TOLERANCE = 0.002


def reference(gas: Gas, p_pa: float, t_k: float) -> float:
    """K by CoolProp."""
    state = CoolProp.AbstractState("HEOS", "&".join(FLUIDS[name] for name, _ in gas.composition))
    state.set_mole_fractions([x for _, x in gas.composition])
    state.specify_phase(CoolProp.iphase_gas)
    state.update(CoolProp.PT_INPUTS, ATMOSPHERE_PA, STANDARD_K)
    standard = state.compressibility_factor()
    state.update(CoolProp.PT_INPUTS, p_pa, t_k)
    return float(state.compressibility_factor() / standard)


def compare() -> None:
    """Print each gas's worst deviation, and up to what pressure it is within the tolerance."""
    print(f"CoolProp {CoolProp.get_global_param_string('version')}")
    print("MPa up to which K is within 0.2%, by temperature; then the worst deviations")
    print(f"{'gas':22}{'kg/m³':>6}", *(f"{t:4.0f}" for t in TEMPERATURES_K), "   all  unwarned")
    for name, text in GASES.items():
        gas = from_composition(text)
        p, t = np.meshgrid(PRESSURES_PA, TEMPERATURES_K)
        theirs = np.vectorize(reference, excluded={0})(gas, p, t)
        off = np.abs(compressibility(p, t, gas.density, gas.x_n2, gas.x_co2) / theirs - 1)
        silent = [not compressibility_warnings(*state, gas) for state in zip(p.flat, t.flat)]
        good = np.where(np.logical_and.accumulate(off <= TOLERANCE, axis=1), p, 0).max(axis=1)
        print(
            f"{name:22}{gas.density:6.3f}",
            *(f"{top / 1e6:4.1f}" for top in good),
            f"{off.max():6.2%}  {off.ravel()[silent].max(initial=0):8.2%}",
        )


def table() -> None:
    """Print CoolProp's K for the first gases at a few states."""
    states = ((1.5e6, 250.0), (3e6, 270.0), (5.5e6, 280.0), (7.5e6, 290.0), (12e6, 330.0))
    print(states)
    for text in list(GASES.values())[:8]:
        values = tuple(round(reference(from_composition(text), *state), 5) for state in states)
        print(f'"{text}": {values},')


if __name__ == "__main__":
    table() if "--table" in sys.argv else compare()
