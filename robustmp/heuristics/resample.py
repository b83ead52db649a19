"""Fast-τ and fast-S (Salibian-Barrera, Willems and Zamar), and their resampling variants."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.help import documented
from robustmp.core.lanes import LANES
from robustmp.core.options import check_count
from robustmp.core.outcome import Outcome, Stop
from robustmp.core.random import stream
from robustmp.core.run import Run
from robustmp.core.types import Floats, Ints
from robustmp.heuristics import nesting
from robustmp.heuristics.concentration import subsample
from robustmp.heuristics.leaders import Ranked, leaders, ranked
from robustmp.heuristics.pena_yohai import pena_yohai
from robustmp.heuristics.published import Publishable
from robustmp.heuristics.shortlist import worst_half
from robustmp.problems.s_tau.lane_starts import elemental_fits
from robustmp.problems.s_tau.lane_steps import improve
from robustmp.problems.s_tau.problem import STEPS_TO_CONVERGE, ScaleProblem

# Starts are drawn in this many independent groups, whatever the number of workers. Less work than
# the second number is left in one.
_GROUPS, _WORTH_GROUPS = 4, 1e6

# Diversification adds this share of starts.
_DIVERSE_SHARE = 0.1

# With no finalists, the exact objective picks among this many starts that seem best.
_ROUGHLY_BEST = 8

# Above this many coefficients, clean elemental subsets are rare enough to want a start without.
_LARGE_P = 10


@documented
@dataclass(frozen=True)
class Resample(Publishable):
    """Fast-τ and fast-S: a few cheap steps from many elemental fits, then the best to convergence.

    ``Resample.published()`` has no deterministic start and no semifinal, and ranks its starts on
    all rows.

    Parameters
    ----------
    starts : int
        The number of random elemental subsets, N.
    steps : int
        The approximate reweighting steps from each, k.
    finalists : int
        The number of best starts, t, that are taken to convergence. A semifinal may leave fewer.
    diversify : bool
        Add a tenth more starts, drawn from the rows that the others fitted badly.
    pena_yohai : bool
        Add the deterministic start of Peña and Yohai. By default it is added if p is above 10.
    nested : bool
        For large n, rank the starts on subsamples of growing size.
    max_iterations : int
        The most steps that a finalist may take.
    semifinalists : int
        The number of best starts that take ten more steps before the finalists are chosen from
        them, leaving out those that have come to the same fit. With 0 there is no such round,
        except among the few that subsamples pass on.

    See Also
    --------
    Fast : The method "fast" of the trimmed estimators.

    References
    ----------
    Salibian-Barrera, Willems and Zamar
    Salibian-Barrera and Yohai (2006)
    Peña and Yohai (1999)

    Examples
    --------
    >>> import robustmp as rm
    >>> stars = rm.datasets.load("starsCYG")
    >>> fit = rm.tau(stars.X, stars.y, method=rm.methods.Resample(starts=100))
    >>> print(fit.status, round(fit.objective, 4))
    heuristic 0.538
    """

    name: ClassVar[str] = "fast"
    _PUBLISHED: ClassVar[Mapping[str, Any]] = {
        "pena_yohai": False,
        "nested": False,
        "semifinalists": 0,
    }
    starts: int = 500
    steps: int = 2
    finalists: int = 5
    diversify: bool = True
    pena_yohai: bool | None = None
    nested: bool = True
    max_iterations: int = STEPS_TO_CONVERGE
    semifinalists: int = 64

    def __post_init__(self) -> None:
        check_count(self, starts=0, steps=0, finalists=0, max_iterations=1, semifinalists=0)
        if not self.starts and self.pena_yohai is False:
            raise ValueError("Resample has no start: starts is 0 and pena_yohai is False")

    @classmethod
    def basic(cls, starts: int = 500) -> "Resample":
        """The best of the elemental fits, with no local improvement."""
        return cls.published(starts=starts, steps=0, finalists=0, diversify=False)

    @classmethod
    def exhaustive(cls, starts: int = 500) -> "Resample":
        """Every elemental fit taken to convergence."""
        return cls.published(starts=starts, steps=0, finalists=starts, diversify=False)

    def search(self, problem: ScaleProblem, run: Run) -> Outcome:
        thetas, drawn = self._shortlist(problem, run)
        if not self.finalists:
            best = problem.evaluate(-thetas[0, :-1])
            return Outcome(best, stop=run.clock.stop or Stop.FINISHED, work=drawn)
        thetas, values = nesting.descend(problem, thetas, self.max_iterations, run)
        best, converged = problem.evaluate(-thetas[0, :-1]), True
        if not run.clock.stop:
            best, converged = problem.settle(best, self.max_iterations)
        stop = run.clock.stop or (Stop.FINISHED if converged else Stop.ITERATION_LIMIT)
        minima = tuple(problem.units.to_user(float(value)) for value in values)
        return Outcome(best, stop=stop, work=drawn, details={"local_minima": minima})

    def _shortlist(self, problem: ScaleProblem, run: Run) -> tuple[Floats, int]:
        """The directions to take to convergence, best first, and the count of starts."""
        rows, finalists = nesting.group_size(problem), self.finalists
        nested = self.nested and finalists > 0 and problem.n > 2 * rows
        keep = max(self.semifinalists, finalists) if finalists else _ROUGHLY_BEST
        work = self.starts * (self.steps + 1) * problem.lane_work
        many = min(_GROUPS if nested or work > _WORTH_GROUPS else 1, self.starts)
        tasks = []
        for k in range(many):
            group = subsample(problem, rows, run.rng) if nested else problem
            tasks.append(
                (self, group, len(range(k, self.starts, many)), stream(run.rng), run.clock)
            )
        if nested:
            share = math.ceil(keep / _GROUPS)
            found = run.map(_pass_on, [(*task, share) for task in tasks], work * rows / problem.n)
            chosen, drawn = [thetas for thetas, _ in found], sum(count for _, count in found)
        else:
            parts = [part for each in run.map(_resample, tasks, work) for part in each]
            chosen = [ranked(parts, keep)[0]] if parts else []
            drawn = sum(len(values) for _, values in parts)
        if self.pena_yohai or (self.pena_yohai is None and (problem.p > _LARGE_P or not tasks)):
            chosen.insert(0, pena_yohai(problem, run.clock)[None])
        thetas = np.concatenate(chosen)
        if nested:
            thetas = nesting.narrow(problem, thetas, finalists, run)
        elif not finalists:
            thetas, _ = nesting.descend(problem, thetas, 0, run)
        elif self.semifinalists:
            thetas = leaders(problem, nesting.semifinal(problem, thetas, run), finalists, 0)
        return thetas, drawn


def _resample(
    options: Resample, problem: ScaleProblem, count: int, random: Ints, clock: Clock
) -> list[Ranked]:
    """The directions of one group after their steps, with their values, in batches."""
    random, misses = random.copy(), np.zeros(problem.n)
    batch = LANES * math.ceil(nesting.SLICE / (LANES * (options.steps + 1) * problem.lane_work))
    parts: list[Ranked] = []
    for wanted in (count, math.ceil(_DIVERSE_SHARE * count) * options.diversify):
        pool = worst_half(misses) if parts else np.arange(problem.n)
        for done in range(0, wanted, batch):
            if parts and clock.stop:
                break
            fits = elemental_fits(problem.rows, pool, min(batch, wanted - done), random)
            parts.append((fits.T, improve(problem.loss, problem.rows, fits, options.steps, misses)))
    return parts


def _pass_on(
    options: Resample, sample: ScaleProblem, count: int, random: Ints, clock: Clock, share: int
) -> tuple[Floats, int]:
    """About ``share`` directions from a subsample, and the count of starts drawn.

    A quarter of the places are for valleys that the subsample may have ranked too low.
    """
    fits = ranked(_resample(options, sample, count, random, clock))
    chosen = leaders(sample, fits, math.ceil(0.75 * share), max(share // 4, 2))
    return chosen, len(fits[1])
