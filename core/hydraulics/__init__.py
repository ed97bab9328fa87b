"""Steady flow in a network: ``Model(network, gas).solve()``."""

from .model import Model
from .solution import Solution

__all__ = ["Model", "Solution"]
