"""The fast search of LTS and the MCD, by chains of steps that pass over shallow minima."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from robustmp.core.random import stream
from robustmp.core.run import Run
from robustmp.core.types import Floats, Ints
from robustmp.heuristics.chain_teams import (
    CHEAP_STEP,
    STEPS,
    Team,
    end,
    first_end,
    first_state,
    steps_of,
)
from robustmp.heuristics.concentration import group_size, subsample
from robustmp.problems.common.scatter.chains import Chains, End, step_work
from robustmp.problems.common.scatter.problem import ScatterProblem

if TYPE_CHECKING:
    from robustmp.heuristics.fast import Fast

# A search with more work than this is dealt to two teams, whatever the number of cores.
_WORTH_TWO = 6e5

# A sample is not worth taking from fewer than this multiple of its rows.
_SMALL = 1.6

# The chains of a restart. The first starts give as many, or twice as many if they run on a sample
# or their steps are cheap.
_CHAINS = 16

# No restart follows once this share of all chains has reached the best fit.
_AGREED = 0.75

# Restarts also end once this many chains have reached it, and this many more for each of the
# restarts asked for that has not yet failed to improve on it.
_CONFIRMED, _PER_RESTART = 6, 2

# Until then they go on, up to this multiple of those asked for, or this much more work.
_PERSISTENCE, _MORE_WORK = 8, 1.5e8

# On many rows, chains run on a sample of this many groups. Their ends are ranked on a sample that
# is larger by the second factor.
_SAMPLE, _RANKING = 4, 5

# A border holds this multiple of √n rows, or as many as a step of this work can take. Chains in
# borders get the last amount of work for each restart.
_BORDER, _BORDER_STEP, _BORDER_WORK = 12, 3500, 2.4e6

# In a border that takes less than this multiple of that step, chains take this many steps.
_CHEAP_BORDER, _LONGER = 1.15, 16

# Rounds also end once this many chains agree on a gain in the log objective that is under this
# multiple of p/n. The fit has then moved too little for a new border to differ much.
_AGREEING, _SLIGHT = 3, 1.0

# A start in a border is a few of its rows and the best fit, with these shares of the weight that
# would leave the start about a standard error from that fit.
_WEIGHTS = np.geomspace(0.3, 1, _CHAINS // 2)[:, None]


class ChainSearch:
    """``starts`` counts the starts that were made."""

    def __init__(self, options: "Fast", problem: ScatterProblem, run: Run) -> None:
        self._options, self._problem, self._run = options, problem, run
        self.starts = options.starts
        size = group_size(problem)
        self._sample_size = _SAMPLE * size
        self._seen = problem.n if problem.n <= _SMALL * size else size
        affordable = _BORDER_STEP / step_work(1000, len(problem.rows)) * 1000
        self._border_size = max(_BORDER * math.sqrt(problem.n), affordable)
        each = step_work(self._seen, len(problem.rows))
        self._work = options.starts * options.steps * each
        self._count = 1 if self._work < _WORTH_TWO and self._seen == problem.n else 2
        self._randoms = [stream(run.rng) for _ in range(self._count)]

    def best_state(self) -> Floats:
        few = self._problem.n <= _SMALL * max(self._sample_size, self._border_size)
        return self._on_all_rows() if few else self._on_samples()

    def _teams(self, usual: int) -> list[Team]:
        """The last team gets the deterministic starts, whose Python then runs beside a kernel."""
        options, count = self._options, self._count
        return [
            Team(
                group=self._sample(self._seen),
                starts=math.ceil(options.starts / count),
                steps=options.steps,
                with_fixed=options.fixed_starts and team == count - 1,
                chains=math.ceil((options.finalists or usual) / count),
                random=random,
                clock=self._run.clock,
            )
            for team, random in enumerate(self._randoms)
        ]

    def _sample(self, size: int) -> ScatterProblem:
        problem = self._problem
        return problem if size >= problem.n else subsample(problem, size, self._run.rng)

    def _on_all_rows(self) -> Floats:
        options, problem, run = self._options, self._problem, self._run
        chains = problem.chains()
        teams = self._teams(_CHAINS * (2 if chains.step_work < CHEAP_STEP else 1))
        ran = len(teams) * teams[0].chains
        tasks = [(chains, team, options.swaps) for team in teams]
        best = _best(run.map(first_end, tasks, self._work + ran * STEPS * chains.step_work))
        affordable = options.restarts + int(_MORE_WORK / _restart_work(chains))
        fruitless, starts = 0, np.zeros((_CHAINS // self._count, chains.size))
        for _ in range(min(_PERSISTENCE * options.restarts, affordable)):
            enough = _CONFIRMED + _PER_RESTART * max(options.restarts - fruitless, 0)
            if best.reached >= min(enough, _AGREED * ran) or self._is_over(best):
                break
            found = self._restart(chains, starts, best.kept.nonzero()[0], steps_of(chains))
            fruitless = 0 if found.beats(best) else fruitless + 1
            best, ran = _best([best, found]), ran + _CHAINS
        return best.state

    def _on_samples(self) -> Floats:
        """On many rows, local minima lie close together, and differ only near the subset's edge."""
        options, problem, run = self._options, self._problem, self._run
        larger = self._sample(_RANKING * self._sample_size)
        tasks = [
            (self._sample(self._sample_size), larger, team) for team in self._teams(2 * _CHAINS)
        ]
        state = min(run.map(first_state, tasks, 2 * self._work), key=lambda found: found[0])[1]
        size = self._border_size
        each = _CHAINS * STEPS * step_work(size, len(problem.rows)) + problem.step_work
        rounds = int(options.restarts * _BORDER_WORK / each)
        best = None
        weights = _WEIGHTS * (math.sqrt(problem.dimension * problem.n) / problem.h)
        problem.approach(state, 2 * size, once=rounds > 0)
        for _ in range(rounds):
            if run.clock.stop or (chains := problem.border_chains(state, size)) is None:
                break
            starts, steps = weights * chains.of_state(state), STEPS
            if chains.step_work < _CHEAP_BORDER * _BORDER_STEP:
                steps = _LONGER
            found = self._restart(chains, starts, np.arange(chains.n), steps)
            if best is not None and not found.beats(best):
                break
            gain, state, best = (best.value if best else math.inf) - found.value, found.state, found
            if gain < _SLIGHT * problem.dimension / problem.n and found.reached >= _AGREEING:
                break
        return state

    def _is_over(self, best: End) -> bool:
        return best.value == -math.inf or self._run.clock.stop is not None

    def _restart(self, chains: Chains, starts: Floats, pool: Ints, steps: int) -> End:
        """Each team adds an elemental subset of the pool to each of the starts."""
        shared = self._problem.dimension, steps, self._options.swaps
        tasks = [
            (chains, starts.copy(), pool.copy(), stream(self._run.rng), *shared)
            for _ in range(self._count)
        ]
        self.starts += _CHAINS
        return _best(self._run.map(end, tasks, _restart_work(chains)))


def _restart_work(chains: Chains) -> float:
    return _CHAINS * STEPS * chains.step_work


def _best(ends: Sequence[End]) -> End:
    best = min(ends, key=lambda each: each.value)
    return best._replace(reached=sum(each.reached for each in ends if not best.beats(each)))
