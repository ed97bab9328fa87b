"""Calling the toolbox's algorithms on the networks of the cases."""

import shutil
import sqlite3
from contextlib import closing

from support import CASES

ROLES = ("pipes", "valves", "consumers", "sources", "stations")


def network_parameters(path):
    """PIPES, VALVES and the rest, for the layers that a GeoPackage has."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        present = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
    return {role.upper(): f"{path}|layername={role}" for role in ROLES if role in present}


def copy_of_case(name, folder):
    """The parameters of a copy of a case, since QGIS writes to the GeoPackages that it opens."""
    return network_parameters(folder / shutil.copy(CASES / f"{name}.gpkg", folder))


def rows(layer):
    """Each feature's values by field name."""
    names = layer.fields().names()
    return [dict(zip(names, feature.attributes())) for feature in layer.getFeatures()]
