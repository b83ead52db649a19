"""The result of an S- or τ-estimate."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from robustmp.core.types import Floats
from robustmp.results.regression import RegressionFit
from robustmp.results.report import Report


class Tuning(NamedTuple):
    """The family of ρ, its constants, and the breakdown point and normal efficiency they give."""

    rho: str
    breakdown: float
    efficiency: float
    c1: float
    c2: float | None = None

    def in_words(self) -> str:
        return (
            f"{self.rho.capitalize()} loss, with a breakdown point of {100 * self.breakdown:.3g}% "
            f"and an efficiency of {100 * self.efficiency:.3g}% for normal errors."
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScaleFit(RegressionFit):
    """A regression that weighs its rows. ``support`` holds the ``h`` rows with any weight.

    Attributes
    ----------
    weights : each row's weight in the estimating equation, from 1 at a residual of 0 down to 0
    converged : whether the coefficients solve that equation
    """

    weights: Floats
    tuning: Tuning
    converged: bool

    def _estimates(self) -> dict[str, Any]:
        return {
            **super()._estimates(),
            "tuning": self.tuning._asdict(),
            "converged": self.converged,
            "weights": self.weights,
        }

    def _report(self) -> Report:
        report = super()._report()
        paragraphs = [self.tuning.in_words(), *report.paragraphs, self._convergence()]
        return report._replace(paragraphs=paragraphs)

    def _convergence(self) -> str:
        return "" if self.converged else "Not converged: the fit is not at a local minimum."
