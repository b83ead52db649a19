"""A problem's subsets as an engine for the rounds of a search, and for a sample of it."""

import math

import numpy as np

from robustmp.core.outcome import Candidate
from robustmp.core.types import Floats, Ints
from robustmp.exact import tree_stack, tree_walk
from robustmp.exact.frontier import BOUND, DEPTH, MOST_BYTES, Frontier
from robustmp.exact.rounds import NEXT, TOP, VISITED, WORK, Piece, Rounds, cutoff_of
from robustmp.exact.sampling import Expansion
from robustmp.exact.tree_stack import CANDIDATE, FIRST_ROW
from robustmp.problems.protocols.subset_tree import TreeProblem

# The frontier turns to depth-first order at this many nodes for each level of the tree.
NODES_PER_LEVEL = 32

# A sample is thinned after this many branchings.
_SPAN = 4

# Bounds prune most nodes once about this many rows more than there are columns are included.
_BEYOND = 3


class TreeEngine:
    """Branches on rows, and bounds the subsets that remain."""

    def __init__(self, problem: TreeProblem, start: Candidate) -> None:
        self.problem, self.units, self.rows = problem, problem.units, problem.bounding_rows
        self.node_work = 25.0 * self.rows.size
        self.rank = problem.row_distances(start)
        self.twins, self.rounding = problem.twins, problem.factor_rounding()

    def rounds(self, best: Candidate, gap: float) -> Rounds:
        problem = self.problem
        root = np.full((1, FIRST_ROW + problem.n), CANDIDATE)
        root[0, BOUND], root[0, DEPTH] = -math.inf, problem.forced
        root[0, FIRST_ROW : FIRST_ROW + problem.forced] = tree_stack.INCLUDED
        capacity = min(NODES_PER_LEVEL * problem.h, MOST_BYTES // root.nbytes)
        return Rounds(self, Frontier(capacity), root, best, gap)

    def check(self, nodes: Floats) -> None:
        """Refuse nodes from a file that are not this tree's, since kernels test no index."""
        included = np.count_nonzero(nodes[:, FIRST_ROW:] == tree_stack.INCLUDED, axis=1)
        counted = (included == nodes[:, DEPTH]) & (included <= self.problem.h)
        if nodes.shape[1] != FIRST_ROW + self.problem.n or not counted.all():
            raise ValueError("these are not nodes of this tree")

    def walk(self, nodes: Floats, level: float, span: int = 0) -> "_Walk":
        rounding = self.rounding._replace(scratch=self.rounding.scratch.copy())
        h = self.problem.h
        stack = tree_stack.stack(self.rows, rounding, self.twins, self.rank, h, nodes, span)
        return _Walk(self.problem, stack)


class _Walk:
    def __init__(self, problem: TreeProblem, stack: tree_stack.Stack) -> None:
        self._problem, self.stack, self._state = problem, stack, problem.node_state()
        self.floor = math.inf

    @property
    def work(self) -> int:
        return int(self.stack.tally[WORK])

    @property
    def done(self) -> bool:
        stack = self.stack
        return bool(stack.tally[NEXT] == len(stack.nodes) and stack.tally[TOP] < stack.base[0])

    def advance(self, best: Candidate, cutoff: float, until: int) -> Candidate:
        value = tree_walk.advance(self._state, self.stack, cutoff, until)
        if value == math.inf:
            return best
        # Floats could not rule this subset out, so its value is settled with more care.
        value, found = self._problem.solve_subset(np.sort(self.stack.included))
        self.floor = min(self.floor, value)
        self.stack.tally[WORK] += 400_000
        return best.or_better(self._problem.polish(found))

    def piece(self, best: Candidate) -> Piece:
        nodes, visited = tree_stack.open_nodes(self.stack), int(self.stack.tally[VISITED])
        return Piece(best, nodes, nodes[:0], self.floor, self.work, visited)


class TreeSampler:
    """Expands the nodes of a sample."""

    def __init__(self, engine: TreeEngine, gap: float) -> None:
        self._engine, self._gap = engine, gap
        self.wave_work = 2.0**_SPAN * engine.node_work / 4

    def stages(self, nodes: Floats) -> Ints:
        return np.zeros(len(nodes), dtype=int)

    def promise(self, nodes: Floats, weights: Floats, best: Candidate) -> tuple[Ints, Floats]:
        """The ways to include some more rows while leaving out no more than can be spared."""
        problem, level = self._engine.problem, nodes[:, DEPTH]
        spare = np.count_nonzero(nodes[:, FIRST_ROW:], axis=1).clip(problem.h) - problem.h
        more = np.maximum(len(self._engine.rows) + _BEYOND - level, 2)
        logarithms = _log_gamma(spare + more + 1) - _log_gamma(spare + 1) - _log_gamma(more + 1)
        room = 1.02 - self._engine.units.shares(nodes[:, BOUND], best.objective)
        promise = np.exp(np.maximum(logarithms - logarithms.max(), -100)) * room
        return np.arange(len(nodes)), promise

    def expand(self, nodes: Floats, best: Candidate) -> Expansion:
        units, walk = self._engine.units, self._engine.walk(nodes, math.inf, _SPAN)
        while not walk.done:
            best = walk.advance(best, cutoff_of(units, best, self._gap, walk.floor), 2**62)
            if units.is_floor(best.objective):
                return Expansion.final(nodes, best, walk.work)
        work, visited, children = walk.stack.marks.T
        parents = np.repeat(np.arange(len(nodes)), children)
        waiting = walk.stack.waiting[: len(parents)]
        return Expansion(waiting, parents, work.astype(float), visited, best, walk.work)


def _log_gamma(x: Floats) -> Floats:
    """Stirling's approximation, less its constant."""
    return (x - 0.5) * np.log(x) - x
