"""Chooses LTAD's exact engine, and forecasts its work."""

from robustmp import methods
from robustmp.core.outcome import Candidate
from robustmp.estimators.solving import Plan
from robustmp.problems.ltad.problem import LtadProblem


def plan_ltad(problem: LtadProblem, start: Candidate, gap: float) -> Plan:
    return Plan(methods.Cells(), 1e3 * problem.n * 5.0**problem.p)
