"""A problem's cells as an engine for the rounds of a search, and for a sample of it."""

import math

import numpy as np

from robustmp.core.checkpoint import State
from robustmp.core.outcome import Candidate
from robustmp.core.types import Floats, Ints
from robustmp.exact import cell_walk
from robustmp.exact.cell_walk import FIRST_CORNER
from robustmp.exact.driver import LayoutError
from robustmp.exact.frontier import BOUND, DEPTH
from robustmp.exact.rounds import NEXT, TOP, VISITED, WORK, Piece, cutoff_of
from robustmp.exact.sampling import Expansion
from robustmp.problems.protocols.cell_search import CellProblem, CellSpace, Smaller

# The work of a call from Python that polishes a fit, or that poses a smaller problem.
CALL_WORK = 200_000

# A sample is thinned after this many halvings. In between, cells inherit as they do in a search.
_SPAN = 3

# A cell's promise falls with this power of the count of cells that are nearer the incumbent.
_NEARNESS = 0.7

# A checkpoint confirms its coordinates on this many rows.
_PROBED = 32


class CellEngine:
    """Splits and bounds the cells of one space."""

    def __init__(self, problem: CellProblem, space: CellSpace) -> None:
        self.problem, self.units, self.space = problem, problem.units, space
        self.node_work, self.root_memo = space.cell_work, space.root_memo()
        lower, upper = space.roots()
        self.axes = lower.shape[1]
        head = [-math.inf if self.units.logarithmic else 0.0, 0.0]
        self.roots = self.with_memos(np.hstack([np.tile(head, (len(lower), 1)), lower, upper]))

    def with_memos(self, cells: Floats) -> Floats:
        """Nodes for cells that have only a bound, a depth and their corners."""
        if cells.shape[1] != FIRST_CORNER + 2 * self.axes:
            raise LayoutError
        carried = self.root_memo[: getattr(self.space, "carried", 0)]
        return np.hstack([cells, np.tile(carried, (len(cells), 1))])

    def without_memos(self, nodes: Floats) -> Floats:
        return nodes[:, : FIRST_CORNER + 2 * self.axes]

    def walk(self, nodes: Floats, level: float) -> "_Walk":
        return _Walk(self, self.space.workspace(), nodes, level)

    def smaller_problem(self, cell: Floats) -> Smaller | float | None:
        corners = cell[FIRST_CORNER : FIRST_CORNER + 2 * self.axes]
        return self.space.smaller_problem(*corners.reshape(2, -1))


def coordinates_of(space: CellSpace) -> State:
    """What fixes the meaning of a corner, and a few rows in those coordinates to confirm it."""
    return {"layout": space.layout, "probe": getattr(space, "rows", np.zeros((0, 0)))[:, :_PROBED]}


def adopt_coordinates(space: CellSpace, saved: State) -> None:
    """Another release or machine may derive other axes from the same start."""
    if space.layout.shape != saved["layout"].shape:
        raise LayoutError
    space.adopt(saved["layout"])
    here, probe = coordinates_of(space), saved["probe"]
    if not np.array_equal(here["layout"], saved["layout"]) or here["probe"].shape != probe.shape:
        raise LayoutError
    if (np.abs(here["probe"] - probe) > 1e-7 * np.abs(probe).max(axis=0, initial=0.0)).any():
        raise LayoutError


class _Walk:
    def __init__(
        self,
        engine: CellEngine,
        state: object,
        nodes: Floats,
        level: float,
        horizon: int | None = None,
    ) -> None:
        self._engine, self._level, self._state = engine, level, state
        self.polishing = np.zeros(len(nodes), dtype=int)
        self.stack = cell_walk.stack(
            nodes, engine.axes, engine.root_memo, engine.node_work, horizon
        )

    @property
    def work(self) -> int:
        return int(self.stack.tally[WORK])

    @property
    def done(self) -> bool:
        stack = self.stack
        emptied = stack.tally[NEXT] == len(stack.nodes) and stack.tally[TOP] < 0
        return bool(emptied or stack.degenerate.filled[0] == len(stack.degenerate.nodes))

    def advance(self, best: Candidate, cutoff: float, until: int) -> Candidate:
        floor = self.floor
        is_found = cell_walk.advance(self._state, self.stack, cutoff, self._level, until)
        if self.floor < floor and (fit_at := getattr(self._engine.space, "fit_at", None)):
            # A cell too small to split may hold the optimum, at a corner of the constraints.
            corners = self.stack.cells[self.stack.tally[TOP] + 1, FIRST_CORNER:]
            middle = corners[: 2 * self._engine.axes].reshape(2, -1).mean(axis=0)
            best = best.or_better(self._engine.problem.polish(fit_at(middle)))
        if not is_found:
            return best
        self.stack.tally[WORK] += (polishing := int(CALL_WORK + 10 * self._engine.node_work))
        self.polishing[self.stack.tally[NEXT] - 1] += polishing
        found = self._engine.space.candidate(self._state)
        best = best.or_better(self._engine.problem.polish(found))
        value_found = getattr(self._engine.space, "value_found", None)
        if best.objective >= cutoff and value_found and (seen := value_found(self._state)) < cutoff:
            # The bounds see a better fit than any that floats can hold, and will never pass it.
            self.stack.floor[0] = min(self.stack.floor[0], seen)
        return best

    @property
    def floor(self) -> float:
        return float(self.stack.floor[0])

    def piece(self, best: Candidate) -> Piece:
        stack = self.stack
        return Piece(
            best=best,
            open=cell_walk.open_nodes(stack),
            degenerate=stack.degenerate.nodes[: stack.degenerate.filled[0]].copy(),
            floor=self.floor,
            work=self.work,
            visited=int(stack.tally[VISITED]),
        )


class CellSampler:
    """Expands the cells of a sample. ``degenerate`` collects those that it sets aside."""

    def __init__(self, engine: CellEngine, gap: float) -> None:
        self._engine, self._gap, self._state = engine, gap, engine.space.workspace()
        self.wave_work = (2**_SPAN - 1) * engine.node_work
        first = engine.without_memos(engine.roots)[0, FIRST_CORNER:].reshape(2, -1)
        self._focus = getattr(engine.space, "focus", first.mean(axis=0))
        self.degenerate: list[Floats] = []

    def stages(self, nodes: Floats) -> Ints:
        return nodes[:, DEPTH].astype(int) // _SPAN

    def promise(self, nodes: Floats, weights: Floats, best: Candidate) -> tuple[Ints, Floats]:
        """The few cells near the incumbent hold much of the tree, as do those with low bounds."""
        corners = self._engine.without_memos(nodes)[:, FIRST_CORNER:]
        middles = corners.reshape(len(nodes), 2, -1).mean(axis=1)
        order = np.square(middles - self._focus).sum(axis=1).argsort(kind="stable")
        gaps = 1 - self._engine.units.shares(nodes[order, BOUND], best.objective)
        return order, (gaps / (gaps.mean() or 1.0) + 0.1) * weights[order].cumsum() ** -_NEARNESS

    def expand(self, nodes: Floats, best: Candidate) -> Expansion:
        units, horizon = self._engine.units, _SPAN * (int(nodes[0, DEPTH]) // _SPAN + 1)
        walk = _Walk(self._engine, self._state, nodes, math.inf, horizon)
        while not walk.done:
            best = walk.advance(best, cutoff_of(units, best, self._gap, walk.floor), 2**62)
            if units.is_floor(best.objective):
                return Expansion.final(nodes, best, walk.work)
        stack = walk.stack
        waiting, degenerate = stack.waiting.filled[0], stack.degenerate.filled[0]
        ends = [[walk.work, stack.tally[VISITED], waiting, degenerate]]
        marks, own = stack.marks[:, : cell_walk.OWN_WORK], stack.marks[:, cell_walk.OWN_WORK]
        work, visited, children, set_aside = np.diff(marks, axis=0, append=ends).T
        # The search would have come to these nodes with a memo, and paid as for their descendants.
        # It would find a better fit only once, however many nodes this one stands for.
        below, count = work - own - walk.polishing, visited - 1
        usual = below.sum() / count.sum() if count.any() else math.inf
        inherited = np.where(count > 0, below / np.maximum(count, 1), usual)
        work = below + np.minimum(own, inherited) + CALL_WORK * set_aside
        self.degenerate.extend(stack.degenerate.nodes[:degenerate].copy())
        parents = np.repeat(np.arange(len(nodes)), children)
        return Expansion(stack.waiting.nodes[:waiting], parents, work, visited, best, walk.work)
