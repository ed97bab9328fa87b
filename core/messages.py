"""Text for users, kept apart from its language until it is shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Message:
    """An English ``str.format`` template and its arguments: text, numbers or other messages."""

    template: str
    args: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template.format(**self.args)


def msg(template: str, /, **args: object) -> Message:
    """Mark a text for translation. The template must be a string literal.

    >>> str(msg("{length:.1f} m", length=2.25001))
    '2.3 m'
    """
    return Message(template, args)


def joined(parts: Sequence[Message | str], separator: str = " ") -> Message:
    """Several texts as one."""
    args = {f"part{i}": part for i, part in enumerate(parts)}
    return Message(separator.join(f"{{{name}}}" for name in args), args)


def listed(names: Sequence[str], most: int = 8) -> Message | str:
    """Names joined by commas, cut short where they are many.

    >>> str(listed(["a", "b", "c"], most=2))
    'a, b and 1 more'
    """
    shown = ", ".join(names[:most])
    if len(names) <= most:
        return shown
    return msg("{names} and {count} more", names=shown, count=len(names) - most)
