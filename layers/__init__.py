"""QGIS layers into the core's tables, and results back into styled layers."""
