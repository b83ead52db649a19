"""Factors that make trimmed scales and covariances unbiased for clean normal data."""

import json
import math
from functools import cache, lru_cache
from operator import mul
from pathlib import Path
from statistics import NormalDist

# Weights of `terms`, fitted to simulations by benchmarks/calibrate.py.
CORRECTIONS = Path(__file__).with_name("corrections.json")

# The simulations go this far in crowding and trimming. Beyond, the correction stays as it is there.
MOST_CROWDING, MOST_TRIMMING = 1.4, 0.75


@lru_cache
def trimmed_variance(share: float, dimension: int) -> float:
    """The variance of a standard normal's coordinates within its central ``share``."""
    if share >= 1:
        return 1.0
    if dimension == 1:
        edge = NormalDist().inv_cdf((1 + share) / 2)
        return 1 - 2 * edge * NormalDist().pdf(edge) / share
    from scipy.special import gammainc

    return float(gammainc(dimension / 2 + 1, chi2_quantile(share, dimension) / 2)) / share


@lru_cache
def chi2_quantile(share: float, dimension: int) -> float:
    from scipy.special import gammaincinv

    return 2 * float(gammaincinv(dimension / 2, share))


def correction(kind: str, n: int, p: int, h: int) -> float:
    """The finite-sample factor on a scale: "lts", "lms", "mcd", "lts refit" or "lms refit".

    It makes the mean of a regression's scale right, and the mean of the MCD's covariance.
    """
    if h == n and kind in ("lts", "mcd"):
        return math.sqrt(n / (n - p)) if kind == "lts" else 1.0
    return math.exp(sum(map(mul, weights()[kind], terms(n, p, h))))


def crowding_and_trimming(n: int, p: int, h: int) -> tuple[float, float]:
    """How nearly the parameters use up the rows kept, and the share of spare rows left out."""
    return math.log(h / (h - p)), (n - h) / (n - p)


@lru_cache
def terms(n: int, p: int, h: int) -> tuple[float, ...]:
    """The basis in which the log of a correction is fitted. All of it vanishes as n grows."""
    crowding, trimming = crowding_and_trimming(n, p, h)
    crowding, trimming = min(crowding, MOST_CROWDING), min(trimming, MOST_TRIMMING)
    return tuple(
        crowding**a * trimming**b / p**c
        for a in (2 / 3, 1, 2)
        for b in (0, 0.5, 1, 2)
        for c in (0, 0.5, 1, 2)
    )


@cache
def weights() -> dict[str, list[float]]:
    loaded: dict[str, list[float]] = json.loads(CORRECTIONS.read_text())
    return loaded
