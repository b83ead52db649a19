"""Finite-sample factors for flags and intervals, as smooth functions of the size of a problem."""

import json
import math
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from robustmp.core.types import Floats

# For each estimator and factor, the weights of `Shape.terms`. benchmarks/calibration fits them.
TABLES = Path(__file__).with_name("calibration.json")

# The simulations reach this many columns, and go no further into tiny samples and tiny subsets.
MOST_COLUMNS, FEWEST_FOR_LTAD = 30, 8
LEAST_FOR_LTAD = 0.1
_MOST_CROWDING, _MOST_THINNESS = 3.5, 5.0


def _fewest_rows(p: int) -> float:
    return 2.3 * (p + 0.7)


class Shape(NamedTuple):
    """An estimator, by its name in the tables, that keeps h of n rows in p dimensions.

    For S, tau and MM, h is the count at which LTS would have the same breakdown point.
    """

    kind: str
    n: int
    p: int
    h: float

    @property
    def trimming(self) -> float:
        """The share of the spare rows that is left out."""
        return (self.n - self.h) / max(self.n - self.p, 1)

    def factors(self, name: str) -> Floats:
        """The factors of this name. They tend to 1 as the rows grow in number."""
        return np.exp(tables()[self.kind][name] @ _terms_of(self))

    def terms(self) -> Floats:
        """The basis in which a factor's logarithm is fitted."""
        p, trimming = max(self.p, 1), min(self.trimming, 1.0)
        spare = max((1 - trimming) * (max(self.n, _fewest_rows(p)) - p), 1.0)
        crowding = min(math.log1p(p / spare), _MOST_CROWDING)
        beyond_half = 2 * max(trimming - 0.5, 0.0)
        within = 2 * trimming - beyond_half
        columns = min(p, MOST_COLUMNS)
        by_columns = [1.0, columns**-0.5, 1 / columns]
        thinness = min(-math.log(max(1 - beyond_half, 1e-9)), _MOST_THINNESS)
        by_trimming = [1.0, math.sqrt(within), within, within**2, beyond_half, thinness]
        if self.kind == "mcd":
            # Its distances crowd together as the columns grow, so a small error moves many flags.
            by_columns.append(columns / MOST_COLUMNS)
            # Its first cutoff jumps once more rows are trimmed than the refit would leave out.
            by_trimming.append(math.exp(-((trimming / 0.06) ** 2)))
        by_size = np.multiply.outer([crowding ** (2 / 3), crowding, crowding**2], by_columns)
        return np.multiply.outer(by_size, by_trimming).ravel()


_terms_of = lru_cache(maxsize=64)(Shape.terms)


class EuclideanShape(NamedTuple):
    """LTAD on n rows of p columns, whose refit starts from the ``nearest`` so many.

    A Euclidean distance sees ``dimension`` directions in them.
    """

    n: int
    p: int
    nearest: int
    dimension: float

    def factors(self, name: str) -> Floats:
        return np.exp(tables()["ltad"][name] @ self.terms())

    def terms(self) -> Floats:
        n, roundness = max(self.n, FEWEST_FOR_LTAD), self.dimension / self.p
        by_rows = n ** -np.array([2 / 3, 1, 2])
        by_dimension = self.dimension ** -np.array([0.5, 1, 1.5, 3.5, 12])
        terms = np.multiply.outer(np.outer(by_rows, by_dimension), [1, roundness, roundness**3])
        thinness = -math.log(2 * min(max(self.nearest / self.n, LEAST_FOR_LTAD), 0.5))
        return np.append(terms, thinness * terms[:2, :, :2])


@cache
def tables() -> dict[str, dict[str, Floats]]:
    stored = json.loads(TABLES.read_text(encoding="utf-8"))
    return {
        kind: {name: np.array(weights) for name, weights in named.items()}
        for kind, named in stored.items()
    }
