"""The files that lie beside a layer's own, under its name."""

from __future__ import annotations

from pathlib import Path


def companion(path: Path, suffix: str) -> Path | None:
    """The file with another suffix, in either case."""
    spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next((file for file in spellings if file.is_file()), None)


def sidecar(path: Path, suffix: str, size: int = -1) -> bytes:
    """Its contents, or their start; empty if there is no such file."""
    found = companion(path, suffix)
    if not found:
        return b""
    with found.open("rb") as file:
        return file.read(size)
