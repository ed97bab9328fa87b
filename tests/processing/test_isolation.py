"""gasloss:isolation."""

import pytest
from qgis.core import QgsVectorLayer

from support.toolbox import TEMPORARY, copy_of_case, rows

OUTPUTS = dict.fromkeys(("SECTION", "VALVES_TO_CLOSE", "CONSUMERS_CUT"), TEMPORARY)


def ids(layer):
    return sorted(row["id"] for row in rows(layer))


def test_the_ring_case(toolbox, tmp_path):
    parameters = copy_of_case("town-ring", tmp_path) | {"POINT": "680316.63,6099255.72"}
    results = toolbox.run("gasloss:isolation", parameters | OUTPUTS)
    assert ids(results["VALVES_TO_CLOSE"]) == ["V4", "V5", "V9"]
    assert ids(results["CONSUMERS_CUT"]) == ["GRP3", "bakery"]


@pytest.mark.parametrize(
    ("marks", "valves", "length_m"),
    [
        ({}, ["V1", "V2"], 1000),
        ({"FAILED_VALVES": "V2"}, ["V1"], 1100),
        ({"OPEN_VALVES": ["V1"]}, ["V2"], 1050),
        ({"FAILED_VALVES": "V1, V2"}, [], 1150),
    ],
)
def test_pipes_with_no_diameter_or_pressure(toolbox, tmp_path, marks, valves, length_m):
    network = copy_of_case("street", tmp_path)
    bare = QgsVectorLayer(network["PIPES"])
    assert bare.dataProvider().deleteAttributes([2, 3])
    bare.updateFields()
    parameters = network | {"PIPES": bare, "POINT": "680450,6100000"} | marks
    results = toolbox.run("gasloss:isolation", parameters | OUTPUTS)
    assert ids(results["VALVES_TO_CLOSE"]) == valves
    assert ids(results["SECTION"]) == ["branch", "main-1", "main-2", "main-3"]
    assert results["LENGTH_M"] == pytest.approx(length_m, rel=1e-3)
