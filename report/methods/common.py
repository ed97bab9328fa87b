"""What the three reports share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...core.gas import Gas
from ...core.messages import Message, msg
from ..document import Block, Facts, Heading, Items, Signatures, Text, figure, joined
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


def closing(warnings: Sequence[Message], notes: Sequence[Message]) -> Iterator[Block]:
    """The remarks, and the lines to sign."""
    for title, remarks in ((msg("Warnings"), warnings), (msg("Assumptions about the data"), notes)):
        if remarks:
            yield from (Heading(title), Items(remarks))
    yield Signatures()
