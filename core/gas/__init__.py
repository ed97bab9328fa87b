"""Properties of natural gas."""

from .state import Gas

__all__ = ["Gas"]
