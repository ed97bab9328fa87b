"""Run an incident on the sample town through QGIS, and save a project that shows it.

Usage: python tools/demo.py FOLDER
"""

from __future__ import annotations

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

from gasloss import classFactory
from gasloss.i18n import tr
from gasloss.layers.sample import DAMAGE_XY, load_sample

OUTPUTS = ("SEGMENTS", "CONSUMERS_CUT", "VALVES_TO_CLOSE", "INCIDENT")  # bottom first


class Console(QgsProcessingFeedback):
    """The algorithm's log, printed."""

    def pushInfo(self, text: str) -> None:  # noqa: N802
        print(text)

    def pushWarning(self, text: str) -> None:  # noqa: N802
        print("!", text)

    def reportError(self, text: str, fatal: bool = False) -> None:  # noqa: N802
        print(text, file=sys.stderr)


def demo(folder: Path) -> bool:
    """Write the town, the results, a report and the project into the folder."""
    town, saved = folder / "town.gpkg", folder / "demo.qgz"
    town.unlink(missing_ok=True)
    project = QgsProject.instance()
    parameters = {role.name: layer for role, layer in load_sample(project, town).items()}
    parameters |= {"POINT": "{},{}".format(*DAMAGE_XY), "HOLE_AREA": 500, "HOURS": 1.5}
    parameters |= {"DENSITY": 0.68, "TEMPERATURE": 10, "REPORT": str(folder / "report.pdf")}
    parameters |= {name: str(folder / f"{name.lower()}.gpkg") for name in OUTPUTS}

    print(f"A hole of {parameters['HOLE_AREA']} mm², open for {parameters['HOURS']} h\n")
    context, log = QgsProcessingContext(), Console()
    context.setProject(project)
    algorithm = QgsApplication.processingRegistry().algorithmById("gasloss:incident")
    results, done = algorithm.run(parameters, context, log)
    if not done:
        return False

    group = project.layerTreeRoot().insertGroup(0, tr("Incident"))
    for name in OUTPUTS:
        # Each file holds its own style.
        layer = QgsVectorLayer(results[name], algorithm.parameterDefinition(name).description())
        group.insertLayer(0, project.addMapLayer(layer, False))
    done = project.write(str(saved))
    project.clear()
    print(f"\nThe report: {results['REPORT']}\nThe map: qgis {saved}")
    return done


def main(folder: Path) -> int:
    """Start QGIS with no screen, in a profile of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as profile:
        os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile)
        os.environ.setdefault("XDG_RUNTIME_DIR", profile)
        application = QgsApplication([], True)
        application.initQgis()
        plugin = classFactory(None)
        plugin.initProcessing()
        done = demo(folder)
        plugin.unload()
        application.exitQgis()
    return 0 if done else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
