import numpy as np
import pytest

import robustmp as rm
from robustmp.core.run import Run
from robustmp.problems.ltad.problem import LtadProblem
from tests.ltad_cases import KINDS, l1_by_grid, optimum, sample

PROVERS = [
    ("l1", "cells"),
    ("l1", "enumerate"),
    ("l1", "milp"),
    ("euclidean", "cells"),
    ("euclidean", "enumerate"),
]


def from_worst_row(x, h, norm, method, work_limit=np.inf):
    """The objective and bound, in the data's units, of a proof that gets no help."""
    problem, run = LtadProblem.of(x, h, norm == "euclidean"), Run(n_jobs=1)
    run.work_limit = work_limit
    start = max((problem.evaluate(row.copy()) for row in problem.rows.T), key=lambda c: c.objective)
    outcome = getattr(rm.methods, method.capitalize())().prove(problem, start, run)
    return problem.units.to_user(outcome.best.objective), problem.units.to_user(outcome.bound)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("norm", "method"), PROVERS)
def test_exact_methods_equal_brute_force(kind, norm, method):
    for seed, (n, p, h) in enumerate([(9, 2, 5), (8, 3, 4), (9, 2, 2), (7, 4, 5)]):
        x = sample(kind, seed, n, p)
        least = optimum(x, h, norm)
        fit = rm.ltad(x, h=h, norm=norm, method=method, n_jobs=1)
        assert fit.status == "optimal"
        objective, bound = from_worst_row(x, h, norm, method)
        for found in (fit.objective, objective):
            assert found == pytest.approx(least, rel=1e-6)
        for proven in (fit.lower_bound, bound):
            assert least * (1 - 1e-6) <= proven <= least * (1 + 1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "p", "h"), [(120, 2, 60), (121, 2, 25), (30, 3, 23)])
def test_cells_equal_the_best_grid_point_where_rows_settle(kind, n, p, h):
    x = sample(kind, 0, n, p)
    least = l1_by_grid(x, h)
    objective, bound = from_worst_row(x, h, "l1", "cells")
    assert objective == pytest.approx(least, rel=1e-7)
    assert least * (1 - 1e-6) <= bound <= least


@pytest.mark.parametrize("norm", ["l1", "euclidean"])
def test_a_search_stopped_early_never_bounds_above_the_optimum(norm):
    x = sample("normal", 1, 100, 6)
    least = rm.ltad(x, norm=norm, method="exact", n_jobs=1).objective
    bounds = [from_worst_row(x, 50, norm, "cells", limit)[1] for limit in (1e6, 1e7, 3e7)]
    assert bounds == sorted(bounds)
    assert bounds[0] < least * 0.999
    assert 0 < bounds[-1] <= least


@pytest.mark.parametrize("norm", ["l1", "euclidean"])
@pytest.mark.parametrize(
    ("x", "h"),
    [
        pytest.param(np.indices((8, 8, 8)).reshape(3, -1).T, 256, id="lattice"),
        pytest.param(np.indices((2,) * 5).reshape(5, -1).T, 16, id="cube"),
        pytest.param(np.repeat(sample("normal", 0, 33, 4), 3, axis=0), 50, id="split duplicates"),
        pytest.param(np.arange(20.0)[:, None] * [1, 2, -1], 10, id="flat along a line"),
    ],
)
def test_cells_close_on_ties_and_flat_optima(x, h, norm):
    assert rm.ltad(x, h=h, norm=norm, method="cells", n_jobs=1).status == "optimal"


@pytest.mark.parametrize(("n", "p"), [(1000, 3), (100, 5), (20_000, 2)])
def test_the_default_call_proves_moderate_sizes(n, p):
    fit = rm.ltad(rm.datasets.shifted_normal(n, p), n_jobs=1)
    assert (fit.status, fit.certificate.method) == ("optimal", "cells")


def test_few_rows_in_many_columns_are_enumerated():
    x = sample("normal", 0, 12, 40)
    fit = rm.ltad(x)
    assert (fit.status, fit.certificate.method) == ("optimal", "enumerate")
    assert fit.objective == pytest.approx(optimum(x, 6, "l1"))


@pytest.mark.parametrize("method", ["cells", "enumerate"])
@pytest.mark.parametrize("norm", ["l1", "euclidean"])
def test_a_far_row_that_must_be_kept_does_not_spoil_the_proof(norm, method):
    x = sample("far", 61, 8, 4)
    assert rm.ltad(x, h=7, norm=norm, method=method).status == "optimal"


def test_auto_attempts_no_hopeless_proof():
    fit = rm.ltad(sample("normal", 0, 200, 20), n_jobs=1)
    assert (fit.status, fit.certificate.stop) == ("heuristic", "no proof in reach")


def test_the_milp_claims_nothing_when_its_big_m_would_swamp_the_solver():
    x = sample("normal", 0, 12, 2)
    x[:6] += 1e10
    fit = rm.ltad(x, h=5, method="milp")
    assert (fit.status, fit.certificate.stop) == ("heuristic", "limit of floating-point precision")
    assert rm.ltad(x, h=5, method="cells").status == "optimal"


@pytest.mark.parametrize(
    ("method", "instead"), [("enumerate", "auto"), ("milp", "cells"), ("lp", "subgradient")]
)
def test_a_request_that_cannot_fit_is_refused_with_an_alternative(method, instead):
    with pytest.raises(ValueError, match=instead):
        rm.ltad(sample("normal", 0, 20_000, 10), method=method)
