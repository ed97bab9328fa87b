"""Topology: layers of lines and points joined into one immutable network."""

from .build import build_network
from .model import Network
from .options import NetworkOptions

__all__ = ["Network", "NetworkOptions", "build_network"]
