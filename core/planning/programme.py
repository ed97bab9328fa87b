"""The cheapest sizes for given flows, as a linear programme.

With the flows fixed, each size gives an edge a known drop in the square of pressure. The unknowns
are each pipe's share of each size, and that square at every node in every mode, scaled to run from
0 at the atmosphere to 1 at the feed. Few pipes come out split between sizes; those are rounded up,
some at a time, so that the rest can use the pressure that this frees.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_matrix, csr_matrix

from ..arrays import Floats, Ints
from ..errors import SolveError
from ..messages import msg
from ..progress import Progress

_WHOLE = 1e-7  # a share below this is none


@dataclass(frozen=True, eq=False)
class Flows:
    """One mode. Edges point along the flow; squares of pressure are scaled."""

    upper: Ints  # nodes
    lower: Ints
    pipe: Ints  # the position among the pipes to size, or -1
    fixed_drop: Floats  # what does not depend on the size
    drop: Floats  # (edges to size, sizes)
    needed: Floats  # (edges to size, sizes): the least square at its end, for its speed
    least: Floats  # by node
    most: Floats


class _Rows:
    """Constraints of the form A·x ≤ b."""

    def __init__(self) -> None:
        self.entries: list[tuple[Ints, Ints, Floats]] = []
        self.bounds: list[Floats] = []
        self.count = 0

    def new(self, bounds: Floats) -> Ints:
        self.bounds.append(bounds)
        self.count += len(bounds)
        return np.arange(self.count - len(bounds), self.count)

    def put(self, rows: Ints, columns: Ints, values: Floats | float) -> None:
        row, column, value = (part.ravel() for part in np.broadcast_arrays(rows, columns, values))
        self.entries.append((row, column, value))

    def matrix(self, columns: int) -> csr_matrix:
        rows, used, values = map(np.concatenate, zip(*self.entries))
        return coo_matrix((values, (rows, used)), (self.count, columns)).tocsr()


def cheapest(
    cost: Floats, smallest: Ints, nested: Ints, modes: Sequence[Flows], progress: Progress
) -> Ints:
    """A size for each pipe, no less than its ``smallest``. ``cost`` is by pipe and size.

    In each pair of ``nested``, the first pipe is at least as large as the second.
    """
    pipes, sizes = cost.shape
    share = np.arange(cost.size).reshape(cost.shape)
    rows, columns, smallest = _Rows(), cost.size, smallest.copy()
    ranges = [np.tile([0.0, 1.0], (cost.size, 1))]
    for mode in modes:
        sized = np.flatnonzero(mode.pipe >= 0)
        own = mode.pipe[sized]
        # A size that loses all the pressure, or is too narrow even at the feed's, is never tried.
        possible = (mode.drop <= 1) & (mode.needed <= 1)
        np.maximum.at(smallest, own, np.minimum((~possible).sum(axis=1), sizes - 1))
        edges = rows.new(-mode.fixed_drop)
        rows.put(edges, columns + mode.lower, 1.0)
        rows.put(edges, columns + mode.upper, -1.0)
        rows.put(edges[sized, None], share[own], np.minimum(mode.drop, 2))
        fast = np.flatnonzero((mode.needed > 0).any(axis=1))
        speeds = rows.new(np.zeros(len(fast)))
        rows.put(speeds, columns + mode.lower[sized[fast]], -1.0)
        rows.put(speeds[:, None], share[own[fast]], np.clip(mode.needed[fast], 0, 2))
        ranges.append(np.column_stack([np.minimum(mode.least, mode.most), mode.most]))
        columns += len(mode.least)
    # One unknown at a high price eases every pressure, so there is always an answer.
    rows.put(np.arange(rows.count), np.array(columns), -1.0)
    ranges.append(np.array([[0.0, np.inf]]))
    pairs = rows.new(np.zeros(len(nested)))[:, None]
    rows.put(pairs, share[nested[:, 0]], -np.arange(sizes, dtype=float))
    rows.put(pairs, share[nested[:, 1]], np.arange(sizes, dtype=float))

    price = np.zeros(columns + 1)
    price[: cost.size], price[-1] = cost.ravel() / cost[:, 0].mean(), 1e5 * pipes
    one_each = coo_matrix(
        (np.ones(cost.size), (share.ravel() // sizes, share.ravel())), (pipes, columns + 1)
    )
    limits, bounds, matrix = (
        np.concatenate(rows.bounds),
        np.vstack(ranges),
        rows.matrix(columns + 1),
    )
    while True:
        progress(0.0)
        order = np.arange(sizes)
        bounds[: cost.size, 1] = (order >= smallest[:, None]).ravel()
        found = linprog(price, matrix, limits, one_each, np.ones(pipes), bounds, method="highs")
        if not found.success:
            raise SolveError(msg("The sizes could not be optimised: {cause}", cause=found.message))
        shares = found.x[: cost.size].reshape(cost.shape)
        mean = shares @ order
        split = np.flatnonzero(shares.max(axis=1) < 1 - _WHOLE)
        if not len(split):
            return np.asarray(shares.argmax(axis=1), np.int64)
        up = np.maximum(
            np.ceil(mean - _WHOLE).astype(np.int64), (shares > _WHOLE).argmax(axis=1) + 1
        )
        waste = cost[split, up[split]] - (shares * cost).sum(axis=1)[split]
        first = split[np.argsort(waste, kind="stable")[: (len(split) + 1) // 2]]
        smallest[first] = up[first]
