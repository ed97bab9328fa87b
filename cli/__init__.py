"""The ``gasloss`` command. It runs without QGIS."""

from __future__ import annotations

from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status: 0, 2 for bad input, 130 when interrupted."""
    from .command import run  # late, so that a worker process imports only what it uses

    return run(argv)
