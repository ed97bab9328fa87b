"""All that is worked out for one composition."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages import Message, msg
from .combustion import AIR_MOISTURE_G_M3, EXCESS_AIR, Combustion, burn
from .gerg import coefficient_of, compressibility_warnings
from .mixture import (
    Properties,
    ballast,
    default_notes,
    from_composition,
    properties,
    real_density,
)
from .state import Gas, require_between
from .units import absolute_pa

MOST_BALLAST = 0.15  # the manual gives formula 1.8 for "a small amount"


@dataclass(frozen=True)
class Analysis:
    """The gas, and its state in a pipe at ``p_mpa`` gauge."""

    gas: Gas
    properties: Properties
    combustion: Combustion
    p_mpa: float
    k: float
    density_in_pipe: float
    notes: list[Message]
    warnings: list[Message]


def analyse(
    text: str,
    p_mpa: float = 0.0,
    temperature_c: float | None = None,
    excess_air: float = EXCESS_AIR,
    air_moisture_g_m3: float = AIR_MOISTURE_G_M3,
) -> Analysis:
    """The properties, combustion and compressibility of a typed composition."""
    require_between(msg("Gauge pressure, MPa"), p_mpa, 0.0, 100.0)
    gas, p_pa = from_composition(text, temperature_c), absolute_pa(p_mpa)
    k = coefficient_of(gas, p_pa, gas.t_k)
    warnings = compressibility_warnings(p_pa, gas.t_k, gas)
    if (share := ballast(gas.composition)) > MOST_BALLAST:
        warnings.append(
            msg(
                "{share:.0f}% of the gas does not burn. The formula for the flammability limits "
                "is meant for little ballast, so they are rough.",
                share=100 * share,
            )
        )
    return Analysis(
        gas,
        properties(gas.composition),
        burn(gas.composition, excess_air, air_moisture_g_m3),
        p_mpa,
        k,
        real_density(p_pa, gas.t_k, gas.density, k),
        default_notes(gas),
        warnings,
    )
