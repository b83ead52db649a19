"""What each kind of search needs of a problem."""

from typing import Any, Protocol, Self

import numpy as np

from robustmp.core.jit import Generic
from robustmp.core.outcome import Candidate, Outcome, Units
from robustmp.core.types import Floats, Ints


class Problem(Protocol):
    """What every problem offers. Objectives are in its working units."""

    @property
    def n(self) -> int:
        """The number of rows."""

    @property
    def units(self) -> Units: ...

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        """The optimum, if it takes no search. ``trivial_only``: if there is nothing to choose.

        The bound is the optimal value, which floats may not attain.
        """

    def polish(self, best: Candidate) -> Candidate:
        """Descend to a local minimum. The result is never worse."""

    def rounding(self, best: Candidate) -> float:
        """The relative error that floating point may leave in objectives near ``best``."""


class Concentrable(Problem, Protocol):
    """For multistart descent. A state is an array that stands for a fit on any rows."""

    @property
    def step_work(self) -> float:
        """The cost of one concentration step."""

    @property
    def dimension(self) -> int:
        """The number of rows that determine a fit."""

    def subsample(self, chosen: Ints) -> Self:
        """The same problem on these rows, at the same coverage."""

    def random_starts(self, rng: np.random.Generator, count: int) -> Floats:
        """States fitted to random elemental subsets."""

    def fixed_starts(self) -> Floats:
        """States that need no randomness."""

    def concentrate(self, states: Floats, steps: int, thorough: bool) -> Floats:
        """Improve the states in place, and return values that rank them."""

    def finish(self, state: Floats) -> Candidate:
        """The local minimum that a state leads to, computed to full accuracy."""


class SubsetProblem(Problem, Protocol):
    """For searches over all subsets of ``subset_size`` rows.

    If rounding can mislead `subset_value`, a problem also has ``bounding_state()``, whose values
    are lower bounds, and ``solve_subset(subset)``, which gives a subset's true value and its fit.
    """

    @property
    def subset_size(self) -> int: ...

    @property
    def subset_work(self) -> float:
        """The cost of one `subset_value` when most of the subset is unchanged."""

    def subset_state(self) -> Any:
        """A new workspace for `subset_value`."""

    def from_subset(self, subset: Ints) -> Candidate: ...


def subset_value(state: Any, subset: Ints, unchanged: int) -> float:
    """In a kernel: the objective of a subset whose first ``unchanged`` rows are as last time."""
    raise TypeError("only kernels can call this")


def residual_objective(loss: Any, magnitudes: Floats, scratch: Floats) -> float:
    """In a kernel: the objective of a fit with these absolute residuals. It may overwrite them."""
    raise TypeError("only kernels can call this")


SUBSET_VALUE = Generic(subset_value)
RESIDUAL_OBJECTIVE = Generic(residual_objective)
