"""The largest n that is proven in a minute, and what "auto" costs beyond it. Takes half an hour."""

import math
import sys
import warnings
from functools import partial

import robustmp as rm
from benchmarks.harness import Table, timed

NAMES = ("lts", "lms", "mcd", "ltad")
LIMIT, AIM, MOST_ROWS = 60, 36, 1_000_000


def run() -> list[Table]:
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return [largest(), auto_beyond_reach()]


def call(name: str, n: int, p: int) -> partial:
    if name in ("lts", "lms"):
        given = rm.datasets.contaminated(n, p, leverage=False)[:2]
    else:
        given = (rm.datasets.shifted_normal(n, p, fraction=0.2),)
    return partial(getattr(rm, name), *given, progress=False)


def attempt(name: str, n: int, p: int) -> float | None:
    """The seconds that a proof takes, if it is within the limit."""
    seconds, fit = timed(partial(call(name, n, p), method="exact", time_limit=LIMIT))
    print(name, p, n, f"{seconds:.2f}", fit.status, file=sys.stderr)
    return seconds if fit.status == "optimal" else None


def climb(name: str, p: int) -> str:
    """Raise n as the times suggest, until a proof is near the limit. If one fails, back off."""
    n, power, proven = 2 * p + 10, 8.0, []
    while True:
        if (seconds := attempt(name, n, p)) is None:
            n = math.isqrt(n * (proven[-1][0] if proven else 2 * p))
            if (seconds := attempt(name, n, p)) is not None:
                proven.append((n, seconds))
            break
        if proven:
            rise = math.log(max(seconds / proven[-1][1], 1)) / math.log(n / proven[-1][0])
            power = max(1.15 * rise, 0.6 * power, 1)
        proven.append((n, seconds))
        if seconds > AIM / 2 or n == MOST_ROWS:
            break
        n = min(max(int(n * min(AIM / seconds, 7) ** (1 / power)), n + 1), MOST_ROWS)
    return "{:,} ({:.2g} s)".format(*proven[-1]) if proven else "none"


def largest() -> Table:
    for name in NAMES:
        for n in (20, 200):
            call(name, n, 2)(method="exact", time_limit=20 / n)
    return Table(
        f'The largest n that `method="exact"` was seen to prove within {LIMIT} s on two cores, '
        "with its time, on Gaussian data with 20% outliers. n rises in a few steps, to a million "
        "at most, so the true limit is somewhat higher. For regression, p counts the intercept.",
        ["p", *map(str.upper, NAMES)],
        [[p, *(climb(name, p) for name in NAMES)] for p in range(2, 11)],
    )


def auto_beyond_reach() -> Table:
    rows = []
    for n, p in ((100, 10), (1000, 8), (10_000, 10), (100_000, 6)):
        rows.append([n, p])
        for name in NAMES:
            estimator = call(name, n, p)
            fast, _ = timed(partial(estimator, method="fast"), 3)
            auto, fit = timed(estimator, 3)
            rows[-1].append(f"{auto / fast:.2f} ({fit.status})")
    return Table(
        'The time of `"auto"` over that of `"fast"` on larger shapes, with the status it ends in.',
        ["n", "p", *map(str.upper, NAMES)],
        rows,
    )
