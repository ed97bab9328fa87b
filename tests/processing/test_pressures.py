"""gasloss:pressures."""

import json

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support import CASES
from support.toolbox import (
    TEMPORARY,
    Log,
    copy_of_case,
    in_project,
    labels_of,
    legend_of_rows,
    rows,
)

OUTPUTS = dict.fromkeys(("PIPE_PRESSURES", "CONSUMER_PRESSURES"), TEMPORARY)


def pressures(results):
    return {row["id"]: row["pressure_kpa"] for row in rows(results["CONSUMER_PRESSURES"])}


@pytest.mark.parametrize(("name", "within_kpa"), [("town-ring", 0.5), ("district-loops", 0.02)])
def test_the_pressures_printed_in_the_manual(toolbox, tmp_path, name, within_kpa):
    case = json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))
    gas = {key.upper(): value for key, value in case["gas"].items()}
    results = toolbox.run("gasloss:pressures", copy_of_case(name, tmp_path) | gas | OUTPUTS)
    printed = case["printed_pressure_kpa"]
    found = {name: pressures(results)[name] for name in printed}
    assert found == pytest.approx(printed, abs=within_kpa)
    assert {len(texts) for texts in legend_of_rows(results["PIPE_PRESSURES"])} == {1}


def test_no_demand_leaves_the_source_pressure_everywhere(toolbox, tmp_path):
    parameters = copy_of_case("town-ring", tmp_path) | OUTPUTS | {"DEMAND_FACTOR": 0}
    results = toolbox.run("gasloss:pressures", parameters)
    assert list(pressures(results).values()) == pytest.approx([298.675] * 10)
    assert {len(texts) for texts in legend_of_rows(results["PIPE_PRESSURES"])} == {1}


def test_closed_valves_cut_consumers_off(toolbox, tmp_path):
    log = Log()
    parameters = copy_of_case("town-ring", tmp_path) | OUTPUTS | {"CLOSE_VALVES": "V4;V5"}
    results = toolbox.run("gasloss:pressures", parameters, feedback=log)
    assert {name for name, kpa in pressures(results).items() if kpa == 0} == {"GRP3", "bakery"}
    assert "bakery" in log.warnings[0]
    assert legend_of_rows(results["CONSUMER_PRESSURES"]).count(["Below the minimum"]) == 2
    assert ["No supply"] in legend_of_rows(results["PIPE_PRESSURES"])


def test_the_styles_work_on_the_cut_names_of_a_shapefile(toolbox, tmp_path, empty_project):
    files = {name: str(tmp_path / f"{name}.shp") for name in OUTPUTS}
    toolbox.runAndLoadResults("gasloss:pressures", copy_of_case("town-ring", tmp_path) | files)
    layers = {layer.source(): layer for layer in empty_project.mapLayers().values()}
    pipes, consumers = (layers[path] for path in files.values())
    assert all(texts[0].endswith("kPa") for texts in legend_of_rows(pipes))
    assert all(text.endswith(" kPa") for text in labels_of(consumers))
    assert consumers.attributeAliases()["pressure_k"] == "Pressure, kPa"


def test_write_back_goes_to_the_right_features(toolbox, tmp_path, empty_project):
    network = in_project(copy_of_case("town-ring", tmp_path))
    results = toolbox.run("gasloss:pressures", network | OUTPUTS | {"WRITE_BACK": True})
    written = {row["id"]: (row["gl_p2_kpa"], row["gl_q_m3h"]) for row in rows(network["PIPES"])}
    output = rows(results["PIPE_PRESSURES"])
    assert written == {row["id"]: (row["p_end_kpa"], row["flow_m3h"]) for row in output}
    assert "gl_q_m3h" not in QgsVectorLayer(network["PIPES"].source()).fields().names()
    network["PIPES"].rollBack()


def test_a_network_with_no_source_is_refused(toolbox, tmp_path):
    with pytest.raises(QgsProcessingException, match="source"):
        toolbox.run("gasloss:pressures", copy_of_case("street", tmp_path))
