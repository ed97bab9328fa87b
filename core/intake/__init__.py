"""From what a file or a QGIS layer stores to a ``Dataset``: the steps that both readers share."""
