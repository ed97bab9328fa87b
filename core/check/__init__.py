"""Checking a network's layers, and repairing a copy of them."""

from .diagnosis import Diagnosis, diagnose, title
from .outputs import MOVED, SEVERITIES, moved_column, problems_sheet, repaired_sheets, summary
from .repair import Move, Repair
from .style import problems_qml

__all__ = [
    "MOVED",
    "SEVERITIES",
    "Diagnosis",
    "Move",
    "Repair",
    "diagnose",
    "moved_column",
    "problems_qml",
    "problems_sheet",
    "repaired_sheets",
    "summary",
    "title",
]
