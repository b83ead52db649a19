"""Tukey depth of integer data in exact arithmetic, sharing nothing with the package."""

from fractions import Fraction


def exact_count(point, X):
    """The least count of a closed half-space through the point."""
    rows = [tuple(Fraction(a) - Fraction(b) for a, b in zip(row, point, strict=True)) for row in X]
    return sum(not any(row) for row in rows) + _open_count([row for row in rows if any(row)])


def _open_count(rows):
    """Some best direction is nearly orthogonal to a row: try each, and tilt off it either way."""
    best = len(rows)
    for pivot in set(rows):
        j = next(j for j, value in enumerate(pivot) if value)
        shares = [row[j] / pivot[j] for row in rows]
        rests = [
            tuple(a - share * b for a, b in zip(row, pivot, strict=True))
            for row, share in zip(rows, shares, strict=True)
        ]
        along = [share > 0 for share, rest in zip(shares, rests, strict=True) if not any(rest)]
        tilt = min(sum(along), len(along) - sum(along))
        if tilt < best:
            best = min(best, tilt + _open_count([rest for rest in rests if any(rest)]))
    return best
