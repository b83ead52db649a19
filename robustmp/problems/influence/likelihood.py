"""The likelihood displacement of a user's own model, with derivatives by finite differences."""

from collections.abc import Callable
from typing import Any

import numpy as np

from robustmp.core.types import Floats, Ints, Mask

# A difference moves a parameter by this share of its standard error from one observation.
_STEP = 1e-4

# Newton's method ends when it expects to gain less log-likelihood than this for each row.
_CONVERGED = 1e-13

_MOST_STEPS, _MOST_HALVINGS = 200, 60


class Likelihood:
    """``terms(θ)`` is every row's log-likelihood, and ``fit(weights)`` maximises a weighted sum.

    Without ``fit``, Newton's method does, from ``start``.
    """

    def __init__(
        self,
        terms: Callable[[Floats], Any],
        n: int,
        fit: Callable[[Floats], Any] | None,
        start: Any,
    ) -> None:
        self._terms, self._fit, self.n = terms, fit, n
        ones = np.ones(n)
        self._theta = _vector(start if fit is None else fit(ones))
        if not np.isfinite(values := self.terms(self._theta)).all():
            row = np.isfinite(values).argmin()
            raise ValueError(f"the log-likelihood of row {row} is {values[row]} at {self._theta}")
        self._steps = _STEP * np.where(self._theta == 0, 1.0, np.abs(self._theta))
        self._tune_steps()
        self._theta = self.estimate(ones)
        self._tune_steps()
        self._most = self.terms(self._theta).sum()

    def terms(self, theta: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = np.asarray(self._terms(theta.copy()), dtype=float)
        if values.shape != (self.n,):
            raise ValueError(
                f"log_likelihood must give one term for each of {self.n} rows; "
                f"got shape {values.shape}"
            )
        return values

    def estimate(self, weights: Floats) -> Floats:
        return self._newton(weights) if self._fit is None else _vector(self._fit(weights.copy()))

    def objective(self, subset: Ints) -> float:
        theta = self.estimate(np.bincount(subset, minlength=self.n).astype(float))
        return 2 * (self.terms(theta).sum() - self._most)

    def gradient(self, weights: Floats) -> Floats:
        """A row's weight moves the estimate by the inverse information times the row's score."""
        scores, information = self._derivatives(self.estimate(weights), weights)
        return 2 * np.linalg.lstsq(information, scores.sum(axis=1))[0] @ scores

    def deltas(self, kept: Mask) -> Floats:
        def of_kept(added: int) -> float:
            weights = 1.0 * (kept | (np.arange(self.n) == added))
            return self.terms(self.estimate(weights))[kept].sum()

        return 2 * (
            of_kept(-1) - np.array([of_kept(row) for row in np.flatnonzero(~kept).tolist()])
        )

    def _derivatives(self, theta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Every row's scores and the weighted information, with the steps as units of θ."""
        moves, centre = np.diag(self._steps), self.terms(theta)
        up, down = (np.array([self.terms(theta + s * move) for move in moves]) for s in (1, -1))
        own = (2 * centre - up - down) @ weights
        information = np.diag(own)
        for a, b in zip(*np.triu_indices(len(theta), 1), strict=True):
            both = moves[a] + moves[b]
            along = (2 * centre - self.terms(theta + both) - self.terms(theta - both)) @ weights
            information[a, b] = information[b, a] = (along - own[a] - own[b]) / 2
        if not np.isfinite(information).all():
            raise ValueError(
                f"the log-likelihood is not finite around {theta}; use parameters without "
                "bounds, such as the log of a scale"
            )
        return (up - down) / 2, information

    def _tune_steps(self) -> None:
        """Scale each step until it changes the mean log-likelihood by about `_STEP` squared."""
        for _ in range(6):
            curvature = self._derivatives(self._theta, np.full(self.n, 1 / self.n))[1].diagonal()
            self._steps *= _STEP / np.sqrt(np.maximum(np.abs(curvature), 1e-6 * _STEP**2))

    def _newton(self, weights: Floats) -> Floats:
        theta = self._theta
        for _ in range(_MOST_STEPS):
            scores, information = self._derivatives(theta, weights)
            curvatures, axes = np.linalg.eigh(information)
            slopes = scores @ weights @ axes
            lengths = slopes / np.maximum(np.abs(curvatures), 1e-9 * _STEP**2)
            step = self._steps * (axes @ lengths)
            if slopes @ lengths <= _CONVERGED * self.n:
                return theta + step
            current = self.terms(theta) @ weights
            for _ in range(_MOST_HALVINGS):
                trial = self.terms(theta + step)
                if np.isfinite(trial).all() and trial @ weights > current:
                    break
                step /= 2
            else:
                return theta
            theta = theta + step
        raise ValueError(
            f"the likelihood has no maximum within {_MOST_STEPS} Newton steps (last at {theta}); "
            "pass fit=, a better start or a smaller m"
        )


def _vector(theta: Any) -> Floats:
    return np.array(theta, dtype=float).reshape(-1)
