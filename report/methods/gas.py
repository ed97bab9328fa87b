"""The report on a gas's properties."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.gas import methane_mass_fraction
from ...core.gas.analysis import Analysis
from ...core.gas.combustion import Combustion
from ...core.gas.components import COMPONENTS, TITLES
from ...core.gas.gerg import z_standard
from ...core.gas.mixture import per_standard_m3
from ...core.messages import Message, joined, msg
from ..document import Block, Document, Heading, Paragraph, Signatures, Table, Text, figure, fixed
from ..particulars import Particulars
from ..remarks import remarks
from .common import place

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def gas_document(result: Analysis, particulars: Particulars) -> Document:
    """The whole report."""
    return Document(
        title=msg("Properties of a gas from its composition"),
        blocks=[
            *place(particulars),
            *_composition(result),
            *_properties(result),
            *_in_pipe(result),
            *_combustion(result.combustion),
            *remarks(result.warnings, result.notes),
            Signatures(),
        ],
        particulars=particulars,
    )


def _values(rows: list[tuple[Message, float | None, int]]) -> Table:
    cells = [(title, fixed(value, decimals)) for title, value, decimals in rows]
    return Table([msg("Quantity"), msg("Value")], cells)


def _composition(result: Analysis) -> Iterator[Block]:
    fields = {
        "molar_mass": (msg("Molar mass, kg/kmol"), 3),
        "density_0c": (msg("Density at 0 °C, kg/m³"), 4),
        "density_20c": (msg("Density at 20 °C, kg/m³"), 4),
        "lower_heat_kj": (msg("Lower heating value at 0 °C, kJ/m³"), 0),
        "higher_heat_kj": (msg("Higher heating value at 0 °C, kJ/m³"), 0),
    }

    def row(name: Text, share: float, figures: object) -> list[Text]:
        cells = [fixed(getattr(figures, field), shown) for field, (_, shown) in fields.items()]
        return [name, fixed(100 * share, 3), *cells]

    yield Heading(msg("Composition"))
    yield Paragraph(msg("The last row is the mean of each column, weighted by the shares."))
    yield Table(
        [msg("Component"), msg("Share by volume, %"), *(title for title, _ in fields.values())],
        [
            row(joined([name.translate(_SUBSCRIPTS), TITLES[name]], ", "), x, COMPONENTS[name])
            for name, x in result.gas.composition
        ],
        row(msg("Mixture"), 1.0, result.properties),
    )


def _properties(result: Analysis) -> Iterator[Block]:
    found = result.properties
    low, high = found.limits_percent or (None, None)
    yield Heading(msg("Properties at 101.325 kPa"))
    yield _values(
        [
            (msg("Density relative to air"), found.relative_density, 4),
            (msg("Lower heating value at 20 °C, kJ/m³"), per_standard_m3(found.lower_heat_kj), 0),
            (msg("Higher heating value at 20 °C, kJ/m³"), per_standard_m3(found.higher_heat_kj), 0),
            (msg("Higher Wobbe index at 20 °C, kJ/m³"), per_standard_m3(found.wobbe_kj), 0),
            (msg("Kinematic viscosity at 0 °C, mm²/s"), 1e6 * found.kinematic_viscosity, 2),
            (msg("Dynamic viscosity at 0 °C, µPa·s"), 1e6 * found.viscosity, 2),
            (msg("Lower flammability limit in air, %"), low, 2),
            (msg("Upper flammability limit in air, %"), high, 2),
            (msg("Methane by mass, %"), 100 * (methane_mass_fraction(result.gas) or 0.0), 2),
        ]
    )


def _in_pipe(result: Analysis) -> Iterator[Block]:
    gas = result.gas
    zc = z_standard(gas.density, gas.x_n2, gas.x_co2)
    yield Heading(
        msg(
            "At {p} MPa gauge and {t} °C, by GERG-91 mod.",
            p=figure(result.p_mpa),
            t=figure(gas.temperature_c),
        )
    )
    yield _values(
        [
            (msg("Compressibility factor z"), result.k * zc, 4),
            (msg("The same at standard conditions, zc"), zc, 4),
            (msg("Compressibility coefficient K = z / zc"), result.k, 4),
            (msg("Density in the pipe, kg/m³"), result.density_in_pipe, 3),
        ]
    )


def _combustion(burnt: Combustion) -> Iterator[Block]:
    yield Heading(msg("Combustion of 1 m³ of dry gas"))
    yield _values(
        [
            (msg("Excess air ratio"), burnt.excess, 2),
            (msg("Moisture of the air, g/m³"), burnt.air_moisture_g_m3, 2),
            (msg("Theoretical dry air, m³"), burnt.dry_air, 2),
            (msg("Theoretical moist air, m³"), burnt.moist_air, 2),
            (msg("Actual air, m³"), burnt.actual_air, 2),
            *(
                (msg("{name} in the products, m³", name=name.translate(_SUBSCRIPTS)), volume, 3)
                for name, volume in burnt.products.items()
                if volume
            ),
            (msg("Products of combustion, m³"), burnt.total_products, 2),
        ]
    )
