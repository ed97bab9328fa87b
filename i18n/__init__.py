"""Translation. A language is a folder of JSON files that map English templates to its own.

The files are plain text, and need no Qt, so that the command and a report in a language other
than the interface's use the same ones.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter

from ..core.messages import Message

LANGUAGES = ("en", "ru")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_interface = "en"
_spoken: ContextVar[str | None] = ContextVar("language", default=None)


def set_language(locale: str) -> None:
    """Choose the interface language from a locale such as ``ru_RU``; English if there is none."""
    global _interface
    code = locale[:2].lower()
    _interface = code if code in LANGUAGES else "en"


def language() -> str:
    """The interface language, or the one that this thread is ``speaking``."""
    return _spoken.get() or _interface


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use another language for a while, in this thread alone."""
    token = _spoken.set(code)
    try:
        yield
    finally:
        _spoken.reset(token)


@cache
def catalogue(code: str) -> dict[str, str]:
    """Every translation into one language."""
    entries: dict[str, str] = {}
    for path in sorted(Path(__file__).with_name(code).glob("*.json")):
        entries.update(json.loads(path.read_text(encoding="utf-8")))
    return entries


class _Localiser(Formatter):
    def __init__(self, code: str) -> None:
        self.code = code

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Message):
            return translate(value, self.code)
        text = format(value, format_spec)
        if isinstance(value, float) and "e" in text:
            digits, power = text.split("e")
            text = f"{digits}·10{str(int(power)).translate(_RAISED)}"
        if self.code == "ru" and isinstance(value, (int, float)):
            return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",")
        return text


def translate(message: Message | str, code: str | None = None) -> str:
    """A message in a language, the interface's by default. A plain string is the user's own."""
    if isinstance(message, str):
        return message
    code = code or language()
    template = catalogue(code).get(message.template, message.template)
    return _Localiser(code).vformat(template, (), message.args)


def tr(template: str, /, **args: object) -> str:
    """Mark a text for translation and give it in the interface language at once."""
    return translate(Message(template, args))


def number(value: float, decimals: int, code: str | None = None) -> str:
    """A number with the language's decimal mark and grouping.

    >>> number(1234.5, 2, "en"), number(0.25, 2, "ru")
    ('1,234.50', '0,25')
    """
    return _Localiser(code or language()).format_field(float(value), f",.{decimals}f")
