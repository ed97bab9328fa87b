"""Which of the project's layers are the network."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProject, QgsVectorLayer, QgsWkbTypes

from ..core.reading import recognise_role
from ..core.tables import Role

# Our own outputs have names such as “valves”, and are told from inputs by their fields.
_RESULT_FIELDS = (
    {"duty", "note"},
    {"station", "inside"},
    {"station", "short"},
    {"flow_m3h", "supplied"},
    {"line_pack_m3"},
    {"remedy"},
    {"falls"},
    {"served", "lowest_kpa"},
    {"extra_m3", "extra_cut"},
    {"saved_m3", "saved_cut"},
    {"emptied_m3"},
)


def candidates(project: QgsProject, role: Role) -> list[QgsVectorLayer]:
    """The layers whose geometry suits a role: visible ones first, then from the top down."""
    kind = QgsWkbTypes.GeometryType
    suited = (
        (kind.LineGeometry,) if role is Role.PIPES else (kind.PointGeometry, kind.PolygonGeometry)
    )
    nodes = sorted(project.layerTreeRoot().findLayers(), key=lambda node: not node.isVisible())
    ordered = {node.layerId(): node.layer() for node in nodes} | project.mapLayers()
    return [
        layer
        for layer in ordered.values()
        if isinstance(layer, QgsVectorLayer)
        and (layer.geometryType() in (*suited, kind.UnknownGeometry) or not layer.isValid())
        and not any(names <= set(layer.fields().names()) for names in _RESULT_FIELDS)
    ]


def find_layers(
    project: QgsProject, remembered: Mapping[str, str]
) -> dict[Role, list[QgsVectorLayer]]:
    """For each role the remembered layer, else all that are named so, the likeliest first."""
    found = {}
    for role in Role:
        if remembered.get(role.value) == "":
            continue
        suited = candidates(project, role)
        known = [layer for layer in suited if layer.id() == remembered.get(role.value)]
        # QGIS names a layer from a GeoPackage “file — layer”.
        named = [each for each in suited if recognise_role(each.name().split(" — ")[-1]) is role]
        only = suited if role is Role.PIPES and len(suited) == 1 else []
        if layers := known or named or only:
            found[role] = layers
    return found
