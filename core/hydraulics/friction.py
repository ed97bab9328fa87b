"""The pipe law: how the square of the absolute pressure falls with mass flow."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..gas.state import ATMOSPHERE_PA, STANDARD_K, Gas

# λ jumps at Re = 2000 and 4000, which makes Newton's method chatter. Each is bridged over ±2%.
_LAMINAR, _LOW, _HIGH, _TURBULENT = 1960.0, 2040.0, 3920.0, 4080.0
BLOCK = 16_384  # edges at a time, so that the law's temporary arrays stay in the processor's cache


def _altshul(re: Floats, roughness: Floats) -> tuple[Floats, Floats]:
    viscous = 68 / re
    total = viscous + roughness
    return 0.11 * np.sqrt(np.sqrt(total)), -0.25 * viscous / total


def _colebrook(re: Floats, roughness: Floats) -> tuple[Floats, Floats]:
    x = _altshul(re, roughness)[0] ** -0.5
    for _ in range(4):
        inner = roughness / 3.71 + 2.51 * x / re
        slope = 2 / np.log(10) * 2.51 / (re * inner)
        x = x - (x + 2 * np.log10(inner)) / (1 + slope)
    return x**-2, -2 * slope / (1 + slope)


def friction(re: Floats, roughness: Floats, colebrook: bool = False) -> tuple[Floats, Floats]:
    """``λ·Re``, which is finite at rest, and ``d ln λ / d ln Re``. Roughness is over the bore.

    City gas supply manual, formulas 7.6 to 7.8.

    >>> re = np.array([1000.0, 3000.0, 1e5])
    >>> (friction(re, np.full(3, 1e-3))[0] / re).round(4).tolist()
    [0.064, 0.0361, 0.0223]
    """
    product, power = np.full(len(re), 64.0), np.full(len(re), -1.0)
    fast = np.flatnonzero(re > _LAMINAR)
    re = re[fast]
    turbulent = _colebrook if colebrook else _altshul
    factor, exponent = turbulent(np.maximum(re, _TURBULENT), roughness[fast])
    between = np.flatnonzero(re < _TURBULENT)
    if len(between):
        r = re[between]
        clipped = np.minimum(np.maximum(r, _LOW), _HIGH)
        edge = 0.0025 * np.cbrt(clipped)
        rise = np.where(
            r < _LOW,
            (edge - 64 / _LAMINAR) / (_LOW - _LAMINAR),
            (factor[between] - edge) / (_TURBULENT - _HIGH),
        )
        factor[between] = value = edge + rise * (r - clipped)
        exponent[between] = np.where(r == clipped, 1 / 3, rise * r / value)
    product[fast], power[fast] = factor * re, exponent
    return product, power


@dataclass(frozen=True, eq=False)
class PipeLaw:
    """``P1² − P2² = (linear · λ·Re + fittings · |m|) · m − lift`` (7.4, 7.5, 10.3 to 10.5)."""

    linear: Floats
    re_per_flow: Floats
    roughness: Floats  # over the bore
    fittings: Floats | None
    lift: Floats | None
    colebrook: bool

    @classmethod
    def of(
        cls,
        length_m: Floats,
        bore_m: Floats,
        roughness_m: Floats,
        zeta: Floats,
        t_k: Floats,
        gas: Gas,
        local: float,
        colebrook: bool,
    ) -> PipeLaw:
        """``local`` is the share added for fittings on pipes whose ``zeta`` is NaN."""
        square = bore_m * bore_m
        head = 16 / np.pi**2 * ATMOSPHERE_PA / (gas.density * STANDARD_K) * t_k / (square * square)
        stated = ~np.isnan(zeta)
        linear = head * length_m * (np.pi * gas.viscosity / 4) * np.where(stated, 1, 1 + local)
        fittings = head * np.nan_to_num(zeta) if stated.any() else None
        re_per_flow = 4 / (np.pi * gas.viscosity) / bore_m
        return cls(linear, re_per_flow, roughness_m / bore_m, fittings, None, colebrook)

    def select(self, edges: Ints | slice) -> PipeLaw:
        """The law of some of the edges."""
        return PipeLaw(
            self.linear[edges],
            self.re_per_flow[edges],
            self.roughness[edges],
            None if self.fittings is None else self.fittings[edges],
            None if self.lift is None else self.lift[edges],
            self.colebrook,
        )

    def __call__(self, flow: Floats) -> tuple[Floats, Floats]:
        """The drop, Pa², at each flow in kg/s, and its derivative."""
        if len(flow) <= BLOCK:
            return self._at(flow)
        drop, slope = np.empty(len(flow)), np.empty(len(flow))
        for first in range(0, len(flow), BLOCK):
            block = slice(first, first + BLOCK)
            drop[block], slope[block] = self.select(block)._at(flow[block])
        return drop, slope

    def _at(self, flow: Floats) -> tuple[Floats, Floats]:
        size = np.abs(flow)
        product, power = friction(size * self.re_per_flow, self.roughness, self.colebrook)
        product *= self.linear
        drop, slope = product * flow, product * (2 + power)
        if self.fittings is not None:
            drop += self.fittings * size * flow
            slope += 2 * self.fittings * size
        if self.lift is not None:
            drop -= self.lift
        return drop, slope

    def typical_slope(self) -> Floats:
        """Drop over flow at a usual speed: a linear law that gives Newton's method its start."""
        return self.linear * (64 + 1.5e9 / self.re_per_flow)
