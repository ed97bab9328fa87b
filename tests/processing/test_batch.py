"""gasloss:batch and gasloss:sweep in QGIS."""

from pathlib import Path

import pytest
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterVectorLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime

from support.batches import write_clocks, write_csv, write_workbook
from support.toolbox import (
    STREET_INCIDENT,
    STREET_TOTAL_M3,
    TEMPORARY,
    Log,
    copy_of_case,
    labels_of,
    legend_of_rows,
    rows,
)
from support.window import run_in_window

TOTAL = pytest.approx(STREET_TOTAL_M3, rel=1e-3)
TABLE = [
    ["Журнал аварий"],
    [],
    ["Номер", "Адрес", "X", "Y", "Площадь отверстия, мм2", "Время, ч"],
    ["7/А", "ул. Мира, 5", "680450,0", 6100000, 200, "1,5"],
    ["7:а", "", 680450, 6100000, 200, "1,5"],
    ["9", "", 680450, 6100000, "", 1],
]
SWEPT = ("GAS_LOST", "SECTIONS", "VALVES_NEEDED", "VALVE_RANKING", "NEW_VALVES")


@pytest.fixture
def street(toolbox, tmp_path):
    return copy_of_case("street", tmp_path)


@pytest.fixture
def batch(toolbox, street):
    def run(incidents, log=None, **more):
        parameters = {**street, "INCIDENTS": incidents, "OUTPUT": TEMPORARY, **more}
        return toolbox.run("gasloss:batch", parameters, feedback=log)

    return run


@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("cp1251", ";"), ("utf-16", "\t"), ("utf-8-sig", ",")]
)
def test_csv_as_people_save_it(batch, tmp_path, encoding, delimiter):
    log = Log()
    found = batch(write_csv(tmp_path / "список аварий.csv", TABLE, encoding, delimiter), log)
    first, _, bad = rows(found["OUTPUT"])
    assert (first["Адрес"], first["total_m3"]) == ("ул. Мира, 5", TOTAL)
    assert (found["COMPUTED"], found["FAILED"], found["TOTAL_M3"] / 2) == (2, 1, TOTAL)
    assert log.warnings == [f"9: {bad['error']}"]
    assert legend_of_rows(found["OUTPUT"]) == [["675 m³"], ["675 m³"], ["Not computed"]]


@pytest.mark.parametrize(("sheet", "from_1904"), [("", False), ("|layername=Аварии", True)])
def test_a_workbook(batch, tmp_path, sheet, from_1904):
    path = write_workbook(tmp_path / "a.xlsx", from_1904)
    first, second, third = rows(batch(path + sheet)["OUTPUT"])
    assert first["Время заявки"] == "2026-12-20 14:30:00"
    assert (first["total_m3"], second["total_m3"]) == (TOTAL, TOTAL)
    assert "no time" in third["error"]


def test_times_in_the_formats_of_excel(batch, tmp_path):
    path, hours = write_clocks(tmp_path / "a.xlsx")
    assert [row["used_hours"] or None for row in rows(batch(path)["OUTPUT"])] == hours


def test_a_layer_in_another_crs_with_dates(batch, tmp_path):
    fields = "field=hole_area_mm2:double&field=reported_at:datetime&field=isolated_at:datetime"
    layer = QgsVectorLayer(f"Point?crs=EPSG:32735&{fields}", "hits", "memory")
    start = QDateTime(2026, 12, 20, 14, 30)
    for shape in ("POINT(680450 16100000)", ""):  # the southern zone's northings are 10,000 km up
        feature = QgsFeature(layer.fields())
        feature.setAttributes([200.0, start, start.addSecs(5400)])
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        layer.dataProvider().addFeature(feature)
    saved = QgsVectorLayer(batch(layer, OUTPUT=str(tmp_path / "out.gpkg"))["OUTPUT"])
    placed, nowhere = rows(saved)
    assert (placed["total_m3"], placed["reported_at"]) == (TOTAL, "2026-12-20 14:30:00")
    assert "no point" in nowhere["error"]
    assert saved.renderer().type() == "RuleRenderer"


def test_a_table_that_is_no_file_and_a_file_with_a_filter(batch, tmp_path):
    fields = "field=x:double&field=y:double&field=hole_area_mm2:double&field=hours:double"
    table = QgsVectorLayer(f"None?{fields}", "hits", "memory")
    feature = QgsFeature(table.fields())
    feature.setAttributes([680450.0, 6100000.0, 200.0, 1.5])
    table.dataProvider().addFeature(feature)
    assert batch(table)["TOTAL_M3"] == TOTAL
    filtered = QgsVectorLayer(write_csv(tmp_path / "a.csv", TABLE[2:]))
    filtered.setSubsetString("\"Номер\" = '7/А'")
    assert batch(filtered)["TOTAL_M3"] == TOTAL


def test_the_output_cannot_replace_the_list(batch, tmp_path):
    table = write_csv(tmp_path / "a.csv", TABLE)
    with pytest.raises(QgsProcessingException):
        batch(table, OUTPUT=table)
    assert batch(table)["COMPUTED"] == 2


def test_chosen_columns(batch, tmp_path):
    table = [["X", "Y", "hole_area_mm2", "Простой, мин"], [6100000, 680450, 200, 90]]
    found = batch(write_csv(tmp_path / "a.csv", table), COLUMNS="x=Y; y=X\nhours=Простой, мин")
    assert found["TOTAL_M3"] == TOTAL


def test_the_register_gets_each_row(batch, tmp_path):
    register = tmp_path / "register.gpkg"
    log = Log()
    batch(write_csv(tmp_path / "a.csv", TABLE), log, REGISTER=str(register))
    saved = [line for line in log.lines if line.startswith("Saved in the register")]
    assert len(set(saved)) == 2
    assert all("revision 1" in line for line in saved)


def test_the_crs_of_a_table(batch, tmp_path):
    table = [["x", "y", "hole_area_mm2", "hours"], [680450, 16100000, 200, 1.5]]
    path = write_csv(tmp_path / "a.csv", table)
    assert batch(path, INCIDENTS_CRS="EPSG:32735")["TOTAL_M3"] == TOTAL
    assert batch(path)["FAILED"] == 1


def test_a_report_on_each_incident(batch, tmp_path):
    folder, table = tmp_path / "акты", write_csv(tmp_path / "a.csv", TABLE)
    found = batch(table, REPORTS=str(folder), REPORT_FORMAT=2)
    first, second = (Path(row["report"]) for row in rows(found["OUTPUT"])[:2])
    assert sorted(folder.iterdir()) == [first, second]
    assert first.name.casefold() != second.name.casefold()
    assert all(text in first.read_text("utf-8") for text in ("7/А", "ул. Мира, 5", "674.6"))


def test_a_report_that_cannot_be_written_costs_no_figure(batch, tmp_path):
    (tmp_path / "incident_7_А.html").mkdir()
    table = write_csv(tmp_path / "a.csv", TABLE[:4])
    (row,) = rows(batch(table, REPORTS=str(tmp_path), REPORT_FORMAT=2)["OUTPUT"])
    assert row["total_m3"] == TOTAL
    assert "can't be written" in row["warnings"]


def test_repeated_ids_are_kept_out_of_the_register(batch, tmp_path):
    table = write_csv(tmp_path / "a.csv", [*TABLE, TABLE[3]])
    with pytest.raises(QgsProcessingException, match="7/А are repeated"):
        batch(table, REGISTER=str(tmp_path / "register.gpkg"))


def test_the_layers_of_a_sweep(toolbox, street):
    parameters = {**street, "HOLES": [200, 10], "HOURS": 1.5, **dict.fromkeys(SWEPT, TEMPORARY)}
    found = toolbox.run("gasloss:sweep", parameters)
    assert (found["COMPUTED"], found["FAILED"]) == (12, 0)
    lost = found["GAS_LOST"]
    totals = {(row["pipe"], row["hole"]): row["total_m3"] for row in rows(lost)}
    assert totals["main-2", "200"] == TOTAL
    drawn = [row["hole"] for row, texts in zip(rows(lost), legend_of_rows(lost)) if len(texts) > 1]
    assert drawn == ["200"] * 6
    assert legend_of_rows(found["VALVES_NEEDED"]) == [["1"], ["2"], ["1"]]
    assert legend_of_rows(found["SECTIONS"]) == [["0"]] * 3
    assert labels_of(found["VALVE_RANKING"]) == ["1. V1", "2. V2"]
    assert rows(found["NEW_VALVES"])[0]["pipe"] == "main-2"


def test_in_a_model(toolbox, street, tmp_path):
    """The incident's layer is the batch's input."""
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("model")
    for name in street:
        model.addModelParameter(
            QgsProcessingParameterVectorLayer(name), QgsProcessingModelParameter(name)
        )
    for name, inputs, output in (
        (
            "incident",
            {k: source.fromStaticValue(v) for k, v in STREET_INCIDENT.items()},
            "INCIDENT",
        ),
        ("batch", {"INCIDENTS": source.fromChildOutput("incident", "INCIDENT")}, "OUTPUT"),
        ("sweep", {"HOLES": source.fromStaticValue("200")}, "GAS_LOST"),
    ):
        child = QgsProcessingModelChildAlgorithm(f"gasloss:{name}")
        child.setChildId(name)
        for key, value in {**{k: source.fromModelParameter(k) for k in street}, **inputs}.items():
            child.addParameterSources(key, [value])
        wanted = QgsProcessingModelOutput("layer")
        wanted.setChildId(name)
        wanted.setChildOutputName(output)
        child.setModelOutputs({"layer": wanted})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    model.toFile(str(tmp_path / "saved.model3"))
    loaded = QgsProcessingModelAlgorithm()
    loaded.fromFile(str(tmp_path / "saved.model3"))
    outputs = [each.name() for each in loaded.destinationParameterDefinitions()]
    found = toolbox.run(loaded, {**street, **dict.fromkeys(outputs, TEMPORARY)})
    layers = [rows(found[name]) for name in outputs]
    (again,) = next(layer for layer in layers if "input_total_m3" in layer[0])
    assert (again["input_total_m3"], again["total_m3"]) == (TOTAL, TOTAL)
    assert sorted(map(len, layers)) == [1, 1, 6]


def inside(street, table, folder):
    """Fill two rows of each algorithm's batch dialog, and press Run."""
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from qgis.core import QgsApplication

    for name, values, output in (
        ("incident", {**STREET_INCIDENT, "POINT": "680450,6100000 [EPSG:32635]"}, "INCIDENT"),
        ("batch", {"INCIDENTS": table}, "OUTPUT"),
        ("sweep", {"HOLES": "200", "HOURS": 1.5}, "GAS_LOST"),
    ):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"gasloss:{name}")
        dialog = BatchAlgorithmDialog(algorithm)
        dialog.show()
        panel = dialog.mainWidget()
        panel.addRow(1)
        for row in range(2):
            for wrapper in filter(None, panel.wrappers[row]):
                key = wrapper.parameterDefinition().name()
                if key in {**street, **values}:
                    wrapper.setParameterValue({**street, **values}[key], QgsProcessingContext())
            cell = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column[output])
            cell.setValue(f"{folder}/{name}{row}.gpkg")
        dialog.runAlgorithm()
        while not dialog.runButton().isEnabled():  # from QGIS 3.40 the rows run in the background
            QgsApplication.processEvents()
        dialog.close()


def test_in_the_batch_dialog(street, tmp_path):
    table = write_csv(tmp_path / "a.csv", TABLE, "cp1251", ";")
    (tmp_path / "qgis").mkdir()
    status, log = run_in_window(
        __file__, (street, table, str(tmp_path)), tmp_path / "qgis", seconds=150
    )
    assert status == 0, log
    for name in ("incident", "batch", "sweep"):
        for row in range(2):
            saved = rows(QgsVectorLayer(str(tmp_path / f"{name}{row}.gpkg")))
            assert any(each["total_m3"] == TOTAL for each in saved), (name, log)
