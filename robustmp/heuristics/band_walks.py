"""The restarts of LMS on many rows, where its local minima are countless and nearly level."""

import numpy as np

from robustmp.core.lanes import LANES
from robustmp.core.outcome import Candidate
from robustmp.core.random import stream
from robustmp.core.run import Run
from robustmp.core.types import Floats, Ints
from robustmp.problems.common.regression import direction
from robustmp.problems.lms import walks
from robustmp.problems.lms.problem import LmsProblem

# On fewer rows, restarts from elemental subsets do as well.
_LEAST_ROWS = 120

# A round has two teams, each with up to this many walks, within this work. The better half of the
# walks are taken to local minima.
_TEAMS, _WALKS, _TEAM_WORK = 2, 48, 3e7

# Rounds end once this many walks have reached the best fit for each restart asked for, and as many
# rounds have not improved on it. Each restart allows at most so many rounds, and this much work.
_CONFIRMED, _PERSISTENCE, _MOST_WORK = 5, 10, 2.5e8

_SAME = 1e-9


def suits(problem: object) -> bool:
    if not isinstance(problem, LmsProblem) or problem.constrained or problem.n < _LEAST_ROWS:
        return False
    return _TEAMS * LANES * _work(problem) <= _MOST_WORK


def improve(problem: LmsProblem, best: Candidate, restarts: int, run: Run) -> tuple[Candidate, int]:
    """The best fit after rounds of walks, and the number of walks."""
    count = LANES * max(int(min(_WALKS, _TEAM_WORK / _work(problem)) / LANES), 1)
    work, reached, fruitless, made = _TEAMS * count * _work(problem), 0, 0, 0
    for _ in range(restarts * min(_PERSISTENCE, int(_MOST_WORK / work))):
        run.report(best.objective)
        confirmed = reached >= _CONFIRMED * restarts and fruitless >= restarts
        if confirmed or run.clock.stop or not best.objective:
            break
        theta = direction(best.params)
        band = walks.band(problem.rows, problem.h, theta, run.rng)
        tasks = [(problem, band, theta, count, stream(run.rng)) for _ in range(_TEAMS)]
        thetas, values = map(np.concatenate, zip(*run.map(_ends, tasks, work), strict=True))
        made, fruitless = made + _TEAMS * count, fruitless + 1
        if values.min() < best.objective * (1 - _SAME):
            found = problem.polish(problem.evaluate(-thetas[values.argmin(), :-1]))
            best, reached, fruitless = best.or_better(found), 0, 0
        reached += int(np.count_nonzero(values <= best.objective * (1 + _SAME)))
    return best, made


def _ends(
    problem: LmsProblem, band: walks.Band, theta: Floats, count: int, random: Ints
) -> tuple[Floats, Floats]:
    thetas = walks.walk(band, theta, count, random)[: count // 2]
    return thetas, problem.descend(thetas)


def _work(problem: LmsProblem) -> float:
    """Of one walk, with its share of the descents, which take about 2p steps each."""
    walk = walks.STEPS * walks.step_work(problem.n, len(problem.rows))
    return walk + problem.p * problem.step_work
