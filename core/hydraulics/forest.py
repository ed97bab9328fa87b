"""Sums over a tree whose nodes are numbered in depth-first order, with no loop over nodes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Forest:
    """The subtree of node ``i`` is the nodes from ``i`` up to, but not including, ``stop[i]``."""

    stop: Ints

    @classmethod
    def of(cls, parent: Ints) -> Forest:
        """From each node's parent; node 0 is the root."""
        last = np.arange(len(parent))
        last[parent[1:]] = last[1:].copy()  # the last child wins
        while True:  # each pass doubles how far the last child's last child is followed
            further = last[last]
            if np.array_equal(further, last):
                return cls(last + 1)
            last = further[further]

    def below(self, values: Floats) -> Floats:
        """The sum over each node's subtree.

        >>> Forest.of(np.array([0, 0, 1, 0])).below(np.array([1.0, 2, 4, 8])).tolist()
        [15.0, 6.0, 4.0, 8.0]
        """
        total = np.zeros(len(values) + 1)
        values.cumsum(out=total[1:])
        return total[self.stop] - total[:-1]

    def above(self, values: Floats) -> Floats:
        """The sum over the path from the root to each node, that node included.

        >>> Forest.of(np.array([0, 0, 1, 0])).above(np.array([1.0, 2, 4, 8])).tolist()
        [1.0, 3.0, 7.0, 9.0]
        """
        return (values - np.bincount(self.stop, values, len(values) + 1)[:-1]).cumsum()
