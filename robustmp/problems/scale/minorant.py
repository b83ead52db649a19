"""A convex quadratic in θ that lies under a weighted sum of ρ(θ·z / s) on a cell."""

import math

from robustmp.core.jit import kernel
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import add_cross_products, clear, dot
from robustmp.core.types import Floats
from robustmp.problems.intervals import Intervals
from robustmp.problems.quadratic import Quadratic
from robustmp.problems.scale.rho import Rho, shape


@kernel
def parabola(rho: Rho, low: float, high: float) -> tuple[float, float, float]:
    """(a, b, q) with g(e²) ≥ a + b·e + q·e² for low ≤ e ≤ high, and b = 0 if low is 0.

    A parabola that meets a function at both ends lies under it if it is at least as curved. It
    also does if it is the chord in e² of the concave g. The less curved of the two is higher.
    """
    at_low, _, low_curvature = shape(rho, low * low)
    at_high, _, high_curvature = shape(rho, high * high)
    span = high + low
    chord = (at_high - at_low) / ((high - low) * span + 1e-300)
    curvature = low_curvature if low_curvature > high_curvature else high_curvature
    q = curvature if (curvature < chord) & (low > 0.0) else chord
    b = (chord - q) * span
    return at_low - low * (b + q * low), b, q


@kernel
def add_parabolas(
    rho: Rho, weight: float, least: float, most: float, m: int, slopes: Floats, cell: Intervals
) -> float:
    """Add terms under weight·s²·ρ(u/s), for least ≤ s ≤ most, to each open row's.

    They are ``cell.weights``·u² + ``slopes``·u·s, and in all the returned constant times s².
    """
    to_low, to_high, constant = 1.0 / (rho.c * most), 1.0 / (rho.c * least), 0.0
    per_slope, per_curvature = weight / rho.c, weight / rho.c**2
    for i in range(m):
        a, b, q = parabola(rho, cell.low[i] * to_low, cell.high[i] * to_high)
        constant += a
        slopes[i] += per_slope * (b if cell.centre[i] > 0.0 else -b)
        cell.weights[i] += per_curvature * q
    return weight * constant


@kernel
def assemble(m: int, slopes: Floats, cell: Intervals, model: Quadratic) -> float:
    """Sum the rows' terms into the model, and clear them. Returns a bound on the rounding."""
    curvatures, size = cell.weights[:m], 0.0
    clear(model.matrix)
    add_cross_products(model.matrix, cell.rows, curvatures, cell.scratch)
    for a in range(len(model.linear)):
        column, total = cell.rows[a], 0.0
        model.linear[a] = dot(slopes[:m], column)
        for i in range(m):
            total += abs(curvatures[i]) * column[i] * column[i]
        size += total * (abs(cell.middle[a]) + cell.half[a]) ** 2
    for i in range(m):
        curvatures[i] = slopes[i] = 0.0
    return 64.0 * EPS * len(model.linear) * size


@kernel
def _eliminate(repair: bool, factor: Floats, cell: Intervals, model: Quadratic) -> bool:
    """Gaussian elimination, on axes scaled to the cell. False at a pivot that is not positive.

    With ``repair``, each pivot is raised to dominate its row, by ``model.gradient``.
    """
    d, half = len(factor), cell.half
    for a in range(d):
        for b in range(a, d):
            factor[a, b] = model.matrix[a, b] * half[a] * half[b]
    for a in range(d):
        pivot, rest = factor[a, a], 1e-300
        for b in range(a + 1, d):
            rest += abs(factor[a, b])
        if repair or half[a] < 1e-14:
            pivot = max(pivot, rest)
        elif not pivot > 1e-6 * rest:
            return False
        model.gradient[a] = pivot - factor[a, a]
        for c in range(a + 1, d):
            multiple = factor[a, c] / pivot
            for b in range(c, d):
                factor[c, b] -= multiple * factor[a, b]
    return True


@kernel
def convexify(factor: Floats, cell: Intervals, model: Quadratic) -> float:
    """Make the model convex by adding multiples of (θ - lower)(θ - upper), which are at most 0.

    Returns the constant that goes with them. Along an axis on which the cell is flat, the terms
    are those of its middle, so they move to the linear part.
    """
    d, constant = len(factor), 0.0
    for a in range(d):
        if cell.half[a] <= 16.0 * EPS * abs(cell.middle[a]):
            constant += cell.middle[a] * (model.linear[a] + model.matrix[a, a] * cell.middle[a])
            model.linear[a] = model.matrix[a, a] = 0.0
            for b in range(d):
                model.linear[b] += 2.0 * model.matrix[min(a, b), max(a, b)] * cell.middle[a]
                model.matrix[min(a, b), max(a, b)] = 0.0
    for repair in range(2):
        if _eliminate(repair == 1, factor, cell, model):
            break
    for a in range(d):
        if model.gradient[a] > 1e-290:
            shift, middle = model.gradient[a] / cell.half[a] ** 2, cell.middle[a]
            model.matrix[a, a] += shift
            model.linear[a] -= 2.0 * shift * middle
            constant += shift * middle * middle - model.gradient[a]
    return constant if math.isfinite(constant) else -math.inf
