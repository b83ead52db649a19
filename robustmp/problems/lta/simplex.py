"""Minimises a sum of weighted absolute values by the simplex method, in a kernel.

The function of u is ``linear · u + Σ max(up · s, -down · s)``, where each term's s is its column of
``table`` times (u, 1). A least absolute deviations fit has up = down = 1. A constraint s ≤ 0 is a
term with a steep ``up`` and no ``down``. The search goes from vertex to vertex, each time as far
along an edge as the function falls, as in Barrodale and Roberts's method.
"""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.triangular import clear, dot, project
from robustmp.core.types import Floats, Ints

# In place of a term in the basis: a coordinate that is held where it started.
_HELD = -1

# A multiplier must leave its range by this much, and a pivot must be this share of its terms.
_VIOLATED, _PIVOT = 1e-11, 1e-11


class Terms(NamedTuple):
    """After `minimise`, ``point`` is (u, 1), and each of the ``multipliers`` is from -down to up.

    The terms in ``basis`` are 0 at the point. Along ``edges[k]``, the k-th of them rises by 1 and
    the rest stay. ``sides`` is the sign of each term, or 0 in the basis.
    """

    table: Floats
    up: Floats
    down: Floats
    linear: Floats
    point: Floats
    multipliers: Floats
    basis: Ints
    edges: Floats
    targets: Floats
    gradient: Floats
    sides: Floats
    values: Floats
    rates: Floats
    steps: Floats
    order: Ints


def workspace(unknowns: int, most: int) -> Terms:
    return Terms(
        table=np.zeros((unknowns + 1, most)),
        up=np.ones(most),
        down=np.ones(most),
        linear=np.zeros(unknowns),
        point=np.eye(unknowns + 1)[-1],
        multipliers=np.zeros(most),
        basis=np.zeros(unknowns, dtype=np.int64),
        edges=np.zeros((unknowns, unknowns)),
        targets=np.zeros(unknowns),
        gradient=np.zeros(unknowns),
        sides=np.zeros(most),
        values=np.zeros(most),
        rates=np.zeros(most),
        steps=np.zeros(most),
        order=np.zeros(most, dtype=np.int64),
    )


@kernel
def _price(m: int, t: Terms) -> float:
    """Move to the vertex, and set the gradient of the terms outside the basis. Gives the value."""
    q = len(t.basis)
    for a in range(q):
        t.point[a] = 0.0
        for k in range(q):
            t.point[a] += t.edges[k, a] * t.targets[k]
    project(t.table, t.point, 0, t.values[:m])
    for j in range(m):
        t.multipliers[j] = t.sides[j] * (t.up[j] if t.sides[j] > 0.0 else t.down[j])
    for a in range(q):
        t.gradient[a] = t.linear[a] + dot(t.multipliers[:m], t.table[a])
    return dot(t.linear, t.point) + dot(t.multipliers[:m], t.values)


@kernel
def _breakpoints(m: int, edge: Floats, sign: float, t: Terms) -> int:
    """List in ``order`` the terms that change sign along an edge, and in ``steps`` where."""
    count = 0
    for j in range(m):
        t.rates[j] = t.steps[j] = 0.0
    for a in range(len(edge)):
        column, speed = t.table[a], sign * edge[a]
        for j in range(m):
            t.rates[j] += speed * column[j]
            t.steps[j] += abs(speed * column[j])
    for j in range(m):
        t.order[count] = j
        count += t.sides[j] * t.rates[j] < -_PIVOT * t.steps[j]
        t.steps[j] = max(-t.values[j] / t.rates[j], 0.0)
        t.rates[j] = abs(t.rates[j]) * (t.up[j] + t.down[j])
    return count


@kernel
def _weighted_select(count: int, fall: float, t: Terms) -> int:
    """The place in ``order`` of the term at which the function stops falling. Earlier ones flip."""
    left, right = 0, count - 1
    while left < right:
        middle = (left + right) // 2
        pivot, i, j = t.steps[t.order[middle]], left - 1, right + 1
        while True:
            i, j = i + 1, j - 1
            while t.steps[t.order[i]] < pivot:
                i += 1
            while t.steps[t.order[j]] > pivot:
                j -= 1
            if i >= j:
                break
            t.order[i], t.order[j] = t.order[j], t.order[i]
        rise = 0.0
        for i in range(left, j + 1):
            rise += t.rates[t.order[i]]
        if rise >= fall:
            right = j
        else:
            left, fall = j + 1, fall - rise
    return left


@kernel
def _exchange(m: int, k: int, sign: float, fall: float, t: Terms) -> bool:
    """Follow edge k, down which the function has the slope ``-fall``. False if nothing ends it."""
    q, count = len(t.basis), _breakpoints(m, t.edges[k], sign, t)
    if count == 0:
        return False
    place = _weighted_select(count, fall, t)
    for i in range(place):
        t.sides[t.order[i]] = -t.sides[t.order[i]]
    entering = t.order[place]
    if t.basis[k] != _HELD:
        t.sides[t.basis[k]] = sign
    t.basis[k], t.sides[entering], t.targets[k] = entering, 0.0, -t.table[q, entering]
    for other in range(q):
        t.gradient[other] = 0.0
        for a in range(q):
            t.gradient[other] += t.table[a, entering] * t.edges[other, a]
    for a in range(q):
        scaled = t.edges[k, a] / t.gradient[k]
        for other in range(q):
            t.edges[other, a] -= t.gradient[other] * scaled
        t.edges[k, a] = scaled
    return True


@kernel
def minimise(m: int, enough: float, t: Terms) -> tuple[float, int]:
    """Descend on the first m terms from ``point``, to the minimum or to a value under ``enough``.

    Returns the value and the count of steps. Rounding or ties can end the descent early, so a
    lower bound must be computed from the multipliers.
    """
    q = len(t.basis)
    clear(t.edges)
    for a in range(q):
        t.edges[a, a], t.targets[a], t.basis[a] = 1.0, t.point[a], _HELD
    project(t.table, t.point, 0, t.values[:m])
    for j in range(m):
        t.sides[j] = 1.0 if t.values[j] > 0.0 else -1.0
    step, value = 0, _price(m, t)
    while value >= enough and step < 40 * q + 40:
        leaving, sign, fall = -1, 1.0, _VIOLATED
        for k in range(q):
            slope, j = dot(t.gradient, t.edges[k]), t.basis[k]
            excess = abs(slope) - (0.0 if j == _HELD else t.down[j] if slope > 0.0 else t.up[j])
            if k == step or (step >= q and j != _HELD and excess > fall):
                leaving, sign, fall = k, -1.0 if slope > 0.0 else 1.0, excess
        if leaving < 0 or (not _exchange(m, leaving, sign, fall, t) and step >= q):
            break
        step, value = step + 1, _price(m, t)
    for k in range(q):
        j = t.basis[k]
        if j != _HELD:
            t.multipliers[j] = min(max(-dot(t.gradient, t.edges[k]), -t.down[j]), t.up[j])
    return value, step
