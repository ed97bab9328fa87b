"""Air for burning a gas, and what comes of it. City gas supply manual, chapter 2."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages import msg
from .components import Composition
from .mixture import mean
from .state import require_between

AIR_PER_OXYGEN = 4.76
VAPOUR_M3_PER_G = 0.00124
EXCESS_AIR = 1.1
AIR_MOISTURE_G_M3 = 8.65  # 20 °C and a relative humidity of 50%


@dataclass(frozen=True)
class Combustion:
    """Volumes are m³ for each m³ of dry gas."""

    excess: float
    air_moisture_g_m3: float
    dry_air: float  # in theory
    moist_air: float  # in theory
    actual_air: float
    products: dict[str, float]  # by formula

    @property
    def total_products(self) -> float:
        """Formula 2.10."""
        return sum(self.products.values())


def theoretical_air(composition: Composition) -> float:
    """Dry air that burns 1 m³ of the gas, m³. Formula 2.1, written by atoms.

    >>> theoretical_air((("CH4", 1.0),))
    9.52
    """
    c, h, o, s = (mean(composition, atom) for atom in "chos")
    return AIR_PER_OXYGEN * (c + h / 4 + s - o / 2)


def burn(
    composition: Composition,
    excess: float = EXCESS_AIR,
    air_moisture_g_m3: float = AIR_MOISTURE_G_M3,
) -> Combustion:
    """Complete combustion. Formulas 2.3 to 2.9; helium and argon are counted with nitrogen.

    >>> round(burn((("CH4", 1.0),), 1.0, 0.0).total_products, 2)
    10.52
    """
    require_between(msg("Excess air ratio"), excess, 1.0, 10.0)
    require_between(msg("Moisture of the air, g/m³"), air_moisture_g_m3, 0.0, 200.0)
    needed = theoretical_air(composition)
    dry = max(needed, 0.0)
    vapour = VAPOUR_M3_PER_G * air_moisture_g_m3 * dry
    inert = sum(x for name, x in composition if name in ("N2", "He", "Ar"))
    products = {
        "CO2": mean(composition, "c"),
        "H2O": mean(composition, "h") / 2 + excess * vapour,
        "N2": inert + 0.79 * excess * dry,
        "O2": 0.21 * (excess - 1) * dry + (dry - needed) / AIR_PER_OXYGEN,
        "SO2": mean(composition, "s"),
    }
    moist = dry + vapour
    return Combustion(excess, air_moisture_g_m3, dry, moist, excess * moist, products)
