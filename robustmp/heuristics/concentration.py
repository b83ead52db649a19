"""Concentration steps on many states at once, in slices between which the clock is read."""

import math
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.outcome import Candidate
from robustmp.core.random import sample
from robustmp.core.run import Run
from robustmp.core.types import Floats
from robustmp.problems.common.trimmed import TrimmedRows
from robustmp.problems.protocols.searches import Concentrable

Problem = TypeVar("Problem", bound=Concentrable | TrimmedRows)

# A descent to convergence takes about this many steps.
USUAL_STEPS = 25

# A group of starts sees this many rows, or this many for each parameter if that is more.
_GROUP_ROWS, _ROWS_PER_PARAMETER = 250, 12

# The clock is read after about this much work.
SLICE = 5e6


class _Ranked(NamedTuple):
    """Distinct states, best first."""

    states: Floats
    values: Floats


def subsample(problem: Problem, size: int, rng: np.random.Generator) -> Problem:
    return cast(Problem, problem.subsample(sample(problem.n, size, rng)))


def group_size(problem: Concentrable) -> int:
    return max(_GROUP_ROWS, _ROWS_PER_PARAMETER * problem.dimension)


def start_group(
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
    size = max(int(SLICE / (steps * problem.step_work)), 1)
    values = [problem.concentrate(batch, steps, False) for batch in batches]
    for done in range(0, count, size):
        if done and clock.stop:
            break
        batches.append(source.random_starts(rng, min(size, count - done)))
        values.append(problem.concentrate(batches[-1], steps, False))
    return (
        _ranked(np.concatenate(batches), np.concatenate(values)).states if batches else np.empty(0)
    )


def advance(problem: Concentrable, states: Floats, steps: int, thorough: bool, run: Run) -> _Ranked:
    """The states after more steps on ``problem``, best first."""
    work = min(steps, USUAL_STEPS) * problem.step_work
    parts = np.array_split(states, min(len(states), math.ceil(len(states) * work / SLICE)))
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


def _ranked(states: Floats, values: Floats) -> _Ranked:
    """Of states with the same value, which have met on one fit, only one is kept."""
    order = values.argsort(kind="stable")
    values = values[order]
    with np.errstate(invalid="ignore"):
        distinct = np.append(True, values[1:] - values[:-1] > 1e-11 * np.abs(values[:-1]))
    return _Ranked(states[order[distinct]], values[distinct])


def fit_of_state(problem: Any, state: Floats) -> Candidate:
    """The fit that a state stands for, with no descent: a factor, a direction or a centre."""
    found: Candidate
    if state.ndim == 2:
        found = problem.from_subset(np.flatnonzero(problem.nearest(problem.distances(state))))
    else:
        found = problem.evaluate(-state[:-1] if len(state) > problem.p else state.copy())
    return found
