"""Chooses the exact engine for a problem's shape, and forecasts its work."""

from robustmp import methods
from robustmp.core.outcome import Candidate
from robustmp.estimators.solving import Plan
from robustmp.problems.lms.problem import LmsProblem
from robustmp.problems.lts.problem import LtsProblem
from robustmp.problems.mcd.problem import McdProblem


def plan_lts(problem: LtsProblem, start: Candidate, gap: float) -> Plan:
    if problem.n < 60 and not len(problem.limits):
        return Plan(methods.Tree(), 0)
    return Plan(methods.Cells(), 10.0 ** (2 * problem.p + 2))


def plan_lms(problem: LmsProblem, start: Candidate, gap: float) -> Plan:
    return Plan(methods.Cells(), 10.0 ** (2 * problem.p + 2))


def plan_mcd(problem: McdProblem, start: Candidate, gap: float) -> Plan:
    return Plan(methods.Tree(), 1.5**problem.n)
