"""What annealing and tabu search share: a walk over elemental fits, improved on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.options import check_choice, check_count
from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.random import stream
from robustmp.core.ranks import separator
from robustmp.core.run import Run
from robustmp.core.triangular import add_rows, clear, residual_direction
from robustmp.core.types import Floats, Ints
from robustmp.heuristics.published import Publishable
from robustmp.heuristics.shortlist import Shortlist, consider, count_misses, worst_half
from robustmp.problems.common.regression import draw_elemental
from robustmp.problems.common.weighted_steps import STEP_WEIGHTS, Steps, take_steps, workspace
from robustmp.problems.lms.problem import KthResidual
from robustmp.problems.lts.problem import TrimmedSquares
from robustmp.problems.protocols.searches import residual_objective

# With more rows than this, or than this many a parameter, the walk sees a random sample.
_MOST_ROWS, _ROWS_PER_PARAMETER = 1000, 15

# The clock is read after about this much work.
_SLICE = 1e6

# The fixed-point steps of an approximate M-scale.
_SWEEPS = 2


@STEP_WEIGHTS.register(KthResidual)
@STEP_WEIGHTS.register(TrimmedSquares)
def _concentration_weights(loss: Any, squares: Floats, weights: Floats, scratch: Floats) -> None:
    threshold = separator(squares, loss.h, 0.3, scratch)
    for i in range(len(squares)):
        weights[i] = 1.0 if squares[i] <= threshold else 0.0


@dataclass(frozen=True, kw_only=True)
class WalkOptions(Publishable):
    """The options that `Anneal` and `Tabu` share.

    Parameters
    ----------
    steps : int
        The cheap local steps, k, from each fit.
    finalists : int
        The number of best fits, t, that are taken to convergence.
    improve : {"out", "within"}
        "out" takes the steps from the fits of the path, and does not change it. "within" takes them
        from every fit that is considered, and the path follows the improved values.
    scale : {"exact", "approximate"}
        For S and τ, "approximate" computes each M-scale by only two fixed-point steps.
    diversify : int
        Further runs, each started from the rows that those before it fitted badly.
    subsample : bool
        On more than 1,000 rows, walk on a random sample of them. ``published()`` turns this off.
    swaps_at_end : bool
        For LTS and LMS, improve the finalists by exchanges of rows as well as by local steps.
        ``published()`` turns this off.
    """

    _PUBLISHED: ClassVar[Mapping[str, Any]] = {"subsample": False, "swaps_at_end": False}
    steps: int = 2
    finalists: int = 5
    improve: Literal["out", "within"] = "out"
    scale: Literal["exact", "approximate"] = "exact"
    diversify: int = 2
    subsample: bool = True
    swaps_at_end: bool = True

    def __post_init__(self) -> None:
        check_count(self, steps=0, finalists=0, diversify=0)
        check_choice("improve", self.improve, ("out", "within"))
        check_choice("scale", self.scale, ("exact", "approximate"))


class Walk(NamedTuple):
    """The current subset is the first ``rank`` rows of ``order``.

    Every fit that is looked at takes ``steps_within`` local steps, and every fit that the walk
    moves to takes ``steps_out`` more. ``tally[0]`` counts the fits looked at.
    """

    work: Steps
    best: Shortlist
    random: Ints
    order: Ints
    theta: Floats
    rank: int
    steps_within: int
    steps_out: int
    tally: Ints


class Walker:
    """Sets up a walk for a regression problem, restarts it, and finishes its best fits."""

    def __init__(self, options: WalkOptions, problem: Any, run: Run) -> None:
        self._options, self._problem, self._run = options, problem, run
        size, sample = max(_MOST_ROWS, _ROWS_PER_PARAMETER * problem.p), problem
        if problem.n > size and options.subsample:
            sample = problem.subsample(np.sort(run.rng.choice(problem.n, size, replace=False)))
        self.n, self.loss = sample.n, sample.loss
        if options.scale == "approximate" and "sweeps" in self.loss._fields:
            self.loss = self.loss._replace(sweeps=_SWEEPS)
        within = options.steps if options.improve == "within" else 0
        work, random, order = workspace(sample.rows), stream(run.rng), np.arange(sample.n)
        self.walk = Walk(
            work=work,
            best=Shortlist.empty(max(options.finalists, 1), sample.rows),
            random=random,
            order=order,
            theta=np.empty(problem.p + 1),
            rank=draw_elemental(sample.rows, problem.p, random, order, work.move, work.factor),
            steps_within=int(within),
            steps_out=int(options.steps - within),
            tally=np.zeros(1, dtype=np.int64),
        )
        fit_work = (1 + options.steps) * sample.n * (10 + 0.1 * problem.p**2) + 2 * problem.p**3
        self.fits_per_slice = max(int(_SLICE / fit_work), 1)
        self.value = arrive(self.loss, self.walk)

    @property
    def done(self) -> bool:
        return bool(self._run.clock.stop or self.walk.best.values[0] == 0)

    def diversify(self) -> None:
        """Jump to a subset of the rows that the path has fitted badly, if they determine a fit."""
        walk, work = self.walk, self.walk.work
        for rows in (worst_half(walk.best.misses), np.arange(self.n)):
            p = self._problem.p
            if draw_elemental(work.rows, p, walk.random, rows, work.move, work.factor) == walk.rank:
                chosen = rows[: walk.rank]
                walk.order[:] = np.concatenate([chosen, np.delete(np.arange(self.n), chosen)])
                break
        self.value = arrive(self.loss, walk)

    def outcome(self, stop: Stop, **details: Any) -> Outcome:
        problem, clock, best = self._problem, self._run.clock, None
        thetas = self.walk.best.ranked()[0]
        for theta in thetas if len(thetas) else [np.eye(problem.p + 1)[-1]]:
            found = problem.evaluate(-theta[:-1])
            late = clock.stop is not None and problem.n > self.n
            if self._options.finalists and not late:
                found = self._converged(found)
            best = found.or_better(best)
            if late:
                break
        assert best is not None
        return Outcome(best, stop=clock.stop or stop, work=int(self.walk.tally[0]), details=details)

    def _converged(self, found: Candidate) -> Candidate:
        problem = self._problem
        if self._options.swaps_at_end or not isinstance(self.loss, KthResidual | TrimmedSquares):
            polished: Candidate = problem.polish(found)
            return polished
        while (step := problem.refit(found.support)).objective < found.objective:
            found = step
        return found


@kernel
def _objective(loss: Any, steps: int, walk: Walk) -> float:
    """The objective of ``walk.theta`` after these steps, which leave its residuals behind."""
    work = walk.work
    take_steps(loss, walk.theta, steps, work)
    for i in range(len(work.residuals)):
        work.weights[i] = abs(work.residuals[i])
    return residual_objective(loss, work.weights, work.scratch)


@kernel
def look_at(loss: Any, subset: Ints, walk: Walk) -> float:
    """The objective of the least-squares fit to these rows, or infinity if that is not unique."""
    factor, p, rank = walk.work.factor, len(walk.theta) - 1, 0
    walk.tally[0] += 1
    clear(factor)
    add_rows(factor, walk.work.rows, subset, walk.work.move)
    for a in range(p):
        rank += factor[a, a] != 0.0
    if rank < walk.rank:
        return np.inf
    residual_direction(factor, p, walk.theta)
    value = _objective(loss, walk.steps_within, walk)
    consider(walk.theta, value if walk.steps_within else np.inf, walk.best)
    return value


@kernel
def record(loss: Any, value: float, walk: Walk) -> None:
    """Add the fit that was last looked at to the path."""
    if value < np.inf:
        count_misses(walk.work, walk.best)
        consider(walk.theta, value, walk.best)
        if walk.steps_out:
            consider(walk.theta, _objective(loss, walk.steps_out, walk), walk.best)


@kernel
def arrive(loss: Any, walk: Walk) -> float:
    """Add the current subset to the path, and return its objective."""
    value = look_at(loss, walk.order[: walk.rank], walk)
    record(loss, value, walk)
    return value
