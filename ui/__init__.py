"""The toolbar, the dock, the map tool and the dialogs. They show results and compute none."""

from .interface import Interface

__all__ = ["Interface"]
