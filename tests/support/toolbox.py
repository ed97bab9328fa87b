"""Calling the toolbox's algorithms on the networks of the cases."""

import shutil
import sqlite3
from contextlib import closing

from qgis.core import (
    QgsProcessingFeedback,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from support import CASES

ROLES = ("pipes", "valves", "consumers", "sources", "stations")
TEMPORARY = "TEMPORARY_OUTPUT"
STREET_INCIDENT = {"POINT": "680450,6100000", "HOLE_AREA": 200, "HOURS": 1.5}
STREET_TOTAL_M3 = 674.65


class Log(QgsProcessingFeedback):
    """Keeps what an algorithm says."""

    def __init__(self):
        super().__init__()
        self.lines, self.warnings, self.errors = [], [], []

    def pushInfo(self, text):  # noqa: N802
        self.lines.append(text)

    def pushWarning(self, text):  # noqa: N802
        self.warnings.append(text)

    def reportError(self, text, fatal=False):  # noqa: N802
        self.errors.append(text)


def network_parameters(path):
    """PIPES, VALVES and the rest, for the layers that a GeoPackage has."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        present = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
    return {role.upper(): f"{path}|layername={role}" for role in ROLES if role in present}


def copy_of_case(name, folder):
    """The parameters of a copy of a case, since QGIS writes to the GeoPackages that it opens."""
    return network_parameters(folder / shutil.copy(CASES / f"{name}.gpkg", folder))


def in_project(parameters):
    """The same network as layers of the current project."""
    return {
        name: QgsProject.instance().addMapLayer(QgsVectorLayer(source, name.lower()))
        for name, source in parameters.items()
    }


def rows(layer):
    """Each feature's values by field name."""
    names = layer.fields().names()
    return [dict(zip(names, feature.attributes())) for feature in layer.getFeatures()]


def legend_of_rows(layer):
    """For each feature, the legend's texts of the symbols that it is drawn with."""
    context = QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    renderer = layer.renderer().clone()
    texts = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        keys = renderer.legendKeysForFeature(feature, context)
        found.append([texts[key] for key in keys if key in texts])
    renderer.stopRender(context)
    return found


def labels_of(layer):
    """The text of each feature's label."""
    expression = layer.labeling().settings().fieldName
    texts, parsed = QgsVectorLayerUtils.getValues(layer, expression)
    assert parsed, expression
    return texts
