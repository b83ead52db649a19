"""Writes the steps that close the cells of a chart, for LTS and LMS."""

import math

import numpy as np

from robustmp.checker.problem import IN, OPEN, OUT
from robustmp.core.jit import kernel
from robustmp.core.types import Floats
from robustmp.proofs import cases, conflict, text
from robustmp.proofs.cases import (
    ACTIVE,
    CAP,
    LIVE,
    REGION,
    SPLITS,
    TOP,
)
from robustmp.proofs.cell import ROUNDING, kth_open, measure, seems_flat, violation
from robustmp.proofs.closing import (
    CellWalk,
    midway,
    objective,
    tied_row,
    try_conflicts,
    try_squares,
)
from robustmp.proofs.text import DONE, DOUBT, MOVE

# A fit that is found within this share of the goal lowers the goal to twice as far below it.
TOO_NEAR = 1e-7

# Below this u_last, a fit is steep enough to ask whether its rows lie in a vertical hyperplane.
_STEEP = 1 / 16

_SPLIT, _INTERVALS = text.word("split"), text.word("intervals")


def faces(d: int) -> Floats:
    """The middle and half widths of the cells that a chart starts with, in the checker's order."""
    regions = np.tile(np.r_[np.zeros(d - 1), 0.5, np.ones(d - 1), 0.5], (2 * d - 1, 1))
    sides = [(d - 1, 1), *((a, side) for a in range(d - 1) for side in (1, -1))]
    for region, (axis, side) in zip(regions, sides, strict=True):
        region[axis], region[d + axis] = side, 0
    return regions


@kernel
def _axis(w: CellWalk, m: int, edge: float) -> int:
    """The axis that most widens the intervals that cross the edge; -1 if it is too thin."""
    cell, table, d, total = w.cell, w.cases.table, len(w.cell.half), 0.0
    for i in range(m):
        high = abs(cell.centre[i]) + cell.width[i]
        weight = edge / high if high > edge else 0.0 if w.is_lts else 0.3
        counts = cell.roles[i] != OUT and (cell.low[i] < edge or cell.roles[i] == IN)
        cell.values[i] = weight if counts else 0.0
        total += cell.values[i]
    best, most = -1, 0.0
    for a in range(d):
        loss = 1e-6 * edge + (edge * total / 2 / cell.middle[a] if a == d - 1 else 0.0) * (
            not w.is_lts
        )
        for i in range(m):
            loss += cell.values[i] * abs(table[a, i])
        for c in range(len(cell.limits)):
            loss += 0.03 * edge * abs(cell.limits[c, a])
        loss *= cell.half[a]
        if w.is_lts:
            loss += 0.01 * abs(w.squares.matrix[a, a]) / edge
            loss += w.cases.goal[0] * cell.half[a] ** 2 / edge if a == d - 1 else 0.0
        if loss > most:
            best, most = a, loss
    return best if cell.half[best] > max(1e-13 * abs(cell.middle[best]), 1e-40) else -1


@cases.EXAMINE.register(CellWalk)
def _examine(w: CellWalk) -> int:
    c, cell, d = w.cases, w.cell, len(w.cell.half)
    case, m = c.stack[c.tally[TOP]], int(c.stack[c.tally[TOP], ACTIVE])
    for a in range(d):
        cell.middle[a], cell.half[a] = case[REGION + a], case[REGION + d + a]
    k, y = cases.current_roles(c, cell.roles[:m]), cell.middle[-1]
    band = math.sqrt(c.goal[0])
    reach = band * (y + cell.half[-1]) * (1 + (m + 8) * ROUNDING)
    typical = band * y / math.sqrt(c.h if w.is_lts else 1)
    measure(cell, c.table, m)
    for i in range(m):
        cell.values[i] = min(cell.low[i], case[CAP]) if cell.roles[i] == OPEN else cell.low[i]
    if objective(w, m, k, typical)[0] >= reach * reach:
        text.begin(c.text, _INTERVALS)
        cases.close(c)
        return DONE
    outside = violation(cell) > 0.0
    if outside and conflict.find(cell, c.table, 0 * m, band, w.conflict):
        conflict.write(c.text, c.table, len(cell.limits), w.conflict)
        cases.close(c)
        return DONE

    for i in range(m):
        cell.values[i] = abs(cell.centre[i]) + cell.error[i]
    at_middle, edge = objective(w, m, k, typical)
    if not outside and at_middle < c.goal[0] * y * y * (1 + TOO_NEAR):
        c.goal[0] = at_middle / (y * y) * (1 - 2 * TOO_NEAR)
    if w.is_lts:
        edge = max(edge, 1e-3 * typical) if k else 0.0
        if try_squares(w, m, k, midway(cell.values[:m], k, edge) if k else 0.0):
            cases.close(c)
            return DONE
    elif try_conflicts(w, m, k, band):
        return DONE

    upright = y - cell.half[-1] < _STEEP
    if upright:
        live = 0
        for i in range(m):
            live += cell.roles[i] != OUT and cell.low[i] < reach
        if live < case[LIVE]:
            case[LIVE] = live
            if seems_flat(cell, c.table, m, reach, w.squares.inverse):
                return MOVE
    row = tied_row(w, m, edge, case[SPLITS] > 14 * d) if w.is_lts else -1.0
    if row >= 0:
        cases.reactivate(c)
        cases.keep(c, row)
        return DONE
    axis = _axis(w, m, (edge if k else typical) if w.is_lts else reach)
    if axis < 0:
        return DOUBT
    if w.is_lts and k:
        for i in range(m):
            cell.values[i] = abs(cell.centre[i]) + cell.width[i] + cell.error[i]
        case[CAP] = min(case[CAP], kth_open(cell, m, k, edge) * (1 + 1e-6))
        reach = max(case[CAP], reach if upright else 0.0)
    cases.retire(c, cell.roles, cell.low, reach)
    text.begin(c.text, _SPLIT)
    text.integer(c.text, axis)
    case[REGION + d + axis] /= 2
    case[SPLITS] += 1
    lower, upper = cases.fork(c)
    lower[REGION + axis] -= cell.half[axis] / 2
    upper[REGION + axis] += cell.half[axis] / 2
    return DONE
