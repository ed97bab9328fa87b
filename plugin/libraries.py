"""The libraries that the plugin needs beside QGIS, and what to say when one is absent."""

from __future__ import annotations

import sys
from importlib.util import find_spec

from ..i18n import tr

LIBRARIES = ("numpy", "scipy", "shapely", "networkx")


def advice_on_missing() -> str | None:
    """Which libraries are absent and how to get them; None where all are present."""
    missing = [name for name in LIBRARIES if find_spec(name) is None]
    if not missing:
        return None
    packages = " ".join(f"python3-{name}" for name in missing)
    if sys.platform == "win32":
        remedy = tr("Run OSGeo4W Setup, choose Advanced Install and add: {names}.", names=packages)
    elif sys.platform == "darwin":
        remedy = tr("Install the current QGIS package for macOS, which includes them.")
    else:
        remedy = tr(
            "Install them, on Debian or Ubuntu by: sudo apt install {names}", names=packages
        )
    return tr(
        "GasLoss needs Python libraries that this QGIS lacks: {names}. {remedy}",
        names=", ".join(missing),
        remedy=remedy,
    )
