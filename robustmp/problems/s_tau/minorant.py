"""Parabolas under a bounded ρ; see docs/theory/s-tau-cells.md."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    LANES,
    copies,
    greater,
    lesser,
    load,
    root,
    size,
    store,
    total,
    where_less,
)
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.common.joint.parabolas import CURVATURE, MEAN, SLOPE, VARIANCE, Parabolas
from robustmp.problems.s_tau.rho import Rho, derivatives, shape

# Contacts closer than this are too close to divide by their distance.
_APART = 2.0**-36


class Minorant(NamedTuple):
    """A ρ, in units of its tuning constant, where it reaches 1.

    Attributes
    ----------
    edge : the square of the point at which the parabola that ρ starts as reaches 1
    limit : up to here, the parabola that is tangent to ρ and peaks at 1 does so beyond 1
    """

    rho: Rho
    edge: float
    limit: float

    @staticmethod
    @lru_cache
    def of(rho: Rho) -> "Minorant":
        a = np.linspace(0.0, 1.0, 1025)
        value, weight, _ = derivatives(rho._replace(c=1.0), a)
        early = 2 * (1 - value) <= (1 - a) * a * weight + 1e-9
        return Minorant(rho, float(2 / weight[0]), float(a[max(int(early.argmax()) - 2, 0)]))


@kernel
def _at(rho: Rho, u: Any) -> tuple[Any, Any]:
    """ρ and its slope in each lane, for u ≥ 0 in units of the tuning constant."""
    value, slope, _ = shape(rho, u * u)
    return value, 2.0 * lesser(u, 1.0) * slope


@kernel
def _choose_contacts(
    minorant: Minorant, unit: float, m: int, cell: Intervals, rows: Parabolas
) -> None:
    """The inner contact a of each row, and the least outer one, as for min(u², edge)."""
    table, edge = rows.table, minorant.edge
    for i in range(0, m, LANES):
        low, high = unit * load(cell.low, 0, i, m), unit * load(cell.high, 0, i, m)
        mean = unit * size(load(table, MEAN, i, i + LANES))
        variance = unit * unit * load(table, VARIANCE, i, i + LANES)
        excess = edge + variance - mean * mean
        spread = root(excess * excess + 4.0 * mean * mean * variance)
        free = lesser(2.0 * edge * mean / (edge + variance + mean * mean + spread), minorant.limit)
        step = variance / where_less(free, low, mean - low, high - mean)
        a = greater(where_less(free * high, edge, lesser(mean - step, free), free), low)
        store(cell.weights, 0, i, m, a)
        store(cell.scratch, 0, i, m, greater(where_less(free, low, mean + step, 1.0), 1.0))


@kernel
def add_parabolas(
    minorant: Minorant,
    weight: float,
    s: float,
    adding: bool,
    m: int,
    cell: Intervals,
    rows: Parabolas,
) -> tuple[float, float]:
    """Give each open row a parabola under weight·ρ(v / s), or add it to the one that it has.

    Returns the sum of their values at the middle, and of the sizes of those values' terms.

    A parabola through ρ at a and b is tangent at one of them, whichever makes it lower in between.
    It is under ρ from a to b, and beyond any contact at which it is tangent.
    """
    rho, table, unit = minorant.rho, rows.table, 1.0 / (minorant.rho.c * s)
    _choose_contacts(minorant, unit, m, cell, rows)
    values, terms, steepest = copies(0.0), copies(0.0), 2.0 / minorant.edge
    for i in range(0, m, LANES):
        low, high = unit * load(cell.low, 0, i, m), unit * load(cell.high, 0, i, m)
        a, side = (
            load(cell.weights, 0, i, m),
            where_less(load(table, MEAN, i, i + LANES), 0.0, -unit, unit),
        )
        at_a, slope_a = _at(rho, a)
        peak = a + 2.0 * (1.0 - at_a) / slope_a
        b = lesser(greater(peak, load(cell.scratch, 0, i, m)), high)
        at_b, slope_b = _at(rho, b)
        apart = lesser(b - a - _APART * b, 1.0 - low)
        inverse = where_less(0.0, apart, 1.0 / (b - a), 0.0)
        chord, at = (at_b - at_a) * inverse, side * load(cell.centre, 0, i, m)
        bend = greater(chord - slope_a, slope_b - chord) * inverse
        # Otherwise ρ(a) serves as a constant, less the most that ρ can fall from a to low.
        value = at_a + where_less(
            0.0, apart, (at - a) * (chord + bend * (at - b)), steepest * (low - a)
        )
        slope = chord + bend * ((at - a) + (at - b))
        slopes, bends = weight * side * slope, weight * unit * unit * bend
        if adding:
            slopes += load(table, SLOPE, i, i + LANES)
            bends += load(table, CURVATURE, i, i + LANES)
        store(table, SLOPE, i, i + LANES, slopes)
        store(table, CURVATURE, i, i + LANES, bends)
        stretched = 2.0 * (high - size(at)) * inverse
        values += value
        terms += size(value) + stretched * stretched
    return weight * total(values), weight * (total(terms) + m)
