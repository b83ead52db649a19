"""Multistart concentration: FAST-LTS and FAST-MCD, and the same scheme for LMS and LTAD."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, cast

import numpy as np

from robustmp.core.help import documented
from robustmp.core.options import check_count
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.types import Floats
from robustmp.heuristics import band_walks
from robustmp.heuristics.chained import ChainSearch
from robustmp.heuristics.concentration import (
    USUAL_STEPS,
    advance,
    fit_of_state,
    group_size,
    start_group,
    subsample,
)
from robustmp.heuristics.published import Publishable
from robustmp.heuristics.steering import steered_starts
from robustmp.problems.common.scatter.problem import ScatterProblem
from robustmp.problems.lms.problem import LmsProblem
from robustmp.problems.protocols.searches import Concentrable

# On many rows, starts are drawn in this many groups, each with a subsample of its own.
_GROUPS = 3

# Each nested subsample is this many times larger than the last. One within the second factor of
# all the rows is passed over.
_GROWTH, _LAST_LEAP = 6, 4

# Descents to convergence: the most steps, and the work allowed for each start.
_MOST_STEPS, _WORK_PER_START = 200, 1.2e4

# On many rows a restart has few starts, so each that is asked for is this many rounds.
_ROUNDS_ON_MANY = 3

# Starts on all rows that take more work than this are dealt into several tasks.
_LONG = 5e7


@documented
@dataclass(frozen=True)
class Fast(Publishable):
    """Many short descents on subsamples, then the best few to convergence on all rows.

    A concentration step refits the h rows that the last fit suits best. An elemental start is the
    fit to as few random rows as determine one. ``Fast.published()`` has random starts and
    concentration steps alone, with ten finalists.

    Parameters
    ----------
    starts : int
        The number of random elemental starts. With 0, only the deterministic starts are used.
    steps : int
        The concentration steps from each start.
    finalists : int
        The starts that are taken to convergence and polished by swaps. By default, as many as cost
        about the same as the starts did. With ``chains`` the default is 16 or 32, and a number is
        raised to a multiple of 8 or 16.
    restarts : int
        The rounds of new starts near the best fit so far. If a few far rows steer that fit, each
        far row is also tried as a start, together with the near rows.
    fixed_starts : bool
        Add deterministic starts, such as the classical fit and the rows nearest the medians.
    swaps : bool
        Improve the finalists by exchanges of rows too, once concentration has stalled.
    chains : bool
        For LTS and the MCD without constraints, lead the finalists past shallow local minima: each
        step then discounts a kept row's pull on the fit, and overshoots. Restarts end early if most
        finalists reach the same fit, and go on longer while they find better ones. For LMS on
        many rows, restart by annealed walks.

    See Also
    --------
    Resample : The method "fast" of the S, τ and MM estimates.

    References
    ----------
    Rousseeuw and Van Driessen (1999)
    Rousseeuw and Van Driessen (2006)

    Examples
    --------
    >>> import robustmp as rm
    >>> stars = rm.datasets.load("starsCYG")
    >>> fit = rm.lts(stars.X, stars.y, method=rm.methods.Fast(starts=2000))
    >>> print(fit.status, round(fit.objective, 4))
    heuristic 0.8369
    """

    name: ClassVar[str] = "fast"
    _PUBLISHED: ClassVar[Mapping[str, Any]] = {
        "finalists": 10,
        "restarts": 0,
        "fixed_starts": False,
        "swaps": False,
        "chains": False,
    }
    starts: int = 500
    steps: int = 2
    finalists: int | None = None
    restarts: int = 2
    fixed_starts: bool = True
    swaps: bool = True
    chains: bool = True

    def __post_init__(self) -> None:
        check_count(self, starts=0, steps=1, finalists=1, restarts=0)
        if not (self.starts or self.fixed_starts):
            raise ValueError("Fast has no start: starts is 0 and fixed_starts is False")

    def search(self, problem: Concentrable, run: Run) -> Outcome:
        if self.chains and self.starts and getattr(problem, "has_chains", False):
            best, work = self._by_chains(cast(ScatterProblem, problem), run)
        else:
            best, work = self._descend(problem, run)
        for _ in range(self.restarts if self.starts else 0):
            if run.clock.stop or problem.units.is_floor(best.objective):
                break
            if not len(states := steered_starts(problem, best, self.starts, run.rng)):
                break
            work += len(states)
            if not (found := self._best_from(problem, states, run)).objective < best.objective:
                break
            best = found
        return Outcome(best, stop=run.clock.stop or Stop.FINISHED, work=work)

    def _by_chains(self, problem: ScatterProblem, run: Run) -> tuple[Candidate, int]:
        """A search that ends at a nearly singular fit is made again, in that fit's coordinates."""
        search = ChainSearch(self, problem, run)
        best, work = self._finish(problem, state := search.best_state()), search.starts
        run.report(best.objective)
        is_over = run.clock.stop or problem.units.is_floor(best.objective)
        if is_over or (white := problem.whitened(state, best.support)) is None:
            return best, work
        search = ChainSearch(self, white, run)
        found = problem.from_subset(
            white.nearest(white.distances(search.best_state())).nonzero()[0]
        )
        return best.or_better(problem.polish(found) if self.swaps else found), work + search.starts

    def _finish(self, problem: Concentrable, state: Floats) -> Candidate:
        return problem.finish(state) if self.swaps else fit_of_state(problem, state)

    def _best_from(self, problem: Concentrable, states: Floats, run: Run) -> Candidate:
        states = advance(problem, states, self.steps, False, run).states
        states = states[: self.finalists or self._affordable(problem, least=1)]
        states = advance(problem, states, _MOST_STEPS, self.swaps, run).states
        return self._finish(problem, states[0])

    def _descend(self, problem: Concentrable, run: Run) -> tuple[Candidate, int]:
        """The best fit, and the number of starts that were made."""
        finalists = self.finalists or self._affordable(problem, least=1)
        converge = partial(advance, problem, steps=_MOST_STEPS, thorough=self.swaps, run=run)
        found = converge(self._first_states(problem, run)[:finalists])
        best, work = self._finish(problem, found.states[0]), self.starts
        if self.chains and self.starts and band_walks.suits(problem):
            best, more_work = band_walks.improve(
                cast(LmsProblem, problem), best, self.restarts, run
            )
            return best, work + more_work
        rounds = self.restarts * (1 if _share_seen(problem) == 1 else _ROUNDS_ON_MANY)
        for _ in range(rounds if self.starts else 0):
            run.report(best.objective)
            if run.clock.stop or problem.units.is_floor(best.objective):
                break
            states = self._states_near(best, found.states[0], problem, run)
            if len(states) and (more := converge(states)).values[0] < found.values[0]:
                found, best = more, best.or_better(self._finish(problem, more.states[0]))
            work += len(states)
        return best, work

    def _affordable(self, problem: Concentrable, least: int) -> int:
        """How many descents to convergence on all rows cost about as much as the starts."""
        starts = max(self.starts, 100)
        each = max(_WORK_PER_START, (self.steps + 1) * problem.step_work * _share_seen(problem))
        count = starts * each / (USUAL_STEPS * problem.step_work)
        return int(min(max(count, least), starts / (20 if _share_seen(problem) == 1 else 30)))

    def _first_states(self, problem: Concentrable, run: Run) -> Floats:
        """The starts after a few steps on nested subsamples, best first."""
        size = group_size(problem)
        if _share_seen(problem) == 1:
            return self._start(problem, [problem], self.starts, self.fixed_starts, run)
        groups = [subsample(problem, size, run.rng) for _ in range(_GROUPS)]
        states = self._start(None, groups, self.starts, self.fixed_starts, run)
        while True:
            size *= _GROWTH
            sample = (
                problem if _LAST_LEAP * size >= problem.n else subsample(problem, size, run.rng)
            )
            kept = 2 * self._affordable(sample, least=0) or (1 if sample is problem else 3)
            states = states[: max(kept, self.finalists or 0)]
            if sample is not problem or len(states) > 1:
                states = advance(sample, states, 4, False, run).states
            if sample is problem:
                return states

    def _states_near(
        self, best: Candidate, state: Floats, problem: Concentrable, run: Run
    ) -> Floats:
        """On few rows, elemental starts from the support. On many, refits to subsamples.

        There the local minima lie close together, and subsamples of many sizes give moves of many
        lengths.
        """
        count = self._affordable(problem, least=0)
        if _share_seen(problem) == 1:
            inliers = problem.subsample(np.flatnonzero(best.support))
            return self._start(inliers, [problem], math.ceil(self.starts / 5), False, run)[:count]
        states = np.repeat(state[None], min(count, problem.n // 250), axis=0)
        sizes = np.geomspace(
            max(problem.n / 100, 6 * problem.dimension), problem.n / 3, len(states)
        )
        for each, size in zip(states, sizes, strict=True):
            subsample(problem, int(size), run.rng).concentrate(each[None], 1, False)
        return states

    def _start(
        self,
        source: Concentrable | None,
        groups: list[Concentrable],
        count: int,
        with_fixed: bool,
        run: Run,
    ) -> Floats:
        """Every group's best start, then every group's second, and so on."""
        work = count * (self.steps + 1) * groups[0].step_work
        if len(groups) == 1 and work > _LONG:
            groups = groups * 4
        share = math.ceil(count / len(groups))
        tasks = [
            (group, source or group, rng, share, self.steps, with_fixed and not g, run.clock)
            for g, (group, rng) in enumerate(zip(groups, run.rng.spawn(len(groups)), strict=True))
        ]
        ranked = [states for states in run.map(start_group, tasks, work) if len(states)]
        ranks = np.concatenate([np.arange(len(states)) for states in ranked])
        return np.concatenate(ranked)[ranks.argsort(kind="stable")]


def _share_seen(problem: Concentrable) -> float:
    """The share of the rows that a start sees."""
    size = group_size(problem)
    return 1.0 if problem.n <= 2.5 * size else size / problem.n
