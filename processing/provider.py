"""The provider, and the one list of algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .base import ICON, Algorithm
from .batch import BatchLoss
from .check import CheckNetwork
from .gas import GasProperties
from .incident import IncidentLoss
from .isolation import SectionIsolation
from .linepack import LinePack
from .loads import DesignLoads
from .outages import RingOutages
from .outflow import OpenOutflow
from .pressures import NetworkPressures
from .register import RegisterSummary, Reprint
from .sizepipes import PipeSizing
from .station import StationEquipment
from .sweep import WhatIf
from .trunk import TrunkRupture

ALGORITHMS: list[type[Algorithm]] = [
    IncidentLoss,
    SectionIsolation,
    NetworkPressures,
    LinePack,
    Reprint,
    RegisterSummary,
    CheckNetwork,
    GasProperties,
    TrunkRupture,
    OpenOutflow,
    DesignLoads,
    RingOutages,
    PipeSizing,
    StationEquipment,
    BatchLoss,
    WhatIf,
]


class Provider(QgsProcessingProvider):
    """GasLoss in the toolbox."""

    def id(self) -> str:
        return "gasloss"

    def name(self) -> str:
        return "GasLoss"

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def svgIconPath(self) -> str:
        return str(ICON)

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:  # noqa: N803 - QGIS's
        return "gpkg"

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
