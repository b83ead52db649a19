"""Writes the steps that close the boxes of centres, for LTAD.

Distances are in units of the fit's objective. The table holds each row's coordinates, then their
ranks, and a case's region is the first and the last rank in each column.
"""

from typing import NamedTuple

import numpy as np

from robustmp.checker.problem import IN, OPEN, OUT
from robustmp.core.jit import kernel
from robustmp.core.types import Floats
from robustmp.proofs import cases, text
from robustmp.proofs.cases import ACTIVE, CAP, ID, REGION, SHARE, TOP, Cases
from robustmp.proofs.cell import ROUNDING, Cell, kth_open
from robustmp.proofs.text import DONE, DOUBT, MOVE

# Coordinates are clipped to this, and no chord is drawn on a box that reaches it.
LARGEST = 1e290

_CUT, _CHORDS = text.word("cut"), text.word("chords")


class BoxWalk(NamedTuple):
    """``cell`` holds each row's distances: ``low`` to the box, ``width`` to its farthest corner,
    and ``centre`` to its middle. With ``by_rows`` the walk branches on rows, and cuts no box."""

    cases: Cases
    cell: Cell
    grid: Floats
    mass: Floats
    weights: Floats
    by_rows: bool

    @staticmethod
    def of(start: Cases, grid: Floats, by_rows: bool) -> "BoxWalk":
        p, n = grid.shape
        return BoxWalk(start, Cell.of(n, np.zeros((0, p))), grid, np.zeros(n), np.zeros(n), by_rows)


@kernel
def _measure(w: BoxWalk, m: int, box: Floats) -> float:
    """Returns the largest coordinate of the box."""
    cell, p, largest = w.cell, len(w.grid), 0.0
    for i in range(m):
        cell.low[i] = cell.width[i] = cell.centre[i] = cell.error[i] = 0.0
    for j in range(p):
        column, low, high = w.cases.table[j], w.grid[j, int(box[j])], w.grid[j, int(box[p + j])]
        middle, largest = 0.5 * (low + high), max(largest, -low, high)
        only = box[j] if box[j] == box[p + j] else -1.0
        for i in range(m):
            x = column[i]
            cell.low[i] += max(low - x, x - high, 0.0)
            cell.width[i] += max(x - low, high - x)
            cell.centre[i] += abs(x - middle)
            cell.error[i] += 0.0 if w.cases.table[p + j, i] == only else abs(x) * (p * ROUNDING)
    return largest


@kernel
def _chords(w: BoxWalk, m: int, k: int, edge: float, box: Floats, clipped: bool) -> float:
    """At most the checker's bound. Leaves the weighted medians in the cell's ``middle``."""
    cell, table, p = w.cell, w.cases.table, len(w.grid)
    total, error, mass = k * edge, 0.0, 0.0
    for i in range(m):
        near, far, is_in = cell.low[i], cell.width[i], cell.roles[i] == IN
        if not is_in and cell.error[i] > 0.01 * edge:
            # Floats cannot place this row, but no row's term is below minus the edge.
            w.weights[i] = 0.0
            total -= edge if cell.roles[i] == OPEN and near - cell.error[i] < 2 * edge else 0.0
            continue
        room = edge - near if cell.roles[i] == OPEN and near < edge else 0.0
        weight = 1.0 if is_in else 0.0 if clipped or room == 0.0 else room / max(far - near, room)
        w.weights[i], mass = weight, mass + weight
        total -= room + (0.0 if is_in else weight * near)
        counts = is_in or (cell.roles[i] == OPEN and near - cell.error[i] < edge * (1 + 1e-9))
        error += 8 * cell.error[i] + 4 * (m + p) * ROUNDING * (edge + weight * far) if counts else 0
    for j in range(p):
        first, last = int(box[j]), int(box[p + j])
        for rank in range(first, last + 1):
            w.mass[rank] = 0.0
        for i in range(m):
            w.mass[min(max(int(table[p + j, i]), first), last)] += w.weights[i]
        rank, below = first, w.mass[first]
        while rank < last and below < 0.5 * mass:
            rank += 1
            below += w.mass[rank]
        cell.middle[j] = median = w.grid[j, rank]
        for i in range(m):
            total += w.weights[i] * abs(table[j, i] - median)
    return total - error


@kernel
def _distances(w: BoxWalk, m: int) -> None:
    """Put each row's distance from the cell's ``middle`` in ``values``."""
    for i in range(m):
        w.cell.values[i] = 0.0
    for j in range(len(w.grid)):
        for i in range(m):
            w.cell.values[i] += abs(w.cases.table[j, i] - w.cell.middle[j])


@kernel
def _is_remote(w: BoxWalk, box: Floats) -> bool:
    """Whether a side of the box is so far from the origin that floats blur its values."""
    p, remote = len(w.grid), False
    for j in range(p):
        low, high = w.grid[j, int(box[j])], w.grid[j, int(box[p + j])]
        remote |= max(low, -high) > 1e4 * max(high - low, 1.0)
    return remote


@kernel
def _cut(w: BoxWalk, box: Floats) -> bool:
    """Cut the widest side near its middle, leaving each part a quarter of the ranks or more."""
    p, axis, widest = len(w.grid), -1, -1.0
    for j in range(p):
        width = w.grid[j, int(box[p + j])] - w.grid[j, int(box[j])]
        if box[j] < box[p + j] and width > widest:
            axis, widest = j, width
    if axis < 0:
        return False
    first, last = int(box[axis]), int(box[p + axis])
    quarter, middle = (last - first) // 4, w.grid[axis, first] + 0.5 * widest
    rank = first + quarter
    while rank + 1 < last - quarter and w.grid[axis, rank + 1] <= middle:
        rank += 1
    text.begin(w.cases.text, _CUT)
    text.integer(w.cases.text, axis)
    text.integer(w.cases.text, rank)
    lower, upper = cases.fork(w.cases)
    lower[REGION + p + axis], upper[REGION + axis] = rank, rank + 1
    return True


@cases.EXAMINE.register(BoxWalk)
def _examine(w: BoxWalk) -> int:
    c, cell = w.cases, w.cell
    case, m = c.stack[c.tally[TOP]], int(c.stack[c.tally[TOP], ACTIVE])
    box, k = case[REGION:], cases.current_roles(c, cell.roles[:m])
    clipped, edge = _measure(w, m, box) >= LARGEST, 0.0
    # The best edge is about the k-th distance from where the bound is least.
    for attempt in range(2 if k and not w.by_rows else 1):
        if k and not w.by_rows:
            if attempt:
                _distances(w, m)
            for i in range(m):
                cell.values[i] = 0.5 * (cell.low[i] + (cell.values if attempt else cell.centre)[i])
            case[SHARE] = kth_open(cell, m, k, case[SHARE])
            edge = min(case[SHARE], case[CAP] * 0.999999, 2.0)
            edge = text.rounded(edge, 1e-7 * edge)
        if _chords(w, m, k, edge, box, clipped) >= c.goal[0]:
            text.begin(c.text, _CHORDS)
            text.number(c.text, edge)
            cases.close(c)
            return DONE
    if k == 0:
        return DOUBT
    if w.by_rows:
        _distances(w, m)
        farthest = -1
        for i in range(m):
            if cell.roles[i] == OPEN and (farthest < 0 or cell.values[i] > cell.values[farthest]):
                farthest = i
        cases.keep(c, c.table[ID, farthest])
        return DONE
    if _is_remote(w, box):
        return MOVE
    for i in range(m):
        cell.values[i] = cell.width[i] + cell.error[i] if cell.roles[i] != OUT else np.inf
        cell.low[i] -= cell.error[i]
    case[CAP] = min(case[CAP], kth_open(cell, m, k, 2 * edge) * 1.00001)
    cases.retire(c, cell.roles, cell.low, case[CAP] * (1 + 1e-9) + 1e-300)
    return DONE if _cut(w, box) else DOUBT
