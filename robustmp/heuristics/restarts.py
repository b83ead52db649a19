"""Shares independent starts among workers, and keeps the best subset that they find."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

# These register the swaps and the gradient of LTS and MCD.
import robustmp.problems.common.scatter.moves
import robustmp.problems.common.scatter.relaxed  # noqa: F401
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.types import Ints
from robustmp.problems.protocols.moves import Choice

Result = TypeVar("Result")

# What a search spends by default on a small problem, and at most on a large one.
USUAL_WORK, MOST_WORK = 1.5e8, 1e10

# The clock is read after about this much work.
SLICE = 5e6

# Starts are dealt into tasks of about this much work, and this many tasks run between reports.
_TASK, _ROUND = 3e7, 8

# A single start that takes longer than this, some minutes, is refused unless a time limit ends it.
_HOPELESS = 3e11


class Found(NamedTuple):
    """The best subset of some starts, and the evaluations that they took."""

    energy: float
    subset: Ints
    evaluations: int


def in_tasks(
    task: Callable[..., Result], starts: int, work_each: float, shared: bool, run: Run
) -> Iterator[Result]:
    """``task(first, count, rng, clock)`` over all starts, in order, until the clock stops.

    Unless ``shared``, tasks run one at a time in this thread, as a user's own code may need.
    """
    size, together = max(int(_TASK / work_each), 1), _ROUND if shared else 1
    for begin in range(0, starts, size * together):
        if begin and run.clock.stop:
            return
        firsts = range(begin, min(begin + size * together, starts), size)
        arguments = [
            (first, min(size, starts - first), rng, run.clock)
            for first, rng in zip(firsts, run.rng.spawn(len(firsts)), strict=True)
        ]
        yield from run.map(task, arguments, sum(each[1] for each in arguments) * work_each)


def best_found(problem: Choice, results: Iterator[Found | None], tied: float, run: Run) -> Outcome:
    """The outcome of a search whose tasks give these results; None if one never started."""
    best: Candidate | None = None
    least, evaluations = math.inf, 0
    for found in filter(None, results):
        evaluations += found.evaluations
        if best is None or found.energy < least - tied:
            candidate = problem.from_subset(found.subset)
            best, least = candidate if best is None else best.or_better(candidate), found.energy
            run.report(best.objective)
        if problem.units.is_floor(best.objective):
            break
    assert best is not None
    return Outcome(best, stop=run.clock.stop or Stop.FINISHED, work=evaluations)


def refuse_too_slow(method: Any, n: int, work_each: float, run: Run) -> None:
    """Raise at once if not even one start would end."""
    if work_each > _HOPELESS and run.clock.deadline == math.inf:
        raise ValueError(
            f"method {method.name!r} would take too long on {n:,} rows, as its cost grows with "
            "their square; use method='fast', or give a time_limit"
        )
