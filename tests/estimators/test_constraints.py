import numpy as np
import pytest

import robustmp as rm
from tests import oracles

X, y = oracles.regression("gaussian", 0, 11, 2)
names = pytest.mark.parametrize("name", ["lts", "lms"])


@names
def test_an_equality_is_the_same_as_substituting_it(name):
    fit = getattr(rm, name)(X, y, h=7, constraints=rm.Constraints(linear=[([1, 1], 1, 1)]))
    optimum = getattr(oracles, name)(X[:, :1] - X[:, 1:], y - X[:, 1], 7)
    assert (fit.status, fit.objective) == ("optimal", pytest.approx(optimum))
    assert [fit.coef.sum(), fit.reweighted.coef.sum()] == pytest.approx([1, 1])
    assert "constrained problem" in fit.summary()


@names
def test_fixing_every_coefficient_leaves_only_the_trimming(name):
    fixed = rm.Constraints(bounds={"intercept": (0, 0), 0: (1, 1), 1: (2, 2)})
    fit = getattr(rm, name)(X, y, h=7, constraints=fixed)
    kept = np.sort(np.abs(y - X @ [1, 2]))[:7]
    assert fit.objective == pytest.approx(kept @ kept if name == "lts" else kept[-1])


@names
def test_the_warm_start_and_the_refit_obey_every_constraint(name):
    bounds = {"intercept": (1, 2), "x1": (None, -1)}
    constraints = rm.Constraints(bounds=bounds, include=[0], exclude=[5, 6])
    fit = getattr(rm, name)(X, y, constraints=constraints, method="fast")
    for each in (fit, fit.reweighted):
        assert 1 <= each.intercept <= 2 and each.coef[1] <= -1
        assert each.support[0] and not each.support[[5, 6]].any()


@names
@pytest.mark.parametrize(
    "constraints",
    [
        rm.Constraints(bounds={0: (2, 1)}),
        rm.Constraints(bounds=[(0, 1), (0, 1)], linear=[([1, 1], 3, None)]),
        rm.Constraints(linear=[([1, 1], 1, 1), ([2, 2], 0, 0)]),
        rm.Constraints(include=[1], exclude=[1]),
        rm.Constraints(include=range(9)),
        rm.Constraints(exclude=range(6)),
    ],
)
def test_infeasible_constraints_are_refused(name, constraints):
    with pytest.raises(ValueError, match="infeasible"):
        getattr(rm, name)(X, y, constraints=constraints)


def test_a_method_that_cannot_honour_a_bound_names_those_that_can():
    with pytest.raises(ValueError, match=r"'tree' cannot honour bounds.*'cells'.*'milp'.* can"):
        rm.lts(X, y, constraints=rm.Constraints(bounds={0: (0, None)}), method="tree")


def test_an_unknown_coefficient_is_named():
    with pytest.raises(ValueError, match="'price', which is not a coefficient"):
        rm.lts(X, y, constraints=rm.Constraints(bounds={"price": (0, None)}))
