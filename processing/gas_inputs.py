"""The parameters that describe the gas."""

from __future__ import annotations

from ..core.errors import InputError
from ..core.gas import Gas, from_composition
from ..core.messages import msg
from .call import Call
from .parameters import Number, Parameters, Text

DENSITY = Number(
    "DENSITY",
    msg("Gas density at 20 °C, kg/m³"),
    msg("If not given: {value:g}, reported as a default.", value=Gas.density),
    decimals=4,
)
TEMPERATURE = Number(
    "TEMPERATURE",
    msg("Gas temperature, °C"),
    msg("If not given: {value:g}, reported as a default.", value=Gas.temperature_c),
    decimals=1,
)
VISCOSITY = Number(
    "VISCOSITY",
    msg("Gas viscosity, Pa·s"),
    msg("If not given: {value:g}, reported as a default.", value=Gas.viscosity),
    advanced=True,
    decimals=9,
)
COMPOSITION = Text(
    "COMPOSITION",
    msg("Gas composition"),
    msg("In place of the density: shares by volume, such as CH4=98.5; N2=1; CO2=0.5."),
    advanced=True,
)
GAS: Parameters = (DENSITY, TEMPERATURE, VISCOSITY, COMPOSITION)


def read_gas(call: Call) -> Gas:
    """The gas of the ``GAS`` parameters."""
    if not (composition := call[COMPOSITION]):
        return Gas.given(call[DENSITY], call[VISCOSITY], call[TEMPERATURE])
    if call[DENSITY] is not None:
        raise InputError(msg("Give the gas density or its composition, not both."))
    return from_composition(composition, call[TEMPERATURE], call[VISCOSITY])
