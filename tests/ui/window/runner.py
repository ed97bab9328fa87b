"""Runs pytest inside QGIS, on the checks beside this file."""

import faulthandler
import json
import sys
import traceback
from pathlib import Path

import pytest

from gasloss import i18n
from gasloss.layers.sample import DAMAGE_XY
from support.hands import Operator

MOST_SECONDS = 120  # for one check; then QGIS ends, and prints where it was


class Harness:
    def __init__(self, outcomes):
        self.outcomes, self.failures, self.operator = outcomes, {}, Operator()
        self.operator.close_project()  # the map takes the place of the welcome page
        self.operator.canvas.setRenderFlag(False)  # no check reads the drawing of the layers

    @pytest.fixture
    def user(self):
        """The operator, at an empty project. An exception in any slot fails the check."""
        errors = []
        sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
        faulthandler.dump_traceback_later(MOST_SECONDS, exit=True, file=sys.__stderr__)
        yield self.operator
        self.operator.close_project()
        if i18n.language() != "en" or self.operator.interface is None:
            self.operator.restart_plugin("en_US")
        if self.operator["More"].isChecked():
            self.operator["More"].click()
        self.operator["Dock"].close()
        assert not errors, errors[0]

    @pytest.fixture
    def town(self, user):
        """The operator, after the first click in the sample town."""
        user.open_sample()
        user.click_map(DAMAGE_XY)
        return user

    def pytest_runtest_logreport(self, report):
        failures = self.failures.setdefault(report.nodeid, [])
        if not report.passed:
            failures.append(report.longreprtext)
        if report.when == "teardown":
            self.outcomes.write_text(json.dumps(self.failures), encoding="utf-8")


def inside(outcomes, checks):
    outcomes = Path(outcomes)
    settings = outcomes.with_name("pytest.ini")
    settings.write_text("[pytest]\npython_files = check_*.py\n", encoding="utf-8")
    options = ["-c", str(settings), "--rootdir", str(Path(__file__).parent), "--noconftest", "-qs"]
    options += ["--import-mode=importlib", "-p", "no:cacheprovider", "--tb=short", "--durations=5"]
    options += ["-p", "no:faulthandler"]  # it would stop the watchdog at a failure
    options += ["--basetemp", str(outcomes.with_name("tmp"))]
    pytest.main([*options, *checks], plugins=[Harness(outcomes)])
