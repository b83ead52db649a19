"""How much less certain a refit is than least squares on a plain sample of as many rows.

The rows are those near the raw fit, so the refit inherits a share of the raw fit's error.
"""

import math
from functools import lru_cache
from statistics import NormalDist

from robustmp.core.calibration import MOST_COLUMNS, Shape

# The refit keeps the rows within the central 97.5% of a normal error.
KEPT_SHARE = 0.975
KEPT_WITHIN = NormalDist().inv_cdf((1 + KEPT_SHARE) / 2)

# The share of the raw fit's error that the refit inherits, and the variance of the errors kept.
_INHERITED = 2 * KEPT_WITHIN * NormalDist().pdf(KEPT_WITHIN) / KEPT_SHARE
KEPT_VARIANCE = 1 - _INHERITED

# The constant in the variance of LMS. Simulations with up to 1,000 rows give about 0.4.
_LMS_VARIANCE = 0.5

# For each coefficient, its intervals need this much more than those of LTS: 8% in all at p = 10.
_LMS_EXCESS = 0.007


def widenings(shape: Shape, efficiency: float | None) -> tuple[float, float]:
    """The factors on a consistent scale, for the standard errors and for a new row's error.

    S, tau and MM give their ``efficiency``.
    """
    on_errors, on_predictions = shape.factors("intervals").tolist()
    least_on_errors = least_on_predictions = 1.0
    if shape.kind == "lms":
        # LMS is less precise than LTS, whose factors rest on far more samples with many columns.
        least_on_errors, least_on_predictions = widenings(shape._replace(kind="lts"), None)
        least_on_errors *= 1 + _LMS_EXCESS * min(shape.p, MOST_COLUMNS)
    on_errors *= for_many_rows(shape, efficiency)
    return max(on_errors, least_on_errors), max(on_predictions, least_on_predictions)


@lru_cache
def for_many_rows(shape: Shape, efficiency: float | None) -> float:
    raw = 1 / efficiency if efficiency else _raw_variance(shape)
    own = KEPT_VARIANCE / KEPT_SHARE
    shared = min(1 / KEPT_SHARE, own * raw)
    return math.sqrt(KEPT_SHARE * (own + 2 * _INHERITED * shared + _INHERITED**2 * raw))


def _raw_variance(shape: Shape) -> float:
    """Of a raw coefficient, as a multiple of that of least squares. For LMS it grows as ∛n."""
    share = shape.h / (shape.n + 1)
    edge = NormalDist().inv_cdf((1 + share) / 2)
    density = NormalDist().pdf(edge)
    if shape.kind == "lms":
        return float(_LMS_VARIANCE * (shape.n / (edge**2 * density) ** 2) ** (1 / 3))
    return 1 / (share - 2 * edge * density)
