import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import robustmp as rm
from tests.ltad_cases import l1_by_subsets, sample


def solved(model):
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def test_the_model_is_in_the_users_units_and_names():
    frame = pd.DataFrame(100 + sample("units", 0, 10, 2), columns=["u", "v"])
    frame.loc[3, "u"] = np.nan
    model, fit = rm.formulations.ltad_model(frame, missing="drop"), rm.ltad(frame, missing="drop")
    assert solved(model) == pytest.approx(fit.objective)
    assert [model.centre[name].value for name in "uv"] == pytest.approx(fit.location)
    assert [i for i in model.rows if model.keep[i].value > 0.5] == list(np.flatnonzero(fit.support))


def test_the_model_stays_exact_when_rows_are_ruled_out():
    x = sample("normal", 1, 11, 2)
    model, support = rm.formulations.ltad_model(x, h=4), rm.ltad(x, h=4).support
    model.others = pyo.Constraint(
        np.flatnonzero(support).tolist(), rule=lambda m, i: m.keep[i] == 0
    )
    assert solved(model) == pytest.approx(l1_by_subsets(x[~support], 4))


def test_the_linear_model_is_the_first_round_of_recentring():
    x = sample("normal", 2, 15, 2) + 2
    first = rm.ltad(x, method=rm.methods.Lp(start=0)).details["values"][0]
    assert solved(rm.formulations.ltad_lp_model(x)) == pytest.approx(first)
    assert solved(rm.formulations.ltad_lp_model(x, binary=True)) > first
