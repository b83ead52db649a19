from itertools import combinations

import numpy as np
import pytest

import robustmp as rm
from robustmp.core.run import Run
from robustmp.heuristics import anneal, tabu
from robustmp.heuristics.elemental_walk import Walker
from robustmp.methods import Anneal, Tabu
from tests import scale_cases as cases

both = pytest.mark.parametrize("walk", [Anneal, Tabu])


def walker_on(options, n=60):
    problem, _ = cases.posed("tau", "optimal", *cases.sample("leverage", 0, n=n))
    return Walker(options, problem, Run())


@both
@pytest.mark.parametrize("improve", ["out", "within"])
@pytest.mark.parametrize("scale", ["exact", "approximate"])
@pytest.mark.parametrize("estimator", [rm.tau, rm.s_estimate])
def test_every_variant_reaches_the_proven_scale(walk, improve, scale, estimator):
    X, y = cases.sample("dummy", 0, n=40)
    fit = estimator(X, y, method=walk(improve=improve, scale=scale))
    assert fit.objective == pytest.approx(estimator(X, y).lower_bound, rel=1e-6)


@both
@pytest.mark.parametrize("name", ["starsCYG", "telef", "stackloss"])
@pytest.mark.parametrize("estimator", [rm.lts, rm.lms])
def test_walks_reach_the_proven_trimmed_fits(walk, name, estimator):
    data = rm.datasets.load(name)
    fit = estimator(data.X, data.y, method=walk())
    assert fit.objective == pytest.approx(estimator(data.X, data.y).lower_bound, rel=1e-6)


@both
def test_without_local_steps_a_walk_finds_the_best_elemental_fit(walk):
    X, y = cases.sample("normal", 1, n=13, k=1)
    design, subsets = np.column_stack([np.ones(13), X]), np.array([*combinations(range(13), 2)])
    fits = np.linalg.solve(design[subsets], y[subsets, None])[..., 0]
    best = cases.Definition("tau", "optimal", 13, 2)(y - fits @ design.T).min()
    found = rm.tau(X, y, method=walk(steps=0, finalists=0, diversify=6)).objective
    # Tabu search also passes through least-squares fits to p + 1 rows.
    assert found == pytest.approx(best) if walk is Anneal else found <= best * (1 + 1e-9)


def test_only_steps_within_the_search_change_its_path():
    X, y = cases.sample("leverage", 0, n=60)
    variants = Anneal(steps=0), Anneal(steps=3), Anneal(steps=3, improve="within")
    none, out, within = (rm.tau(X, y, method=each).certificate.work for each in variants)
    assert none == out != within


@pytest.mark.parametrize("share", [0.2, 0.4, 0.7])
def test_the_first_temperature_accepts_about_the_share_asked_for(share):
    options = Anneal(acceptance=share)
    walker = walker_on(options)
    temperature = options._first_temperature(walker)
    assert anneal._try_moves(walker, 2000, temperature) == pytest.approx(share, abs=0.15)


def test_a_row_that_left_stays_out_for_its_tenure():
    walker = walker_on(Tabu())
    walk, moved, left = walker.walk, np.full(60, -100), []
    for swap in range(25):
        before = set(walk.order[:3])
        tabu._swaps(walker.loss, swap, swap + 1, 60, 12, moved, walk)
        after = set(walk.order[:3])
        assert len(after - before) == 1
        assert not after & set(left[-6:])
        left += before - after


@both
def test_walks_honour_equalities_and_rows_forced_out(walk):
    X, y = cases.sample("normal", 2, n=25)
    constraints = rm.Constraints(bounds={"x0": (0.5, 0.5)}, exclude=[20])
    fit = rm.lts(X, y, constraints=constraints, method=walk())
    assert (fit.coef[0], fit.support[20]) == (pytest.approx(0.5), False)
    assert fit.objective == pytest.approx(rm.lts(X, y, constraints=constraints).objective)


@both
@pytest.mark.parametrize("estimator", [rm.lts, rm.lms, rm.tau])
def test_a_walk_on_a_sample_ends_on_all_rows(walk, estimator):
    X, y = rm.datasets.contaminated(3000, 2, leverage=False)
    fit = estimator(X, y, method=walk(diversify=0))
    assert fit.objective <= 1.01 * estimator(X, y, method="fast").objective
    assert estimator(X, y, method=walk(), time_limit=0).certificate.stop == "time limit"


@pytest.mark.parametrize(
    ("walk", "option", "value"),
    [(Anneal, "cooling", 1), (Anneal, "improve", "in"), (Tabu, "scale", 2), (Tabu, "swaps", 0)],
)
def test_bad_options_are_named(walk, option, value):
    with pytest.raises(ValueError, match=option):
        walk(**{option: value})
