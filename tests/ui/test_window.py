"""The checks in window/, each reported as a test. They share one start of the real QGIS window."""

import ast
import json
from pathlib import Path

import pytest

from support.window import run_in_window

FOLDER = Path(__file__).with_name("window")
CHECKS = [
    f"{path.name}::{node.name}"
    for path in sorted(FOLDER.glob("check_*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
]


@pytest.fixture(scope="module")
def window(request, tmp_path_factory):
    """The failures of each chosen check that ran to its end, and how QGIS ended."""
    items = (item for item in request.session.items if item.path == Path(__file__))
    chosen = [str(FOLDER / item.callspec.params["check"]) for item in items]
    folder = tmp_path_factory.mktemp("window")
    outcomes = folder / "outcomes.json"
    outcomes.write_text("{}", encoding="utf-8")
    status, _ = run_in_window(FOLDER / "runner.py", (str(outcomes), chosen), folder, seconds=900)
    return json.loads(
        outcomes.read_text(encoding="utf-8")
    ), f"status {status}; see {folder / 'qgis.log'}"


@pytest.mark.parametrize("check", CHECKS)
def test_in_the_window(window, check):
    failures, ending = window
    if check not in failures:
        pytest.fail(f"QGIS ended before this check did: {ending}", pytrace=False)
    if failures[check]:
        pytest.fail("\n".join(failures[check]), pytrace=False)
