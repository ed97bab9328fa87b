"""How long work reports its progress, and how it is stopped."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It raises ``Cancelled`` to stop the work."""


def silent(share: float) -> None:
    """Report to no one."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage, mapped onto its span of the whole."""
    return lambda share: progress(start + (end - start) * share)
