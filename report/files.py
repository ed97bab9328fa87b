"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.errors import InputError
from ..core.messages import msg


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn the system's refusal into an error that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(
            msg(
                "“{path}” can't be written: {reason}. Close it if it is open in another program, "
                "check the free space, or choose another place.",
                path=str(path),
                reason=error.strerror or str(error),
            )
        ) from error


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves an earlier file as it was."""
    draft = path.parent / f".{uuid.uuid4().hex[:12]}.part"
    with writing_to(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()
