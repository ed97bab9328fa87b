"""The Russian catalogue against the templates in the source."""

import json
import re
import runpy
from collections import defaultdict
from string import Formatter

import pytest

from gasloss.i18n import catalogue
from support import ROOT


@pytest.fixture(scope="module")
def templates():
    return runpy.run_path(str(ROOT / "tools" / "strings.py"))["source_templates"]()


def placeholders(text):
    return {part[1:] for part in Formatter().parse(text) if part[1] is not None}


def test_every_template_has_russian(templates):
    assert sorted(text for text in templates if not catalogue("ru").get(text)) == []


def test_no_entry_is_stale(templates):
    assert sorted(catalogue("ru").keys() - templates) == []


def test_russian_has_the_same_placeholders():
    entries = catalogue("ru").items()
    assert [text for text, ru in entries if placeholders(text) != placeholders(ru)] == []


def test_no_sentence_is_left_in_english():
    def is_sentence(text):
        return re.search(r"[A-Za-z]{3,} [a-z]{2,} [a-z]{3,}", text)

    entries = catalogue("ru").values()
    assert [ru for ru in entries if is_sentence(ru) and not re.search("[а-я]", ru)] == []


def test_a_template_has_one_translation():
    found = defaultdict(dict)
    for path in (ROOT / "i18n" / "ru").glob("*.json"):
        for text, ru in json.loads(path.read_text(encoding="utf-8"), object_pairs_hook=list):
            found[text][ru] = path.name
    assert {text: ways for text, ways in found.items() if len(ways) > 1} == {}
