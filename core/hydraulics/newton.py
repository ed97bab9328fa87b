"""Newton's method on the flows in the chords. Mass balances exactly at every step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, sums
from ..errors import SolveError
from ..messages import msg
from .friction import PipeLaw
from .reduction import Loops, Reduction, chain_flows
from .terminals import Terminals

TOLERANCE = 1e-8  # of the drops around each loop
FULL_STEPS = 20  # then each step is cut to where it stops helping, which can't fail to converge
MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class _State:
    chords: Floats
    flow: Floats  # in the edges on loops
    drop: Floats  # along each chain
    slope: Floats
    residual: Floats  # around each loop


class System:
    """One reduced network with its laws. Pipes are the first edges, and terminals the rest."""

    def __init__(self, reduction: Reduction, pipes: PipeLaw, terminals: Terminals) -> None:
        self.reduction, self.pipes, self.terminals = reduction, pipes, terminals
        self.count = len(pipes.linear)
        if reduction.loops is not None:
            edges = reduction.loops.edges
            self._order = np.flatnonzero(edges >= self.count)
            self._order = self._order[np.argsort(edges[self._order])]
            self._terminals = terminals.select(edges[self._order] - self.count)
            self._pipes = pipes.select(np.minimum(edges, self.count - 1))

    def solve(self, demand: Floats, start: Floats | None) -> tuple[Floats, Floats]:
        """The flow in every edge, and the drop from the root to every node that it reaches."""
        tree, loops = self.reduction, self.reduction.loops
        flow = np.zeros(self.count + len(self.terminals.offset))
        flow[tree.edges] = tree.sign * tree.forest.below(demand[tree.nodes])[1:]
        if loops is not None:
            guess = None if start is None else start[loops.edges]
            scale = float(demand.sum())
            flow[loops.edges] = self._balance(loops, flow[loops.edges], guess, scale)
        drop = np.append(self.pipes(flow[: self.count])[0], self.terminals(flow[self.count :])[0])
        return flow, tree.forest.above(np.append(0.0, tree.sign * drop[tree.edges]))

    def _laws(self, flow: Floats) -> tuple[Floats, Floats]:
        """The drops in the edges on loops, and their derivatives."""
        drop, slope = self._pipes(flow)
        if len(self._order):
            drop[self._order], slope[self._order] = self._terminals(flow[self._order])
        return drop, slope

    def _balance(self, loops: Loops, base: Floats, guess: Floats | None, scale: float) -> Floats:
        junctions = len(loops.forest.stop)
        chains = junctions + len(loops.upper)

        def state_at(chords: Floats, linear: tuple[Floats, Floats] | None = None) -> _State:
            flow = base + loops.sign * chain_flows(loops, chords)[loops.chain]
            if linear is None:
                drop, slope = self._laws(flow)
            else:
                drop, slope = linear[0] + linear[1] * flow, linear[1]
            drop = sums(loops.chain, loops.sign * drop, chains)
            depth = loops.forest.above(drop[:junctions])
            residual = drop[junctions:] - depth[loops.lower] + depth[loops.upper]
            return _State(chords, flow, drop, sums(loops.chain, slope, chains), residual)

        # The guess need not balance the demand, so the first step is on laws linearised about it.
        chords = np.zeros(len(loops.upper))
        if guess is None:
            slope = self._pipes.typical_slope()
            drop = np.zeros(len(slope))
            drop[self._order], slope[self._order] = self._terminals(drop[self._order])
        else:
            chords = (guess * loops.sign)[loops.chords]
            drop, slope = self._laws(guess)
            drop -= slope * guess
        state = state_at(chords, (drop, slope))
        state = state_at(chords if _settled(loops, state, scale) else chords + _step(loops, state))
        for step in range(MOST_STEPS):
            if _settled(loops, state, scale):
                return state.flow
            change = _step(loops, state)
            ahead = state_at(state.chords + change)
            state = ahead if step < FULL_STEPS else _search(state, ahead, change, state_at)
        raise SolveError(
            msg(
                "The flows in the loops did not settle in {steps} steps. "
                "Look for impossible diameters, lengths or demands.",
                steps=MOST_STEPS,
            )
        )


def _settled(loops: Loops, state: _State, scale: float) -> bool:
    """Whether each loop closes, to the tolerance or to what rounding allows."""
    junctions = len(loops.forest.stop)
    rounding = 1e-14 * (scale + np.abs(state.chords).max())
    allowed = TOLERANCE * np.abs(state.drop) + rounding * state.slope
    depth = loops.forest.above(allowed[:junctions])
    around = allowed[junctions:] + depth[loops.lower] - depth[loops.upper]
    return bool((np.abs(state.residual) <= around + 1e-6 * depth.max() + 1e-6).all())


def _step(loops: Loops, state: _State) -> Floats:
    """The change in the chords' flows that closes every loop of the linearised network."""
    junctions = len(loops.forest.stop)
    positive = state.slope[state.slope > 0]
    floor = 1e-3 * positive.min() if len(positive) else 1.0
    conductance = 1 / np.maximum(state.slope, floor)
    pushed = state.residual * conductance[junctions:]
    inflow = sums(loops.lower, pushed, junctions) - sums(loops.upper, pushed, junctions)
    depth = loops.matrix.factorise(conductance)(inflow)
    return (depth[loops.lower] - depth[loops.upper]) * conductance[junctions:] - pushed


def _search(
    here: _State, ahead: _State, change: Floats, state_at: Callable[[Floats], _State]
) -> _State:
    """The state near the lowest energy along a step. The energy's slope is ``residual·change``."""
    first = float(here.residual @ change)
    if first >= 0 or ahead.residual @ change <= 0:
        return ahead
    low, high = 0.0, 1.0
    for _ in range(60):
        middle = (low + high) / 2
        trial = state_at(here.chords + middle * change)
        slope = float(trial.residual @ change)
        if abs(slope) <= -0.01 * first:
            return trial
        low, high, ahead = (middle, high, ahead) if slope < 0 else (low, middle, trial)
    return ahead
