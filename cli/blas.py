"""Importing this before numpy gives the command, and the workers it starts, one BLAS thread each.

More would fight over the cores, and would add numbers up in an order that depends on the machine.
"""

import os

for _library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
