"""The first round of LP-LTAD for the two predictors of the heart data, about the origin."""

import numpy as np
from scipy.optimize import linprog

import robustmp as rm

X = rm.datasets.load("heart").X


def build():
    return rm.formulations.ltad_lp_model(X)


def optimum():
    """The value of the dual programme on the page, over (signs, multiplier, rebates)."""
    n, p = X.shape
    weighted_signs = np.kron(np.eye(n), np.ones(p)) * X.ravel()
    dual = linprog(
        c=np.r_[np.zeros(n * p), -((n + 1) // 2), np.ones(n)],
        A_ub=np.hstack([-weighted_signs, np.ones((n, 1)), -np.eye(n)]),
        b_ub=np.zeros(n),
        A_eq=np.hstack([np.tile(np.eye(p), n), np.zeros((p, n + 1))]),
        b_eq=np.zeros(p),
        bounds=[(-1, 1)] * (n * p) + [(None, None)] + [(0, None)] * n,
    )
    return -dual.fun
