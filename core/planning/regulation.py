"""Formulas for the equipment of a station. City gas supply manual, chapter 11.

The manual's constants are for 0 °C. ``Stream`` takes and gives flows at 20 °C, and is the one
place that converts. Pressures are absolute.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..gas.state import ATMOSPHERE_PA, STANDARD_K, ZERO_C_K, Gas

PER_NORMAL_M3 = STANDARD_K / ZERO_C_K
"""Cubic metres at 20 °C in one at 0 °C."""

_KV = 5.2e-3
_CRITICAL_RATIO = 0.5


@dataclass(frozen=True)
class Stream:
    """The gas that passes through a station.

    >>> grp4 = Stream(338.8 * PER_NORMAL_M3, Gas(0.77 / PER_NORMAL_M3, temperature_c=5))
    >>> round(grp4.regulator_m3h(9.85, 344.21e3, 105.8e3) / PER_NORMAL_M3)
    639
    """

    q_m3h: float
    gas: Gas

    @property
    def _flow(self) -> float:
        return self.q_m3h / PER_NORMAL_M3

    @property
    def _density(self) -> float:
        return self.gas.density * PER_NORMAL_M3

    def filter_kv(self, drop_pa: float, inlet_pa: float) -> float:
        """The flow coefficient that gives a drop. Formula 11.1."""
        return self._flow / _KV * math.sqrt(self._density * self.gas.t_k / (drop_pa * inlet_pa))

    def drop_pa(self, kv: float, inlet_pa: float) -> float:
        """The drop across a filter or a meter. Formula 11.2."""
        return 37.1e3 * self._density * self.gas.t_k / inlet_pa * (self._flow / kv) ** 2

    def regulator_m3h(self, kv: float, inlet_pa: float, outlet_pa: float) -> float:
        """The most that a regulator passes. Formulas 11.5, 11.9 and 11.10."""
        ratio = max(outlet_pa / inlet_pa, _CRITICAL_RATIO)
        root = math.sqrt((1 - ratio) / (self._density * self.gas.t_k))
        return _KV * kv * (1 + ratio) / 2 * inlet_pa * root * PER_NORMAL_M3

    def regulator_kv(self, inlet_pa: float, outlet_pa: float) -> float:
        """The flow coefficient that leaves a fifth in reserve. Formulas 11.3 and 11.4."""
        return 1.2 * self.q_m3h / self.regulator_m3h(1.0, inlet_pa, outlet_pa)

    def actual_m3h(self, pressure_pa: float) -> float:
        """The flow at the pressure and temperature in the pipe. Formula 11.11."""
        return self.q_m3h * ATMOSPHERE_PA / pressure_pa * self.gas.t_k / STANDARD_K

    def fitting_pa(self, zeta: float, bore_m: float, pressure_pa: float) -> float:
        """The drop across a valve or another fitting. Formula 11.15."""
        area = math.pi * bore_m**2 / 4
        mass = self.q_m3h * self.gas.density / 3600
        return zeta * mass * self.actual_m3h(pressure_pa) / 3600 / (2 * area**2)

    def relief_m3h(self, graph_kg_h: float) -> float:
        """What a relief valve passes, from its rating for 0.73 kg/m³ at 0 °C. Formula 11.17."""
        kg_h = graph_kg_h * math.sqrt(ZERO_C_K * self._density / (0.73 * self.gas.t_k))
        return kg_h / self.gas.density

    def bore_m(self, speed_m_s: float, pressure_pa: float) -> float:
        """The bore in which the gas has a given speed. Formula 11.18."""
        return math.sqrt(self.actual_m3h(pressure_pa) / (900 * math.pi * speed_m_s))
