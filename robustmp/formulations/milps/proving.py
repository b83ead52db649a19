"""Turns a solver's runs on a model into a bound that can be trusted.

A model is posed around an incumbent: its scale and its big-Ms come from that objective, and it
answers for every fit that is no worse. Each fit is recomputed from the rows that a solution keeps.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from robustmp.core.outcome import BoxBound, Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.types import Floats, Mask
from robustmp.formulations.solvers.base import Solved, Watch

# A solver's bound is lowered by this share of the objective that its model was scaled to. That is
# its tolerance on reduced costs, and a hundred times that on constraints.
SOLVER_ERROR = 1e-7

# So no smaller gap than this is sought.
_LEAST_GAP = 8e-7

# The model is posed anew, with smaller big-Ms, once the incumbent has fallen by this share.
_OUTGROWN = 0.5


class Extension(Protocol):
    """Constraints that a user added to a built model, which every model of its problem must carry.

    ``moves_fit`` says that they involve more than which rows are kept.
    """

    @property
    def moves_fit(self) -> bool: ...

    def attach(self, relaxation: Any) -> None:
        """Restate the constraints in the relaxation's model."""

    def found(self, fit: Candidate) -> None:
        """Note that the variables now hold this fit."""


class Relaxation(ABC):
    """A model whose optimum, times ``scale``, bounds the problem's up to ``level``.

    Attributes
    ----------
    error : the share of ``level`` by which rounding in the model's data may have raised it
    guessed : the box of coefficients that the big-Ms assume; None if they are proven
    """

    level: float
    scale: float
    error = 0.0
    guessed: tuple[Floats, Floats] | None = None

    @abstractmethod
    def solve(self, start: Candidate, gap: float, watch: Watch) -> Solved:
        """Solve, with the start as the solver's first incumbent."""

    @abstractmethod
    def fit(self) -> Candidate:
        """The best fit that the last solution leads to."""

    def tighten(self) -> bool:
        """Make the model exact for the rows of the last solution. False if it was."""
        return False

    def proven(self, bound: float) -> float:
        """The solver's bound in the problem's units, less what the tolerances may have added."""
        return bound * self.scale - (SOLVER_ERROR + self.error) * self.level


# Poses the model around a fit. None means that its numbers would be more than a solver can bear.
Pose = Callable[[Candidate], Relaxation | None]


def prove(problem: Any, start: Candidate, run: Run, pose: Pose, report: bool = True) -> Outcome:
    """Solve and tighten until the gap closes."""
    proof, stop = _Proof(problem, start, run, report), None
    while stop is None:
        stop = proof.on_new_model(pose)
    details = {"solves": proof.solves}
    return Outcome(proof.best, proof.bound, stop, proof.work, proof.boxed, details)


def on_rows(problem: Any, params: Floats, kept: Mask) -> Candidate:
    """The fit with these parameters that keeps these rows, be they its nearest or not."""
    rows = np.flatnonzero(kept)
    own = replace(problem.restricted(rows), h=len(rows))
    return replace(own.evaluate(params), support=kept, own_rows=True)


class _Proof:
    def __init__(self, problem: Any, best: Candidate, run: Run, report: bool) -> None:
        self.units, self.best, self.clock = problem.units, best, run.clock
        # Constraints that floats cannot hold are beyond a solver, which works in floats.
        self.doubtful = getattr(problem, "doubtful", False)
        self.report = run.report if report else lambda *_: None
        self.gap = max(0.95 * run.gap, _LEAST_GAP)
        self.bound, self.work, self.solves = -math.inf, 0, 0
        self.boxed: BoxBound | None = None

    def on_new_model(self, pose: Pose) -> Stop | None:
        """Why the proof ended, or None if the incumbent has outgrown the model."""
        units, first = self.units, self.best.objective
        if units.to_user(first) <= units.floor:
            return Stop.FINISHED
        model = None if self.doubtful else pose(self.best)
        if model is None or self.clock.stop:
            return self.clock.stop or Stop.PRECISION
        self.boxed, reached, asked = None, -math.inf, self.gap - 6 * SOLVER_ERROR

        def watch(bound: float) -> None:
            proven = -math.inf if model.guessed else model.proven(bound)
            usable = proven < self.best.objective
            self.report(self.best.objective, max(self.bound, proven) if usable else self.bound)

        while True:
            solved = model.solve(self.best, asked, watch)
            self.work, self.solves = self.work + solved.work, self.solves + 1
            self.best = self.best.or_better(model.fit() if solved.found else None)
            reached = max(reached, model.proven(solved.bound))
            if reached > self._least_known(model, first) or self.bound > self.best.objective:
                # A bound is above a fit that its model allows, so the solver has gone wrong.
                self.bound, self.boxed = -math.inf, None
                return Stop.PRECISION
            if model.guessed is None:
                self.bound = max(self.bound, reached)
            elif reached > -math.inf:
                self.boxed = BoxBound(reached, *model.guessed)
            self.report(self.best.objective, self.bound)
            if units.gap(self.best.objective, reached) <= self.gap:
                return Stop.FINISHED
            if solved.stop is not Stop.FINISHED:
                return solved.stop
            if units.gap(first, self.best.objective) > _OUTGROWN:
                return None
            if not (solved.found and model.tighten()):
                # A solver that finishes with a wider gap than was asked has the user's word for it.
                wider = solved.objective - solved.bound > 4 * self.gap * abs(solved.objective)
                return Stop.FINISHED if wider else Stop.PRECISION

    def _least_known(self, model: Relaxation, first: float) -> float:
        """The least objective known of a fit that the model answers for."""
        if model.guessed is None:
            return self.best.objective
        inside = np.clip(self.best.params, *model.guessed) == self.best.params
        return self.best.objective if inside.all() else first
