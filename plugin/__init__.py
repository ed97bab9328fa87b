"""The plugin's life cycle."""

from .lifecycle import GasLossPlugin

__all__ = ["GasLossPlugin"]
