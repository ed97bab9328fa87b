"""Between the gauge megapascals that users give and the absolute pascals of the formulas."""

from __future__ import annotations

from ..arrays import Real
from .state import ATMOSPHERE_PA


def gauge_mpa(p_abs_pa: Real) -> Real:
    """Gauge MPa from absolute Pa.

    >>> gauge_mpa(1_101_325.0)
    1.0
    """
    return (p_abs_pa - ATMOSPHERE_PA) / 1e6


def absolute_pa(p_gauge_mpa: float) -> float:
    """Absolute Pa from gauge MPa.

    >>> absolute_pa(1.0)
    1101325.0
    """
    return p_gauge_mpa * 1e6 + ATMOSPHERE_PA
