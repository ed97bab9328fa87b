"""What several test modules share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"


def real(name):
    """A public network kept beside the repository; the test is skipped where it is absent."""
    path = ROOT.parent / "shared" / "real" / name
    if not path.exists():
        pytest.skip(f"{name} is not beside the repository")
    return path
