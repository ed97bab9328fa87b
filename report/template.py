"""A company's own layout template: its letterhead, and the place left for the report."""

from __future__ import annotations

import html
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsReadWriteContext,
)
from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtXml import QDomDocument

from ..core.errors import InputError
from ..core.messages import msg
from .proof import BOTTOM_MM, LEFT_MM, PAGE_MM, TOP_MM, WIDTH_MM

_LEAST_BODY_MM = (120.0, 60.0)
_PLAIN_BODY = (LEFT_MM, TOP_MM, WIDTH_MM, PAGE_MM[1] - TOP_MM - BOTTOM_MM)


@dataclass(frozen=True)
class Place:
    """A rectangle on a page, in millimetres from its corner."""

    page: int
    rect: QRectF


def read_template(path: str) -> str:
    """The XML of a template, with the pictures that lie beside it given by their full paths."""
    document = QDomDocument()
    try:
        document.setContent(Path(path).read_bytes())
    except OSError:
        document.clear()
    if document.documentElement().tagName() != "Layout":
        raise InputError(
            msg(
                "“{path}” can't be read as a layout template. Choose a .qpt file, saved from a "
                "QGIS layout with Layout > Save as Template.",
                path=path,
            )
        )
    items = document.elementsByTagName("LayoutItem")
    for item in (items.at(i).toElement() for i in range(items.count())):
        if item.attribute("file").startswith(("./", "../")):
            item.setAttribute("file", str((Path(path).parent / item.attribute("file")).resolve()))
    return str(document.toString())


class Stationery:
    """The pages of a layout, from a template or plain.

    The report starts in the first item with the id ``body``. A second one, on the next page, makes
    that page the pattern for all later ones. With no ``body`` the template is a cover.
    """

    def __init__(self, layout: QgsPrintLayout, template: str) -> None:
        self.layout = layout
        self.pages = layout.pageCollection()
        if template:
            document = QDomDocument()
            document.setContent(template)
            layout.loadFromTemplate(document, QgsReadWriteContext())
        self.logo = next(iter(self._take(self._named("logo"))), None)
        self.map = self._take_map()
        bodies = self._take(self._named("body"))
        if any(
            body.rect.width() < _LEAST_BODY_MM[0] or body.rect.height() < _LEAST_BODY_MM[1]
            for body in bodies
        ):
            raise InputError(
                msg(
                    "The item “body” of the layout template is too small for the report. Make it "
                    "at least {width:g} × {height:g} mm.",
                    width=_LEAST_BODY_MM[0],
                    height=_LEAST_BODY_MM[1],
                )
            )
        self.letterhead = bool(bodies)
        self.first = bodies[0] if bodies else Place(self._add_page(), QRectF(*_PLAIN_BODY))
        self.pattern = next((body for body in bodies if body.page == self.first.page + 1), None)
        self.later = self.pattern.rect if self.pattern else QRectF(*_PLAIN_BODY)

    def _items(self) -> list[QgsLayoutItem]:
        return [
            item
            for item in self.layout.items()
            if isinstance(item, QgsLayoutItem) and not isinstance(item, QgsLayoutItemPage)
        ]

    def _named(self, name: str) -> list[QgsLayoutItem]:
        return [item for item in self._items() if item.id().strip().lower() == name]

    def _take(self, items: list[QgsLayoutItem]) -> list[Place]:
        places = [Place(item.page(), QRectF(item.pagePos(), item.rect().size())) for item in items]
        for item in items:
            self.layout.removeLayoutItem(item)
        return sorted(places, key=lambda place: place.page)

    def _take_map(self) -> Place | None:
        """The report's map, which has its own legend and scale, replaces the largest one."""
        maps = self._take([item for item in self._items() if isinstance(item, QgsLayoutItemMap)])
        furniture = (QgsLayoutItemLegend, QgsLayoutItemScaleBar)
        self._take([item for item in self._items() if isinstance(item, furniture)])
        return max(maps, key=lambda place: place.rect.width() * place.rect.height(), default=None)

    def _add_page(self, index: int | None = None, size: QgsLayoutSize | None = None) -> int:
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(size or QgsLayoutSize(*PAGE_MM))
        index = self.pages.pageCount() if index is None else index
        self.pages.insertPage(page, index)
        return index

    def places(self, count: int) -> list[Place]:
        """Make the pages for a report of ``count`` pages."""
        later = range(self.first.page + 1, self.first.page + count)
        if self.pattern is None:
            for index in later:
                self._add_page(index)
        elif count == 1:
            self._take([item for item in self._items() if item.page() == self.pattern.page])
            self.pages.deletePage(self.pattern.page)
        else:
            self._repeat(self.pattern.page, later[1:])
        return [self.first, *(Place(index, self.later) for index in later)]

    def _repeat(self, pattern: int, copies: range) -> None:
        document, context = QDomDocument(), QgsReadWriteContext()
        root = document.createElement("Items")
        document.appendChild(root)
        for item in self._items():
            if item.page() == pattern:
                item.writeXml(root, document, context)
        items = root.elementsByTagName("LayoutItem")
        for i in range(items.count()):
            items.at(i).toElement().removeAttribute("uuid")
        for index in copies:
            self._add_page(index, self.pages.page(pattern).pageSize())
            corner = self.pages.page(index).pos() + QPointF(1, 1)
            self.layout.addItemsFromXml(root, document, context, corner, True)

    def fill(self, variables: dict[str, str]) -> None:
        """Offer values to expressions. As variables they are never evaluated themselves."""
        marked_up = [
            item
            for item in self._items()
            if isinstance(item, QgsLayoutItemLabel)
            and item.mode() == QgsLayoutItemLabel.Mode.ModeHtml
        ]
        for name, value in variables.items():
            QgsExpressionContextUtils.setLayoutVariable(self.layout, f"gasloss_{name}", value)
            for label in marked_up:
                QgsExpressionContextUtils.setLayoutItemVariable(
                    label, f"gasloss_{name}", html.escape(value)
                )
        self.layout.refresh()
