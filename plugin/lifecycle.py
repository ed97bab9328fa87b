"""Loading and unloading. Whatever needs numpy is imported late, so that its absence is named."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog

from ..i18n import set_language
from .libraries import advice_on_missing


class GasLossPlugin:
    """What QGIS calls. ``iface`` is None under ``qgis_process``."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Any = None
        self.interface: Any = None
        set_language(QgsApplication.locale())

    def initProcessing(self) -> None:
        """Add the algorithms. This needs no window."""
        if advice := advice_on_missing():
            QgsMessageLog.logMessage(advice, "GasLoss", Qgis.MessageLevel.Critical)
            if self.iface is None:
                raise ModuleNotFoundError(advice)
        elif self.provider is None:
            from ..processing.provider import Provider

            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        """Add the algorithms, the toolbar and the dock."""
        self.initProcessing()
        if advice := advice_on_missing():
            self.iface.messageBar().pushMessage("GasLoss", advice, Qgis.MessageLevel.Critical, 0)
            return
        from ..ui import Interface

        self.interface = Interface(self.iface)

    def unload(self) -> None:
        """Remove all that was added."""
        if self.interface is not None:
            self.interface.unload()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider("gasloss")
        self.interface = self.provider = None
