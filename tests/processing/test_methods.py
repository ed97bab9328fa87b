"""gasloss:gas, gasloss:trunk and gasloss:outflow, as the toolbox runs them."""

import re

import pytest
from pytest import approx
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from support.reports import memory, pdf_text
from support.toolbox import rows

ATM = 0.101325
X, Y = 500_000, 6_100_000  # on the central meridian, where the grid is 0.9996 of the ground
GAS = {"COMPOSITION": "CH4=93,3; C2H6=4; C3H8=0,6; C4H10=0,4; C5H12=0,3; CO2=0,1; N2=1,3"}
OIL = {"INLET_MPA": 10 - ATM, "LIQUID_DENSITY": 870, "FRICTION": 0.023}
WELL = {"INLET_MPA": 22.697 - ATM, "DENSITY": 0.668, "TEMPERATURE": 66.85, "COMPRESSIBILITY": 1}


def trunk():
    line = f"LINESTRING({X} {Y - 5000}, {X} {Y + 125_000})"
    valves = [(f"POINT({X} {Y})", "К-1"), (f"POINT({X} {Y + 120_000 * 0.9996})", "К-2")]
    return {
        "PIPES": memory("LineString", "id:string size:string", [(line, "МГ", "1420х16,5")]),
        "VALVES": memory("Point", "id:string", valves),
        "POINT": f"{X + 40},{Y + 60_000 * 0.9996} [EPSG:32637]",
        "COMPOSITION": "CH4=98.5; CO2=0.5; N2=1",
        "THROUGHPUT": 92.78,
    }


def slope():
    """The 1 km at 75° of the paper's example 3, as lines out of order and drawn both ways."""

    def at(share):
        return f"{X} {Y + 258.819 * 0.9996 * share} {100 + 965.926 * share}"

    lines = [
        (f"LINESTRINGZ({at(0.3)}, {at(0.4)}, {at(0.6)})", "2", 200),
        (f"LINESTRINGZ({at(1)}, {at(0.6)})", "3", 200),
        (f"LINESTRINGZ({at(0)}, {at(0.3)})", "1", 200),
    ]
    return memory("LineStringZ", "id:string d_inner_mm:double", lines)


def table(fields, *values):
    return memory("None", fields, [("", *row) for row in values])


def test_gas(toolbox):
    found = toolbox.run("gasloss:gas", {**GAS, "PRESSURE_MPA": 5.5 - ATM, "TEMPERATURE": 6.85})
    assert found["LOWER_HEAT_0C"] == approx(37428, abs=1)
    assert found["THEORETICAL_AIR"] == approx(9.93, abs=0.005)
    assert found["COMPRESSIBILITY"] == approx(0.86687, rel=0.002)  # CoolProp


def test_trunk_reproduces_the_paper(toolbox):
    known = {
        "UPSTREAM_MPA": 6.77 - ATM,
        "DOWNSTREAM_MPA": 5.96 - ATM,
        "UPSTREAM_TEMPERATURE": 8.62,
        "DOWNSTREAM_TEMPERATURE": 6.43,
        "COMPRESSIBILITY": 0.8767,
    }
    outputs = {"PARTS": "memory:", "BREAK": "memory:"}
    found = toolbox.run("gasloss:trunk", {**trunk(), **known, **outputs})
    assert found["RELEASED_T"] == approx(9048, abs=1)
    first, second = rows(found["PARTS"])
    assert (first["bound"], second["bound"]) == ("valve К-1", "valve К-2")
    assert (first["length_m"], second["pumped_t"]) == approx((60e3, -262.5), rel=1e-4)
    assert found["PARTS"].renderer().type() == "RuleRenderer"
    assert rows(found["BREAK"])[0]["pipe_id"] == "МГ"


def test_outflow_of_one_section(toolbox):
    sizes = {"LENGTH": 2000, "DIAMETER": 200, "CORE_DIAMETER": 127, "RISE": 2000}
    found = toolbox.run("gasloss:outflow", {**WELL, **sizes, "PROFILE": "memory:"})
    assert found["FLOW_KG_S"] == approx(40.65, abs=0.02)
    profile = rows(found["PROFILE"])
    assert (profile[0]["p_mpa"], profile[-1]["height_m"]) == approx((22.697 - ATM, 2000))


def test_outflow_from_a_table_of_text(toolbox):
    fields = "Длина_м:string size:string d_core_mm:string angle_deg:string"
    sections = table(fields, ("1 200,0", "219х9,5", "127", "90"), ("800", "219х9,5", "127,0", "90"))
    found = toolbox.run("gasloss:outflow", {**WELL, "SECTIONS": sections})
    assert found["FLOW_KG_S"] == approx(40.65, abs=0.02)


def test_outflow_from_a_csv_file(toolbox, tmp_path):
    path = tmp_path / "скважина 1.csv"
    path.write_text("id;length_m;d_inner_mm;d_core_mm;rise_m\nствол;2000;200;127,0;2000\n", "utf-8")
    found = toolbox.run("gasloss:outflow", {**WELL, "SECTIONS": str(path), "PROFILE": "memory:"})
    assert found["FLOW_KG_S"] == approx(40.65, abs=0.02)
    assert rows(found["PROFILE"])[0]["section"] == "ствол"


def test_outflow_from_a_vertical_line_drawn_downwards(toolbox):
    well = [(f"LINESTRINGZ({X} {Y} 0, {X} {Y} -2000)", 200, 127)]
    layer = memory("LineStringZ", "d_inner_mm:double d_core_mm:double", well)
    found = toolbox.run("gasloss:outflow", {**WELL, "SECTIONS": layer, "REVERSE": True})
    assert found["FLOW_KG_S"] == approx(40.65, abs=0.02)


def test_outflow_from_lines_with_z(toolbox):
    found = toolbox.run("gasloss:outflow", {**OIL, "SECTIONS": slope(), "PROFILE": "memory:"})
    assert (found["FLOW_KG_S"], found["END_SPEED"]) == approx((156.1, 5.712), rel=5e-4)
    *_, last = found["PROFILE"].getFeatures()
    assert (last["section"], last.geometry().asPoint().y()) == ("3", approx(Y + 258.715, abs=0.01))
    assert found["PROFILE"].renderer().type() == "graduatedSymbol"


def test_outflow_from_selected_lines_with_elevations_in_fields(toolbox):
    lines = [
        (f"LINESTRING({X} {Y}, {X} {Y + 100}, {X} {Y + 258.715})", 200, 0, 965.926),
        (f"LINESTRING({X + 50} {Y}, {X + 90} {Y})", None, None, None),
    ]
    layer = memory("LineString", "d_inner_mm:double z_start_m:double z_end_m:double", lines)
    layer.selectByIds([1])
    found = toolbox.run("gasloss:outflow", {**OIL, "SECTIONS": layer, "SELECTED": True})
    assert found["FLOW_KG_S"] == approx(156.1, abs=0.06)
    with pytest.raises(QgsProcessingException, match=r"feature 2: it is 50\.0 m from"):
        toolbox.run("gasloss:outflow", {**OIL, "SECTIONS": layer, "DIAMETER": 100})


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ((None, 100, None), "feature 1: it has no length"),
        ((50, 100, "up"), "feature 1: field rise_m: “up” is not a number"),
        ((50, 100, "60"), "feature 1: Rise towards the outlet, m: 60 is not possible"),
        ((50, None, None), "diameter"),
    ],
)
def test_a_bad_row_is_named(toolbox, row, words):
    sections = table("length_m:double d_inner_mm:double rise_m:string", row)
    with pytest.raises(QgsProcessingException, match=words):
        toolbox.run("gasloss:outflow", {**OIL, "SECTIONS": sections})


@pytest.mark.parametrize(
    ("name", "parameters", "words"),
    [
        ("gas", {"COMPOSITION": "CH4=90"}, "adds up to 90%"),
        ("outflow", OIL, "length and diameter"),
        (
            "outflow",
            {"INLET_MPA": 1, "LENGTH": 9, "DIAMETER": 50, "LIQUID_SHARE": 5},
            "density of the liquid",
        ),
    ],
)
def test_refusals(toolbox, name, parameters, words):
    with pytest.raises(QgsProcessingException, match=words):
        toolbox.run(f"gasloss:{name}", parameters)


def test_defaults_reach_the_log(toolbox):
    feedback = QgsProcessingFeedback()
    toolbox.run(
        "gasloss:outflow", {"INLET_MPA": 1, "LENGTH": 90, "DIAMETER": 50}, feedback=feedback
    )
    for words in ("0.68 kg/m³", "10 °C", "taken as level", "0.024 in a pipe", "GERG-91"):
        assert words in feedback.textLog()


@pytest.mark.parametrize(
    ("name", "parameters", "english", "russian"),
    [
        ("gas", lambda: GAS, "37,428", "37 428"),
        (
            "trunk",
            lambda: {
                **trunk(),
                "POINT": f"{X},{Y + 9000}",
                "START_MPA": 7.4,
                "GROUND_TEMPERATURE": 5,
            },
            "t = 2.5 + 2 + 1.5 = 6 min",
            "t = 2,5 + 2 + 1,5 = 6 мин",
        ),
        ("outflow", lambda: {**OIL, "SECTIONS": slope()}, "156.1 kg/s", "156,1 кг/с"),
    ],
)
def test_reports_in_both_languages(toolbox, tmp_path, name, parameters, english, russian):
    for index, words in enumerate((english, russian), 1):
        path = tmp_path / f"{name}{index}.pdf"
        toolbox.run(
            f"gasloss:{name}", {**parameters(), "REPORT": str(path), "REPORT_LANGUAGE": index}
        )
        assert words in pdf_text(path)
    assert not re.search(r"\b[a-z]{4,}\b", pdf_text(path))
