"""Branch-and-bound over boxes of coefficients: for small p and any n."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from robustmp.core.checkpoint import State
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.exact.cell_rounds import CellRounds
from robustmp.exact.driver import Driver
from robustmp.exact.rounds import Rounds
from robustmp.exact.sampling import Forecast
from robustmp.problems.protocols.cell_search import CellProblem

# The search starts again around a fit with under this share of the start's rows or objective.
_FAR = 0.5

# A sample should afford this many cells. If it cannot, it takes fewer rows, but at least so many.
_LEAST_CELLS, _LEAST_ROWS = 400, 500

# Up to this many rows, the cells are laid out in a moment.
_FEW_ROWS = 2000


@dataclass(frozen=True)
class Cells:
    """The cell search: a proof by branch-and-bound over boxes of coefficients.

    It halves boxes, called cells, until a bound shows that each holds no better fit than the best
    one found. The cells cover every fit, so the proof assumes no range for the coefficients. It
    suits any number of rows and few columns, since each column multiplies the work several times.

    The class has no parameters. ``gap``, ``time_limit`` and ``checkpoint`` are arguments of the
    estimator.

    See Also
    --------
    Tree : The exact search for few rows and many columns.
    Enumerate : Tries every subset of the rows.

    Examples
    --------
    >>> import robustmp as rm
    >>> stars = rm.datasets.load("starsCYG")
    >>> fit = rm.lts(stars.X, stars.y, method=rm.methods.Cells())
    >>> print(fit.certificate.method, fit.status)
    cells optimal
    """

    name: ClassVar[str] = "cells"

    def accepts(self, problem: Any) -> bool:
        """Whether "auto" and "exact" may choose this search."""
        try:
            self.check(problem, None)
        except ValueError:
            return False
        return hasattr(problem, "cell_space")

    def check(self, problem: CellProblem, run: Run | None) -> None:
        """Refuse a problem that has no cells."""
        if check := getattr(problem, "check_cells", None):
            check()

    def prove(self, problem: CellProblem, start: Candidate, run: Run) -> Outcome:
        """Search from ``start`` until the gap is closed or ``run`` ends."""
        return Driver(self.begin(problem, start, run.gap), run).finish()

    def begin(self, problem: CellProblem, start: Candidate, gap: float) -> "CellSearch":
        """A search that has done no work yet."""
        return CellSearch(problem, start, gap)

    def resume(self, problem: CellProblem, saved: State, gap: float) -> "CellSearch":
        """The search that a checkpoint holds."""
        search = CellSearch(problem, Candidate(**saved["start"]), gap)
        search.restore(saved)
        return search

    def forecast(
        self, problem: CellProblem, start: Candidate, gap: float = 1e-6, budget: float = 2e8
    ) -> Forecast:
        """Estimate the whole search, from a sample that takes about ``budget`` work."""
        return self.begin(problem, start, gap).forecast(budget, np.random.default_rng(0))


class CellSearch:
    """The cell search, which lays its cells out again if it finds a very different fit."""

    name: ClassVar[str] = "cells"

    def __init__(self, problem: CellProblem, start: Candidate, gap: float) -> None:
        self._problem, self._start, self._gap = problem, start, gap
        self.best, self._proven = start, -math.inf
        self.work = self.visited = 0

    @cached_property
    def _rounds(self) -> CellRounds:
        """Laying out many rows takes long, and a forecast may be all that is wanted."""
        return CellRounds(self._problem, self._start, self._gap)

    @property
    def bound(self) -> float:
        return self._proven

    def may_close_within(self, work: float) -> bool:
        """Few searches close before every axis is halved twice."""
        if self._problem.n > _FEW_ROWS:
            return False
        cells = self._rounds.cells
        return 4.0 ** min(cells.axes, 100) * cells.node_work <= 2 * work

    def stop(self, run: Run, work_limit: float) -> Stop | None:
        if run.clock.stop and "_rounds" not in vars(self):
            return run.clock.stop
        rounds = self._rounds
        rounds.best = rounds.best.or_better(self.best)
        self._proven = max(self._proven, rounds.bound)
        return rounds.stop(run, work_limit)

    def advance(self, run: Run, work_limit: float) -> None:
        rounds = self._rounds
        rounds.advance(run, work_limit)
        self.best, self.work, self.visited = rounds.best, rounds.work, rounds.visited
        if self.stop(run, math.inf) is not Stop.FINISHED and _has_left(self._start, rounds):
            self._start = self.best
            del self._rounds
            self._rounds.work, self._rounds.visited = self.work, self.visited

    def forecast(self, budget: float, rng: np.random.Generator) -> Forecast:
        n = self._problem.n
        rows = (
            n
            if n <= 2 * _LEAST_ROWS
            else max(int(budget / _LEAST_CELLS / self._row_work), _LEAST_ROWS)
        )
        if n <= 2 * rows:
            self._rounds.best = self._rounds.best.or_better(self.best)
            return self._rounds.forecast(budget, rng)
        problem, start = _subsample(self._problem, self.best, rows, rng)
        if problem.units.is_floor(start.objective):
            return self._rounds.forecast(budget, rng)
        fewer = CellRounds(problem, start, self._gap)
        whole, growth = fewer.forecast(budget, rng), getattr(fewer.cells.space, "growth", 0.0)
        work = max(whole.work * (n / rows) ** (1 + growth) - self.work, self.work)
        return whole._replace(work=work, best=self.best)

    @property
    def fair_sample(self) -> float:
        """The budget from which a forecast follows the search's own cells, on all of the rows."""
        return 0.6 * _LEAST_CELLS * self._rounds.cells.node_work if self.work else 0.0

    @cached_property
    def _row_work(self) -> float:
        """What each row adds to the work of a cell."""
        if "_rounds" in vars(self):
            return self._rounds.cells.node_work / self._problem.n
        problem, start = _subsample(self._problem, self.best, _LEAST_ROWS, np.random.default_rng(0))
        if problem.units.is_floor(start.objective):
            return 1.0
        return problem.cell_space(start).cell_work / _LEAST_ROWS

    def state(self) -> State:
        self._rounds.best = self._rounds.best.or_better(self.best)
        return self._rounds.state() | {"proven": self._proven}

    def restore(self, saved: State) -> None:
        rounds = self._rounds = CellRounds(self._problem, self._start, self._gap, saved=saved)
        self.best, self.work, self.visited = rounds.best, rounds.work, rounds.visited
        self._proven = float(saved["proven"])


def _has_left(start: Candidate, search: Rounds) -> bool:
    """Cells are laid out around the start. Far from it they may lack the digits to close."""
    best = search.best
    if search.imprecise and best.objective < start.objective:
        return True
    shared = np.count_nonzero(best.support & start.support) / np.count_nonzero(best.support)
    return bool(
        shared < _FAR or best.objective < search.engine.units.lowered(start.objective, _FAR)
    )


def _subsample(
    problem: Any, best: Candidate, rows: int, rng: np.random.Generator
) -> tuple[CellProblem, Candidate]:
    """The problem on some of its rows, and the local minimum there that the incumbent leads to."""
    chosen = np.sort(rng.choice(problem.n, rows, replace=False, shuffle=False))
    fewer = problem.restricted(chosen)
    if len(best.params):
        return fewer, fewer.polish(fewer.evaluate(best.params))
    kept_first = np.argsort(~best.support[chosen], kind="stable")
    return fewer, fewer.polish(fewer.from_subset(np.sort(kept_first[: fewer.h])))
