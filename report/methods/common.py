"""What the three reports share."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.gas import Gas
from ...core.messages import joined, msg
from ..document import Block, Facts, Text, figure
from ..particulars import Particulars


def place(particulars: Particulars) -> Iterator[Block]:
    """The address, if one is given."""
    if particulars.address:
        yield Facts([(msg("Address"), particulars.address)])


def gas_facts(gas: Gas) -> Iterator[tuple[Text, Text]]:
    """Rows that say what the gas is."""
    if gas.composition:
        shares = [joined([name, figure(100 * x, 5)]) for name, x in gas.composition]
        yield msg("Composition, % by volume"), joined(shares, "; ")
    yield msg("Gas density at 20 °C, kg/m³"), figure(gas.density, 5)
    yield msg("Gas temperature, °C"), figure(gas.temperature_c)
