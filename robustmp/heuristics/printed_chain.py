"""A Markov chain under the schedule of Chakraborty and Chaudhuri's section 2.4.

Its odds are exp(-T · objective), and k counts sweeps over all l slots, of N. For the first half,
T = log(N/2)^(2k/N) over the best objective so far. For the second, T = log(k + 1) / (l·Δ), where Δ
is the largest change of the objective that one swap has offered.
"""

import math
from typing import Any

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Floats, Ints
from robustmp.heuristics.chain import ENERGY, LEAST, SCALE, Chain, choose, record
from robustmp.problems.protocols.moves import Moves, make_swap, runnable, try_swap

# An objective is taken as at most exp(this) times the best one, so that it stays finite.
_LARGEST_LOG = 600.0


def advance(
    moves: Moves,
    chain: Chain,
    steps: Ints,
    length: int,
    rng: np.random.Generator,
    *,
    gibbs: bool,
    logarithmic: bool,
) -> None:
    """Take these of a chain's ``length`` steps. If ``logarithmic``, energies are logs."""
    sweeps, k = max(length / moves.size, 2 * math.e), 1 + steps // moves.size
    late = k > sweeps / 2
    factors = np.where(late, np.log1p(k) / moves.size, math.log(sweeps / 2) ** (2 * k / sweeps))
    draws, slots = rng.random((len(steps), 2)), steps % moves.size
    arguments = (slots, factors, late, draws, np.empty_like(chain.energies), gibbs, logarithmic)
    runnable(_advance, moves.state)(moves.state, chain, *arguments)


@kernel
def _objective(energy: float, least: float, logarithmic: bool) -> float:
    """The objective; where the energy is its log, as a multiple of the best one."""
    if energy == np.inf or not logarithmic:
        return energy
    return math.exp(min(energy - least, _LARGEST_LOG))


@kernel
def _advance(
    state: Any,
    chain: Chain,
    slots: Ints,
    factors: Floats,
    late: Any,
    draws: Floats,
    objectives: Floats,
    gibbs: bool,
    logarithmic: bool,
) -> None:
    """``values[SCALE]`` holds Δ, in the units of `_objective`."""
    order, values, energies = chain.order, chain.values, chain.energies
    size = len(chain.best)
    for step in range(len(slots)):
        slot, before = slots[step], float(values[LEAST])
        first = 0 if gibbs else int(draws[step, 0] * len(energies))
        last = len(energies) if gibbs else first + 1
        for j in range(first, last):
            energies[j] = try_swap(state, order, slot, order[size + j])
            if energies[j] < values[LEAST] - chain.tied:
                record(chain, slot, order[size + j], energies[j])
        least = float(values[LEAST])
        if least == -np.inf:
            break
        if logarithmic and values[SCALE]:
            values[SCALE] = math.exp(min(math.log(values[SCALE]) + before - least, _LARGEST_LOG))
        current = _objective(float(values[ENERGY]), least, logarithmic)
        for j in range(first, last):
            objectives[j] = _objective(float(energies[j]), least, logarithmic)
            if max(objectives[j], current) < np.inf:
                values[SCALE] = max(values[SCALE], abs(objectives[j] - current))

        unit = float(values[SCALE]) if late[step] else 1.0 if logarithmic else abs(least)
        beta = float(factors[step]) / unit if 0.0 < unit < np.inf else np.inf
        chosen = choose(objectives, current, beta, draws[step, 1], first, gibbs)
        if chosen >= 0:
            order[slot], order[size + chosen] = order[size + chosen], order[slot]
            values[ENERGY] = make_swap(state, order, slot, order[size + chosen], energies[chosen])
