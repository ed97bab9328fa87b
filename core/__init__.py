"""The calculation. No QGIS, Qt or files."""

VERSION = "0.1.0"
