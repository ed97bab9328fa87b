"""The gas, the method and the rare inputs. They bear the titles that they have in the toolbox."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QLineEdit, QMenu, QPushButton, QWidget

from ..core.gas import Gas, format_composition, from_composition
from ..core.incident.inputs import Incident, Method
from ..i18n import tr, translate
from ..layers.settings import Settings
from ..processing import gas_inputs as gas
from ..processing import incident_inputs as inputs
from ..processing.parameters import Parameter
from .marks import TRIPPED, Marks
from .widgets import Choice, NumberEdit

# By the field of Gas or of Incident: the parameter, and the default to show.
_GAS: dict[str, tuple[Parameter, float | None]] = {
    "density": (gas.DENSITY, Gas.density),
    "temperature_c": (gas.TEMPERATURE, Gas.temperature_c),
    "viscosity": (gas.VISCOSITY, Gas.viscosity),
}
_NUMBERS: dict[str, tuple[Parameter, float | None]] = {
    "air_pressure_kpa": (inputs.AIR_PRESSURE, None),
    "ambient_c": (inputs.AMBIENT_TEMPERATURE, None),
    "demand_factor": (inputs.DEMAND_FACTOR, Incident.demand_factor),
    "feeding_sides": (inputs.FEEDING_SIDES, None),
    "source_flow_m3h": (inputs.SOURCE_FLOW, None),
    "snap_m": (inputs.SNAP_DISTANCE, Incident.snap_m),
}
_CHOICES: dict[str, Any] = {
    "method": inputs.METHOD,
    "unmetered": inputs.UNMETERED,
    "pressures": inputs.PRESSURES,
}
_ORDER = (
    "temperature_c density composition viscosity method unmetered air_pressure_kpa pressures "
    "tripped source_flow_m3h feeding_sides demand_factor ambient_c snap_m"
)
# What belongs to the company. The rest belongs to one incident, and must not pass to the next.
_REMEMBERED = ("density", "composition", "viscosity", "method", "pressures")


class ConditionsForm(QWidget):
    """Emits ``changed`` at every keystroke. Inputs that don't apply are hidden, and not used."""

    changed = pyqtSignal()

    def __init__(self, settings: Settings, marks: Marks) -> None:
        super().__init__()
        self._settings, self._marks = settings, marks
        self.sources: Sequence[str] = ()
        self._inputs: dict[str, Any] = {
            "composition": QLineEdit(
                objectName="gasloss_composition", placeholderText="CH4=98.5; N2=1; CO2=0.5"
            ),
            "tripped": QPushButton(objectName="gasloss_tripped"),
        }
        named: dict[str, Parameter] = {
            "composition": gas.COMPOSITION,
            "tripped": inputs.TRIPPED_SOURCES,
        }
        for key, (parameter, default) in {**_GAS, **_NUMBERS}.items():
            named[key] = parameter
            self._inputs[key] = NumberEdit(f"gasloss_{key}", parameter.title, default)
        for key, choice in _CHOICES.items():
            named[key] = choice
            self._inputs[key] = Choice(f"gasloss_{key}", choice.options)
            self._inputs[key].view().setMinimumWidth(self._inputs[key].view().sizeHintForColumn(0))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 6)
        grid.setColumnStretch(1, 5)
        self._labels = {
            key: QLabel(translate(each.title), wordWrap=True, toolTip=translate(each.help or ""))
            for key, each in named.items()
        }
        for line, key in enumerate(_ORDER.split()):
            grid.addWidget(self._labels[key], line, 0)
            grid.addWidget(self._inputs[key], line, 1)
            self._connect(key)
        menu = QMenu(self)
        menu.aboutToShow.connect(self._list_sources)
        self._inputs["tripped"].setMenu(menu)
        marks.changed.connect(self._arrange)
        self._arrange()

    def fields(self) -> dict[str, Any]:
        """The inputs that are given, as fields of ``Incident``."""
        keys = [key for key in (*_NUMBERS, *_CHOICES) if not self._inputs[key].isHidden()]
        given = {key: value for key in keys if (value := self._inputs[key].value()) is not None}
        if "feeding_sides" in given:
            given["feeding_sides"] = round(given["feeding_sides"])
        viscosity, temperature = (self._inputs[k].value() for k in ("viscosity", "temperature_c"))
        if self._composition:
            return {**given, "gas": from_composition(self._composition, temperature, viscosity)}
        return {**given, "gas": Gas.given(self._inputs["density"].value(), viscosity, temperature)}

    def restore(self, incident: Incident) -> None:
        """Show an incident's inputs. The project goes on remembering its own."""
        own = incident.gas
        self._inputs["composition"].setText(format_composition(own))
        derived = from_composition(self._composition) if own.composition else None
        for key in _GAS:
            follows = derived and key != "temperature_c" and _same(derived, own, key)
            self._inputs[key].set_value(
                None if follows or key in own.defaulted else getattr(own, key)
            )
        for key, (_, default) in _NUMBERS.items():
            value = getattr(incident, key)
            self._inputs[key].set_value(None if value == default else value)
        for key in _CHOICES:
            self._inputs[key].set_value(getattr(incident, key))
        self._arrange()

    def recall(self) -> None:
        """Show what the project remembers."""
        remembered = self._settings["conditions"]
        for key in _REMEMBERED:
            widget = self._inputs[key]
            (widget.set_value if key in _CHOICES else widget.setText)(remembered.get(key, ""))
        self._arrange()

    @property
    def _composition(self) -> str:
        return str(self._inputs["composition"].text().strip())

    def _connect(self, key: str) -> None:
        widget = self._inputs[key]
        if isinstance(widget, Choice):
            widget.currentIndexChanged.connect(lambda: self._edited(key))
        elif isinstance(widget, QLineEdit):
            widget.textChanged.connect(lambda: self._edited(key))

    def _edited(self, key: str) -> None:
        if self.signalsBlocked():  # being restored
            return
        if key in _REMEMBERED:
            widget = self._inputs[key]
            text = widget.value().value if key in _CHOICES else widget.text().strip()
            self._settings.update("conditions", {key: text or None})
        self._arrange()
        self.changed.emit()

    def _arrange(self) -> None:
        tripped = self._marks.fields()[TRIPPED.field]
        armenian = self._inputs["method"].value() is Method.ARMENIA
        for key, applies in (
            ("density", not self._composition),
            ("unmetered", armenian),
            ("air_pressure_kpa", armenian),
            ("source_flow_m3h", bool(tripped)),
        ):
            self._inputs[key].setHidden(not applies)
            self._labels[key].setHidden(not applies)
        self._inputs["tripped"].setText(str(len(tripped)) if tripped else tr("none tripped"))
        self._inputs["viscosity"].show_default(Gas.viscosity)
        if self._composition:
            self._inputs["viscosity"].setPlaceholderText(tr("from the composition"))

    def _list_sources(self) -> None:
        menu = self._inputs["tripped"].menu()
        menu.clear()
        for name in self.sources:
            self._marks.add_action(menu, TRIPPED, name, name)
        if not self.sources:
            menu.addAction(tr("The network has no sources")).setEnabled(False)


def _same(one: Gas, other: Gas, key: str) -> bool:
    """To the digits that a composition keeps as text."""
    return f"{getattr(one, key):.6g}" == f"{getattr(other, key):.6g}"
