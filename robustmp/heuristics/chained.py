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
from robustmp.heuristics.concentration import SLICE, advance, group_size, subsample
from robustmp.problems.common.scatter.chains import Chains, End, step_work
from robustmp.problems.common.scatter.problem import ScatterProblem

if TYPE_CHECKING:
    from robustmp.heuristics.fast import Fast

# A search with more work than this is dealt to two teams, whatever the number of cores.
_WORTH_TWO = 6e5

# A sample is not worth taking from fewer than this multiple of its rows.
_SMALL = 1.6

# The chains from the first starts and of each restart, and the steps that they take.
_CHAINS, _NEAR_CHAINS, _STEPS = 32, 16, 12

# The best distinct ends of a team's chains are polished: as many as this work pays for, in steps.
_POLISHING, _LEAST_POLISHED = 5e4, 3

# No restart follows once this share of all chains has reached the best fit.
_AGREED = 0.75

# Restarts go on while they find better fits, and while fewer chains than this have reached the
# best. That may take this multiple of the restarts asked for, or this much more work.
_CONFIRMED, _PERSISTENCE, _MORE_WORK = 8, 8, 5e8

# On many rows, chains take a few steps on a sample of this many groups. Their best ends are ranked
# on a sample that is larger by the last factor.
_SAMPLE, _SAMPLE_STEPS, _RANKING = 4, 6, 5

# A border holds this multiple of √n rows. Chains in borders get this much work for each restart.
_BORDER, _BORDER_WORK = 12, 3e6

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
        each = step_work(self._seen, len(problem.rows))
        self._work = options.starts * options.steps * each
        self._count = 1 if self._work < _WORTH_TWO and self._seen == problem.n else 2
        self._randoms = [stream(run.rng) for _ in range(self._count)]

    def best_state(self) -> Floats:
        few = self._problem.n <= _SMALL * self._sample_size
        return self._on_all_rows() if few else self._on_samples()

    def _teams(self) -> list[_Team]:
        """The last team gets the deterministic starts, whose Python then runs beside a kernel."""
        options, count = self._options, self._count
        starts, chains = (
            math.ceil(each / count) for each in (options.starts, options.finalists or _CHAINS)
        )
        return [
            _Team(
                group=self._sample(self._seen),
                starts=starts,
                steps=options.steps,
                with_fixed=options.fixed_starts and team == count - 1,
                chains=_filled(chains),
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
        chains, teams = problem.chains(), self._teams()
        ran = len(teams) * teams[0].chains
        tasks = [(chains, team, options.swaps) for team in teams]
        best = _best(run.map(_first_end, tasks, self._work + ran * _STEPS * chains.step_work))
        affordable = options.restarts + int(_MORE_WORK / _restart_work(chains))
        fruitless, starts = 0, np.zeros((_NEAR_CHAINS // self._count, chains.size))
        for _ in range(min(_PERSISTENCE * options.restarts, affordable)):
            confirmed = fruitless >= options.restarts and best.reached >= _CONFIRMED
            if confirmed or best.reached >= _AGREED * ran or self._is_over(best):
                break
            found = self._restart(chains, starts, best.kept.nonzero()[0])
            fruitless = 0 if found.beats(best) else fruitless + 1
            best, ran = _best([best, found]), ran + _NEAR_CHAINS
        return best.state

    def _on_samples(self) -> Floats:
        """On many rows, local minima lie close together, and differ only near the subset's edge."""
        options, problem, run = self._options, self._problem, self._run
        tasks = [(self._sample(self._sample_size), team) for team in self._teams()]
        states = np.concatenate(run.map(_first_states, tasks, 2 * self._work))
        states = advance(self._sample(_RANKING * self._sample_size), states, 2, False, run).states[
            :1
        ]
        size = _BORDER * math.sqrt(problem.n)
        each = _NEAR_CHAINS * _STEPS * step_work(size, len(problem.rows)) + problem.step_work
        rounds = int(options.restarts * _BORDER_WORK / each)
        state, best = states[0], None
        # A start is a few rows and the best fit, weighted to leave it a standard error away.
        weights = _WEIGHTS * (math.sqrt(problem.dimension * problem.n) / problem.h)
        if rounds < 3:
            problem.approach(state)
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
        self.starts += _NEAR_CHAINS
        return _best(self._run.map(_end, tasks, _restart_work(chains)))


def _restart_work(chains: Chains) -> float:
    return _NEAR_CHAINS * _STEPS * chains.step_work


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


def _first_states(sample: ScatterProblem, team: _Team) -> Floats:
    leaders, chains = _leaders(team, team.group.chains()), sample.chains()
    values = chains.advance(leaders, _SAMPLE_STEPS, True, _NO_ROWS, 0, team.random)
    return chains.states(leaders, values, _LEAST_POLISHED)[0]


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
