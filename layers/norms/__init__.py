"""The tables of norms and equipment: those in this folder, or the user's in their place."""

from __future__ import annotations

from pathlib import Path

from ...core.errors import InputError
from ...core.messages import Message, listed, msg
from ...core.planning.norm_text import parse_table
from ...core.planning.norms import TABLES, Norms

BUILT_IN = Path(__file__).parent


def read_norms(folder: Path | None = None) -> Norms:
    """Every table. One in the user's folder replaces the whole built-in table of its name."""
    notes: list[Message] = []
    tables = {}
    try:
        own = _own_files(folder, notes) if folder else {}
        for name, kind in TABLES.items():
            path = own.get(name, BUILT_IN / f"{name}.csv")
            tables[name], assumed = parse_table(path.name, path.read_bytes(), kind)
            notes += assumed
    except OSError as error:
        reason = error.strerror or str(error)
        raise InputError(
            msg("Can't read {path}: {reason}.", path=str(error.filename), reason=reason)
        ) from None
    return Norms(**tables, notes=tuple(notes))


def _own_files(folder: Path, notes: list[Message]) -> dict[str, Path]:
    files = sorted(path for path in folder.iterdir() if path.suffix.lower() not in ("", ".py"))
    own = {
        p.stem.lower(): p for p in files if p.suffix.lower() == ".csv" and p.stem.lower() in TABLES
    }
    if not own:
        raise InputError(
            msg(
                "The folder {folder} holds none of the tables. Save each as CSV under one of "
                "these names: {names}.",
                folder=str(folder),
                names=", ".join(f"{name}.csv" for name in TABLES),
            )
        )
    names = ", ".join(path.name for path in own.values())
    notes.append(msg("Tables taken from {folder}: {names}.", folder=str(folder), names=names))
    if others := [path.name for path in files if path not in own.values()]:
        notes.append(msg("Not used, since no table has the name: {names}.", names=listed(others)))
    return own
