"""The errors that users see."""

from __future__ import annotations

from .messages import Message


class GasLossError(Exception):
    """A failure with a message that names the cause and the remedy."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class InputError(GasLossError):
    """The layers or the values given can't be used."""


class SolveError(GasLossError):
    """The hydraulic model has no solution that the solver can find."""


class Cancelled(Exception):  # noqa: N818 - not a failure
    """Raised by a progress callback to stop the work."""
