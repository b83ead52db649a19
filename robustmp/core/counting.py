"""Binomial coefficients that may be far too large to write out."""

import math


def subset_digits(n: int, size: int) -> float:
    """The common logarithm of n choose size."""
    return (math.lgamma(n + 1) - math.lgamma(size + 1) - math.lgamma(n - size + 1)) / math.log(10)


def from_digits(digits: float) -> float:
    """10 to that power, or a huge number if that would overflow."""
    return float(10 ** min(digits, 250.0))


def count_subsets(n: int, size: int) -> float:
    return float(round(from_digits(subset_digits(n, size))))
