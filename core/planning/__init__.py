"""Loads, outages, pipe sizes and station equipment, by the city gas supply manual.

Flows and heating values are at 20 °C throughout. Only ``regulation`` turns to the manual's 0 °C.
"""
