"""A PostGIS server of the tests' own, on a socket in a temporary folder."""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from osgeo import gdal

from support import CASES


@dataclass(frozen=True)
class Server:
    folder: str
    password: str

    def __repr__(self):
        return f"Server({self.folder})"

    def dsn(self):
        return f"host={self.folder} port=5432 dbname=postgres user=gas password={self.password}"

    def execute(self, sql):
        dataset = gdal.OpenEx(f"PG:{self.dsn()}", gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.ExecuteSQL(sql)


@contextmanager
def running():
    """A server that holds the town ring, one table for each layer."""
    found = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
    if not found or os.name != "posix":
        pytest.skip("PostGIS is not installed")
    programs = Path("/usr/lib/postgresql", found[-1].parts[-3], "bin")
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        server = Server(folder, secrets.token_hex(8))
        Path(folder, "secret").write_text(server.password, encoding="ascii")
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "secret"), user)

        def run(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, check=True, cwd=folder, user=user, capture_output=True)

        run(
            "initdb",
            "-U",
            "gas",
            "--pwfile=secret",
            "-A",
            "scram-sha-256",
            "-E",
            "UTF8",
            "--no-locale",
            "-N",
        )
        run("pg_ctl", "-l", "log", "-o", f"-h '' -k {folder} -p 5432 -F", "start")
        try:
            server.execute("CREATE EXTENSION postgis")
            gdal.VectorTranslate(
                f"PG:{server.dsn()}", str(CASES / "town-ring.gpkg"), format="PostgreSQL"
            )
            yield server
        finally:
            run("pg_ctl", "-m", "immediate", "stop")
