"""The report's font, at a scale on which text is measured alike on every screen and printer."""

from __future__ import annotations

from functools import cache

from qgis.core import QgsFontUtils
from qgis.PyQt.QtGui import QFont

from .proof import TYPEFACES

DOTS_PER_MM = 20.0
MM_PER_PT = 25.4 / 72


@cache
def _family() -> str:
    return next((name for name in TYPEFACES if QgsFontUtils.fontFamilyOnSystem(name)), "serif")


def font(size_pt: float, bold: bool = False, dots_per_mm: float = DOTS_PER_MM) -> QFont:
    """The font for a painter that has ``dots_per_mm`` units in a millimetre."""
    chosen = QFont(_family())
    chosen.setStyleHint(QFont.StyleHint.Serif)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    chosen.setPixelSize(round(size_pt * MM_PER_PT * dots_per_mm))
    chosen.setBold(bold)
    return chosen
