"""How the figures of a result are printed."""

from __future__ import annotations

import math

from ...core.incident.result import IncidentResult
from ...core.messages import Message
from ..document import figure, fixed
from .amounts import DECIMALS


def volume(value_m3: float) -> Message | str:
    """A volume that is billed."""
    return fixed(value_m3, DECIMALS)


def factor(value: float, result: IncidentResult, spare: int = 0) -> Message | str:
    """A factor of the total, with the digits that a calculator needs to reach its last one.

    ``spare`` digits make up for those that a difference of near numbers loses.
    """
    whole = math.floor(math.log10(max(result.volumes.total, 100.0))) + 1
    return figure(value, min(whole + DECIMALS + 1 + spare, 13))
