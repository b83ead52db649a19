"""What a built model remembers of its data, and the two ways to solve one that was changed."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from robustmp.core.outcome import Candidate, Outcome, Stop
from robustmp.core.run import Run
from robustmp.core.types import Ints, Mask
from robustmp.core.warn import warn
from robustmp.formulations.milps import proving
from robustmp.formulations.models import tangents
from robustmp.formulations.models.regression import kept_rows
from robustmp.formulations.recipes.changes import Changes, changes_to
from robustmp.formulations.recipes.restating import Restated
from robustmp.formulations.solvers.base import Solved
from robustmp.formulations.solvers.bridge import solver_for
from robustmp.heuristics.fast import Fast
from robustmp.inputs.dataset import Observations


@dataclass(frozen=True, eq=False, kw_only=True)
class Recipe(ABC):
    """The data of a model, from which it can be built again and its solution made a fit.

    Attributes
    ----------
    free, capped, cuts : which additions leave its optimum the estimator's; see `changes_to`
    is_estimator : whether the model, left as built, has the estimator's own optimum
    """

    estimator: str
    data: Observations
    h: int = 0

    free: ClassVar[tuple[str, ...]] = ("keep",)
    capped: ClassVar[tuple[str, ...]] = ()
    cuts: ClassVar[str] = ""
    is_estimator: ClassVar[bool] = True

    @abstractmethod
    def build(self) -> Any:
        """The Pyomo model, with the heuristic's fit in its variables."""

    @abstractmethod
    def read(self, model: Any, problem: Any) -> Candidate:
        """The fit that the model's variables hold."""

    def show(self, model: Any, fit: Any) -> None:  # noqa: B027
        """Put the estimator's result in the model's variables."""

    def pose(
        self, problem: Any, run: Run, options: Mapping[str, Any], added: Restated
    ) -> proving.Pose:
        """Poses the model anew around any fit, with the added constraints."""
        raise NotImplementedError

    def model(self) -> Any:
        """The model for a user, which remembers this recipe."""
        model = self.build()
        model.recipe = self
        return model

    def arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """Those that pose the same problem to the estimator."""
        return (self.data,), {"h": self.h}

    @property
    def labels(self) -> Ints:
        """For each of the problem's rows, its position among the rows given."""
        return positions(self.data)

    def changes(self, model: Any) -> Changes:
        original = self.build()
        for i, point in getattr(model, "tangent_points", [])[
            len(getattr(original, "tangent_points", [])) :
        ]:
            tangents.add_tangent(original, i, point)
        return changes_to(model, original, self.free, self.capped, self.cuts)

    def absorbing(self, changes: Changes) -> tuple[Self, Changes]:
        """The recipe with those changes that the estimator can take itself, and the others."""
        return self, changes

    def substitute(self, relaxation: Any, name: str, index: Any) -> Any:
        """What stands for ``keep[index]``. A row that the relaxation leaves out is dropped."""
        rows, keep = np.flatnonzero(self.labels == index).tolist(), relaxation.model.keep
        return keep[rows[0]] if rows and rows[0] in keep else 0

    def levels(self, problem: Any, start: Candidate) -> Iterable[float]:
        """Rising objectives below which to look for a first fit that obeys the constraints."""
        return ((start.objective or 1e-6) * 4 * 100.0**step for step in range(7))

    def search(
        self, model: Any, changes: Changes, problem: Any, run: Run, options: Mapping[str, Any]
    ) -> Outcome:
        if changes.altered:
            return self.as_it_stands(model, changes.altered, problem, run, options)
        return self.with_new_big_ms(changes, problem, heuristic(problem, run), run, options)

    def with_new_big_ms(
        self,
        changes: Changes,
        problem: Any,
        start: Candidate,
        run: Run,
        options: Mapping[str, Any],
        report: bool = True,
    ) -> Outcome:
        """Find some fit that obeys the constraints, and prove big-Ms from its objective."""
        added = Restated(changes, self.substitute)
        pose, solved, searched = self.pose(problem, run, options, added), Solved(), 0.0
        for level in self.levels(problem, start):
            trial = replace(start, objective=level)
            if (model := pose(trial)) is None:
                break
            solved, searched = model.solve(trial, 0.5, lambda _: None), level
            if solved.found:
                outcome = proving.prove(problem, model.fit(), run, pose, report)
                added.restore()
                return outcome
            if solved.stop is not Stop.FINISHED:
                break
        raise ValueError(
            _without_solution(solved)
            or "the added constraints look infeasible: no fit that obeys them was found with an "
            f"objective up to {problem.units.to_user(searched):.3g}"
        )

    def as_it_stands(
        self, model: Any, altered: str, problem: Any, run: Run, options: Mapping[str, Any]
    ) -> Outcome:
        """The user's own model, whose bound says nothing about the estimator's objective."""
        solver, work = solver_for(model, run, options), 0
        solved = solver.solve(gap=run.gap, warm=True)
        if not solved.found:
            raise ValueError(
                _without_solution(solved)
                or "the model has no solution. Its big-Ms were made for the model as built, and "
                "may have cut off what you ask for; build it with a larger big_m if it takes one"
            )
        last = solved
        while last.found and last.stop is Stop.FINISHED and tangents.cut_off(model, run.gap):
            solved, work, last = last, work + last.work, solver.solve(gap=run.gap)
        solved = last if last.found else solved
        if altered:
            warn(
                f"the model was solved as it stands, and the fit has no bound, because {altered}. "
                "Its big-Ms were made for the model as built, and may cut off a better solution"
            )
        details = {"model_objective": solved.objective, "model_bound": solved.bound}
        return Outcome(
            self.read(model, problem), -math.inf, last.stop, work + last.work, None, details
        )


def positions(data: Observations) -> Ints:
    """Where the rows that are fitted stand among the rows given."""
    return np.arange(data.n_given) if data.present is None else np.flatnonzero(data.present)


def heuristic(problem: Any, run: Run | None = None) -> Candidate:
    """A good fit. Its progress goes unreported, as it knows nothing of added constraints."""
    quiet = Run(progress=False, n_jobs=1)
    if run is not None:
        quiet.clock, quiet.rng = run.clock, run.rng
    return (problem.closed_form(trivial_only=False) or Fast().search(problem, quiet)).best


def _without_solution(solved: Solved) -> str:
    if solved.stop is Stop.FINISHED:
        return ""
    return f"the solver stopped ({solved.stop}) before it found a fit that the model allows"


def kept_by(model: Any, recipe: Recipe) -> Mask:
    """The problem's rows that the model's solution keeps."""
    kept = kept_rows(model, recipe.data.n_given)[recipe.labels]
    if np.count_nonzero(kept) != recipe.h:
        raise ValueError(
            f"the model's solution keeps {np.count_nonzero(kept)} rows, but a fit keeps h = "
            f"{recipe.h}; leave h_rows_are_kept and the domain of keep as they were built"
        )
    return kept
