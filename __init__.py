"""GasLoss: the gas lost when a distribution pipe is damaged."""


def classFactory(iface: object) -> object:  # noqa: N802 - the name that QGIS calls
    """Create the plugin. The import is late so that the command runs without QGIS."""
    from .plugin import GasLossPlugin

    return GasLossPlugin(iface)
