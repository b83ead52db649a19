"""Narrows many fits of a scale problem down to a few, on subsamples of growing size.

A small sample can rank two valleys of the objective wrongly. So the best fit of each valley stays
in the race until a sample is large enough to rule it out.
"""

import math
from collections.abc import Callable

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.lanes import LANES
from robustmp.core.run import Run
from robustmp.core.types import Floats
from robustmp.heuristics.concentration import subsample
from robustmp.heuristics.leaders import Ranked, leaders, ranked
from robustmp.problems.s_tau.lane_steps import improve
from robustmp.problems.s_tau.problem import ScaleProblem

# The clock is read after about this much work.
SLICE = 2e6

# A task for a worker has at least this much.
_TASK = 3e5

# The first samples have this many rows, or this many for each parameter if that is more.
_GROUP_ROWS, _ROWS_PER_PARAMETER = 250, 15

# Each sample is this many times larger than the last.
_GROWTH = 6

# The steps of a semifinal, those that rank fits on a later sample, and those that let them meet.
_SEMIFINAL_STEPS, _RANKING_STEPS, _MEETING_STEPS = 10, 3, 25


def group_size(problem: ScaleProblem) -> int:
    return max(_GROUP_ROWS, _ROWS_PER_PARAMETER * problem.p)


def narrow(problem: ScaleProblem, thetas: Floats, count: int, run: Run) -> Floats:
    """The fits that are worth taking to convergence on all rows."""
    rows = group_size(problem) * _GROWTH
    if 2 * rows >= problem.n:
        return leaders(problem, semifinal(problem, thetas, run), count, count)
    first = True
    while 2 * rows < problem.n:
        sample = subsample(problem, rows, run.rng)
        if first:
            fits = semifinal(sample, thetas, run)
        else:
            fits = descend(sample, thetas, _RANKING_STEPS, run)
        thetas, _ = descend(sample, leaders(sample, fits, count, count), _MEETING_STEPS, run)
        rows, first = rows * _GROWTH, False
    return thetas


def semifinal(problem: ScaleProblem, thetas: Floats, run: Run) -> Ranked:
    """Many fits after some reweighting steps, and their values, best first."""
    return _advance(_reweigh, problem, thetas, _SEMIFINAL_STEPS, problem.lane_work, LANES, run)


def descend(problem: ScaleProblem, thetas: Floats, steps: int, run: Run) -> Ranked:
    """The fits after more steps and their values, best first. Fits that have met count once."""
    thetas, values = _advance(_descend, problem, thetas, steps, problem.step_work, 1, run)
    distinct = np.ones(len(values), dtype=bool)
    distinct[1:] = values[1:] * (1 - 1e-10) > values[:-1]
    return thetas[distinct], values[distinct]


def _advance(
    task: Callable[[ScaleProblem, Floats, int], Ranked],
    problem: ScaleProblem,
    thetas: Floats,
    steps: int,
    step_work: float,
    unit: int,
    run: Run,
) -> Ranked:
    """Share the fits among tasks, each of which gets a multiple of ``unit``."""
    each = min(steps + 1, 12) * step_work
    share = unit * math.ceil(_TASK / (unit * each))
    tasks = [
        (task, problem, thetas[k : k + share], steps, int(SLICE / step_work), k == 0, run.clock)
        for k in range(0, len(thetas), share)
    ]
    return ranked(run.map(_in_time, tasks, len(thetas) * each))


def _in_time(
    task: Callable[[ScaleProblem, Floats, int], Ranked],
    problem: ScaleProblem,
    thetas: Floats,
    steps: int,
    few: int,
    needed: bool,
    clock: Clock,
) -> Ranked:
    """Once the clock has stopped, only a ``needed`` part is returned, after ``few`` steps."""
    if not clock.stop:
        return task(problem, thetas, steps)
    return task(problem, thetas, min(steps, few)) if needed else (thetas[:0], np.empty(0))


def _reweigh(problem: ScaleProblem, thetas: Floats, steps: int) -> Ranked:
    fits = thetas.T.copy()
    return fits.T, improve(problem.loss, problem.rows, fits, steps)


def _descend(problem: ScaleProblem, thetas: Floats, steps: int) -> Ranked:
    thetas = thetas.copy()
    return thetas, problem.descend(thetas, steps)[0]
