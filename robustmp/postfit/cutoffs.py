"""The distributions that rows are judged by: normal theory for the refit, times simulated factors.

Normal theory takes the rows kept for a plain sample. They are not, and the factors make up for it
at five tail probabilities.
"""

import math
from functools import lru_cache

import numpy as np

from robustmp.core.calibration import FEWEST_FOR_LTAD, LEAST_FOR_LTAD, MOST_COLUMNS, Shape
from robustmp.core.types import Floats
from robustmp.postfit.consistency import chi2_quantile
from robustmp.results.flags import DISTANCE_LEVEL, RESIDUAL_LEVEL, OutlierTest, reference_quantiles

RESIDUAL_TAILS = np.array([0.9, 0.5, 0.1, 1 - RESIDUAL_LEVEL, 0.001])
DISTANCE_TAILS = np.array([0.9, 0.5, 0.1, 1 - DISTANCE_LEVEL, 0.001])

# The flags were checked with this many rows for each column. With many more rows the factors are
# near 1, so that columns beyond the simulations do no harm.
_ROWS_PER_COLUMN, _PLENTY_PER_COLUMN = 3, 20
_MOST_TRIMMING, _FEWEST_KEPT = 0.9, 5

_UNCALIBRATED = (
    "with only {} the outlier cutoff is not calibrated, so the flags and the refit may mislead, "
    "though the fit and its bound are not affected; {}"
)


def residual_test(studentized: Floats, freedom: int, shape: Shape) -> OutlierTest:
    factors = shape.factors("flags")
    if shape.kind == "lms":
        # Its tail is no lighter than that of LTS, whose factors rest on far more large samples.
        factors[-2:] = np.maximum(factors, shape._replace(kind="lts").factors("flags"))[-2:]
    observed = _residual_quantiles(freedom) * factors
    return OutlierTest.through(studentized, 1, freedom, RESIDUAL_TAILS, observed)


@lru_cache(maxsize=1024)
def _residual_quantiles(freedom: int) -> Floats:
    return reference_quantiles(RESIDUAL_TAILS, 1, freedom)


def first_tail(shape: Shape) -> float:
    """The share of clean rows that the MCD's refit leaves out: 2.5%, and up to 5% in small samples.

    There the raw distances vary so much that a wider cutoff would let outliers in.
    """
    return (1 - DISTANCE_LEVEL) * min(1 + 5 * shape.p / shape.h, 2)


def first_cutoff(shape: Shape) -> float:
    """The raw distance, without a finite-sample factor, up to which the refit keeps a row."""
    return math.sqrt(chi2_quantile(1 - first_tail(shape), shape.p)) * float(
        shape.factors("kept")[0]
    )


@lru_cache(maxsize=1024)
def distance_quantiles(kept: int, p: int) -> Floats:
    """Of distances from a plain sample of ``kept`` rows, at `DISTANCE_TAILS` (Cerioli, 2010).

    The bulk of the rows is in the refit, where a squared distance has a beta distribution. The
    tail is outside it, where it has an F distribution.
    """
    from scipy.special import betainccinv

    inside = betainccinv(p / 2, max(kept - p - 1, 1) / 2, DISTANCE_TAILS[:3])
    outside = reference_quantiles(DISTANCE_TAILS[3:], p, kept - p)
    return np.append(
        (kept - 1) * np.sqrt(inside / kept), outside * math.sqrt((kept - 1 / kept) / (kept - p))
    )


def distance_test(distances: Floats, kept: int, shape: Shape) -> OutlierTest:
    """For the distances of the MCD's refit, whose covariance has its own factor."""
    factors = shape.factors("flags") / np.sqrt(shape.factors("covariance"))
    observed = distance_quantiles(kept, shape.p) * factors
    return OutlierTest.through(distances, shape.p, kept - shape.p, DISTANCE_TAILS, observed)


def beyond_calibration(shape: Shape) -> tuple[str, ...]:
    """A warning, if the simulations do not cover this shape."""
    kind, n, p, h = shape
    what = "column" if kind == "mcd" else "coefficient"
    if n < (needed := _rows_needed(p)):
        most = max((fewer for fewer in range(1, p) if _rows_needed(fewer) <= n), default=0)
        remedy = f"use at least {needed} rows" + f", or no more {what}s than {most}" * (most > 0)
        return (_UNCALIBRATED.format(f"{n} rows for {p} {what}{'s' * (p > 1)}", remedy),)
    if kind in ("mcd", "lts", "lms") and shape.trimming > _MOST_TRIMMING:
        least = n - math.floor(_MOST_TRIMMING * (n - p))
        return (_UNCALIBRATED.format(f"{h} of {n} rows kept", f"use at least h={least}"),)
    return ()


def too_few_for_ltad(n: int, h: int) -> tuple[str, ...]:
    if n < FEWEST_FOR_LTAD:
        return (_UNCALIBRATED.format(f"{n} rows", f"use at least {FEWEST_FOR_LTAD} rows"),)
    if h < (least := max(math.floor(LEAST_FOR_LTAD * n), min(_FEWEST_KEPT, (n + 1) // 2))):
        return (_UNCALIBRATED.format(f"{h} of {n} rows kept", f"use at least h={least}"),)
    return ()


def _rows_needed(p: int) -> int:
    return max((_ROWS_PER_COLUMN if p <= MOST_COLUMNS else _PLENTY_PER_COLUMN) * p, p + 3)
