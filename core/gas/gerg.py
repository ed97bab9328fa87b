"""Compressibility by GERG-91 mod. (GOST 30319.2). Formula numbers are those of Bykov 2015."""

from __future__ import annotations

from typing import cast

import numpy as np

from ..arrays import Floats, Real
from ..messages import Message, msg
from .state import ATMOSPHERE_PA, STANDARD_K, ZERO_C_K, Gas

T_RANGE_K = (250.0, 330.0)
P_MAX_PA = 12e6
# These two are measured, by benchmarks/compressibility.py: within them K is good to 0.2%.
DENSITY_RANGE = (0.66, 0.83)
COLD_LIMIT = ((250.0, 255.0, 260.0, 270.0, 275.0), (3e6, 4.5e6, 8.5e6, 11.5e6, 12e6))  # K, Pa
# Mole fractions above which a component that the equation doesn't know starts to matter.
FOREIGN_LIMITS = {"H2S": 2e-4, "H2": 5e-3, "He": 2e-3, "CO": 5e-3, "O2": 5e-3, "Ar": 5e-3}

# Far outside its range the fit turns over, so its arguments are held within these.
_HELD_T_K = (230.0, 360.0)
_HELD_MOLAR_MASS = (12.0, 26.0)
_HELD_Z = (0.25, 2.0)

# Coefficients of 1, T and T². Those of the hydrocarbon have a row for each of 1, H and H².
_B1 = (
    (-0.425468, 2.865e-3, -4.62073e-6),
    (8.77118e-4, -5.56281e-6, 8.8151e-9),
    (-8.24747e-7, 4.31436e-9, -6.08319e-12),
)
_C1 = (
    (-0.302488, 1.95861e-3, -3.16302e-6),
    (6.46422e-4, -4.22876e-6, 6.88157e-9),
    (-3.32805e-7, 2.2316e-9, -3.67713e-12),
)
_B2 = (-0.1446, 7.4091e-4, -9.1195e-7)
_B23 = (-0.339693, 1.61176e-3, -2.04429e-6)
_B3 = (-0.86834, 4.0376e-3, -5.1657e-6)
_C2 = (7.8498e-3, -3.9895e-5, 6.1187e-8)
_C3 = (2.0513e-3, 3.4888e-5, -8.3703e-8)
_C223 = (5.52066e-3, -1.68609e-5, 1.57169e-8)
_C233 = (3.58783e-3, 8.06674e-6, -3.25798e-8)


def z_standard(density_std: float, x_n2: float, x_co2: float) -> float:
    """The compressibility factor at 20 °C and 101.325 kPa.

    >>> round(z_standard(0.679, 0.01, 0.005), 4)
    0.9981
    """
    return 1 - (0.0741 * density_std - 0.006 - 0.063 * x_n2 - 0.0575 * x_co2) ** 2


def hydrocarbon_heat(density_std: float, x_n2: float, x_co2: float) -> float:
    """``H``, the heating value of the equivalent hydrocarbon, MJ/kmol. Formula 8.

    >>> round(hydrocarbon_heat(0.679, 0.01, 0.005))
    890
    """
    whole = 24.05525 * z_standard(density_std, x_n2, x_co2) * density_std
    molar_mass = (whole - 28.0135 * x_n2 - 44.01 * x_co2) / max(1 - x_n2 - x_co2, 1e-9)
    return 128.64 + 47.479 * min(max(molar_mass, _HELD_MOLAR_MASS[0]), _HELD_MOLAR_MASS[1])


def virial_coefficients(t: Floats, heat: float, xa: float, xy: float) -> tuple[Floats, Floats]:
    """``Bm`` and ``Cm`` of a gas with ``xa`` of N₂ and ``xy`` of CO₂. Formulas 16 to 28."""
    xe = 1 - xa - xy
    powers = np.array([1, heat, heat**2])
    b1, c1, b2, b23, b3, c2, c3, c223, c233 = (
        row[0] + t * (row[1] + t * row[2])
        for row in (powers @ _B1, powers @ _C1, _B2, _B23, _B3, _C2, _C3, _C223, _C233)
    )
    b_star = 0.72 + 1.875e-5 * (320 - t) ** 2
    c_star = 0.92 + 0.0013 * (t - 270)
    r1, r2, r3 = np.cbrt(c1), np.cbrt(c2), np.cbrt(c3)
    bm = (
        xe**2 * b1
        + xe * xa * b_star * (b1 + b2)
        - 1.73 * xe * xy * np.sqrt(np.maximum(b1 * b3, 0))
        + xa**2 * b2
        + 2 * xa * xy * b23
        + xy**2 * b3
    )
    cm = (
        xe**3 * c1
        + 3 * xe * xa * c_star * r1 * r2 * (xe * r1 + xa * r2)
        + 2.76 * xe * xy * r1 * r3 * (xe * r1 + xy * r3)
        + 6.6 * xe * xa * xy * r1 * r2 * r3
        + xa**3 * c2
        + 3 * xa * xy * (xa * c223 + xy * c233)
        + xy**3 * c3
    )
    return bm, cm


def z_factor(p_abs_pa: Real, t_k: Real, density_std: float, x_n2: float, x_co2: float) -> Real:
    """The compressibility factor ``z``: the gas root of the virial cubic. Formulas 9 to 15.

    >>> round(z_factor(6.38e6, 280.84, 0.679, 0.01, 0.005), 4)
    0.8696
    """
    t = np.clip(np.asarray(t_k, float), *_HELD_T_K)
    bm, cm = virial_coefficients(t, hydrocarbon_heat(density_std, x_n2, x_co2), x_n2, x_co2)
    b = np.maximum(p_abs_pa, 0.0) * 1e-3 / (2.7715 * t)
    a0 = 1 + 1.5 * (b * bm + b**2 * cm)
    a1 = 1 + b * bm
    discriminant = a0**2 - a1**3
    root = np.sqrt(np.abs(discriminant))
    one_root = np.cbrt(a0 + root) + np.cbrt(a0 - root)
    greatest_of_three = 2 * np.sqrt(np.abs(a1)) * np.cos(np.arctan2(root, a0) / 3)
    z = np.clip((1 + np.where(discriminant >= 0, one_root, greatest_of_three)) / 3, *_HELD_Z)
    return cast(Real, z if z.ndim else float(z))


def compressibility(
    p_abs_pa: Real, t_k: Real, density_std: float, x_n2: float, x_co2: float
) -> Real:
    """The compressibility coefficient ``K = z / zc``. Formula 6.

    Finite for any gas and state; ``compressibility_warnings`` tells where it is not accurate.

    >>> round(compressibility(2.001e6, 270.0, 0.6799, 0.008858, 0.000668), 4)
    0.9521
    """
    return z_factor(p_abs_pa, t_k, density_std, x_n2, x_co2) / z_standard(density_std, x_n2, x_co2)


def compressibility_warnings(
    p_abs_pa: float | Floats, t_k: float | Floats, gas: Gas
) -> list[Message]:
    """Each way in which the gas, or any of the states, is outside the method's range.

    >>> compressibility_warnings(5e6, 280.0, Gas())
    []
    """
    faults = []
    if np.any(np.greater(p_abs_pa, P_MAX_PA)):
        faults.append(
            msg(
                "the pressure, {p:.4g} MPa absolute, is above {top:g} MPa",
                p=float(np.nanmax(p_abs_pa)) / 1e6,
                top=P_MAX_PA / 1e6,
            )
        )
    excess = np.ravel(np.abs(t_k - np.clip(t_k, *T_RANGE_K)))
    if np.any(excess > 0):
        faults.append(
            msg(
                "the temperature, {t:.1f} °C, is not within {low:.0f} to {high:.0f} °C",
                t=float(np.ravel(t_k)[np.nanargmax(excess)]) - ZERO_C_K,
                low=T_RANGE_K[0] - ZERO_C_K,
                high=T_RANGE_K[1] - ZERO_C_K,
            )
        )
    if not faults and np.any(p_abs_pa > np.interp(t_k, *COLD_LIMIT)):
        faults.append(msg("the gas is too cold for so high a pressure"))
    if not DENSITY_RANGE[0] <= gas.density <= DENSITY_RANGE[1]:
        faults.append(
            msg(
                "the density, {density:.3f} kg/m³, is not within {low:.3f} to {high:.3f} kg/m³",
                density=gas.density,
                low=DENSITY_RANGE[0],
                high=DENSITY_RANGE[1],
            )
        )
    faults += [
        msg("the gas holds {share:.3g}% of {name}", share=100 * x, name=name)
        for name, x in gas.composition
        if x > FOREIGN_LIMITS.get(name, 1.0)
    ]
    return [
        msg("Compressibility by GERG-91 is less accurate here: {fault}.", fault=fault)
        for fault in faults
    ]


def coefficient_of(gas: Gas, p_abs_pa: float, t_k: float) -> float:
    """``K`` of a gas at one state."""
    return compressibility(p_abs_pa, t_k, gas.density, gas.x_n2, gas.x_co2)


def specific_gas_constant(gas: Gas) -> float:
    """``Rg``, J/(kg·K), from the molar mass that the standard density implies. Formula 2.

    >>> round(specific_gas_constant(Gas(0.679, x_n2=0.01, x_co2=0.005)))
    510
    """
    zc = z_standard(gas.density, gas.x_n2, gas.x_co2)
    return ATMOSPHERE_PA / (gas.density * zc * STANDARD_K)
