"""Short news in QGIS's message bar, which reads its text as HTML."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from pathlib import Path

from qgis.core import Qgis
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import QUrl

from ..core.errors import GasLossError
from ..core.messages import Message
from ..i18n import tr, translate

_SECONDS = 15


def written_text(path: Path) -> str:
    """HTML that names a new file, with a link that opens it."""
    url = QUrl.fromLocalFile(str(path)).toEncoded().data().decode("ascii")
    return tr("Written: {file}", file=f'<a href="{escape(url)}">{escape(path.name)}</a>')


class Bar:
    """Users' text stays text."""

    def __init__(self, bar: QgsMessageBar) -> None:
        self._bar = bar

    def tell(self, news: Message, more: Sequence[Message] = (), warning: bool = False) -> None:
        """Show good news for a while, or a warning until it is closed. A button shows ``more``."""
        level = Qgis.MessageLevel.Warning if warning else Qgis.MessageLevel.Success
        texts = [escape(translate(news), quote=False)]
        texts += ["\n\n".join(map(translate, more))] if more else []  # shown as plain text
        self._bar.pushMessage("GasLoss", *texts, level, 0 if warning else _SECONDS)

    def fail(self, error: GasLossError) -> None:
        """Show why a command failed."""
        self.tell(error.message, warning=True)

    def written(self, path: Path) -> None:
        """Name a new file."""
        self._bar.pushMessage("GasLoss", written_text(path), Qgis.MessageLevel.Success, _SECONDS)
