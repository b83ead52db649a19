"""The depth of the mean of the heart data."""

import robustmp as rm

X = rm.datasets.load("heart").data


def build():
    return rm.formulations.depth_model(X.mean(axis=0), X)


def optimum():
    return rm.depth(X.mean(axis=0), X, method="enumerate").count
