"""Times our fast search and other packages' in turns, and recomputes the objective of each fit."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import robustmp as rm
from benchmarks import python_peers, r_peers
from benchmarks.harness import timed
from benchmarks.objectives import objective

# Given data and a seed, a contender returns the seconds that it took and its fit.
Contender = Callable[[np.ndarray, int], tuple[float, np.ndarray]]

TURNS = 7

# A turn lasts for as many seeds as fill this many seconds, and for at least one.
TURN_SECONDS = 0.1

# A contender that has used this many seconds takes no further turn.
SLOW_SECONDS = 3.0


class Measured(NamedTuple):
    """Medians over ``runs`` seeds."""

    seconds: float
    objective: float
    runs: int

    @staticmethod
    def of(name: str, data: np.ndarray, runs: list[tuple[float, np.ndarray]]) -> "Measured":
        found = [(seconds, objective(name, data, fit)) for seconds, fit in runs]
        return Measured(*map(float, np.median(found, axis=0)), len(runs))


def our_fit(name: str, n_jobs: int, data: np.ndarray, seed: int) -> tuple[float, np.ndarray]:
    given = (data,) if name == "mcd" else (data[:, :-1].copy(), data[:, -1].copy())
    options = {"method": "fast", "random_state": seed, "n_jobs": n_jobs, "progress": False}
    seconds, fit = timed(lambda: getattr(rm, name)(*given, **options))
    if name == "mcd":
        return seconds, np.flatnonzero(fit.support)
    return seconds, np.append(fit.intercept, fit.coef)


def rivals(name: str, data: np.ndarray) -> dict[str, Contender]:
    """The other packages that offer this estimator and are not too slow for these data."""
    found = {peer: partial(r_peers.fit, name, peer) for peer in r_peers.CALLS[name]}
    for peer, (_, most) in python_peers.CALLS[name].items():
        if data.size <= most:
            found[peer] = partial(python_peers.fit, name, peer)
    return found


def take_turns(
    name: str, data: np.ndarray, others: dict[str, Contender]
) -> dict[int | str, Measured]:
    """The others under their names, and ours under the counts of cores, 1 and 2.

    Turns keep them close in time, so that a drift in the machine's speed affects them alike.
    """
    contenders = {jobs: partial(our_fit, name, jobs) for jobs in (1, 2)} | others
    for key, contender in contenders.items():
        contender(data[-60:, -3:].copy() if key in others else data, 0)
    runs = {key: [] for key in contenders}
    for _ in range(TURNS):
        for key, contender in contenders.items():
            done, used = runs[key], 0.0
            if sum(seconds for seconds, _ in done) < SLOW_SECONDS:
                while used < TURN_SECONDS:
                    done.append(contender(data, len(done) + 1))
                    used += done[-1][0]
    return {key: Measured.of(name, data, done) for key, done in runs.items()}


def _over_seeds(name: str, data: np.ndarray, contender: Contender, runs: int) -> Measured:
    return Measured.of(name, data, [contender(data, seed) for seed in range(runs + 1)][1:])


def ours(name: str, data: np.ndarray, runs: int, n_jobs: int = 2) -> Measured:
    return _over_seeds(name, data, partial(our_fit, name, n_jobs), runs)


def robustbase(name: str, data: np.ndarray, runs: int) -> Measured:
    return _over_seeds(name, data, partial(r_peers.fit, name, "robustbase"), runs)
