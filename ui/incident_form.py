"""The two inputs that every incident has: the hole and the time."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

from qgis.PyQt.QtCore import QDateTime, pyqtSignal
from qgis.PyQt.QtWidgets import QDateTimeEdit, QGridLayout, QLabel, QWidget

from ..core.errors import InputError
from ..core.incident.inputs import DEFAULT_HOLE_MM2, DEFAULT_HOURS, Hole, HoleKind, Incident
from ..core.messages import msg
from ..i18n import tr, translate
from .widgets import Choice, NumberEdit, panel, row

_MOST_HOURS = 1e6  # keeps the moments within the calendar
_HOLES = {
    HoleKind.AREA: msg("Area, mm²"),
    HoleKind.DIAMETER: msg("Diameter, mm"),
    HoleKind.CRACK: msg("Crack, mm"),
    HoleKind.SQUARES: msg("Squares, mm²"),
    HoleKind.RUPTURE: msg("Full rupture"),
}
_SIZES = {
    HoleKind.AREA: (msg("Hole area, mm²"),),
    HoleKind.DIAMETER: (msg("diameter"),),
    HoleKind.CRACK: (msg("width"), msg("length")),
    HoleKind.SQUARES: (msg("whole"), msg("partial")),
    HoleKind.RUPTURE: (),
}


class IncidentForm(QWidget):
    """Emits ``changed`` at every keystroke."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._kind = Choice("gaslossHoleKind", _HOLES)
        self._sizes = [NumberEdit(f"gaslossHoleSize{n}", _HOLES[HoleKind.AREA]) for n in (1, 2)]
        self._by_moments = Choice("gaslossTimeKind", {False: msg("Hours"), True: msg("From, to")})
        self._by_moments.setToolTip(tr("From the report of the incident to its isolation"))
        self._hours = NumberEdit("gaslossHours", msg("Time until isolation, h"), DEFAULT_HOURS)
        self._moments = [
            QDateTimeEdit(
                objectName=name, toolTip=tip, displayFormat="dd.MM.yyyy HH:mm", calendarPopup=True
            )
            for name, tip in (
                ("gaslossReportedAt", tr("When the incident was reported")),
                ("gaslossIsolatedAt", tr("When the section was isolated")),
            )
        ]
        self._span = panel(row(self._moments[0], QLabel("–"), self._moments[1], None))
        self._kind.setMinimumContentsLength(11)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for line, (title, kind) in enumerate(
            ((tr("Hole"), self._kind), (tr("Time"), self._by_moments))
        ):
            grid.addWidget(QLabel(title), line, 0)
            grid.addWidget(kind, line, 1)
        grid.addLayout(row(*self._sizes), 0, 2)
        grid.addWidget(self._hours, 1, 2)
        grid.addWidget(self._span, 2, 0, 1, 3)
        grid.setColumnStretch(2, 1)
        self._kind.currentIndexChanged.connect(self._kind_changed)
        self._by_moments.currentIndexChanged.connect(self._time_kind_changed)
        for edit in (*self._sizes, self._hours):
            edit.textChanged.connect(self.changed)
        for moment in self._moments:
            moment.dateTimeChanged.connect(self.changed)
        self._kind_changed()
        self._show_time_kind()

    def fields(self) -> dict[str, Any]:
        """The hole and the times, as fields of ``Incident``."""
        if not self._by_moments.value():
            return {"hole": self._hole(), "hours": self._hours.value()}
        start, end = (moment.dateTime().toPyDateTime() for moment in self._moments)
        return {"hole": self._hole(), "reported_at": start, "isolated_at": end}

    def restore(self, incident: Incident) -> None:
        """Show an incident's hole and times."""
        hole = incident.hole
        self._kind.set_value(hole.kind if hole else HoleKind.AREA)
        for edit, size in zip(self._sizes, (*(hole.sizes if hole else ()), None, None)):
            edit.set_value(size)
        start, end = incident.reported_at, incident.isolated_at
        self._by_moments.set_value(bool(start and end))
        self._hours.set_value(incident.hours)
        if start and end:
            self._set_moments(start, end.astimezone(start.tzinfo) if start.tzinfo else end)
        else:
            self._set_moments(*[_now()] * 2)

    def _hole(self) -> Hole | None:
        kind = self._kind.value()
        titles = _SIZES[kind]
        typed = [edit.value() for edit in self._sizes[: len(titles)]]
        sizes = tuple(size for size in typed if size is not None)
        if len(sizes) == len(titles):
            return Hole(kind, sizes)
        if sizes:
            raise InputError(
                msg("Give both “{first}” and “{second}”.", first=titles[0], second=titles[1])
            )
        return None

    def _kind_changed(self) -> None:
        """The sizes are emptied, since 100 mm² must not become a diameter of 100 mm."""
        kind = self._kind.value()
        for index, edit in enumerate(self._sizes):
            edit.clear()
            edit.setHidden(index >= len(_SIZES[kind]))
        for edit, title in zip(self._sizes, _SIZES[kind]):
            edit.title = title
            edit.setPlaceholderText(translate(title))
            edit.setToolTip(translate(title))
        if kind is HoleKind.AREA:
            self._sizes[0].show_default(DEFAULT_HOLE_MM2)
        self.changed.emit()

    def _time_kind_changed(self) -> None:
        self._carry_time()
        self._show_time_kind()
        self.changed.emit()

    def _show_time_kind(self) -> None:
        self._span.setHidden(not self._by_moments.value())
        self._hours.setHidden(self._by_moments.value())

    def _carry_time(self) -> None:
        """The duration stays the same, to the minute. What already agrees is left as typed."""
        start, end = (moment.dateTime().toPyDateTime() for moment in self._moments)
        try:
            hours = self._hours.value()
        except InputError:
            hours = 0.0
        hours = DEFAULT_HOURS if hours is None else max(-_MOST_HOURS, min(hours, _MOST_HOURS))
        span = timedelta(minutes=round(60 * hours))
        if not self._by_moments.value():
            if span != end - start:
                self._hours.set_value(round((end - start) / timedelta(hours=1), 6))
        elif start == end:
            now = _now()
            self._set_moments(now - span, now)
        else:
            self._set_moments(start, start + span)

    def _set_moments(self, *moments: datetime) -> None:
        for edit, moment in zip(self._moments, moments):
            edit.setDateTime(QDateTime(moment.replace(tzinfo=None)))


def _now() -> datetime:
    return datetime.now().replace(second=0, microsecond=0)
