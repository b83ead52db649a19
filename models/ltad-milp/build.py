"""LTAD for the two predictors of the heart data."""

import robustmp as rm

X = rm.datasets.load("heart").X


def build():
    return rm.formulations.ltad_model(X)


def optimum():
    return rm.ltad(X, method="enumerate").objective
