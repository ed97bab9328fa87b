"""Properties of natural gas."""

from .gerg import compressibility, compressibility_warnings
from .mixture import (
    format_composition,
    from_composition,
    methane_mass_fraction,
)
from .state import Gas

__all__ = [
    "Gas",
    "compressibility",
    "compressibility_warnings",
    "format_composition",
    "from_composition",
    "methane_mass_fraction",
]
