"""The parameters that describe an incident.

``CONDITIONS`` are those that many incidents can share, ``VALVE_STATES`` also serve the isolation
alone, and ``INCIDENT`` is all of them.
"""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsCoordinateReferenceSystem

from ..core.errors import InputError
from ..core.incident.inputs import (
    DEFAULT_HOLE_MM2,
    DEFAULT_HOURS,
    Hole,
    HoleKind,
    Incident,
    Method,
    Pressures,
    Unmetered,
)
from ..core.messages import listed, msg
from ..i18n import translate
from .call import Call
from .gas_inputs import GAS, read_gas
from .parameters import Choice, Flag, Moment, Names, Number, Parameters, Point, Setting

IDS_HELP = msg("Their ids, between commas or semicolons.")

POINT = Point("POINT", msg("Damage point"))
HOLE_AREA = Number(
    "HOLE_AREA",
    msg("Hole area, mm²"),
    msg("If not given: {value:g}, reported as a default.", value=DEFAULT_HOLE_MM2),
    decimals=2,
)
RUPTURE = Flag("RUPTURE", msg("Full rupture"))
_HOLES = {
    HoleKind.AREA: (HOLE_AREA,),
    HoleKind.DIAMETER: (Number("HOLE_DIAMETER", msg("Hole diameter, mm"), advanced=True),),
    HoleKind.CRACK: (
        Number("CRACK_WIDTH", msg("Greatest width of the crack, mm"), advanced=True),
        Number("CRACK_LENGTH", msg("Length of the crack, mm"), advanced=True),
    ),
    HoleKind.SQUARES: (
        Number("WHOLE_SQUARES", msg("Whole millimetre squares"), advanced=True, decimals=0),
        Number("PARTIAL_SQUARES", msg("Partial millimetre squares"), advanced=True, decimals=0),
    ),
}
HOURS = Number(
    "HOURS",
    msg("Time until isolation, h"),
    msg("If not given: {value:g}, reported as a default.", value=DEFAULT_HOURS),
)
REPORTED_AT = Moment("REPORTED_AT", msg("Reported at, in place of the hours"), advanced=True)
ISOLATED_AT = Moment("ISOLATED_AT", msg("Isolated at, in place of the hours"), advanced=True)

FAILED_VALVES = Names("FAILED_VALVES", msg("Valves that won't close"), IDS_HELP)
OPEN_VALVES = Names("OPEN_VALVES", msg("Valves left open"), IDS_HELP, advanced=True)
VALVE_STATES = (FAILED_VALVES, OPEN_VALVES)

NO_GAS = Names("NO_GAS", msg("Consumers who reported no gas"), IDS_HELP, advanced=True)
FEEDING_SIDES = Number(
    "FEEDING_SIDES",
    msg("Feeding sides"),
    msg("If not given, they are counted on the network."),
    advanced=True,
    decimals=0,
)
TRIPPED_SOURCES = Names("TRIPPED_SOURCES", msg("Sources that tripped"), IDS_HELP, advanced=True)
CLOSED_AFTER_TRIP = Names(
    "CLOSED_AFTER_TRIP",
    msg("Valves closed after the trip"),
    msg("Ids of the valves that were closed after all sources tripped."),
    advanced=True,
)
SOURCE_FLOW = Number("SOURCE_FLOW", msg("Measured flow of the sources, m³/h"), advanced=True)

PRESSURES = Choice(
    "PRESSURES",
    msg("Pressures"),
    advanced=True,
    options={
        Pressures.AUTO: msg("Modelled if there are sources, else from the pipes"),
        Pressures.MODELLED: msg("Modelled from the sources and consumers"),
        Pressures.MEASURED: msg("From the pipes' fields"),
    },
)
METHOD = Choice(
    "METHOD",
    msg("Method"),
    advanced=True,
    options={Method.STO: msg("STO 2.27-2024"), Method.ARMENIA: msg("Armenian method")},
)
UNMETERED = Choice(
    "UNMETERED",
    msg("Unmetered use"),
    msg("For the Armenian method, where its duration is unknown."),
    advanced=True,
    options={
        None: msg("Not unmetered use"),
        Unmetered.ABOVE_GROUND: msg("Connection above ground"),
        Unmetered.BELOW_GROUND: msg("Connection below ground"),
    },
)
AMBIENT_TEMPERATURE = Number(
    "AMBIENT_TEMPERATURE", msg("Ambient temperature, °C"), advanced=True, decimals=1
)
AIR_PRESSURE = Number(
    "AIR_PRESSURE", msg("Air pressure, kPa"), msg("For the Armenian method."), advanced=True
)
DEMAND_FACTOR = Setting(
    "DEMAND_FACTOR",
    msg("Demand factor"),
    msg("Every consumer's demand is multiplied by it."),
    advanced=True,
    default=Incident.demand_factor,
)
SNAP_DISTANCE = Setting(
    "SNAP_DISTANCE",
    msg("Damage snapping distance, m"),
    msg("The greatest distance from the damage to a pipe."),
    advanced=True,
    default=Incident.snap_m,
    decimals=2,
)
CONDITIONS: Parameters = (
    *GAS,
    PRESSURES,
    DEMAND_FACTOR,
    AMBIENT_TEMPERATURE,
    METHOD,
    AIR_PRESSURE,
    SNAP_DISTANCE,
)
INCIDENT: Parameters = (
    POINT,
    HOLE_AREA,
    RUPTURE,
    *(size for sizes in _HOLES.values() for size in sizes if size.advanced),
    HOURS,
    REPORTED_AT,
    ISOLATED_AT,
    *CONDITIONS,
    UNMETERED,
    *VALVE_STATES,
    NO_GAS,
    FEEDING_SIDES,
    TRIPPED_SOURCES,
    CLOSED_AFTER_TRIP,
    SOURCE_FLOW,
)


def read_conditions(call: Call) -> Incident:
    """The ``CONDITIONS``, as an incident at the origin to be completed by ``replace``."""
    return Incident(
        (0.0, 0.0),
        gas=read_gas(call),
        pressures=call[PRESSURES],
        demand_factor=call[DEMAND_FACTOR],
        ambient_c=call[AMBIENT_TEMPERATURE],
        method=call[METHOD],
        air_pressure_kpa=call[AIR_PRESSURE],
        snap_m=call[SNAP_DISTANCE],
    )


def read_incident(call: Call, crs: QgsCoordinateReferenceSystem) -> Incident:
    """The ``INCIDENT`` parameters. ``crs`` is that of the pipes."""
    sides = call[FEEDING_SIDES]
    return replace(
        read_conditions(call),
        xy=POINT.xy(call, crs),
        hole=_read_hole(call),
        hours=call[HOURS],
        reported_at=call[REPORTED_AT],
        isolated_at=call[ISOLATED_AT],
        unmetered=call[UNMETERED],
        failed_valves=call[FAILED_VALVES],
        open_valves=call[OPEN_VALVES],
        no_gas=call[NO_GAS],
        feeding_sides=None if sides is None else round(sides),
        tripped_sources=call[TRIPPED_SOURCES],
        closed_after_trip=call[CLOSED_AFTER_TRIP],
        source_flow_m3h=call[SOURCE_FLOW],
    )


def _read_hole(call: Call) -> Hole | None:
    ways: list[tuple[HoleKind, tuple[float, ...]]] = []
    titles = []
    if call[RUPTURE]:
        ways.append((HoleKind.RUPTURE, ()))
        titles.append(RUPTURE.title)
    for kind, parameters in _HOLES.items():
        sizes = tuple(size for size in map(call.__getitem__, parameters) if size is not None)
        if len(sizes) == len(parameters):
            ways.append((kind, sizes))
            titles.append(parameters[0].title)
        elif sizes:
            first, second = (parameter.title for parameter in parameters)
            raise InputError(msg("Give both “{first}” and “{second}”.", first=first, second=second))
    if len(ways) > 1:
        names = listed([f"“{translate(title)}”" for title in titles])
        raise InputError(msg("The hole is given in several ways: {names}. Keep one.", names=names))
    return Hole(*ways[0]) if ways else None
