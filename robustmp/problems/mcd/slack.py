"""The least, over a cell, of the trimmed sum plus the convex part, in kernels.

With a tangent plane in place of the convex part the whole is concave, so it is least at a corner.
"""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Floats
from robustmp.problems.mcd import corners, tangent
from robustmp.problems.mcd.corners import Corners
from robustmp.problems.mcd.shapes import COORDINATES
from robustmp.problems.mcd.tangent import Tangent, value

_MOST_TANGENTS = 16

# Newton's steps go on while they gain this share of the target.
_WORTH_A_STEP = 0.02


class Relaxation(NamedTuple):
    """The corners' values + ``linear``·θ + pull_weight·bᵀA⁻¹b - target·det(A)^(1/p).

    The terms of the first two sum in size to ``terms``, and err by at most ``error`` times that.
    """

    linear: Floats
    pull_weight: float
    target: float
    terms: float
    error: float


class Slack(NamedTuple):
    """A lower bound, the ``margin`` for rounding in it, and the least of its ``volume`` plane."""

    least: float
    margin: float
    volume: float
    tangents: int


@kernel
def _cut_off(
    least: float, corner: int, lower: Floats, upper: Floats, cell: Tangent, c: Corners
) -> None:
    """Drop the slabs along the faces on which the bound is positive, as far as its chord is."""
    for j in range(cell.width - 1):
        rise = corners.lowest_opposite(corner, j, c) - c.tilted[corner]
        if rise > -least:
            kept = 1e-9 - least / rise
            cut = cell.middle[j + 1] + c.signs[j, corner] * cell.half[j + 1] * (1.0 - 2.0 * kept)
            if c.signs[j, corner] < 0.0:
                upper[j] = max(min(upper[j], np.nextafter(cut, np.inf)), lower[j])
            else:
                lower[j] = min(max(lower[j], np.nextafter(cut, -np.inf)), upper[j])


@kernel
def least_on_cell(
    f: Relaxation, lower: Floats, upper: Floats, cell: Tangent, c: Corners, spare: Floats
) -> Slack:
    """Try tangents until the bound reaches 0 or is seen not to. The box is cut down on the way.

    The best tangent touches where the corners' convex envelope plus the convex part is least.
    Newton's method finds that for a plane fitted to the corners, and steps towards the worst
    corner then correct it. ``mixed`` follows the envelope from above.
    """
    fitted, gradient, slopes = spare[0], spare[1], spare[2]
    for j in range(1, cell.width):
        fitted[j] = corners.mean_step(j - 1, c) / cell.half[j]
    fitted[0] = 0.0
    fitted[0] = corners.mean_step(-1, c) - value(fitted, cell.middle)
    best, mixed, by_newton, attempt = Slack(-np.inf, 0.0, 0.0, 0), 0.0, True, 0
    for attempt in range(_MOST_TANGENTS):
        terms = f.terms + 8.0 * f.target * tangent.touch(cell)
        for j in range(COORDINATES):
            gradient[j] = f.linear[j] + f.pull_weight * cell.offset[j] - f.target * cell.volume[j]
            terms += (
                4.0 * f.pull_weight * abs(cell.offset[j]) * (abs(cell.middle[j]) + cell.half[j])
            )
            slopes[j] = gradient[j] * cell.half[j]
        least, corner = corners.lowest(slopes[1:], c)
        least += value(gradient, cell.middle) - f.error * terms
        if least > best.least:
            volume = value(cell.volume, cell.middle) - tangent.reach(cell.volume, cell)
            best = Slack(least, f.error * terms, volume, 0)
            if least >= 0.0:
                break
            if attempt:
                _cut_off(least, corner, lower, upper, cell, c)
        mixed = value(fitted, cell.point) if by_newton else mixed
        above = mixed + value(gradient, cell.point)
        if above < 0.0 and attempt:
            break
        if by_newton:
            tangent.set_hessian(f.pull_weight, f.target, cell)
            for j in range(COORDINATES):
                gradient[j] += fitted[j]
            gain = abs(tangent.newton_step(gradient, cell))
            by_newton = tangent.move(1.0, cell) < 1.0 or gain > _WORTH_A_STEP * f.target
            mixed = value(fitted, cell.point)
        else:
            for j in range(1, cell.width):
                end = cell.middle[j] + c.signs[j - 1, corner] * cell.half[j]
                cell.step[j] = end - cell.point[j]
            share = tangent.move(min((above - least) / tangent.curvature(cell), 1.0), cell)
            mixed += share * (c.values[corner] - mixed)
    return Slack(best.least, best.margin, best.volume, attempt + 1)
