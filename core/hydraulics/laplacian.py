"""The linear system of a Newton step: the junctions, joined by the conductances of the chains."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_matrix
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from ..arrays import Bools, Floats, Ints, adjacency, sums

# A banded factorisation beats the general sparse one until the band is about this wide.
WIDEST_BAND = 160


@dataclass(frozen=True, eq=False)
class Laplacian:
    """The pattern of the matrix, worked out once. Junctions that are not free are held at zero."""

    position: Ints  # of each junction among the unknowns; ``size`` for a held one
    size: int
    band: int
    chain: Ints  # for each term of the lower triangle
    sign: Floats
    row: Ints
    column: Ints

    @classmethod
    def of(cls, start: Ints, end: Ints, free: Bools) -> Laplacian:
        """The chains run from start to end."""
        size = int(free.sum())
        position = np.where(free, np.cumsum(free) - 1, size)
        chain = np.flatnonzero(start != end)
        a, b = position[start[chain]], position[end[chain]]
        inner = (a < size) & (b < size)
        if size > 16:
            links = adjacency(np.append(a[inner], b[inner]), np.append(b[inner], a[inner]), size)
            renumber = np.full(size + 1, size)
            renumber[reverse_cuthill_mckee(links, symmetric_mode=True)] = np.arange(size)
            position, a, b = renumber[position], renumber[a], renumber[b]
        row = np.concatenate([a, b, np.maximum(a, b)])
        column = np.concatenate([a, b, np.minimum(a, b)])
        sign = np.repeat([1.0, 1.0, -1.0], len(chain))
        keep = row < size
        row, column = row[keep], column[keep]
        band = int((row - column).max(initial=0))
        return cls(position, size, band, np.tile(chain, 3)[keep], sign[keep], row, column)

    def factorise(self, conductance: Floats) -> Callable[[Floats], Floats]:
        """A function from the inflow at each junction to its potential."""
        if not self.size:
            return np.zeros_like
        solve = self._solver(conductance[self.chain] * self.sign)

        def potentials(inflow: Floats) -> Floats:
            unknowns = sums(self.position, inflow, self.size + 1)
            unknowns[:-1] = solve(unknowns[:-1])
            unknowns[-1] = 0.0
            return unknowns[self.position]

        return potentials

    def _solver(self, terms: Floats) -> Callable[[Floats], Floats]:
        if self.band > WIDEST_BAND:
            off = self.row != self.column
            rows, columns = np.append(self.row, self.column[off]), self.row[off]
            values = np.append(np.where(off, terms, terms * (1 + 1e-14)), terms[off])
            matrix = csc_matrix((values, (rows, np.append(self.column, columns))))
            options = {"SymmetricMode": True}
            solve: Callable[[Floats], Floats] = splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options
            ).solve
            return solve
        width = self.band + 1
        cells = self.column * self.band + self.row
        for padding in (0.0, 1e-14, 1e-11, 1e-6):  # rounding can spoil a nearly singular matrix
            banded = sums(cells, terms, width * self.size).reshape(self.size, width).T
            banded[0] *= 1 + padding
            factor, failed = dpbtrf(banded, lower=1, overwrite_ab=1)
            if not failed:
                break
        return lambda inflow: dpbtrs(factor, inflow, lower=1)[0]
