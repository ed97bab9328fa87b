"""gasloss:linepack, against hand arithmetic for the street at 280 kPa and 10 °C."""

import math

import pytest
from qgis.core import QgsProcessingException

from support.toolbox import TEMPORARY, Log, copy_of_case, in_project, rows

MAIN_2_M3 = math.pi * 0.1**2 / 4 * 300
ALL_M3 = math.pi / 4 * (0.1**2 * 600 + 0.08**2 * 400 + 0.05**2 * 150)


def line_pack(inner_m3):
    return pytest.approx(inner_m3 * 381.325 / 101.325 * 293.15 / 283.15, rel=1e-3)


@pytest.fixture
def street(tmp_path, empty_project):
    return in_project(copy_of_case("street", tmp_path))


def test_the_selected_pipes(toolbox, street):
    street["PIPES"].selectByExpression("id = 'main-2'")
    results = toolbox.run("gasloss:linepack", street | {"SEGMENTS": TEMPORARY})
    assert results["LINE_PACK_M3"] == line_pack(MAIN_2_M3)
    assert results["PURGE_M3"] == pytest.approx(
        0.0029 * MAIN_2_M3 * 0.3 * 201325 / 283.15, rel=1e-3
    )
    assert results["TOTAL_M3"] == pytest.approx(results["LINE_PACK_M3"] + results["PURGE_M3"])
    assert [row["pipes"] for row in rows(results["SEGMENTS"])] == ["main-2"]


def test_ids_come_before_the_selection(toolbox, street):
    street["PIPES"].selectAll()
    results = toolbox.run("gasloss:linepack", street | {"PIPE_IDS": "main-2"})
    assert results["LINE_PACK_M3"] == line_pack(MAIN_2_M3)


def test_with_no_choice_the_whole_layer_is_taken_with_a_warning(toolbox, street):
    log = Log()
    assert toolbox.run("gasloss:linepack", street, feedback=log)["LINE_PACK_M3"] == line_pack(
        ALL_M3
    )
    assert "whole layer" in log.warnings[0]


def test_an_unknown_id_is_named(toolbox, street):
    with pytest.raises(QgsProcessingException, match="no pipe with these ids: main-9"):
        toolbox.run("gasloss:linepack", street | {"PIPE_IDS": "main-1, main-9"})


def test_write_back_leaves_nothing_of_an_earlier_run(toolbox, street):
    for name in ("branch", "main-2"):
        toolbox.run("gasloss:linepack", street | {"PIPE_IDS": name, "WRITE_BACK": True})
    filled = {row["id"]: row["gl_pack_m3"] for row in rows(street["PIPES"]) if row["gl_pack_m3"]}
    assert filled == {"main-2": line_pack(MAIN_2_M3)}
    street["PIPES"].rollBack()
