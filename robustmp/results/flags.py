"""The test that judges each row, and the rule that turns its p-value into a flag."""

import math
import numbers
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from robustmp.core.types import Floats, Mask
from robustmp.results.answer import Frozen

# A regression flags beyond 2.5 standard deviations (Rousseeuw and Leroy), the others beyond the
# 97.5% quantile of a distance.
OUTLIER_CUTOFF = 2.5
RESIDUAL_LEVEL, DISTANCE_LEVEL = math.erf(OUTLIER_CUTOFF / math.sqrt(2)), 0.975

Quantiles: TypeAlias = tuple[float, ...]


class FlagRule(NamedTuple):
    """The user's ``level`` and ``familywise``. A level of None stands for the estimator's own."""

    level: float | None = None
    familywise: bool = False

    @classmethod
    def of(cls, level: Any, familywise: Any) -> Self:
        if not isinstance(familywise, bool | np.bool_):
            raise ValueError(f"familywise must be True or False; got {familywise!r}")
        if level is not None and not (isinstance(level, numbers.Real) and 0.5 <= float(level) < 1):
            raise ValueError(
                "level is the chance that a clean row is not flagged, so it must be at least 0.5 "
                f"and below 1, such as 0.99; got {level!r}"
            )
        return cls(None if level is None else float(level), bool(familywise))


def tail_for(level: float, tests: int) -> float:
    """The p-value that, of so many independent tests, none falls below with chance ``level``."""
    return -math.expm1(math.log(level) / tests)


def reference_quantiles(tails: Any, dimension: float, freedom: float) -> Floats:
    """What √(dimension · F) exceeds with these chances: |t| in one dimension, χ at freedom ∞."""
    from scipy.special import betaincinv, chdtri

    if freedom == math.inf:
        return np.sqrt(chdtri(dimension, tails))
    share = np.maximum(betaincinv(freedom / 2, dimension / 2, tails), 1e-280)
    return np.sqrt(freedom * (1 - share) / share)


def effective_dimension(deviations: Floats) -> float:
    """(tr S)² / tr S² for the rows' scatter S: how many directions a Euclidean distance sees."""
    wide = deviations.shape[1] > len(deviations)
    scatter = deviations @ deviations.T if wide else deviations.T @ deviations
    return float(np.trace(scatter) ** 2 / np.square(scatter).sum()) if scatter.any() else 1.0


@dataclass(frozen=True, eq=False)
class OutlierTest(Frozen):
    """A statistic for each row given, and its distribution on clean normal data.

    That is the distribution of `reference_quantiles`, bent so that the ``nominal`` quantiles move
    to the ``observed`` ones. With a ``dimension`` of 0, a clean row's statistic is exactly 0.
    """

    statistics: Floats
    dimension: float = 0
    freedom: float = math.inf
    observed: Quantiles = (1.0,)
    nominal: Quantiles = (1.0,)

    @classmethod
    def exact(cls, off: Mask, values: Floats) -> Self:
        """For an exact fit: infinite in the rows ``off`` it, and NaN where ``values`` are."""
        return cls(
            np.where(off, np.copysign(np.inf, values), np.where(np.isnan(values), np.nan, 0))
        )

    @classmethod
    def through(
        cls, statistics: Floats, dimension: float, freedom: float, tails: Floats, observed: Floats
    ) -> Self:
        """The test whose statistic exceeds ``observed`` with the falling chances ``tails``."""
        knots = _rising(dimension, freedom, tuple(tails.tolist()), tuple(observed.tolist()))
        return cls(statistics, dimension, freedom, *knots)

    def fields(self, tail: float) -> dict[str, Any]:
        """The fields of a fit that flags the rows whose p-value is below ``tail``."""
        cutoff = self.cutoff(tail)
        return {"outliers": np.abs(self.statistics) > cutoff, "cutoff": cutoff, "_test": self}

    def cutoff(self, tail: float) -> float:
        if not self.dimension:
            return 0.0
        return _cutoff(tail, self.dimension, self.freedom, self.observed, self.nominal)

    def p_values(self) -> Floats:
        from scipy.special import chdtrc, fdtrc

        sizes = np.abs(self.statistics)
        if not self.dimension:
            return 1 - np.sign(sizes)
        with np.errstate(divide="ignore", over="ignore"):
            squares = np.exp(2 * np.interp(np.log(sizes), *_knots(self.observed, self.nominal)))
        if self.freedom == math.inf:
            return chdtrc(self.dimension, squares)
        return fdtrc(self.dimension, self.freedom, squares / self.dimension)


# A bootstrap or a simulation meets the same few tests again and again.
@lru_cache(maxsize=1024)
def _rising(
    dimension: float, freedom: float, tails: Quantiles, observed: Quantiles
) -> tuple[Quantiles, Quantiles]:
    """The observed quantiles, which can cross where the true ones are close, and the nominal."""
    nominal = reference_quantiles(tails, dimension, freedom)
    least = np.log(nominal) / 20
    rising = np.exp(np.maximum.accumulate(np.log(observed) - least) + least)
    return tuple(rising.tolist()), tuple(nominal.tolist())


@lru_cache(maxsize=1024)
def _cutoff(
    tail: float, dimension: float, freedom: float, observed: Quantiles, nominal: Quantiles
) -> float:
    quantile = np.log(reference_quantiles(tail, dimension, freedom))
    return math.exp(min(float(np.interp(quantile, *_knots(observed, nominal)[::-1])), 700))


def _knots(observed: Quantiles, nominal: Quantiles) -> tuple[list[float], list[float]]:
    """In logarithms, with one more far out on each side. The far tail never gets lighter."""
    seen, due, far = np.log(observed).tolist(), np.log(nominal).tolist(), 1000.0
    step = due[-1] - due[-2:][0]
    slope = max((seen[-1] - seen[-2]) / step, 1.0) if step else 1.0
    return [seen[0] - far, *seen, seen[-1] + far * slope], [due[0] - far, *due, due[-1] + far]
