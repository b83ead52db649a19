"""Rounds of the cell search in one layout. Degenerate cells get searches of their own."""

import hashlib
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robustmp.core.checkpoint import State
from robustmp.core.outcome import Candidate, Outcome, optimal
from robustmp.core.run import Run
from robustmp.core.types import Floats
from robustmp.exact.cell_engine import (
    CALL_WORK,
    CellEngine,
    CellSampler,
    adopt_coordinates,
    coordinates_of,
)
from robustmp.exact.frontier import BOUND, MOST_BYTES, Frontier
from robustmp.exact.rounds import Rounds
from robustmp.exact.sampling import Forecast
from robustmp.problems.protocols.cell_search import CellProblem, Smaller

# A forecast looks for smaller problems in this many degenerate cells at most.
_MOST_POSED = 12


class _Inner(NamedTuple):
    """The search of the smaller problem that bounds the first pending cell."""

    smaller: Smaller
    search: "CellRounds"


class CellRounds(Rounds):
    """``pending`` holds the degenerate cells that wait for the bound of their smaller problem."""

    def __init__(
        self,
        problem: CellProblem,
        start: Candidate,
        gap: float,
        memory: int = MOST_BYTES,
        saved: State | None = None,
    ) -> None:
        space = problem.cell_space(start)
        if saved is not None:
            adopt_coordinates(space, saved["coordinates"])
        self.cells, self.start, self._memory = CellEngine(problem, space), start, memory
        roots = self.cells.roots
        self.pending = roots[:0]
        self._solved: dict[str, float] = {}
        self._inner: _Inner | None = None
        frontier = Frontier(memory // roots[0].nbytes, problem.units)
        super().__init__(self.cells, frontier, roots, start, gap)
        if saved is not None:
            self.restore(saved)

    @property
    def exhausted(self) -> bool:
        return super().exhausted and not len(self.pending)

    @property
    def bound(self) -> float:
        return min(super().bound, float(self.pending[:, BOUND].min(initial=math.inf)))

    def advance(self, run: Run, work_limit: float) -> None:
        """Run one round, of this search or of an inner one, and bound what cells that allows."""
        if self._inner is not None:
            self._advance_inner(self._inner, run, work_limit)
        elif not len(self.pending):
            self.pending = self.step(run, work_limit - self.work)
        while len(self.pending) and self._inner is None and not self.stop(run, work_limit):
            smaller = self.cells.smaller_problem(self.pending[0])
            self.work += CALL_WORK
            if not isinstance(smaller, Smaller):
                self._bound_first(-math.inf if smaller is None else smaller)
            elif (key := _digest(smaller)) in self._solved:
                self._bound_first(self._solved[key])
            else:
                self._begin_inner(smaller)

    def forecast(self, budget: float, rng: np.random.Generator) -> Forecast:
        sampler = CellSampler(self.cells, self.gap)
        total = self.sample(sampler, budget, rng)
        total = total._replace(work=total.work + CALL_WORK * len(self.pending))
        searches = self._inner_searches([*self.pending[:_MOST_POSED], *sampler.degenerate], rng)
        for search in searches:
            total = total.plus(search.forecast(budget / (2 * len(searches) + 2), rng))
        return total

    def state(self) -> State:
        state, inner = super().state(), self._inner
        return state | {
            "start": dict(vars(self.start)),
            "coordinates": coordinates_of(self.cells.space),
            "nodes": self.cells.without_memos(state["nodes"]),
            "pending": self.cells.without_memos(self.pending),
            "solved": dict(self._solved),
            "inner": inner and {"key": _digest(inner.smaller), **inner.search.state()},
        }

    def restore(self, saved: State) -> None:
        super().restore(saved | {"nodes": self.cells.with_memos(saved["nodes"])})
        self.pending, self._solved = self.cells.with_memos(saved["pending"]), dict(saved["solved"])
        if (inner := saved["inner"]) is None:
            return
        smaller = self.cells.smaller_problem(self.pending[0])
        # If the cell now leads to another problem, it stays pending and that one is searched anew.
        if isinstance(smaller, Smaller) and _digest(smaller) == inner["key"]:
            start, memory = Candidate(**inner["start"]), self._memory // 4
            self._inner = _Inner(
                smaller, CellRounds(smaller.problem, start, self.gap, memory, inner)
            )

    def _inner_searches(self, cells: list[Floats], rng: np.random.Generator) -> list["CellRounds"]:
        """The searches that some of these cells call for, and that have not ended."""
        found = {} if self._inner is None else {_digest(self._inner.smaller): self._inner.search}
        for index in rng.permutation(len(cells))[:_MOST_POSED]:
            smaller = self.cells.smaller_problem(cells[index])
            if not isinstance(smaller, Smaller):
                continue
            if (key := _digest(smaller)) in found or key in self._solved:
                continue
            if (search := self._search_of(smaller)[1]) is not None:
                found[key] = search
        return list(found.values())

    def _search_of(self, smaller: Smaller) -> tuple[Outcome, "CellRounds | None"]:
        """A fit of the smaller problem with its bound, or else with a search for one."""
        known, units = smaller.problem.closed_form(trivial_only=False), smaller.problem.units
        if known is not None:
            return known, None
        start = smaller.start(self.best)
        if units.is_floor(start.objective):
            return optimal(start), None
        # Only fits that beat the incumbent matter, so its objective serves as the cutoff.
        target = replace(start, objective=min(start.objective, self.best.objective))
        return Outcome(start), CellRounds(smaller.problem, target, self.gap, self._memory // 4)

    def _begin_inner(self, smaller: Smaller) -> None:
        known, search = self._search_of(smaller)
        self._lift(smaller, known.best)
        if search is None:
            self._solved[_digest(smaller)] = known.bound
            self._bound_first(known.bound)
        else:
            self._inner = _Inner(smaller, search)

    def _advance_inner(self, inner: _Inner, run: Run, work_limit: float) -> None:
        smaller, search = inner
        best, work, visited = search.best, search.work, search.visited
        if not search.finished:
            search.advance(run, work + work_limit - self.work)
        self.work += search.work - work
        self.visited += search.visited - visited
        if search.best is not best:
            self._lift(smaller, search.best)
        if search.finished:
            self._solved[_digest(smaller)], self._inner = search.bound, None
            self._bound_first(search.bound)

    def _lift(self, smaller: Smaller, found: Candidate) -> None:
        if found.objective < self.best.objective:
            self.best = self.best.or_better(self.cells.problem.polish(smaller.lift(found)))

    def _bound_first(self, bound: float) -> None:
        self.floor = min(self.floor, max(bound, float(self.pending[0, BOUND])))
        self.pending = self.pending[1:]


def _digest(smaller: Smaller) -> str:
    """A short name for the problem, which in a checkpoint can stand for no other."""
    digest = hashlib.sha256(repr(smaller.key).encode())
    digest.update(np.ascontiguousarray(getattr(smaller.problem, "rows", ())).tobytes())
    return digest.hexdigest()[:32]
