"""The "auto" of problems whose quick proof is complete enumeration."""

from dataclasses import replace

from robustmp.core.run import Run
from robustmp.estimators.solving import AUTO_WORK, Menu, Method, Solution, solve
from robustmp.heuristics.markov import Random
from robustmp.heuristics.restarts import count_subsets
from robustmp.problems.protocols import SubsetProblem


def enumeration_work(problem: SubsetProblem) -> float:
    return count_subsets(problem.n, problem.subset_size) * problem.subset_work


def solve_or_enumerate(problem: SubsetProblem, method: Method, menu: Menu, run: Run) -> Solution:
    """`solve`, but an enumeration that fits the budget of "auto" runs with no search before it."""
    quick = enumeration_work(problem) <= AUTO_WORK and problem.subset_size > 0
    if quick and menu.check(method) in ("auto", "exact", "enumerate"):
        method, menu = "enumerate", replace(menu, fast=Random(evaluations=1))
    return solve(problem, method, menu, run)
