"""Check the sizes asked of a generator."""

from numbers import Integral


def require_count(name: str, value: int, least: int) -> None:
    if not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")


def count_outliers(n: int, fraction: float) -> int:
    require_count("n", n, 1)
    if not 0 <= fraction <= 1:
        raise ValueError(f"fraction is the share of outliers, from 0 to 1, not {fraction!r}")
    return round(n * fraction)
