"""The result of an MM-estimate, with its inference."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from robustmp.core.options import check_choice
from robustmp.core.types import Floats
from robustmp.inputs.arrays import new_rows
from robustmp.results.report import Report
from robustmp.results.scale import ScaleFit
from robustmp.results.values import number


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MMFit(ScaleFit):
    """An efficient local refinement of the S-estimate ``initial``, whose scale it keeps.

    The objective is the sum of its own losses, and nothing is proven about that. Arrays over
    coefficients follow `terms`, with NaN for a column that was left out.

    Attributes
    ----------
    initial : the S-estimate, with its own certificate
    r_squared : the robust R² of Renaud and Victoria-Feser
    df_residual : the degrees of freedom of the t distribution that intervals and tests use
    centre, centred_covariance : a point of the predictors, and the covariance of the fitted value
        there and the slopes. Intervals computed from these lose no digits to a far origin.
    """

    initial: ScaleFit
    r_squared: float
    adjusted_r_squared: float
    df_residual: int
    centre: Floats
    centred_covariance: Floats

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the coefficients: the intercept if one is fitted, then the columns."""
        return ("(intercept)",) * self.fit_intercept + self.columns

    @property
    def params(self) -> Floats:
        return np.append([self.intercept] * self.fit_intercept, self.coef)

    @property
    def covariance(self) -> Floats:
        """The sandwich covariance of `params`, valid under unequal variances and skewed errors."""
        to_origin = np.eye(len(self.coef) + 1)
        to_origin[0, 1:] = -self.centre
        covariance = to_origin @ self.centred_covariance @ to_origin.T
        left_out = [False, *(name in self.dropped_columns for name in self.columns)]
        covariance[left_out] = covariance[:, left_out] = np.nan
        return covariance if self.fit_intercept else covariance[1:, 1:]

    @property
    def std_errors(self) -> Floats:
        return np.sqrt(np.maximum(self.covariance.diagonal(), 0.0))

    @property
    def p_values(self) -> Floats:
        """Of the two-sided t tests that each coefficient is 0. NaN for an exact fit."""
        from scipy.special import stdtr

        errors = np.where(self.std_errors > 0, self.std_errors, np.nan)
        return 2 * stdtr(self.df_residual, -np.abs(self.params / errors))

    def conf_int(self, level: float = 0.95) -> Floats:
        """The lower and upper confidence limit of each of `params`, of shape (terms, 2)."""
        return self._around(self.params, self.std_errors, level)

    def predict_interval(
        self, X: Any = None, level: float = 0.95, kind: str = "prediction"
    ) -> Floats:
        """Lower and upper limits, of shape (rows, 2), for new rows or those that were fitted.

        A "prediction" interval is for a new response that is no outlier and has a normal error.
        A "confidence" interval is for the fitted value.
        """
        check_choice("kind", kind, ("prediction", "confidence"))
        x = self.data.spread(self.data.x) if X is None else new_rows(self.data, X)
        terms = np.column_stack([np.ones(len(x)), x - self.centre])
        variance = np.maximum(((terms @ self.centred_covariance) * terms).sum(axis=1), 0.0)
        errors = np.hypot(np.sqrt(variance), self.scale if kind == "prediction" else 0.0)
        return self._around(x @ self.coef + self.intercept, errors, level)

    def _around(self, values: Floats, errors: Floats, level: float) -> Floats:
        from scipy.special import stdtrit

        if not (isinstance(level, float | np.floating) and 0 < level < 1):
            raise ValueError(f"level must be between 0 and 1, such as 0.95; got {level!r}")
        margin = stdtrit(self.df_residual, (1 + level) / 2) * errors
        return np.column_stack([values - margin, values + margin])

    def _estimates(self) -> dict[str, Any]:
        start = self.initial
        return {
            **super()._estimates(),
            "terms": self.terms,
            "std_errors": self.std_errors,
            "p_values": self.p_values,
            "conf_int": self.conf_int(),
            "r_squared": self.r_squared,
            "adjusted_r_squared": self.adjusted_r_squared,
            "initial": {
                "estimator": start.estimator,
                "coef": start.coef,
                "intercept": start.intercept,
                **start.certificate.to_dict(),
            },
        }

    def _report(self) -> Report:
        columns = np.column_stack([self.params, self.std_errors, self.conf_int()])
        table = [["", "estimate", "std. error", "2.5%", "97.5%", "p-value"]]
        for name, values, p_value in zip(self.terms, columns, self.p_values, strict=True):
            table.append([name, *map(number, values), f"{p_value:.2g}"])
        *closing, _ = self._closing_paragraphs("sum of the losses at that scale")
        paragraphs = [
            self.tuning.in_words(),
            f"Exact fit: {self.h} rows lie on the hyperplane above." if self.exact_fit else "",
            f"Robust R-squared {self.r_squared:.4g}, adjusted {self.adjusted_r_squared:.4g}. "
            f"Scale {number(self.scale)}, from the S-estimate.",
            *closing,
            "MM is a local refinement, with no bound on its own objective.",
            f"Of the S-estimate that it starts from: {self.initial.certificate.in_words()}",
            self._convergence(),
        ]
        return Report(f"MM-estimate of {self.data.response}: n = {self.n}", table, paragraphs)
