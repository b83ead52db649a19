"""Writes the steps that close the cells of ellipses, for the MCD of two columns.

A point is (α, β, b₁, b₂), and bit j of a corner's number tells whether it is at the upper end of
axis j. The goal is a determinant of the scatter matrix, in the table's coordinates.
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import kth_smallest, separator, trimmed_sum
from robustmp.core.types import Floats
from robustmp.proofs import cases, text
from robustmp.proofs.cases import REGION, TOP, Cases
from robustmp.proofs.cell import ROUNDING
from robustmp.proofs.text import DONE, DOUBT

_SIGNS = np.array([[2.0 * (corner >> j & 1) - 1 for j in range(4)] for corner in range(16)])

# Steps in the search for the best point of contact.
_MOST_STEPS = 24

_SPLIT, _INDEFINITE, _CORNERS = (text.word(rule) for rule in ("split", "indefinite", "corners"))

# A point of contact: μ, then the two entries of M that the checker is told, and the third.
Contact = tuple[float, float, float, float, float]


class EllipseWalk(NamedTuple):
    """``forms`` has each row's linear function: its value at the middle, its four slopes, and the
    factors for its positive and its negative values. ``sums`` has the least sum at each corner."""

    cases: Cases
    forms: Floats
    low: Floats
    high: Floats
    scratch: Floats
    sums: Floats
    fixed: Floats
    point: Floats
    trial: Floats

    @staticmethod
    def of(start: Cases) -> "EllipseWalk":
        n, small = start.table.shape[1], (np.zeros(16), np.zeros(5), *np.zeros((2, 4)))
        return EllipseWalk(start, np.zeros((7, n)), *np.zeros((3, n)), *small)


@kernel
def _contact(point: Floats, box: Floats, goal: float) -> Contact:
    """The μ and M that are best at a point, once it is drawn in from the singular ellipses."""
    alpha, beta, most = point[0], point[1], max(1.0 - box[4] - box[5], 0.0)
    shrink = min(1.0, most / (math.sqrt(alpha * alpha + beta * beta) + 1e-300))
    alpha, beta = shrink * alpha, shrink * beta
    det = 1.0 - alpha * alpha - beta * beta
    m = ((1.0 - alpha) * point[2] - beta * point[3]) / det
    n = ((1.0 + alpha) * point[3] - beta * point[2]) / det
    size = math.sqrt(goal / det)
    return m, n, size * (1.0 - alpha), -size * beta, size * (1.0 + alpha)


@kernel
def _tangent(contact: Contact, h: int, box: Floats, corner: int) -> float:
    """h·(2μᵀb - μᵀAμ) - trace(AM) at a corner: all that depends on the point of contact."""
    m, n, first, cross, second = contact
    alpha, beta = box[0] + _SIGNS[corner, 0] * box[4], box[1] + _SIGNS[corner, 1] * box[5]
    pull = m * (box[2] + _SIGNS[corner, 2] * box[6]) + n * (box[3] + _SIGNS[corner, 3] * box[7])
    total = 2 * h * pull - (1 + alpha) * (h * m * m + first) - (1 - alpha) * (h * n * n + second)
    return total - 2 * beta * (h * m * n + cross)


@kernel
def _tabulate(w: EllipseWalk, box: Floats, m: float, n: float, floor: float) -> None:
    forms, xs, ys = w.forms, w.cases.table[0], w.cases.table[1]
    pull = abs(box[2]) + abs(box[3]) + box[6] + box[7]
    for i in range(len(xs)):
        x, y = xs[i], ys[i]
        xx, yy, xy = x * x - m * m, y * y - n * n, 2 * (x * y - m * n)
        size = abs(x) + abs(y) + abs(m) + abs(n)
        error = 8 * ROUNDING * size * (size + pull)
        middle = xx + yy + (xx - yy) * box[0] + xy * box[1]
        middle -= 2 * ((x - m) * box[2] + (y - n) * box[3]) + error
        a, b, c, d = (xx - yy) * box[4], xy * box[5], 2 * (m - x) * box[6], 2 * (n - y) * box[7]
        width = abs(a) + abs(b) + abs(c) + abs(d)
        least = floor / max(width - middle + error, floor)
        most = floor / max(width - middle - 3 * error, floor)
        forms[0, i], forms[1, i], forms[2, i], forms[3, i], forms[4, i] = middle, a, b, c, d
        forms[5, i], forms[6, i] = least, most
        # Both are raised by the floor, as ranks are found among numbers that are not negative.
        w.low[i] = max(middle - width + floor, 0.0)
        w.high[i] = max(middle + width + floor, 0.0) if least == 1.0 else np.inf


@kernel
def _corner_sums(w: EllipseWalk, box: Floats, m: float, n: float, floor: float) -> None:
    """At most the least sum of the checker's functions at each corner."""
    _tabulate(w, box, m, n, floor)
    forms, fixed, k, count = w.forms, w.fixed, w.cases.h, 0
    near, far = kth_smallest(w.low, k, 4 * floor, w.scratch), np.inf
    if w.high.size > 64:
        far = kth_smallest(w.high, k, near, w.scratch) * (1 + 1e-9)
    for a in range(5):
        fixed[a] = 0.0
    for i in range(len(w.low)):
        if w.high[i] < near:
            k -= 1
            for a in range(5):
                fixed[a] += forms[a, i]
        elif w.low[i] <= far:
            for a in range(7):
                forms[a, count] = forms[a, i]
            count += 1
    values, edge = w.low[:count], near
    for corner in range(16):
        a, b, c, d = _SIGNS[corner, 0], _SIGNS[corner, 1], _SIGNS[corner, 2], _SIGNS[corner, 3]
        for i in range(count):
            value = forms[0, i] + a * forms[1, i] + b * forms[2, i] + c * forms[3, i]
            value += d * forms[4, i]
            values[i] = max(value * (forms[5, i] if value > 0.0 else forms[6, i]) + floor, 0.0)
        edge = separator(values, k, edge, w.scratch)
        total = fixed[0] + a * fixed[1] + b * fixed[2] + c * fixed[3] + d * fixed[4]
        total += trimmed_sum(values, k, edge) - k * floor
        w.sums[corner] = total - len(w.low) * ROUNDING * w.cases.h * (near + edge + floor)


@kernel
def _search(w: EllipseWalk, box: Floats, contact: Contact) -> tuple[Contact, float]:
    """The point of contact with the best worst corner, by steps towards that corner.

    ``sums`` are first freed of the contact that they were made with. ``mixed`` is their mean with
    the weights that give the point.
    """
    h, goal, point, trial = w.cases.h, w.cases.goal[0], w.point, w.trial
    mixed, best, most = 0.0, contact, -np.inf
    for corner in range(16):
        w.sums[corner] -= _tangent((contact[0], contact[1], 0.0, 0.0, 0.0), h, box, corner)
        mixed += w.sums[corner] / 16
    for _ in range(_MOST_STEPS):
        worst, least = 0, np.inf
        for corner in range(16):
            value = w.sums[corner] + _tangent(contact, h, box, corner)
            if value < least:
                worst, least = corner, value
        if least > most:
            best, most = contact, least
        above = mixed + _at(contact, h, point)
        if above <= 0.0 or least > 0.1 * above:
            break
        for j in range(4):
            trial[j] = point[j] + 0.25 * (box[j] + _SIGNS[worst, j] * box[4 + j] - point[j])
        ahead = _contact(trial, box, goal)
        slope = w.sums[worst] - mixed + _tangent(ahead, h, box, worst) - _at(ahead, h, point)
        share = min(0.25 * (above - least) / max(slope + above - least, 1e-300), 1.0)
        for j in range(4):
            point[j] += 4 * share * (trial[j] - point[j])
        mixed, contact = mixed + share * (w.sums[worst] - mixed), _contact(point, box, goal)
    return best, most


@kernel
def _at(contact: Contact, h: int, point: Floats) -> float:
    """`_tangent` at any point."""
    m, n, first, cross, second = contact
    total = 2 * h * (m * point[2] + n * point[3]) - 2 * point[1] * (h * m * n + cross)
    return total - (1 + point[0]) * (h * m * m + first) - (1 - point[0]) * (h * n * n + second)


@kernel
def _closes(w: EllipseWalk, box: Floats) -> bool:
    goal, out, step = w.cases.goal[0], w.cases.text, 1e-3 * min(box[4], box[5], box[6], box[7])
    floor = text.rounded(1.5 * math.sqrt(goal) / w.cases.h, 0.01)
    for j in range(4):
        w.point[j] = box[j]
    contact = _contact(w.point, box, goal)
    _corner_sums(w, box, contact[0], contact[1], floor)
    contact, least = _search(w, box, contact)
    m, n = text.rounded(contact[0], step), text.rounded(contact[1], step)
    first, cross = text.rounded(contact[2], step), text.rounded(contact[3], step)
    if not (least > 0.0 and first > 0.0 and floor > 0.0):
        return False
    _corner_sums(w, box, m, n, floor)
    second = (goal + cross * cross) / first
    for corner in range(16):
        limit = -_tangent((0.0, 0.0, first, cross, second), w.cases.h, box, corner)
        if not w.sums[corner] > limit + 64 * ROUNDING * (first + second):
            return False
    text.begin(out, _CORNERS)
    for pair in ((m, n), (first, cross)):
        text.open_list(out)
        text.number(out, pair[0])
        text.number(out, pair[1])
        text.close_list(out)
    text.number(out, floor)
    return True


@cases.EXAMINE.register(EllipseWalk)
def _examine(w: EllipseWalk) -> int:
    c = w.cases
    box = c.stack[c.tally[TOP], REGION:]
    if max(abs(box[0]) - box[4], 0.0) ** 2 + max(abs(box[1]) - box[5], 0.0) ** 2 > 1 + 1e-14:
        text.begin(c.text, _INDEFINITE)
        cases.close(c)
        return DONE
    if _closes(w, box):
        cases.close(c)
        return DONE
    # The farther out b is, the more a change of shape moves the centre.
    shape, pull = int(box[5] > box[4]), 2 + int(box[7] > box[6])
    distance = math.sqrt(box[2] ** 2 + box[3] ** 2)
    axis = pull if box[4 + pull] > (1.3 + distance) * box[4 + shape] else shape
    if box[4 + axis] < 1e-9 * (1 + abs(box[axis])):
        return DOUBT
    text.begin(c.text, _SPLIT)
    text.integer(c.text, axis + 1)
    box[4 + axis] /= 2
    lower, upper = cases.fork(c)
    lower[REGION + axis] -= box[4 + axis]
    upper[REGION + axis] += box[4 + axis]
    return DONE
