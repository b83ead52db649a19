"""What `tau`, `s_estimate` and `mm` share: their methods, and the way from a problem to a fit."""

from typing import Any

import numpy as np

from robustmp import methods
from robustmp.core.outcome import Candidate, Stop
from robustmp.core.run import Run
from robustmp.core.types import Floats
from robustmp.core.warn import warn
from robustmp.estimators.reweighting import regression_fields
from robustmp.estimators.solving import Menu, Method, Plan, solve
from robustmp.heuristics.resample import Resample
from robustmp.problems.design import Design
from robustmp.problems.scale.cell_bound import cell_work
from robustmp.problems.scale.problem import ScaleProblem
from robustmp.results.scale import ScaleFit, Tuning

# The cells of a proof at p = 2, and their factor for each further coefficient. Fitted to the
# bundled tables and to contaminated normal data with p up to 6; n and the gap matter little.
_CELLS_FOR_S, _CELLS_FOR_TAU = (230, 6.3), (350, 10.0)


def plan(problem: ScaleProblem, start: Candidate, gap: float) -> Plan:
    """The cell search, where its bounds hold."""
    if not problem.monotone:
        return Plan(None, 0.0)
    cells, growth = _CELLS_FOR_S if problem.second is None else _CELLS_FOR_TAU
    work = (
        cells
        * growth ** min(problem.p - 2, 100)
        * cell_work(problem.n, problem.p + 1, problem.loss)
    )
    return Plan(methods.Cells(), work)


def menu(estimator: str) -> Menu:
    return Menu(estimator, Resample(), plan, ("cells", "anneal", "tabu"))


def fit_scale(
    design: Design, problem: ScaleProblem, tuning: Tuning, method: Method, menu: Menu, run: Run
) -> tuple[ScaleFit, Floats]:
    """The fit, and its working coefficients."""
    if menu.check(method) == "cells" and not problem.monotone:
        raise ValueError("the cell search has no bound for this rho; method 'fast' needs none")
    if problem.h <= problem.p:
        warn(
            f"with n = {problem.n} and p = {problem.p}, any {problem.p} rows give a scale of 0; "
            "use a lower breakdown point, or the S-estimate"
        )
    solution = solve(problem, method, menu, run)
    best = solution.outcome.best
    objective, weights, converged = 0.0, np.zeros(problem.n), True
    if best.objective:
        residuals = np.clip(design.residuals(best.params) / design.y_scale, -1e140, 1e140)
        objective, _, weights = problem.weigh(residuals)
        converged = problem.is_stationary(best.params, residuals, weights)
        objective *= design.y_scale
    if solution.outcome.stop is Stop.ITERATION_LIMIT:
        warn(f"method {solution.method!r} did not converge within its iteration limit")
    fit = ScaleFit(
        estimator="S" if problem.second is None else "tau",
        certificate=solution.certificate(objective),
        tuning=tuning,
        converged=converged,
        **weighted_fields(design, best, objective, weights),
    )
    return fit, best.params


def weighted_fields(
    design: Design, best: Candidate, scale: float, weights: Floats
) -> dict[str, Any]:
    """The fields of a `ScaleFit` that follow from its weights. An exact fit's are 0 or 1."""
    fields = regression_fields(design, best.params, weights > 0 if scale else best.support, scale)
    if scale:
        return {**fields, "weights": design.data.spread(weights)}
    on_plane = fields["reweighted"].support
    ones = np.where(np.isnan(fields["residuals"]), np.nan, on_plane)
    return {**fields, "support": on_plane, "h": int(on_plane.sum()), "weights": ones}
