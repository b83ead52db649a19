"""One Markov chain over subsets, whose law at a fixed β is proportional to exp(-β · energy).

A step updates one slot of the subset, and the slots take turns. Candidates for a slot are its own
row and the rows outside the subset, so the rows stay distinct.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Floats, Ints
from robustmp.problems.protocols.moves import Moves, load_subset, make_swap, runnable, try_swap

# The places in `Chain.values`. The cheapest rise is sought over a block of proposals.
ENERGY, LEAST, SCALE, _CHEAPEST, _PROPOSALS, _STEPS = range(6)

# The scale of the energy moves this share of the way to each block's cheapest rise, in logs.
_ADAPTATION = 0.03

# A block has as many proposals as a slot has candidates, but no more than this.
_BLOCK = 200

# A move whose odds are below exp(-this) is never drawn.
_NEGLIGIBLE = 20.0


class Chain(NamedTuple):
    """The subset is ``order[:len(best)]``, and ``best`` is the least of all that were evaluated."""

    order: Ints
    best: Ints
    values: Floats
    energies: Floats
    tied: float


def start(moves: Moves, n: int, rng: np.random.Generator) -> Chain:
    """A chain at a random subset."""
    values, energies = np.zeros(6), np.empty(n - moves.size)
    values[[LEAST, _CHEAPEST]] = np.inf
    chain = Chain(np.arange(n), np.arange(moves.size), values, energies, float(moves.tied))
    sample(moves, chain, 1, rng)
    return chain


def sample(moves: Moves, chain: Chain, count: int, rng: np.random.Generator) -> None:
    """Jump to ``count`` independent random subsets."""
    runnable(_sample, moves.state)(moves.state, chain, rng.random((count, moves.size)))


def advance(
    moves: Moves,
    chain: Chain,
    inverse_temperature: Floats,
    rng: np.random.Generator,
    *,
    gibbs: bool,
    adaptive: bool,
) -> None:
    """A step for each inverse temperature β; if ``adaptive``, β times the scale of the energy.

    That scale is the typical cost of the cheapest uphill move, as the chain has seen it lately.
    """
    draws = rng.random((len(inverse_temperature), 2))
    runnable(_advance, moves.state)(moves.state, chain, inverse_temperature, draws, gibbs, adaptive)


@kernel
def record(chain: Chain, slot: int, row: int, energy: float) -> None:
    chain.values[LEAST] = energy
    for k in range(len(chain.best)):
        chain.best[k] = row if k == slot else chain.order[k]


@kernel
def _sample(state: Any, chain: Chain, draws: Floats) -> None:
    order, values = chain.order, chain.values
    for turn in range(len(draws)):
        for k in range(len(chain.best)):
            pick = k + int(draws[turn, k] * (len(order) - k))
            order[k], order[pick] = order[pick], order[k]
        values[ENERGY] = load_subset(state, order)
        if values[ENERGY] < values[LEAST] - chain.tied or values[LEAST] == np.inf:
            record(chain, 0, order[0], values[ENERGY])


@kernel
def _size(energy: float, least: float, beta: float) -> float:
    exponent = 0.0 if energy == least else beta * (energy - least)
    return math.exp(-exponent) if exponent < _NEGLIGIBLE else 0.0


@kernel
def choose(
    energies: Floats, current: float, beta: float, draw: float, proposed: int, gibbs: bool
) -> int:
    """The candidate to move to, or -1 to stay at ``current``.

    Metropolis's rule judges the ``proposed`` one. Gibbs's draws one with odds exp(-β · energy).
    """
    if not gibbs:
        rise = float(energies[proposed]) - current
        return -1 if rise > 0.0 and draw >= math.exp(-beta * rise) else proposed
    least = current
    for energy in energies:
        least = min(least, energy)
    total = _size(current, least, beta)
    for energy in energies:
        total += _size(energy, least, beta)
    rest = draw * total
    for j in range(len(energies)):
        rest -= _size(energies[j], least, beta)
        if rest < 0.0:
            return j
    return -1


@kernel
def _advance(
    state: Any,
    chain: Chain,
    inverse_temperature: Floats,
    draws: Floats,
    gibbs: bool,
    adaptive: bool,
) -> None:
    order, values, energies = chain.order, chain.values, chain.energies
    size, outside = len(chain.best), len(energies)
    for step in range(len(inverse_temperature)):
        if values[LEAST] == -np.inf:
            break
        slot, current = int(values[_STEPS]) % size, float(values[ENERGY])
        values[_STEPS] += 1
        first = 0 if gibbs else int(draws[step, 0] * outside)
        for j in range(first, outside if gibbs else first + 1):
            energies[j] = energy = try_swap(state, order, slot, order[size + j])
            if energy < values[LEAST] - chain.tied:
                record(chain, slot, order[size + j], energy)
            if chain.tied + 1e-13 * abs(current) < energy - current < values[_CHEAPEST]:
                values[_CHEAPEST] = energy - current
            values[_PROPOSALS] += 1
            if values[_PROPOSALS] >= min(outside, _BLOCK) and values[_CHEAPEST] < np.inf:
                scale = values[SCALE] if values[SCALE] else values[_CHEAPEST]
                values[SCALE] = scale * (values[_CHEAPEST] / scale) ** _ADAPTATION
                values[_CHEAPEST], values[_PROPOSALS] = np.inf, 0

        beta = float(inverse_temperature[step])
        if adaptive:
            beta = beta / float(values[SCALE]) if values[SCALE] else np.inf
        chosen = choose(energies, current, beta, draws[step, 1], first, gibbs)
        if chosen >= 0:
            order[slot], order[size + chosen] = order[size + chosen], order[slot]
            values[ENERGY] = make_swap(state, order, slot, order[size + chosen], energies[chosen])
