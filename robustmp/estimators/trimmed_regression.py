"""What `lts` and `lms` share: the methods that honour side constraints."""

from collections.abc import Mapping

from robustmp.estimators.solving import Menu, Method
from robustmp.problems.regression import RegressionProblem

# What each method can honour beside equalities and rows forced out, which all can.
_ROWS, _LIMITS = "rows forced in", "bounds or inequalities on coefficients"
_HONOURS: Mapping[str, tuple[str, ...]] = {
    "auto": (_ROWS, _LIMITS),
    "exact": (_ROWS, _LIMITS),
    "fast": (_ROWS, _LIMITS),
    "cells": (_ROWS, _LIMITS),
    "milp": (_ROWS, _LIMITS),
    "miqp": (_ROWS, _LIMITS),
    "adaptive": (_LIMITS,),
    "tree": (_ROWS,),
}


def check_honours_constraints(problem: RegressionProblem, method: Method, menu: Menu) -> None:
    """Refuse a method that would ignore a constraint, and name those that would not."""
    needs = [_ROWS] * bool(problem.forced) + [_LIMITS] * bool(len(problem.limits))
    name = menu.check(method)
    if missing := [need for need in needs if need not in _HONOURS.get(name, ())]:
        able = [
            repr(other)
            for other in ("auto", "exact", "fast", *menu.names)
            if set(needs) <= set(_HONOURS.get(other, ()))
        ]
        raise ValueError(f"method {name!r} cannot honour {missing[0]}; {', '.join(able)} can")
