"""The fast search of LTS and the MCD, by chains of steps that run eight at a time."""

import math
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.lanes import LANES
from robustmp.core.random import stream
from robustmp.core.run import Run
from robustmp.core.types import Floats, Ints
from robustmp.heuristics.concentration import SLICE, group_size, subsample
from robustmp.problems.common.scatter.chains import Chains, End, step_work
from robustmp.problems.common.scatter.problem import ScatterProblem

if TYPE_CHECKING:
    from robustmp.heuristics.fast import Fast

# A search with more work than this is dealt to two teams, whatever the number of cores.
_WORTH_TWO = 6e5

# A sample is not worth taking from fewer than this multiple of its rows.
_SMALL = 1.6

# The chains of a restart, and the steps that a chain takes. The first starts give as many chains,
# or twice as many if a step takes less than this work.
_CHAINS, _STEPS, _CHEAP_STEP = 16, 12, 1000

# The best distinct ends of a team's chains are polished: as many as this work pays for, in steps.
_POLISHING, _LEAST_POLISHED = 1.5e4, 3

# No restart follows once this share of all chains has reached the best fit.
_AGREED = 0.75

# Restarts also end once this many chains have reached it, and this many more for each of the
# restarts asked for that has not yet failed to improve on it.
_CONFIRMED, _PER_RESTART = 6, 3

# Until then they go on, up to this multiple of those asked for, or this much more work.
_PERSISTENCE, _MORE_WORK = 8, 5e8

# On many rows, chains take a few steps on a sample of this many groups.
_SAMPLE, _SAMPLE_STEPS = 4, 4

# This many of each team's ends are then ranked, on a sample that is larger by this factor.
_RANKED, _RANKING = 12, 5

# A border holds this multiple of √n rows, or as many as a step of this work can take. Chains in
# borders get the last amount of work for each restart.
_BORDER, _BORDER_STEP, _BORDER_WORK = 12, 3500, 2.4e6

_WEIGHTS = np.geomspace(0.3, 1, LANES)[:, None]
_NO_ROWS = np.arange(0)


class _Team(NamedTuple):
    """One worker's part of the first starts."""

    group: ScatterProblem
    starts: int
    steps: int
    with_fixed: bool
    chains: int
    random: Ints
    clock: Clock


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

    def _teams(self, usual: int) -> list[_Team]:
        """The last team gets the deterministic starts, whose Python then runs beside a kernel."""
        options, count = self._options, self._count
        return [
            _Team(
                group=self._sample(self._seen),
                starts=math.ceil(options.starts / count),
                steps=options.steps,
                with_fixed=options.fixed_starts and team == count - 1,
                chains=_filled((options.finalists or usual) / count),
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
        teams = self._teams(_CHAINS * (2 if chains.step_work < _CHEAP_STEP else 1))
        ran = len(teams) * teams[0].chains
        tasks = [(chains, team, options.swaps) for team in teams]
        best = _best(run.map(_first_end, tasks, self._work + ran * _STEPS * chains.step_work))
        affordable = options.restarts + int(_MORE_WORK / _restart_work(chains))
        fruitless, starts = 0, np.zeros((_CHAINS // self._count, chains.size))
        for _ in range(min(_PERSISTENCE * options.restarts, affordable)):
            enough = _CONFIRMED + _PER_RESTART * max(options.restarts - fruitless, 0)
            if best.reached >= min(enough, _AGREED * ran) or self._is_over(best):
                break
            found = self._restart(chains, starts, best.kept.nonzero()[0])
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
        state = min(run.map(_first_state, tasks, 2 * self._work), key=lambda end: end[0])[1]
        size = self._border_size
        each = _CHAINS * _STEPS * step_work(size, len(problem.rows)) + problem.step_work
        rounds = int(options.restarts * _BORDER_WORK / each)
        best = None
        # A start is a few rows and the best fit, weighted to leave it a standard error away.
        weights = _WEIGHTS * (math.sqrt(problem.dimension * problem.n) / problem.h)
        if rounds < 3:
            problem.approach(state, once=rounds > 0)
        for _ in range(rounds):
            if run.clock.stop or (chains := problem.border_chains(state, size)) is None:
                break
            found = self._restart(chains, weights * chains.of_state(state), np.arange(chains.n))
            if best is not None and not found.beats(best):
                break
            state, best = found.state, found
        return state

    def _is_over(self, best: End) -> bool:
        return best.value == -math.inf or self._run.clock.stop is not None

    def _restart(self, chains: Chains, starts: Floats, pool: Ints) -> End:
        """Each team adds an elemental subset of the pool to each of the starts."""
        shared = self._problem.dimension, self._options.swaps
        tasks = [
            (chains, starts.copy(), pool.copy(), stream(self._run.rng), *shared)
            for _ in range(self._count)
        ]
        self.starts += _CHAINS
        return _best(self._run.map(_end, tasks, _restart_work(chains)))


def _restart_work(chains: Chains) -> float:
    return _CHAINS * _STEPS * chains.step_work


def _leaders(team: _Team, chains: Chains) -> Floats:
    """The team's starts that are worth a chain, after their first steps on its group of rows."""
    pool, drawn = np.arange(chains.n), team.group.dimension
    batch = _filled(SLICE / (team.steps * chains.step_work))
    starts, values = np.empty((0, chains.size)), np.empty(0)
    for done in range(0, team.starts, batch):
        if done and team.clock.stop:
            break
        count = min(batch, team.starts - done)
        more = np.zeros((_filled(count), chains.size))
        found = chains.advance(more, team.steps, False, pool, drawn, team.random)
        kept = values.argsort()[: max(batch, team.chains)]
        starts = np.concatenate([starts[kept], more[:count]])
        values = np.concatenate([values[kept], found[:count]])
    if team.with_fixed:
        more = chains.of_subsets(team.group.fixed_subsets())
        more = more.take(np.arange(_filled(len(more))), axis=0, mode="wrap")
        found = chains.advance(more, team.steps, False, _NO_ROWS, 0, team.random)
        starts, values = np.concatenate([more, starts]), np.concatenate([found, values])
    return starts[values.argsort(kind="stable")[_ranks(team.chains, len(values))]]


def _first_end(chains: Chains, team: _Team, swaps: bool) -> End:
    leaders = _leaders(team, chains if team.group.n == chains.n else team.group.chains())
    return _end(chains, leaders, _NO_ROWS, team.random, 0, swaps)


def _first_state(
    sample: ScatterProblem, larger: ScatterProblem, team: _Team
) -> tuple[float, Floats]:
    """A small sample can rank two valleys wrongly, so several ends go on to the larger one."""
    leaders, chains = _leaders(team, team.group.chains()), sample.chains()
    values = chains.advance(leaders, _SAMPLE_STEPS, True, _NO_ROWS, 0, team.random)
    states = chains.states(leaders, values, _RANKED)[0]
    values = larger.concentrate(states, 1, False)
    return values.min(), states[values.argmin()]


def _end(chains: Chains, starts: Floats, pool: Ints, random: Ints, drawn: int, swaps: bool) -> End:
    values = chains.advance(starts, _STEPS, True, pool, drawn, random)
    return chains.settle(
        starts, values, max(int(_POLISHING / chains.step_work), _LEAST_POLISHED), swaps
    )


def _best(ends: Sequence[End]) -> End:
    best = min(ends, key=lambda end: end.value)
    return best._replace(reached=sum(end.reached for end in ends if not best.beats(end)))


@cache
def _ranks(count: int, among: int) -> Ints:
    """The best half, then ever sparser ranks, as the best starts tend to share a valley."""
    ranks = np.arange(count)
    spread = np.square(np.maximum(ranks / count - 0.5, 0)) * max(among - count, 0)
    return (ranks + spread.astype(np.int64)) % among


def _filled(count: float) -> int:
    """The count, raised to fill its lanes."""
    return LANES * math.ceil(count / LANES)
