"""What the compiled diagnostics share: every search reaches them through their relaxation."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.outcome import Candidate, Outcome, Units
from robustmp.core.tolerances import LEAST_GAP
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.protocols.moves import (
    LOAD_SUBSET,
    MAKE_SWAP,
    TRY_SWAP,
    Moves,
    make_swap,
    moves_of,
    try_swap,
)
from robustmp.problems.protocols.relaxed import Relaxation, relaxation_of, relaxed_gradient
from robustmp.problems.protocols.searches import SUBSET_VALUE


@dataclass(frozen=True, eq=False)
class InfluenceProblem(ABC):
    """Keep ``subset_size`` of the observations ``rows[:, i]``. The energy is the objective."""

    units: ClassVar[Units] = Units(floor=-math.inf)
    rows: Floats
    subset_size: int

    @abstractmethod
    def relaxed_state(self) -> Any:
        """A new workspace for `relaxed_gradient`."""

    @abstractmethod
    def deltas(self, kept: Mask) -> Floats:
        """Stage two: the effect of adding each deleted row, alone, to those kept."""

    @property
    def n(self) -> int:
        return self.rows.shape[1]

    @property
    def subset_work(self) -> float:
        return 100.0 + self.n * (3 + 2 * len(self.rows))

    def subset_state(self) -> "_Vertex":
        return _Vertex(self.relaxed_state(), self.subset_size, np.zeros(self.n), np.zeros(self.n))

    def from_subset(self, subset: Ints) -> Candidate:
        state = self.subset_state()
        return Candidate(_value(state, subset, subset[0], 0), np.zeros(0), state.weights != 0)

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        return None

    def polish(self, best: Candidate) -> Candidate:
        return best

    def rounding(self, best: Candidate) -> float:
        return LEAST_GAP


class _Vertex(NamedTuple):
    relaxed: Any
    size: int
    weights: Floats
    gradient: Floats


@relaxation_of.register
def _relaxation(problem: InfluenceProblem) -> Relaxation:
    return Relaxation(problem.relaxed_state(), problem.subset_size, problem.subset_work)


@moves_of.register
def _moves(problem: InfluenceProblem) -> Moves:
    work = problem.subset_work
    return Moves(problem.subset_state(), problem.subset_size, work, work, tied=0.0)


@kernel
def _value(state: _Vertex, order: Ints, row: int, slot: int) -> float:
    state.weights[:] = 0.0
    for k in range(state.size):
        state.weights[row if k == slot else order[k]] = 1.0
    return relaxed_gradient(state.relaxed, state.weights, state.gradient, True)


@TRY_SWAP.register(_Vertex)
def _try(state: _Vertex, order: Ints, slot: int, row: int) -> float:
    return _value(state, order, row, slot)


@LOAD_SUBSET.register(_Vertex)
def _load(state: _Vertex, order: Ints) -> float:
    return try_swap(state, order, 0, order[0])


@SUBSET_VALUE.register(_Vertex)
def _subset_value(state: _Vertex, subset: Ints, unchanged: int) -> float:
    return try_swap(state, subset, 0, subset[0])


MAKE_SWAP.register(_Vertex)(make_swap)
