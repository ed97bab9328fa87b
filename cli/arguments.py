"""The options that subcommands share: the network, the gas and the conditions of an incident."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any, TypeVar

from ..core.errors import InputError
from ..core.gas import Gas, from_composition
from ..core.incident import Incident, Method, Pressures
from ..core.messages import msg
from ..core.network import Network, NetworkOptions, build_network
from ..core.reading import ReadOptions, parse_field_choices, parse_number
from ..core.tables import Dataset, Role
from ..i18n import tr, translate
from .files import read_dataset

Parsed = TypeVar("Parsed")


def argument_type(parse: Callable[[str], Parsed]) -> Callable[[str], Parsed]:
    """One of the core's parsers as a ``type`` for argparse."""

    def convert(text: str) -> Parsed:
        try:
            return parse(text)
        except InputError as error:
            raise ArgumentTypeError(translate(error.message)) from None

    return convert


number = argument_type(parse_number)


def add_numbers(group: Any, *options: tuple[str, str, float | None]) -> None:
    """Add options that take one number each: the flag, the help and the default."""
    for flag, text, default in options:
        shown = text if default is None else tr("{text} (default {n:g})", text=text, n=default)
        group.add_argument(flag, type=number, default=default, metavar="N", help=shown)


def add_network(parser: ArgumentParser) -> None:
    """The network and how to read it."""
    parser.add_argument(
        "network",
        metavar="NETWORK",
        help=tr("a GeoPackage, a folder of files, one file of pipes or a PostGIS connection"),
    )
    group = parser.add_argument_group(tr("reading the network"))
    for role in Role:
        text = tr("the layer or file, where its name does not say so")
        group.add_argument(f"--{role.value}", action="append", metavar="NAME", help=text)
    group.add_argument(
        "--field",
        action="append",
        default=[],
        metavar="ROLE.FIELD=COLUMN[:UNIT]",
        help=tr("the column that holds a field, and its unit; may be repeated"),
    )
    group.add_argument("--encoding", help=tr("the encoding of the files, such as cp1251"))
    group.add_argument("--crs", help=tr("the CRS of layers that have none, such as EPSG:32637"))
    defaults = NetworkOptions()
    add_numbers(
        group,
        ("--tolerance", tr("Joining tolerance, m"), defaults.tolerance_m),
        ("--attach", tr("Attachment distance, m"), defaults.attach_m),
        ("--valve-snap", tr("Valve snapping distance, m"), defaults.valve_snap_m),
        ("--default-diameter-mm", tr("the bore of pipes that have none"), None),
        ("--default-pressure-kpa", tr("the pressure of pipes that have none"), None),
    )


def dataset_from(arguments: Namespace) -> Dataset:
    """Read the layers that the options name."""
    named = {role: getattr(arguments, role.value) or [] for role in Role}
    for role, names in named.items():
        if len(names) > 1:
            raise InputError(
                msg("--{role} takes one layer. Merge the layers into one first.", role=role.value)
            )
    return read_dataset(
        arguments.network,
        layers={role: names[0] for role, names in named.items() if names},
        encoding=arguments.encoding,
        crs=arguments.crs,
    )


def options_from(arguments: Namespace) -> NetworkOptions:
    """How to turn the layers into a network."""
    reading = ReadOptions(
        parse_field_choices(arguments.field),
        arguments.default_diameter_mm,
        arguments.default_pressure_kpa,
    )
    return NetworkOptions(reading, arguments.tolerance, arguments.attach, arguments.valve_snap)


def network_from(arguments: Namespace) -> Network:
    """Read and build the network."""
    options = options_from(arguments)
    return build_network(dataset_from(arguments), options)


def add_gas(parser: ArgumentParser) -> None:
    """The gas."""
    group = parser.add_argument_group(tr("the gas"))
    add_numbers(
        group,
        ("--density", tr("kg/m³ at 20 °C (default {n:g})", n=Gas.density), None),
        ("--viscosity", tr("Pa·s (default {n:g})", n=Gas.viscosity), None),
        ("--temperature", tr("°C (default {n:g})", n=Gas.temperature_c), None),
    )
    group.add_argument(
        "--composition", help=tr("in place of the density, such as “CH4=97; C2H6=2; N2=1”")
    )


def gas_from(arguments: Namespace) -> Gas:
    """The gas, with its defaults marked."""
    if not arguments.composition:
        return Gas.given(arguments.density, arguments.viscosity, arguments.temperature)
    if arguments.density is not None:
        raise InputError(msg("Give either --density or --composition."))
    return from_composition(arguments.composition, arguments.temperature, arguments.viscosity)


def add_conditions(parser: ArgumentParser) -> None:
    """What many incidents can share, the gas included."""
    add_gas(parser)
    group = parser.add_argument_group(tr("the conditions"))
    group.add_argument(
        "--pressures",
        choices=[each.value for each in Pressures],
        default=Pressures.AUTO.value,
        help=tr("auto is modelled where there are sources, else measured"),
    )
    group.add_argument(
        "--method",
        choices=[each.value for each in Method],
        default=Method.STO.value,
        help=tr("STO 2.27-2024 (the default) or the Armenian method"),
    )
    add_numbers(
        group,
        ("--demand-factor", tr("Demand factor"), Incident.demand_factor),
        ("--snap", tr("Greatest distance from the damage to a pipe, m"), Incident.snap_m),
        ("--ambient", tr("Ambient temperature, °C"), None),
        ("--air-pressure-kpa", tr("the local air pressure, for the Armenian method"), None),
    )


def conditions_from(arguments: Namespace) -> Incident:
    """An incident with only the shared conditions filled in."""
    return Incident(
        xy=(0.0, 0.0),
        gas=gas_from(arguments),
        pressures=Pressures(arguments.pressures),
        method=Method(arguments.method),
        demand_factor=arguments.demand_factor,
        snap_m=arguments.snap,
        ambient_c=arguments.ambient,
        air_pressure_kpa=arguments.air_pressure_kpa,
    )


def add_output(parser: ArgumentParser) -> None:
    """A GeoPackage of result layers, and JSON in place of text."""
    parser.add_argument("-o", "--output", metavar="OUT.gpkg", help=tr("write the result layers"))
    parser.add_argument("--json", action="store_true", help=tr("print JSON in place of text"))
