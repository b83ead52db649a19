"""Multistart concentration: FAST-LTS and FAST-MCD, and the same scheme for LMS and LTAD."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from robustmp.core.options import check_count
from robustmp.core.outcome import Outcome, Stop
from robustmp.core.run import Clock, Run
from robustmp.core.types import Floats
from robustmp.problems.protocols import Concentrable

# Starts are drawn in this many independent groups, whatever the number of workers.
_GROUPS = 4

# A group sees this many rows, or this many for each parameter if that is more.
_GROUP_ROWS, _ROWS_PER_PARAMETER = 250, 12

# Each nested subsample is this many times larger than the last.
_GROWTH = 6

_STEPS_TO_CONVERGE = 200

# The clock is read after about this much work.
_SLICE = 5e6


@dataclass(frozen=True)
class Fast:
    """Many short descents on subsamples, then the best few to convergence on all rows.

    Parameters
    ----------
    starts : random elemental starts; with 0, only the deterministic starts are used
    steps : concentration steps from each start
    finalists : starts that are taken to convergence and polished by swaps. By default, as many
        as cost about the same as the starts did.
    restarts : rounds of new starts, each drawn from the rows that the best fit so far keeps
    """

    name: ClassVar[str] = "fast"
    starts: int = 500
    steps: int = 2
    finalists: int | None = None
    restarts: int = 2

    def __post_init__(self) -> None:
        check_count(self, starts=0, steps=1, finalists=1, restarts=0)

    def search(self, problem: Concentrable, run: Run) -> Outcome:
        states, work = self._survivors(problem, run, self.starts, None)
        best = problem.finish(states[0])
        run.report(best.objective)
        small = problem.n <= _group_size(problem) * _GROWTH
        for _ in range(self.restarts if self.starts and small else 0):
            if run.clock.stop or problem.units.to_user(best.objective) == problem.units.floor:
                break
            inliers = problem.subsample(np.flatnonzero(best.support))
            states, more = self._survivors(problem, run, math.ceil(self.starts / 5), inliers)
            best, work = best.or_better(problem.finish(states[0])), work + more
            run.report(best.objective)
        return Outcome(best, stop=run.clock.stop or Stop.FINISHED, work=work)

    def _survivors(
        self, problem: Concentrable, run: Run, starts: int, source: Concentrable | None
    ) -> tuple[Floats, int]:
        """Converged states, best first, and the count of starts. ``source`` supplies their rows."""
        size = _group_size(problem)
        whole = problem.n <= 2 * size
        groups = [problem if whole else _subsample(problem, size, run.rng) for _ in range(_GROUPS)]
        share = math.ceil(starts / _GROUPS)
        budget = max(starts, 100) * (self.steps + 1) * groups[0].step_work
        tasks = [
            (group, source or group, rng, share, self.steps, source is None and not g, run.clock)
            for g, (group, rng) in enumerate(zip(groups, run.rng.spawn(_GROUPS), strict=True))
        ]
        states = _interleave(run.map(_start_group, tasks, budget))
        count = len(states)
        while (size := size * _GROWTH) * 2 < problem.n:
            sample = _subsample(problem, size, run.rng)
            kept = max(int(budget / (8 * sample.step_work)), 3)
            states = _advance(sample, states[:kept], 4, False, run)
        if not whole:
            states = _advance(
                problem, states[: max(int(budget / (4 * problem.step_work)), 1)], 3, False, run
            )
        finalists = self.finalists or min(max(int(budget / (30 * problem.step_work)), 1), 50)
        return _advance(problem, states[:finalists], _STEPS_TO_CONVERGE, True, run), count


def _group_size(problem: Concentrable) -> int:
    return max(_GROUP_ROWS, _ROWS_PER_PARAMETER * problem.dimension)


def _subsample(problem: Concentrable, size: int, rng: np.random.Generator) -> Concentrable:
    return problem.subsample(np.sort(rng.choice(problem.n, size, replace=False)))


def _start_group(
    problem: Concentrable,
    source: Concentrable,
    rng: np.random.Generator,
    count: int,
    steps: int,
    with_fixed: bool,
    clock: Clock,
) -> Floats:
    """The group's starts after a few steps, best first."""
    batches = [problem.fixed_starts()] if with_fixed else []
    size = max(int(_SLICE / (steps * problem.step_work)), 1)
    values = [problem.concentrate(batch, steps, False) for batch in batches]
    for done in range(0, count, size):
        if done and clock.stop:
            break
        batches.append(source.random_starts(rng, min(size, count - done)))
        values.append(problem.concentrate(batches[-1], steps, False))
    return _ranked(np.concatenate(batches), np.concatenate(values)) if batches else np.empty(0)


def _advance(problem: Concentrable, states: Floats, steps: int, thorough: bool, run: Run) -> Floats:
    """The states after more steps on ``problem``, best first."""
    work = min(steps, 20) * problem.step_work
    parts = np.array_split(states, min(len(states), math.ceil(len(states) * work / _SLICE)))
    tasks = [(problem, part, steps, thorough, run.clock) for part in parts]
    improved, values = zip(*run.map(_improve, tasks, len(states) * work), strict=True)
    return _ranked(np.concatenate(improved), np.concatenate(values))


def _improve(
    problem: Concentrable, states: Floats, steps: int, thorough: bool, clock: Clock
) -> tuple[Floats, Floats]:
    states = states.copy()
    if clock.stop:
        return states, np.full(len(states), np.inf)
    return states, problem.concentrate(states, steps, thorough)


def _ranked(states: Floats, values: Floats) -> Floats:
    """Best first. Of states with the same value, which have met on one fit, only one is kept."""
    _, first = np.unique(
        values.round(10) if np.abs(values).min() > 1e-4 else values, return_index=True
    )
    return states[first]


def _interleave(groups: list[Floats]) -> Floats:
    """Every group's best, then every group's second, and so on: their values do not compare."""
    groups = [group for group in groups if len(group)]
    ranks = np.concatenate([np.arange(len(group)) for group in groups])
    return np.concatenate(groups)[ranks.argsort(kind="stable")]
