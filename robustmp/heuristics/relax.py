"""Relaxation descent (Critchley, Schyns, Haesbroeck and others), from many starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.help import documented
from robustmp.core.options import check_choice, check_count
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.types import Mask
from robustmp.heuristics.descent import Terminal, descend, swap
from robustmp.heuristics.published import Publishable
from robustmp.heuristics.restarts import (
    MOST_WORK,
    USUAL_WORK,
    in_tasks,
    refuse_too_slow,
)
from robustmp.problems.protocols.moves import Choice, is_compiled
from robustmp.problems.protocols.relaxed import (
    Relaxation,
    least_in_each,
    natural_starts,
    random_vertices,
    relaxation_of,
)

# The default number of starts: the authors', and the most where they are cheap.
_STARTS, _MOST_STARTS = 500, 4000

# Descent cannot leave a vertex, so it starts up to this share of the way to equal weights.
_INWARD = 0.3

# The authors descend from the vertex itself, which is the limit of a start this near it.
_OFF_THE_VERTEX = 1e-6

# Each round's share of the starts. After the first, they lie near the best vertex so far.
_ROUNDS = (0.6, 0.1, 0.1, 0.1, 0.1)


class LocalMinimum(NamedTuple):
    """A subset at which ``hits`` branches of the search ended.

    It is a ``candidate`` if no neighbour lies in a downhill direction. Otherwise the objective is
    not gravitational there: the swap that the gradient proposed did not lower it.
    """

    objective: float
    support: Mask
    candidate: bool
    hits: int


@documented
@dataclass(frozen=True)
class Relax(Publishable):
    """Relax the subset to weights, descend to a vertex, then swap rows by their gradient.

    A swap is made only if it lowers the objective, so that need not be gravitational.
    ``Relax.published()`` has the authors' 500 starts, and none of the extra ones.

    Parameters
    ----------
    starts : int
        The random starts, beside the deterministic ones. By default 500, or more on small data and
        fewer on large.
    swaps : {"lmax", "one"}
        "lmax" exchanges every pair that the gradient favours at once, and "one" the best pair.
    descent : bool
        If false, only swap from the starting subsets, which is far quicker on many rows.
    all_minima : bool
        Put every local minimum found, best first, in the fit's ``details["minima"]``.
    extra_starts : bool
        Also start from the rows nearest each column's median, and from points near the best subset
        so far. If false, the deterministic starts are the authors': equal weights and, for LTS,
        the rows nearest least squares and those nearest the median response.
    elemental : bool
        For LTS and the MCD, a random start is the h rows nearest the fit to a few random rows. If
        false, it is h random rows.

    See Also
    --------
    Fsa : Tries every exchange, and needs no gradient.

    References
    ----------
    Critchley et al. (2010)

    Examples
    --------
    >>> import robustmp as rm
    >>> stars = rm.datasets.load("starsCYG")
    >>> fit = rm.lts(stars.X, stars.y, method=rm.methods.Relax(starts=100))
    >>> print(fit.status, round(fit.objective, 4))
    heuristic 0.8369
    """

    name: ClassVar[str] = "relax"
    _PUBLISHED: ClassVar[Mapping[str, Any]] = {
        "starts": _STARTS,
        "extra_starts": False,
        "elemental": False,
    }
    starts: int | None = None
    swaps: Literal["lmax", "one"] = "lmax"
    descent: bool = True
    all_minima: bool = False
    extra_starts: bool = True
    elemental: bool = True

    def __post_init__(self) -> None:
        check_count(self, starts=0)
        check_choice("swaps", self.swaps, ("lmax", "one"))

    def search(self, problem: Choice, run: Run) -> Outcome:
        relaxed = _relaxation(problem)
        steps = 20 + problem.n * (self.descent + (self.swaps == "one") / 2)
        work_each = steps * (relaxed.work + 6 * problem.n)
        refuse_too_slow(self, problem.n, work_each, run)
        starts = self.starts
        if starts is None:
            usual = min(max(USUAL_WORK / work_each, _STARTS), _MOST_STARTS)
            starts = int(min(usual, MOST_WORK / work_each))

        minima = _Minima(problem, self.all_minima, run)
        minima.add(self._from_fixed_starts(problem, relaxed, run.clock))
        shares = _ROUNDS if self.extra_starts else (1.0,)
        counts = np.diff(np.rint(starts * np.cumsum([0, *shares]))).astype(int)
        for turn, count in enumerate(counts.tolist()):
            if run.clock.stop or (
                problem.units.is_floor(minima.best.objective) and not self.all_minima
            ):
                break
            task = partial(self._from_random_starts, problem, minima.best.support if turn else None)
            for ended in in_tasks(task, count, work_each, is_compiled(relaxed.state), run):
                minima.add(ended)
        details = {"minima": minima.listed()} if self.all_minima else {}
        stop = run.clock.stop or Stop.FINISHED
        return Outcome(minima.best, stop=stop, work=minima.branches, details=details)

    def _from_fixed_starts(self, problem: Choice, relaxed: Relaxation, clock: Clock) -> Terminal:
        vertices = np.array(natural_starts(problem), dtype=bool).reshape(-1, problem.n)
        even, inward = np.full((1, problem.n), relaxed.size / problem.n), _INWARD / 2
        if not self.extra_starts:
            is_lts = getattr(problem, "name", None) == "lts"
            vertices, inward = vertices[[0, -1] if is_lts else []], _OFF_THE_VERTEX
        points = np.vstack([even, vertices + inward * (even - vertices)])
        if self.descent:
            vertices = np.vstack([vertices, descend(relaxed, points, clock)])
        elif not len(vertices):
            vertices = (np.arange(problem.n) < relaxed.size)[None]
        return swap(relaxed, vertices, self.swaps == "lmax", clock)

    def _from_random_starts(
        self,
        problem: Choice,
        near: Mask | None,
        first: int,
        count: int,
        rng: np.random.Generator,
        clock: Clock,
    ) -> Terminal | None:
        if clock.stop:
            return None
        relaxed = _relaxation(problem)
        if self.elemental:
            vertices = random_vertices(problem, relaxed.size, count, rng)
        else:
            vertices = least_in_each(rng.random((count, problem.n)), relaxed.size)
        if self.descent:
            points = vertices.astype(float)
            if near is not None:
                points += rng.uniform(0.5, 1.0, (count, 1)) * (near - points)
            inward = (
                rng.uniform(0.01, _INWARD, (count, 1)) if self.extra_starts else _OFF_THE_VERTEX
            )
            points += inward * (relaxed.size / problem.n - points)
            vertices = np.vstack([vertices, descend(relaxed, points, clock)])
        return swap(relaxed, vertices, self.swaps == "lmax", clock)


def _relaxation(problem: Choice) -> Relaxation:
    relaxed = relaxation_of(problem)
    if relaxed is None:
        raise ValueError("method 'relax' needs a gradient; pass gradient=, or use 'gibbs' or 'fsa'")
    return relaxed


class _Minima:
    """The best vertex so far and, if ``keep``, all the distinct ones."""

    best: Candidate

    def __init__(self, problem: Choice, keep: bool, run: Run) -> None:
        self._problem, self._keep, self._run = problem, keep, run
        self._least = np.inf
        self._seen: dict[bytes, LocalMinimum] = {}
        self.branches = 0

    def add(self, ended: Terminal | None) -> None:
        if ended is None:
            return
        winner = int(ended.energies.argmin())
        if not self.branches or ended.energies[winner] < self._least:
            found, self._least = self._evaluate(ended.vertices[winner]), ended.energies[winner]
            self.best = self.best.or_better(found) if self.branches else found
            self._run.report(self.best.objective)
        self.branches += len(ended.vertices)
        for vertex, energy, candidate in zip(*ended, strict=True) if self._keep else ():
            if energy < np.inf:
                self._count(vertex, bool(candidate))

    def listed(self) -> tuple[LocalMinimum, ...]:
        return tuple(sorted(self._seen.values(), key=lambda minimum: minimum.objective))

    def _evaluate(self, vertex: Mask) -> Candidate:
        return self._problem.from_subset(np.flatnonzero(vertex))

    def _count(self, vertex: Mask, candidate: bool) -> None:
        key = vertex.tobytes()
        if key not in self._seen:
            objective = self._problem.units.to_user(self._evaluate(vertex).objective)
            self._seen[key] = LocalMinimum(objective, np.frombuffer(key, bool), candidate, 0)
        self._seen[key] = self._seen[key]._replace(hits=self._seen[key].hits + 1)
