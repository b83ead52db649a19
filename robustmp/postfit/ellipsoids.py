"""From subsets of standardised rows to means, covariances and distances in the user's units."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from robustmp.core.tolerances import ON_PLANE
from robustmp.core.triangular import direction_of, factor_of
from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Observations
from robustmp.postfit.whitening import whiten
from robustmp.problems.mcd.problem import McdProblem
from robustmp.problems.preprocess.exact_fit import OFF_PLANE
from robustmp.problems.preprocess.standardise import Standardised
from robustmp.results.ellipsoid import Metric
from robustmp.results.scatter import Hyperplane


class Subset(NamedTuple):
    """Some rows, their factor, and what `whiten` gives for it."""

    rows: Mask
    factor: Floats
    whitening: Floats
    squares: Floats

    @staticmethod
    def of(problem: McdProblem, rows: Mask) -> "Subset":
        factor = factor_of(problem.rows, rows)
        return Subset(rows, factor, *whiten(problem.rows, factor, 1))


@dataclass(frozen=True)
class Ellipsoids:
    """``scaled`` holds (1, x) for all columns; ``problem`` holds those listed in ``used``."""

    data: Observations
    scaled: Standardised
    used: list[int]
    problem: McdProblem

    def of(self, subset: Subset, inflation: float, singular: bool = False) -> dict[str, Any]:
        """The fields of an `Ellipsoid` whose covariance is the subset's times ``inflation``."""
        factor, scale = subset.factor, self.scaled.scale[1:]
        if len(factor) < len(self.scaled.rows):
            factor = factor_of(self.scaled.rows, subset.rows)
        weight = math.sqrt(inflation / max(int(np.count_nonzero(subset.rows)) - 1, 1))
        location = self.scaled.centre[1:] + scale * factor[0, 1:] / factor[0, 0]
        root = weight * factor[1:, 1:] * scale
        if singular or not subset.factor.diagonal().all():
            metric = self._metric(subset.factor, weight, singular)
            distances = metric.distances(self.data.x - location)
        else:
            whitening = self._in_user_columns(subset.whitening / weight)
            metric = Metric(whitening, np.empty((0, len(scale))))
            distances = np.sqrt(subset.squares)
            distances /= weight
        return {
            "data": self.data,
            "location": location,
            "covariance": root.T @ root,
            "distances": self.data.spread(distances),
            "support": self.data.spread(subset.rows),
            "metric": metric,
        }

    def within(self, fields: dict[str, Any], on: Mask) -> Floats:
        """The distances of a singular ellipsoid: finite for just the rows ``on`` its hyperplane."""
        metric = fields["metric"]._replace(flats=fields["metric"].flats[:0])
        distances = metric.distances(self.data.x - fields["location"])
        return self.data.spread(np.where(on, distances, np.inf))

    def hyperplane(self, line: Floats) -> Hyperplane:
        """The plane on which a column is this line of those before it."""
        weights = np.zeros(len(self.data.columns))
        weights[np.array(self.used[1 : len(line) + 1]) - 1] = np.append(-line[1:], 1.0)
        length = float(np.hypot.reduce(weights))
        return Hyperplane(weights / length + 0.0, float(line[0]) / length + 0.0)

    def _metric(self, factor: Floats, weight: float, singular: bool) -> Metric:
        directions = np.array([direction_of(factor, a) for a in range(1, len(factor))])
        spread = weight * factor.diagonal()[1:]
        tolerance = OFF_PLANE * np.abs(directions) @ (4 * ON_PLANE + 2 * self.problem.noise)
        flat = spread <= tolerance * singular
        return Metric(
            self._in_user_columns(directions[~flat] / spread[~flat, None]),
            self._in_user_columns(directions[flat] / tolerance[flat, None]),
        )

    def _in_user_columns(self, directions: Floats) -> Floats:
        full = directions
        if len(self.used) < len(self.scaled.rows):
            full = np.zeros((len(directions), len(self.scaled.rows)))
            full[:, self.used] = directions
        return (full / self.scaled.scale)[:, 1:]
