"""A dialog opens with what the dock has remembered. Scripts and models are not affected."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from qgis.core import QgsProject

from ..core.errors import InputError
from ..core.reading import format_field_choices, parse_number
from ..core.tables import Role
from ..layers.settings import Settings
from . import gas_inputs as gas
from . import network_inputs as network
from .parameters import Parameter


def remembered(project: QgsProject) -> Iterator[tuple[Parameter[Any], object]]:
    """The project's layers, fields, distances and gas, as values of the parameters."""
    settings = Settings(project)
    found = {role: project.mapLayer(settings["layers"].get(role.value, "")) for role in Role}
    layers = {role: layer for role, layer in found.items() if layer is not None}
    yield from ((network.LAYERS[role], layer.id()) for role, layer in layers.items())
    # A value that the dock would refuse is left out.
    with suppress(InputError):
        options = settings.options(layers)
        yield (
            network.FIELDS,
            "".join(f"{x}\n" for x in format_field_choices(options.reading.fields)),
        )
        yield network.DEFAULT_DIAMETER, options.reading.default_d_inner_mm
        yield network.DEFAULT_PRESSURE, options.reading.default_p_kpa
        yield network.TOLERANCE, options.tolerance_m
        yield network.ATTACH_DISTANCE, options.attach_m
        yield network.VALVE_DISTANCE, options.valve_snap_m
    typed = settings["conditions"]
    with suppress(InputError):
        if "composition" in typed:
            yield gas.COMPOSITION, typed["composition"]
        elif "density" in typed:
            yield gas.DENSITY, parse_number(typed["density"])
        if "viscosity" in typed:
            yield gas.VISCOSITY, parse_number(typed["viscosity"])
