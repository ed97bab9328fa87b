"""Properties of a gas from its composition. City gas supply manual, chapter 1."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..messages import Message, msg
from .components import COMPONENTS, Composition
from .parsing import parse_composition
from .state import ATMOSPHERE_PA, STANDARD_K, ZERO_C_K, Gas

AIR_DENSITY_0C = 1.2929


@dataclass(frozen=True)
class Properties:
    """Volumes are at 101.325 kPa and, unless named otherwise, 0 °C."""

    molar_mass: float  # kg/kmol
    density_0c: float
    density_20c: float
    lower_heat_kj: float  # per m³
    higher_heat_kj: float
    kinematic_viscosity: float  # m²/s
    limits_percent: tuple[float, float] | None  # of flammability; None where nothing burns

    @property
    def viscosity(self) -> float:
        """Dynamic viscosity at 0 °C, Pa·s."""
        return self.kinematic_viscosity * self.density_0c

    @property
    def relative_density(self) -> float:
        """Density over that of air."""
        return self.density_0c / AIR_DENSITY_0C

    @property
    def wobbe_kj(self) -> float:
        """The higher Wobbe index, kJ/m³."""
        return float(self.higher_heat_kj / self.relative_density**0.5)


def per_standard_m3(per_normal_m3: float) -> float:
    """A quantity per m³ at 20 °C, from the same per m³ at 0 °C.

    >>> round(per_standard_m3(35818))
    33374
    """
    return per_normal_m3 * ZERO_C_K / STANDARD_K


def mean(composition: Composition, field: str) -> float:
    """A field of ``Component``, weighted by mole fraction. Formulas 1.1 to 1.3.

    >>> round(mean((("CH4", 0.985), ("CO2", 0.005), ("N2", 0.01)), "molar_mass"), 2)
    16.3
    """
    return float(sum(x * getattr(COMPONENTS[name], field) for name, x in composition))


def ballast(composition: Composition) -> float:
    """The fraction that doesn't burn."""
    return sum(x for name, x in composition if COMPONENTS[name].limits_percent is None)


def flammability_limits(composition: Composition) -> tuple[float, float] | None:
    """The lower and upper limits in air, percent by volume. Formulas 1.6 to 1.8.

    Le Chatelier's rule gives ``L`` for the part that burns, and ballast ``B`` widens it to
    ``100·L / (100 − B + L·B/100)``.

    >>> flammability_limits((("CH4", 1.0),))
    (5.0, 15.0)
    """
    burning = [(x, pair) for name, x in composition if (pair := COMPONENTS[name].limits_percent)]
    if not burning:
        return None
    b = ballast(composition)
    low, high = ((1 - b) / sum(x / pair[side] for x, pair in burning) for side in (0, 1))
    return low / (1 - b + low * b / 100), high / (1 - b + high * b / 100)


def properties(composition: Composition) -> Properties:
    """Everything that follows from the composition alone. Viscosity is by formula 1.5."""
    return Properties(
        mean(composition, "molar_mass"),
        mean(composition, "density_0c"),
        mean(composition, "density_20c"),
        mean(composition, "lower_heat_kj"),
        mean(composition, "higher_heat_kj"),
        1e-6 / sum(x / COMPONENTS[name].viscosity_mm2s for name, x in composition),
        flammability_limits(composition),
    )


def real_density(p_abs_pa: float, t_k: float, density_std: float, k: float) -> float:
    """Density in the pipe, kg/m³, with the compressibility coefficient ``k``. Formula 1.4.

    >>> round(real_density(2 * 101325, 293.15, 0.68, 0.5), 2)
    2.72
    """
    return density_std * p_abs_pa * STANDARD_K / (ATMOSPHERE_PA * t_k * k)


def from_composition(
    text: str, temperature_c: float | None = None, viscosity: float | None = None
) -> Gas:
    """The gas of a typed composition. Its ``doubts`` tell of a sum scaled or a trace dropped.

    >>> gas = from_composition("CH4=98,5; CO2=0,5; N2=1")
    >>> round(gas.density, 3), gas.x_n2, gas.defaulted
    (0.679, 0.01, ('temperature_c',))
    """
    parsed = parse_composition(text)
    composition = parsed.composition
    found, x = properties(composition), dict(composition)
    gas = Gas.given(
        found.density_20c, found.viscosity if viscosity is None else viscosity, temperature_c
    )
    gas = replace(gas, x_n2=x.get("N2", 0.0), x_co2=x.get("CO2", 0.0), composition=composition)
    return replace(gas, doubts=tuple(parsed.warnings))


def format_composition(gas: Gas) -> str:
    """The composition in percent, as ``from_composition`` reads it; empty where there is none.

    >>> format_composition(from_composition("азот 0,015; метан 0,985"))
    'CH4=98.5; N2=1.5'
    """
    return "; ".join(f"{name}={100 * x:.8g}" for name, x in gas.composition)


def methane_mass_fraction(gas: Gas) -> float | None:
    """Methane's share of the mass; None where the composition is not known.

    >>> round(methane_mass_fraction(from_composition("CH4=50; N2=50")), 3)
    0.364
    """
    if not gas.composition:
        return None
    methane = dict(gas.composition).get("CH4", 0.0) * COMPONENTS["CH4"].molar_mass
    return methane / mean(gas.composition, "molar_mass")


def default_notes(gas: Gas) -> list[Message]:
    """What was assumed about the gas: a default density or temperature, a composition mended."""
    notes = {
        "density": msg(
            "The gas density is not given: {value:g} kg/m³ is taken.", value=gas.density
        ),
        "temperature_c": msg(
            "The gas temperature is not given: {value:g} °C is taken.", value=gas.temperature_c
        ),
    }
    return [*(note for name, note in notes.items() if name in gas.defaulted), *gas.doubts]
