"""The distribution of a normal row's Euclidean distance from the mean of the rows kept.

Its square is a sum of chi-square variables, weighted by the eigenvalues of the covariance. A
shifted and scaled chi-square with the same three first moments stands in for it (Pearson's
approximation), and a simulated factor allows for small samples.
"""

import numpy as np
from scipy.special import chdtr, chdtri

from robustmp.core.calibration import EuclideanShape
from robustmp.core.types import Floats
from robustmp.postfit.cutoffs import DISTANCE_TAILS
from robustmp.results.flags import OutlierTest


def euclidean_test(
    distances: Floats, centred: Floats, edge: float, shape: EuclideanShape
) -> OutlierTest:
    """``centred`` holds the rows kept. They lie within about ``edge`` of their mean."""
    quantiles, dimension = _quantiles(centred / edge)
    factors = shape.factors("flags")
    if shape.p > shape.n:
        # The dimension is then too uncertain to justify a cutoff below that of normal theory.
        factors[-2:] = np.maximum(factors[-2:], 1.0)
    freedom = dimension * max(len(centred) - 1, 1)
    observed = edge * quantiles * factors
    return OutlierTest.through(distances, dimension, freedom, DISTANCE_TAILS, observed)


def _quantiles(centred: Floats) -> tuple[Floats, float]:
    """The distances at `DISTANCE_TAILS` and their effective dimension, from rows cut off at 1."""
    count, p = centred.shape
    scatter = centred @ centred.T if p > count else centred.T @ centred
    seen = np.linalg.eigvalsh(scatter).clip(1e-30) / max(count - 1, 1)
    variances = seen
    for _ in range(3):
        # Cutting off the tail shrinks the long axes most: E(z²; Q < 1) = P(Q + λχ²₂ < 1).
        first, second, _ = _power_sums(variances, count - 1, p)
        inside = _below_one(first + 2 * variances, second + 2 * variances**2)
        variances = seen / (inside / _below_one(first, second)).clip(0.75, 1)
    first, second, third = _power_sums(variances, count - 1, p)
    skew_freedom = second**3 / third**2
    squares = first + (chdtri(skew_freedom, DISTANCE_TAILS) - skew_freedom) * third / second
    dimension = first**2 / second
    # The shift can pass 0 in the lower tail, where two moments do well enough.
    squares[:2] = chdtri(dimension, DISTANCE_TAILS[:2]) * second / first
    return np.sqrt(squares * max(1 - 1 / count, 0.5)), dimension


def _below_one(mean: Floats | float, half_variance: Floats | float) -> Floats:
    """The chance that a scaled chi-square with these moments is below 1."""
    return np.maximum(chdtr(mean**2 / half_variance, mean / half_variance), 1e-9)


def _power_sums(variances: Floats, freedom: int, p: int) -> tuple[float, float, float]:
    """Unbiased estimates of tr Σ, tr Σ² and tr Σ³, from a sample covariance's eigenvalues.

    The sample's own traces are far too high when the columns are about as many as the rows.
    """
    t1, t2, t3 = (float((variances**k).sum()) for k in (1, 2, 3))
    if (m := freedom) < 3:
        return t1, t2, t3
    second = m**2 / ((m - 1) * (m + 2)) * (t2 - t1**2 / m)
    third = m**4 / ((m**2 - 4) * (m - 1) * (m + 4)) * (t3 - 3 * t1 * t2 / m + 2 * t1**3 / m**2)
    second = min(max(second, t1**2 / p), t1**2)
    return t1, second, min(max(third, second**2 / t1), second**1.5)
