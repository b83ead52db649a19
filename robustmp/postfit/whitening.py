"""Distances under a triangular factor, together with the matrix that gives them."""

import numpy as np

from robustmp.core.types import Floats
from robustmp.problems.common.scatter.steps import measure


def whiten(rows: Floats, factor: Floats, given: int = 0) -> tuple[Floats, Floats]:
    """The rows of R⁻ᵀ from ``given`` on, and the squared length of each observation under them.

    If the factor R has a zero pivot, the lengths are distances from the span of its rows.
    """
    squares, inverse = np.empty(rows.shape[1]), np.zeros(factor.shape)
    measure(rows, factor, given, squares, inverse)
    return inverse[given:], squares
