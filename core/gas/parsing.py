"""A composition as people type it or paste it from a gas certificate."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError
from ..messages import Message, msg
from .components import COMPONENTS, Composition

SUM_TOLERANCE = 0.01  # a sum further than this from the whole is refused

_NAMES = {
    "CH4": "methane, метан, c1",
    "C2H6": "ethane, этан, c2",
    "C3H8": "propane, пропан, c3",
    "C4H10": "butane, butanes, бутан, бутаны, c4",
    "C5H12": "pentane, pentanes, пентан, пентаны, c5",
    "C6H14": "hexane, hexanes, гексан, гексаны, c6",
    "H2": "hydrogen, водород",
    "CO": "carbon monoxide, оксид углерода, монооксид углерода, окись углерода, угарный газ",
    "H2S": "hydrogen sulphide, hydrogen sulfide, сероводород",
    "CO2": "carbon dioxide, диоксид углерода, двуокись углерода, углекислый газ, углекислота",
    "N2": "nitrogen, азот",
    "O2": "oxygen, кислород",
    "He": "helium, гелий",
    "Ar": "argon, аргон",
}
_HAVE_ISOMERS = ("C4H10", "C5H12", "C6H14")
_ISOMERS = {
    "": ("", "n", "н", "норм", "normal"),
    "iso": ("i", "iso", "и", "изо"),
    "neo": ("neo", "нео"),
}
_LOOKALIKES = str.maketrans("сное0", "choeo")  # formulas get typed in Cyrillic, and O as zero
_NUMBER = re.compile(r"(?<![\w.])(\d+(?:[.,]\d+)?(?:e-\d+)?|\.\d+)(?![^\W_]|\.\d)")
_TRACE = re.compile(r"<|\bменее\b|\bless than\b")
_FILLER = re.compile(r"\b(?:об|мол|vol|mol|высшие)\b")


class Parsed(NamedTuple):
    """Fractions that sum to one, and what was done to the text to get them."""

    composition: Composition
    warnings: list[Message]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower()).translate(_LOOKALIKES)


_KNOWN = {
    _key(prefix + name): (formula, isomer)
    for formula, names in _NAMES.items()
    for name in (formula, *names.split(", "))
    for isomer, prefixes in (_ISOMERS if formula in _HAVE_ISOMERS else {"": ("",)}).items()
    for prefix in prefixes
}


def parse_composition(text: str) -> Parsed:
    """Read names or formulas with their shares, in percent or as fractions.

    >>> parse_composition("метан 97,5 %, N₂ – 2,5 %").composition
    (('CH4', 0.975), ('N2', 0.025))
    """
    shares: dict[tuple[str, str], float] = {}
    warnings = []
    for label, share in _pairs(unicodedata.normalize("NFKC", text)):
        name = label.strip(" \t\r\n,;:=%-–—.")
        known = _identify(name)
        if known in shares:
            raise InputError(msg("The composition names {name} twice. Keep one.", name=name))
        if re.search(r"[=:]\s*[-−]$", label):
            raise InputError(msg("The share of {name} is negative. Correct it.", name=name))
        trace = _TRACE.search(label.lower())
        shares[known] = 0.0 if trace else share
        if trace:
            warnings.append(
                msg("{name} is given only as an upper bound, and is taken as zero.", name=known[0])
            )

    total = sum(shares.values())
    whole = 1.0 if total < 2 and "%" not in text else 100.0
    percent = 100 * total / whole
    if abs(total / whole - 1) > SUM_TOLERANCE + 1e-9:
        raise InputError(
            msg(
                "The composition adds up to {sum:g}%, not 100%. "
                "Add the missing components or correct the shares.",
                sum=percent,
            )
        )
    if abs(percent - 100) > 5e-4:
        warnings.append(
            msg("The composition adds up to {sum:g}%, and was scaled to 100%.", sum=percent)
        )
    merged = {
        formula: sum(share for (name, _), share in shares.items() if name == formula) / total
        for formula in COMPONENTS
    }
    return Parsed(tuple(item for item in merged.items() if item[1] > 0), warnings)


def _pairs(text: str) -> list[tuple[str, float]]:
    """Each number with the text that names it, whether names come first or numbers do."""
    pieces = _NUMBER.split(text)
    labels, numbers = pieces[::2], pieces[1::2]
    spare = labels.pop() if _key(labels[0]) else labels.pop(0)
    if not numbers or _key(_FILLER.sub("", spare.lower())) or not all(map(_key, labels)):
        raise InputError(
            msg(
                "The composition “{text}” can't be read. Give each component with its share, "
                "such as CH4=96.5; C2H6=2; N2=1.5.",
                text=text.strip(),
            )
        )
    return [(label, float(number.replace(",", "."))) for label, number in zip(labels, numbers)]


def _identify(name: str) -> tuple[str, str]:
    """The formula and the isomer. A name may be followed by its formula in brackets."""
    bare = _FILLER.sub("", _TRACE.sub("", name.lower()))
    for spelling in (bare, re.sub(r"\(.*?\)", "", bare)):
        if _key(spelling) in _KNOWN:
            return _KNOWN[_key(spelling)]
    raise InputError(
        msg(
            "“{name}” in the composition is not a known component. Use these: {known}.",
            name=name,
            known=", ".join(COMPONENTS),
        )
    )
