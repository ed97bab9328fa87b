"""Run by the system's Python: load the plugin from a profile, and run calls of an algorithm.

Usage: installed.py PLUGINS_FOLDER CALLS.json ANSWERS.json
"""

import json
import os
import sys
from pathlib import Path


def main(plugins, calls, answers):
    import qgis.utils
    from qgis.core import QgsApplication, QgsVectorLayer

    app = QgsApplication([], False)
    app.initQgis()
    sys.path += [plugins, f"{app.pkgDataPath()}/python/plugins"]
    import processing

    qgis.utils.plugin_paths = [plugins]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("gasloss")
    assert qgis.utils.startProcessingPlugin("gasloss")
    assert sys.modules["gasloss"].__file__.startswith(plugins)

    def plain(value):
        if isinstance(value, QgsVectorLayer):
            names = value.fields().names()
            return [dict(zip(names, map(str, row.attributes()))) for row in value.getFeatures()]
        return value

    results = [
        {name: plain(value) for name, value in processing.run("gasloss:incident", call).items()}
        for call in json.loads(Path(calls).read_text(encoding="utf-8"))
    ]
    Path(answers).write_text(json.dumps(results), encoding="utf-8")
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
