"""The number of rows that a trimmed estimator keeps."""

import math
import numbers

from robustmp.core.warn import warn


def coverage(h: float | None, n: int, p: int, *, least: int, default: int) -> int:
    """``h`` as a count: given as one, as a float fraction of ``n`` (rounded up), or by default."""
    if n < least:
        raise ValueError(
            f"too few rows: n = {n} with p = {p}; h must lie between {least} and n, "
            f"so at least {least} rows are needed"
        )
    if h is None:
        return default
    valid = (
        f"with n = {n} and p = {p}, h must be a count from {least} to {n}, "
        "or a float up to 1.0 for that share of the rows"
    )
    if isinstance(h, bool) or not isinstance(h, numbers.Real):
        raise ValueError(f"h = {h!r} is not a number: {valid}")
    if isinstance(h, numbers.Integral):
        count = int(h)
    else:
        # Rounding first keeps 0.55 * 100 = 55.00000000000001 at 55.
        count = math.ceil(round(float(h) * n, 6)) if 0 < h <= 1 else 0
    if not least <= count <= n:
        raise ValueError(f"h = {h} is out of range: {valid}")
    for text in share_warnings(h, count, n, default):
        warn(text)
    return count


def share_warnings(h: float | None, count: int, n: int, default: int) -> tuple[str, ...]:
    """A warning, if a share that may be meant as R's ``alpha`` keeps fewer rows than that does."""
    if h is None or isinstance(h, numbers.Integral) or h < 0.5 or count >= default:
        return ()
    like_r = math.floor(2 * default - n + 2 * (n - default) * float(h))
    return (
        f"h={h} keeps {count} of {n} rows, fewer than the {default} that give the highest "
        f"breakdown point; R's alpha={h} keeps {like_r}, so give h={like_r} to match it, or "
        f"h={count} if you mean {count} rows",
    )
