"""The examples in the source's docstrings."""

import doctest
from importlib import import_module

import pytest

from support.source import module_name, source_files

WITH_EXAMPLES = [
    module_name(path) for path in source_files() if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_hold(name, request):
    if name.split(".")[1] not in ("core", "cli", "i18n"):
        request.getfixturevalue("qgis_app")
    outcome = doctest.testmod(import_module(name), verbose=False)
    assert outcome.attempted
    assert not outcome.failed
