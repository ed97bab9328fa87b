"""Formulas for demand. City gas supply manual, chapters 3 to 5 and 10.

A volume of gas is at the conditions of the heating value that is given.
"""

from __future__ import annotations

import math

COAL_EQUIVALENT_MJ_T = 29307.6


def whole(count: float) -> int:
    """A count of people or things, rounded up as the manual does.

    >>> whole(19780 / 24), whole(0.1 * 3 * 10)
    (825, 3)
    """
    return math.ceil(round(count, 9))


def stations_needed(area_ha: float, radius_m: float) -> float:
    """The stations that feed an area, streets included, before rounding up. Formula 3.1.

    >>> round(stations_needed(319.59, 700), 1)
    3.3
    """
    return area_ha * 1e4 / (2 * radius_m**2)


def burner_m3h(kw: float, heating_mj_m3: float, efficiency: float = 1.0) -> float:
    """The gas for a heat output. Formulas 5.5 and 10.2.

    >>> round(burner_m3h(4 * 23600, 37.428, 0.92), 1)
    9869.4
    """
    return 3.6 * kw / (heating_mj_m3 * efficiency)


def converted_m3(fuel_t: float, on_fuel: float, on_gas: float, heating_mj_m3: float) -> float:
    """The gas that replaces tonnes of coal equivalent, at two efficiencies. Formula 5.10.

    >>> round(converted_m3(23680, 0.83, 0.9, 37.428))
    17100189
    """
    return fuel_t * COAL_EQUIVALENT_MJ_T * on_fuel / (heating_mj_m3 * on_gas)


def infiltration(storey_m: float, indoor_c: float, outdoor_c: float, wind_m_s: float) -> float:
    """The share that leaking air adds to heating. Formula 5.3.

    >>> round(infiltration(3, 20, -25, 4.2), 3)
    0.052
    """
    draught = 2 * 9.81 * storey_m * (1 - (273 + outdoor_c) / (273 + indoor_c))
    return 0.01 * math.sqrt(draught + wind_m_s**2)


def building_kw(volume_m3: float, kj_m3: float, indoor_c: float, outdoor_c: float) -> float:
    """The heat for a large building whose specific loss, kJ/(m³·K·h), is stated at −30 °C.

    Formulas 5.1, 5.2 and 5.4, without infiltration.

    >>> round(burner_m3h(building_kw(71000, 1.05, 20, -25), 37.428, 0.883), 1)
    119.1
    """
    difference = indoor_c - outdoor_c
    correction = 1 + 0.6 * (30 + outdoor_c) / difference
    return 1.1 * volume_m3 * kj_m3 * difference * correction / 3600


def district_kw(
    floor_m2: float,
    heat_w_m2: float,
    public: float,
    ventilation: float,
    residents: float,
    hot_water_w: float,
) -> float:
    """The heat that a block takes from a boiler house. Formulas 5.6 to 5.9.

    ``public`` is k₁, for heating public buildings, and ``ventilation`` is k₂.

    >>> round(district_kw(114520, 82, 0.25, 0.4, 4772, 376), 1)
    14471.6
    """
    heating = heat_w_m2 * floor_m2 * (1 + public + public * ventilation)
    return (heating + hot_water_w * residents) / 1e3
