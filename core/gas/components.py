"""The components of fuel gases.

Figures are those of annex А of the city gas supply manual, with oxygen's density at 0 °C
corrected. The annex lacks hexane, helium and argon: theirs are handbook values for ideal gases.
"""

from __future__ import annotations

from typing import NamedTuple

from ..messages import Message, msg


class Component(NamedTuple):
    """One pure gas. Volumes are at 101.325 kPa and, unless named otherwise, 0 °C."""

    molar_mass: float  # kg/kmol
    density_0c: float  # kg/m³
    density_20c: float
    viscosity_mm2s: float  # kinematic
    lower_heat_kj: float = 0.0  # per m³
    higher_heat_kj: float = 0.0
    limits_percent: tuple[float, float] | None = None  # of flammability in air; None is ballast
    c: int = 0  # atoms in a molecule
    h: int = 0
    o: int = 0
    s: int = 0


COMPONENTS = {
    "CH4": Component(16.043, 0.7175, 0.6682, 14.49, 35818, 39840, (5.0, 15.0), c=1, h=4),
    "C2H6": Component(30.070, 1.3551, 1.2601, 6.35, 63760, 69790, (3.0, 12.5), c=2, h=6),
    "C3H8": Component(44.097, 2.0098, 1.8641, 3.73, 91180, 99200, (2.0, 9.5), c=3, h=8),
    "C4H10": Component(58.123, 2.7091, 2.4956, 2.52, 118610, 128660, (1.7, 8.5), c=4, h=10),
    "C5H12": Component(72.150, 3.5065, 3.1739, 1.81, 146000, 158070, (1.35, 8.0), c=5, h=12),
    "C6H14": Component(86.177, 3.8448, 3.5825, 1.5, 173450, 187300, (1.2, 7.5), c=6, h=14),
    "H2": Component(2.016, 0.0899, 0.0838, 92.99, 10777, 12788, (4.0, 75.0), h=2),
    "CO": Component(28.010, 1.2505, 1.1649, 13.26, 12620, 12620, (12.5, 74.0), c=1, o=1),
    "H2S": Component(34.082, 1.5359, 1.4311, 7.53, 23100, 25120, (4.3, 45.5), h=2, s=1),
    "CO2": Component(44.010, 1.9773, 1.8393, 7.10, c=1, o=2),
    "N2": Component(28.014, 1.2504, 1.1649, 13.34),
    "O2": Component(31.999, 1.4290, 1.3312, 13.47, o=2),
    "He": Component(4.0026, 0.1786, 0.1664, 104.7),
    "Ar": Component(39.948, 1.7823, 1.6607, 11.8),
}

TITLES: dict[str, Message] = {
    "CH4": msg("methane"),
    "C2H6": msg("ethane"),
    "C3H8": msg("propane"),
    "C4H10": msg("butanes"),
    "C5H12": msg("pentanes"),
    "C6H14": msg("hexanes"),
    "H2": msg("hydrogen"),
    "CO": msg("carbon monoxide"),
    "H2S": msg("hydrogen sulphide"),
    "CO2": msg("carbon dioxide"),
    "N2": msg("nitrogen"),
    "O2": msg("oxygen"),
    "He": msg("helium"),
    "Ar": msg("argon"),
}

Composition = tuple[tuple[str, float], ...]  # formulas and mole fractions
