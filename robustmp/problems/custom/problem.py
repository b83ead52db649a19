"""A user's own objective, as a problem for the subset searches."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.outcome import Candidate, Outcome, Units, optimal
from robustmp.core.types import Floats, Ints
from robustmp.problems.protocols.moves import Moves, moves_of
from robustmp.problems.protocols.relaxed import Relaxation, relaxation_of

# Values are remembered until they take about this many bytes.
_MEMORY = 5e7

_MOST_ROWS_NAMED = 200


@dataclass(frozen=True, eq=False)
class CustomProblem:
    """Choose ``subset_size`` of ``n`` rows. The problem is its own state: see `problems.moves`.

    Once the clock stops, the searches' calls no longer reach the user's code, however slow it is.
    """

    units: ClassVar[Units] = Units(floor=-math.inf)
    subset_work: ClassVar[float] = 1e4
    objective: Callable[[Ints], Any]
    gradient: Callable[[Floats], Any] | None
    n: int
    subset_size: int
    clock: Clock
    _known: dict[bytes, float] = field(default_factory=dict, repr=False)

    def value(self, subset: Ints) -> float:
        subset = np.sort(subset)
        key = subset.tobytes()
        if key in self._known:
            return self._known[key]
        try:
            value = self.objective(subset.copy())
        except Exception as error:
            raise ValueError(f"the objective raised {error!r} on {_name(subset)}") from error
        if isinstance(value, np.ndarray | np.bool_) and value.size == 1:
            value = value.item()
        if not isinstance(value, numbers.Real) or math.isnan(value):
            found = "NaN" if isinstance(value, numbers.Real) else repr(value)
            raise ValueError(
                f"the objective returned {found} on {_name(subset)}; it must return a number, "
                "or inf for a subset that is not allowed"
            )
        if len(self._known) * (150 + len(key)) < _MEMORY:
            self._known[key] = float(value)
        return float(value)

    def from_subset(self, subset: Ints) -> Candidate:
        support = np.zeros(self.n, dtype=bool)
        support[subset] = True
        return Candidate(self.value(subset), np.zeros(0), support)

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        return optimal(self.from_subset(np.arange(self.n))) if self.subset_size == self.n else None

    def polish(self, best: Candidate) -> Candidate:
        return best

    def rounding(self, best: Candidate) -> float:
        return 0.0

    def load_subset(self, order: Ints) -> float:
        return self.try_swap(order, 0, order[0])

    def try_swap(self, order: Ints, slot: int, row: int) -> float:
        subset = order[: self.subset_size].copy()
        subset[slot] = row
        return math.inf if self.clock.stop else self.value(subset)

    def relaxed_gradient(self, weights: Floats, gradient: Floats, at_vertex: bool) -> float:
        if self.clock.stop:
            gradient[:] = 0.0
            return math.inf
        value = self.value(np.flatnonzero(weights)) if at_vertex else math.nan
        gradient[:] = 0.0 if math.isinf(value) else self._checked_gradient(weights)
        return value

    def _checked_gradient(self, weights: Floats) -> Floats:
        assert self.gradient is not None
        try:
            values = np.asarray(self.gradient(weights.copy()), dtype=float)
        except Exception as error:
            raise ValueError(f"the gradient raised {error!r} {_where(weights)}") from error
        if values.shape != (self.n,):
            raise ValueError(f"the gradient must have shape ({self.n},); got {values.shape}")
        if not np.isfinite(values).all():
            raise ValueError(f"the gradient returned NaN or inf {_where(weights)}")
        return values


@moves_of.register
def _moves(problem: CustomProblem) -> Moves:
    return Moves(problem, problem.subset_size, problem.subset_work, problem.subset_work, tied=0.0)


@relaxation_of.register
def _relaxation(problem: CustomProblem) -> Relaxation | None:
    if problem.gradient is None:
        return None
    return Relaxation(problem, problem.subset_size, 3 * problem.subset_work)


def _name(subset: Ints) -> str:
    more = len(subset) - _MOST_ROWS_NAMED
    return f"the subset {subset[:_MOST_ROWS_NAMED].tolist()}" + f" and {more} more" * (more > 0)


def _where(weights: Floats) -> str:
    between = ((weights > 0) & (weights < 1)).any()
    return f"{'at weights spread over' if between else 'on'} {_name(np.flatnonzero(weights))}"
