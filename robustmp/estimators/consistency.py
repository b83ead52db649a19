"""Factors that make trimmed scales and covariances unbiased for clean normal data."""

from statistics import NormalDist


def trimmed_variance(share: float, dimension: int) -> float:
    """The variance of a standard normal's coordinates, given that it is in its central ``share``."""
    if share >= 1:
        return 1.0
    if dimension == 1:
        edge = NormalDist().inv_cdf((1 + share) / 2)
        return 1 - 2 * edge * NormalDist().pdf(edge) / share
    from scipy.special import gammainc

    return float(gammainc(dimension / 2 + 1, chi2_quantile(share, dimension) / 2)) / share


def chi2_quantile(share: float, dimension: int) -> float:
    from scipy.special import gammaincinv

    return 2 * float(gammaincinv(dimension / 2, share))


def correction(kind: str, n: int, p: int, h: int) -> float:
    return 1.0
