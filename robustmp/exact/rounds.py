"""Branch-and-bound in rounds, for the subset tree and the cell search alike.

Each round deals open nodes to tasks. A task searches depth first for a quota of work and hands back
what it left open, and the incumbent is shared between rounds. Tasks are pure functions, and their
number and quota depend only on the work done so far. So the answer is the same on any number of
workers, and a node leaves the frontier only through a task that returned.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from robustmp.core.checkpoint import State
from robustmp.core.clock import Clock
from robustmp.core.outcome import Candidate, Stop, Units
from robustmp.core.run import Run
from robustmp.core.tolerances import OPTIMAL_GAP
from robustmp.core.types import Floats
from robustmp.exact.frontier import Frontier
from robustmp.exact.sampling import Forecast, Sampled, sample

# Fields of a walk's tally, which its kernel updates in place.
NEXT, TOP, WORK, VISITED, TALLY_SIZE = range(5)

# A task reads the clock after this much work.
_SLICE = 2_000_000

# A round is a share of the work so far, within these limits on its tasks and their quota.
_ROUND_SHARE = 0.25
_LEAST_TASKS, _MOST_TASKS = 8, 64
_LEAST_QUOTA, _USUAL_QUOTA, _MOST_QUOTA = 1e6, 1.5e7, 5e7

# A round deals out no more nodes than this, since the workers idle while they are copied.
_MOST_DEALT = 2**18

# The cutoff aims well inside the gap, where rounding can keep nodes open for ever. So once the
# bound is within half the gap, the search goes on to at most this multiple of its work.
_OVERTIME = 1.5


class Piece(NamedTuple):
    """What a task did. ``floor`` is the least bound of the nodes it could not decide."""

    best: Candidate
    open: Floats
    degenerate: Floats
    floor: float
    work: int
    visited: int


class Walk(Protocol):
    """One task's depth-first search through its nodes."""

    @property
    def work(self) -> int: ...

    @property
    def done(self) -> bool: ...

    @property
    def floor(self) -> float:
        """The least bound of the nodes that it could not decide."""

    def advance(self, best: Candidate, cutoff: float, until: int) -> Candidate:
        """Search until the work reaches ``until`` or the incumbent may have improved."""

    def piece(self, best: Candidate) -> Piece: ...


class Engine(Protocol):
    """A way to split and bound the solutions of one problem."""

    @property
    def units(self) -> Units: ...

    @property
    def node_work(self) -> float:
        """The work of taking up a node from the frontier."""

    def walk(self, nodes: Floats, level: float) -> Walk:
        """A walk through ``nodes``, which may hand back any node whose bound reaches ``level``."""


class Rounds:
    """A search that can be advanced one round at a time."""

    def __init__(
        self, engine: Engine, frontier: Frontier, roots: Floats, best: Candidate, gap: float
    ) -> None:
        self.engine, self.frontier, self.best, self.gap = engine, frontier, best, gap
        self.floor = math.inf
        self.work = self.visited = 0
        self._last_work, self._enough_work = 0, math.inf
        frontier.put(roots, self.cutoff)

    @property
    def cutoff(self) -> float:
        return cutoff_of(self.engine.units, self.best, self.gap, self.floor)

    @property
    def imprecise(self) -> bool:
        """Whether a node that could not be decided keeps the bound under the usual cutoff."""
        return self.floor < self.engine.units.cutoff(self.best.objective, self.gap)

    @property
    def finished(self) -> bool:
        units = self.engine.units
        unbeatable = units.is_floor(self.best.objective)
        lingering = self.work >= self._enough_work and self._is_within_gap
        return self.exhausted or unbeatable or lingering

    @property
    def exhausted(self) -> bool:
        return not self.frontier.size

    @property
    def _is_within_gap(self) -> bool:
        return self.bound >= self.engine.units.lowered(self.best.objective, self.gap / 2)

    @property
    def bound(self) -> float:
        """Whatever was pruned had reached a cutoff of its time, and cutoffs only fall."""
        return min(self.frontier.bound, self.floor, self.cutoff)

    def step(self, run: Run, work_left: float) -> Floats:
        """Run one round. Returns the nodes that the engine set aside, for the caller to bound."""
        total = min(_ROUND_SHARE * self.work, work_left)
        tasks = int(min(max(total / _USUAL_QUOTA, _LEAST_TASKS), _MOST_TASKS))
        quota = max(min(total / tasks, _MOST_QUOTA), _LEAST_QUOTA, 20 * self.engine.node_work)
        tasks = int(min(tasks, max(_MOST_TASKS * _MOST_QUOTA / quota, _LEAST_TASKS)))
        count = min(tasks * math.ceil(quota / (4 * self.engine.node_work)), _MOST_DEALT)
        nodes, level = self.frontier.take(count, self.cutoff)
        aim = self.best, self.gap, self.floor
        # Near a limit only the first tasks run, so that more work never proves less.
        dealt = [nodes[first::tasks] for first in range(min(tasks, len(nodes)))]
        running = max(math.ceil(min(work_left / quota, tasks)), 1)
        arguments = [(self.engine, each, level, *aim, quota, run.clock) for each in dealt[:running]]
        pieces = run.map(_explore, arguments, self._last_work)
        for piece in pieces:
            self.best, self.floor = self.best.or_better(piece.best), min(self.floor, piece.floor)
        self._last_work = sum(piece.work for piece in pieces)
        self.work += self._last_work
        self.visited += sum(piece.visited for piece in pieces)
        still_open = [*(piece.open for piece in pieces), *dealt[running:]]
        self.frontier.put(np.concatenate(still_open), self.cutoff)
        if self._is_within_gap:
            self._enough_work = min(self._enough_work, _OVERTIME * self.work)
        return np.concatenate([piece.degenerate for piece in pieces])

    def stop(self, run: Run, work_limit: float) -> Stop | None:
        """Why the search should not go on, if so."""
        if self.finished:
            return Stop.PRECISION if self.imprecise else Stop.FINISHED
        return run.clock.stop or (Stop.WORK_LIMIT if self.work >= work_limit else None)

    def state(self) -> State:
        """All that `restore` needs."""
        return {
            "best": dict(vars(self.best)),
            "nodes": self.frontier.nodes(),
            "floor": self.floor,
            "work": self.work,
            "visited": self.visited,
            "last_work": self._last_work,
            "enough_work": self._enough_work,
        }

    def restore(self, saved: State) -> None:
        """Go on from a saved state, in place of the roots."""
        self.best, self.floor = Candidate(**saved["best"]), float(saved["floor"])
        self.work, self.visited = int(saved["work"]), int(saved["visited"])
        self._last_work, self._enough_work = int(saved["last_work"]), float(saved["enough_work"])
        self.frontier.clear()
        self.frontier.put(saved["nodes"], self.cutoff)

    def sample(self, sampler: Sampled, budget: float, rng: np.random.Generator) -> Forecast:
        """Estimate the search of the frontier's nodes."""
        if self.finished or not self.frontier.size:
            return Forecast(0.0, 0.0, self.best)
        return sample(sampler, self.frontier.nodes(), self.best, budget, rng)


def cutoff_of(units: Units, best: Candidate, gap: float, floor: float) -> float:
    """Where to prune. The bound cannot pass the floor, so nothing above that needs a proof."""
    cutoff = units.cutoff(best.objective, gap)
    return cutoff if floor >= cutoff else units.cutoff(floor, OPTIMAL_GAP)


def _explore(
    engine: Engine,
    nodes: Floats,
    level: float,
    best: Candidate,
    gap: float,
    floor: float,
    quota: float,
    clock: Clock,
) -> Piece:
    walk, units = engine.walk(np.ascontiguousarray(nodes), level), engine.units
    while not (walk.done or walk.work >= quota or clock.stop):
        cutoff = cutoff_of(units, best, gap, min(floor, walk.floor))
        best = walk.advance(best, cutoff, int(min(walk.work + _SLICE, math.ceil(quota))))
        if units.is_floor(best.objective):
            break
    return walk.piece(best)
