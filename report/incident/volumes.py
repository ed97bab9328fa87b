"""Line pack, purge, tuning and their sum (STO 2.27-2024, 5.1 and 5.3 to 5.5)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.gas.state import ZERO_C_K
from ...core.incident.result import IncidentResult, Segments, Tuning
from ...core.messages import Message, listed, msg
from ..document import Block, Formula, Heading, Notation, Paragraph, Table, Text, figure, fixed
from .figures import volume

_MOST_PIPES = 4


class Figures(NamedTuple):
    """A column of the segment table."""

    title: Message  # notation
    values: Floats
    decimals: int
    summed: bool = False


def shortest(values: Floats, least: int, most: int) -> int:
    """The fewest decimals in a range that show every value in full.

    >>> shortest(np.array([100.0, 90.5]), 0, 3)
    1
    """
    return next(
        (n for n in range(least, most) if np.allclose(values.round(n), values, 0, 1e-9)), most
    )


def segment_table(segments: Segments, columns: Sequence[Figures]) -> Table:
    """The number, pipes, length and bore of each segment, then the given columns."""
    columns = [
        Figures(msg("L, m"), segments.length_m, shortest(segments.length_m, 1, 3), summed=True),
        Figures(msg("d, mm"), segments.bore_mm, shortest(segments.bore_mm, 0, 3)),
        *columns,
    ]
    rows: list[list[Text]] = [
        [
            str(row + 1),
            listed([name.strip() for name in names.split(",")], _MOST_PIPES),
            *(fixed(column.values[row], column.decimals) for column in columns),
        ]
        for row, names in enumerate(segments.pipe_ids)
    ]
    sums = [fixed(c.values.sum(), c.decimals) if c.summed else "" for c in columns]
    titles: list[Text] = [msg("No."), msg("Pipes"), *(Notation(column.title) for column in columns)]
    return Table(titles, rows, ["", msg("Total"), *sums])


def _worked_segment(segments: Segments, row: int) -> Iterator[Block]:
    put = {
        "d": figure(segments.bore_mm[row] / 1e3),
        "l": figure(segments.length_m[row]),
        "v": figure(segments.volume_m3[row]),
        "start": figure(1e3 * segments.p_start_kpa[row]),
        "end": figure(1e3 * segments.p_end_kpa[row]),
        "mean": figure(1e3 * segments.p_mean_abs_kpa[row]),
        "t": figure(segments.t_k[row]),
        "pack": fixed(segments.line_pack_m3[row], 4),
        "purge_pa": figure(1e3 * segments.p_purge_kpa[row]),
        "purge": fixed(segments.purge_m3[row], 4),
    }
    yield Formula(
        msg("Geometric volume, the same as by formula (13):"),
        "В.2",
        [msg("V = π · d^2 · L / 4 = π · {d}^2 · {l} / 4 = {v} m³", **put)],
    )
    yield Formula(
        msg("Mean absolute pressure, from those at the ends:"),
        "В.3",
        [
            msg(
                "P_mean = 2/3 · (P_start + P_at + (P_end + P_at)^2 / (2 · P_at + P_start + P_end))"
            ),
            msg(
                "P_mean = 2/3 · ({start} + 101,325 + ({end} + 101,325)^2 / "
                "(2 · 101,325 + {start} + {end})) = {mean} Pa",
                **put,
            ),
        ],
    )
    yield Formula(
        msg("Line pack:"),
        "В.1",
        [
            msg(
                "V_pack = V · P_mean · T_0 / (P_at · T) = {v} · {mean} · 293.15 / (101,325 · {t}) "
                "= {pack} m³",
                **put,
            )
        ],
    )
    yield Formula(
        msg("Purge:"),
        "12",
        [
            msg(
                "V_purge = 0.0029 · V · K · (P_at + P_purge) / T = 0.0029 · {v} · 0.3 · "
                "(101,325 + {purge_pa}) / {t} = {purge} m³",
                **put,
            )
        ],
    )


def _temperatures(ends_k: Floats, mean_k: Floats, ambient_c: float | None) -> Formula:
    """Formula В.4 for each segment whose ends differ, or the plain mean where it is undefined."""
    air = np.nan if ambient_c is None else ambient_c + ZERO_C_K
    lines = []
    for row in np.flatnonzero(ends_k[:, 0] != ends_k[:, 1]):
        start, end = ends_k[row]
        put = {"n": row + 1, "a": figure(start), "b": figure(end), "t": figure(mean_k[row])}
        lines.append(
            msg(
                "T_{n} = {air} + ({a} − {b}) / ln(({a} − {air}) / ({b} − {air})) = {t} K",
                air=figure(air),
                **put,
            )
            if (start - air) * (end - air) > 0
            else msg("T_{n} = ({a} + {b}) / 2 = {t} K", **put)
        )
    title = msg("Mean temperature of each segment whose ends differ:")
    return Formula(title, "В.4", lines)


def section(result: IncidentResult) -> Iterator[Block]:
    """The largest segment in full, then all of them in a table."""
    segments = result.segments
    yield Heading(msg("Line pack lost after isolation, and purge"), 2)
    if not len(segments):
        yield Paragraph(msg("The section holds no pipe."))
        return
    row = int(segments.volume_m3.argmax())
    yield Paragraph(
        msg(
            "Elementary segments (5.3.2): {count}. No. {example} is worked in full, and the table "
            "gives them all. T is a segment's mean gas temperature (В.4).",
            count=len(segments),
            example=row + 1,
        )
    )
    if segments.t_ends_k is not None:
        yield _temperatures(segments.t_ends_k, segments.t_k, result.incident.ambient_c)
    yield from _worked_segment(segments, row)
    ends = shortest(np.append(segments.p_start_kpa, segments.p_end_kpa), 0, 3)
    yield segment_table(
        segments,
        [
            Figures(msg("V, m³"), segments.volume_m3, 5, summed=True),
            Figures(msg("P_start, kPa"), segments.p_start_kpa, ends),
            Figures(msg("P_end, kPa"), segments.p_end_kpa, ends),
            Figures(msg("P_mean, kPa abs."), segments.p_mean_abs_kpa, 3),
            Figures(msg("T, K"), segments.t_k, shortest(segments.t_k, 2, 3)),
            Figures(msg("V_pack, m³"), segments.line_pack_m3, 4, summed=True),
            Figures(
                msg("P_purge, kPa"), segments.p_purge_kpa, shortest(segments.p_purge_kpa, 0, 3)
            ),
            Figures(msg("V_purge, m³"), segments.purge_m3, 4, summed=True),
        ],
    )


def _station(result: IncidentResult, station: Tuning) -> Block:
    gas, spent = result.incident.gas, fixed(station.volume_m3, 4)
    if station.formula == "14":
        line = msg(
            "V_tune = 0.1 · τ_reg · G_reg + τ_relief · G_relief = 0.1 · {reg_h} · {reg} + "
            "{relief_h} · {relief} = {spent} m³",
            reg_h=figure(station.regulator_h),
            reg=figure(np.nan_to_num(station.q_reg_m3h)),
            relief_h=figure(station.relief_h),
            relief=figure(np.nan_to_num(station.q_relief_m3h)),
            spent=spent,
        )
        return Formula(msg("{name}, from its capacities:", name=station.station), "14", [line])
    if station.formula == "15":
        lines = [
            msg("V_tune = 9.24 / T · √(P_out / ρ_0) · d^2 · (P_at + P_out) · (τ_reg + τ_relief)"),
            msg(
                "V_tune = 9.24 / {t} · √({p} / {rho0}) · {d}^2 · (101,325 + {p}) · "
                "({reg_h} + {relief_h}) = {spent} m³",
                t=figure(gas.t_k),
                p=figure(1e3 * station.p_out_kpa),
                rho0=figure(gas.density),
                d=figure(station.d_vent_mm / 1e3),
                reg_h=figure(station.regulator_h),
                relief_h=figure(station.relief_h),
                spent=spent,
            ),
        ]
        title = msg("{name}, from its outlet pressure and vent:", name=station.station)
        return Formula(title, "15", lines)
    return Paragraph(
        msg(
            "{name}: its data allow neither formula (14) nor (15), and no gas is counted.",
            name=station.station,
        )
    )


def tuning(result: IncidentResult) -> Iterator[Block]:
    """Each station that is tuned again."""
    if result.tunings:
        yield Heading(msg("Gas spent on tuning stations"), 2)
        yield from (_station(result, station) for station in result.tunings)


def total(result: IncidentResult) -> Iterator[Block]:
    """Formula (1)."""
    volumes = result.volumes
    line = msg(
        "V_total = {leak} + {pack} + {purge} + {tune} = {total} m³",
        leak=volume(volumes.before_isolation),
        pack=volume(volumes.line_pack),
        purge=volume(volumes.purge),
        tune=volume(volumes.tuning),
        total=volume(volumes.total),
    )
    yield Heading(msg("Total volume"), 2)
    yield Formula(
        msg("Gas lost before and after isolation, and spent on purge and tuning:"),
        "1",
        [msg("V_total = V_leak + V_after + Σ V_purge + Σ V_tune,  V_after = Σ V_pack"), line],
    )
