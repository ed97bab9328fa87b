"""Loading the plugin with no window, each time in a new process."""

import os
import subprocess
import sys

START = """
import os, sys
from qgis.core import QgsApplication, QgsSettings
QgsApplication.setOrganizationName("test")
app = QgsApplication([], False)
app.initQgis()
registry = app.processingRegistry()
from gasloss import classFactory
try:
{}
finally:
    sys.stdout.flush()
os._exit(0)
"""


def printed_by(lines, folder):
    script = START.format("\n".join(f"    {line}" for line in lines))
    places = dict.fromkeys(("QGIS_CUSTOM_CONFIG_PATH", "XDG_CONFIG_HOME"), str(folder))
    environment = os.environ | places | {"QT_QPA_PLATFORM": "offscreen", "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    return done.stdout.decode().splitlines(), done.stderr.decode()


def test_it_loads_in_the_language_of_qgis_and_unloads(tmp_path):
    lines = [
        "QgsSettings().setValue('locale/overrideFlag', True)",
        "QgsSettings().setValue('locale/userLocale', 'ru_RU')",
        "plugin = classFactory(None)",
        "for _ in range(2):",
        "    plugin.initProcessing(); plugin.initProcessing()",
        "    print(registry.algorithmById('gasloss:incident').displayName())",
        "    plugin.unload()",
        "    print(registry.providerById('gasloss'))",
        "print('gasloss.ui' in sys.modules)",
    ]
    printed, errors = printed_by(lines, tmp_path)
    assert printed == ["Потери газа при аварии", "None"] * 2 + ["False"], errors


def test_a_missing_library_is_named_with_its_remedy(tmp_path):
    lines = ["sys.modules.update(scipy=None, networkx=None)", "classFactory(None).initProcessing()"]
    _, errors = printed_by(lines, tmp_path)
    assert "this QGIS lacks: scipy, networkx" in errors
    assert "apt install python3-scipy python3-networkx" in errors
