"""What every method returns, in the working units of its problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from robustmp.core.progress import Outlook
from robustmp.core.tolerances import LEAST_GAP, NEGLIGIBLE, OPTIMAL_GAP
from robustmp.core.types import Floats, Mask


class Stop(StrEnum):
    """Why a method returned."""

    FINISHED = "finished"
    TIME_LIMIT = "time limit"
    WORK_LIMIT = "work limit"
    ITERATION_LIMIT = "iteration limit"
    INTERRUPTED = "interrupted"
    PRECISION = "limit of floating-point precision"
    OUT_OF_REACH = "no proof in reach"
    SOLVER_ERROR = "solver's error"


@dataclass(frozen=True)
class Candidate:
    """A feasible solution and its objective.

    ``line`` is the same fit in the user's units, where it is known better than from ``params``.
    With ``own_rows``, constraints that the problem does not know chose the support, so it need not
    be the nearest rows.
    """

    objective: float
    params: Floats
    support: Mask
    line: Floats | None = None
    own_rows: bool = False

    def or_better(self, other: "Candidate | None") -> "Candidate":
        """``other`` if it is strictly better, so that ties keep the earlier one."""
        return other if other is not None and other.objective < self.objective else self


@dataclass(frozen=True)
class BoxBound:
    """A bound that holds only for slopes inside a box that the package guessed."""

    bound: float
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Outcome:
    """The incumbent, a bound on the posed problem (-inf for none), why it stopped, work done.

    An exact search that did not close has an ``outlook``.
    """

    best: Candidate
    bound: float = -math.inf
    stop: Stop = Stop.FINISHED
    work: int = 0
    boxed: BoxBound | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    outlook: Outlook | None = None


def solved(value: float, best: Candidate) -> Outcome:
    """The outcome of a problem whose optimum is known to be ``value``, but for its last digits."""
    agrees = abs(value - best.objective) <= NEGLIGIBLE * min(abs(value), abs(best.objective))
    return Outcome(best, best.objective if agrees else min(value, best.objective))


def optimal(best: Candidate) -> Outcome:
    """The outcome of a fit that is known to be optimal as it stands."""
    return Outcome(best, best.objective)


@dataclass(frozen=True)
class Units:
    """How a problem's working objective relates to the user's, and how its gap is measured.

    The user's objective is ``scale * working + shift``, and never below ``floor``. The gap of a
    logarithmic objective is relative on its exponential.
    """

    scale: float = 1.0
    shift: float = 0.0
    floor: float = 0.0
    logarithmic: bool = False

    def is_floor(self, value: float) -> bool:
        """Whether nothing can be lower than this working objective."""
        return self.to_user(value) == self.floor

    def to_user(self, value: float) -> float:
        return max(self.scale * value + self.shift, self.floor)

    def gap(self, objective: float, bound: float) -> float:
        if bound >= objective:
            return 0.0
        if self.logarithmic:
            return -math.expm1(bound - objective)
        return (objective - bound) / abs(objective) if objective else math.inf

    def shares(self, bounds: Floats, objective: float) -> Floats:
        """One less the gap of each bound to ``objective``, from 0 to 1."""
        if self.logarithmic:
            return np.exp(np.minimum(bounds - objective, 0.0))
        return np.clip(bounds, 0.0, objective) / (objective or 1.0)

    def lowered(self, objective: float, gap: float) -> float:
        """The bound whose gap to ``objective`` is ``gap``."""
        if self.logarithmic:
            return objective + math.log1p(-gap) if gap < 1 else -math.inf
        return objective - gap * abs(objective)

    def cutoff(self, objective: float, gap: float) -> float:
        """Where a search may prune, leaving some of ``gap`` for rounding in the final report."""
        share = 0.01 if gap <= OPTIMAL_GAP else 0.99
        return self.lowered(objective, max(share * gap, LEAST_GAP))
