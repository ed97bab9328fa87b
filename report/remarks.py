"""The warnings, assumptions and readings that close a report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.messages import Message, msg
from .document import Block, Heading, Items


def remarks(
    warnings: Sequence[Message], notes: Sequence[Message], readings: Sequence[Message] = ()
) -> Iterator[Block]:
    """A heading and a list for each kind that has any."""
    for title, items in (
        (msg("Warnings"), warnings),
        (msg("Assumptions about the data"), notes),
        (msg("Readings of the method where its text is silent"), readings),
    ):
        if items:
            yield from (Heading(title), Items(items))
