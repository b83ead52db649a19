"""LTS for the heart data, with its exact squares."""

import robustmp as rm

heart = rm.datasets.load("heart")


def build():
    return rm.formulations.lts_model(heart.X, heart.y, quadratic=True)


def optimum():
    return rm.lts(heart.X, heart.y, method="enumerate").objective
