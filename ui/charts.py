"""The pressure from the source to the damage, and its fall after isolation."""

from __future__ import annotations

from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QPainter
from qgis.PyQt.QtWidgets import QWidget

from ..core.incident.result import IncidentResult, Profile
from ..core.messages import Message, msg
from ..i18n import tr
from ..report.document import Chart, Paragraph
from ..report.incident.outcome import comparison
from ..report.plot import Plot, Series, draw_plot
from .widgets import Text, column


class _Chart(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(objectName=name, minimumHeight=160)
        self.plot: Plot | None = None

    def show_plot(self, plot: Plot | None) -> None:
        self.plot = plot
        self.setVisible(plot is not None)
        self.update()

    def paintEvent(self, _: object) -> None:
        if self.plot:
            painter = QPainter(self)
            draw_plot(painter, QRectF(self.rect()), self.plot)
            painter.end()


def _profile_plot(profile: Profile) -> Plot:
    return Plot(
        msg("Distance from {source} to the damage, m", source=profile.source),
        msg("Pressure, kPa"),
        [
            Series(msg("no leak"), profile.distance_m, profile.before_kpa),
            Series(msg("with the leak"), profile.distance_m, profile.leaking_kpa),
        ],
    )


class Charts(QWidget):
    """The profile, and under it the physical figures in the report's words."""

    def __init__(self) -> None:
        super().__init__()
        self._profile, self._emptying = _Chart("gaslossProfile"), _Chart("gaslossEmptying")
        self._no_profile, self._physical = Text(), Text("gaslossPhysical")
        parts = (self._no_profile, self._profile, self._emptying, self._physical)
        self.setLayout(column(*parts, None))
        self.layout().setContentsMargins(4, 4, 4, 4)

    def show_result(self, result: IncidentResult | None) -> None:
        """Draw what a result has."""
        profile = result.profile if result else None
        self._profile.show_plot(_profile_plot(profile) if profile else None)
        self._no_profile.say(
            tr("A pressure profile needs pressures that are modelled from the sources.")
            if result and not profile
            else None
        )
        blocks = list(comparison(result)) if result else []
        self._emptying.show_plot(next((b.plot for b in blocks if isinstance(b, Chart)), None))
        texts = [block.text for block in blocks if isinstance(block, Paragraph)]
        self._physical.say(next((text for text in texts if isinstance(text, Message)), None))
