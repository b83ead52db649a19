"""LTS for the heart data. Its first tangents already give the optimum."""

import robustmp as rm

heart = rm.datasets.load("heart")


def build():
    return rm.formulations.lts_model(heart.X, heart.y)


def optimum():
    return rm.lts(heart.X, heart.y, method="enumerate").objective
