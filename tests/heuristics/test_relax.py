import numpy as np
import pytest

import robustmp as rm
from benchmarks.suites.subsets import leverage_cluster
from robustmp.heuristics.descent import count_free, propose, step_to_boundary
from robustmp.methods import Relax
from tests import posing
from tests.subset_cases import differences, gradient_at, weighted_fit


def test_a_step_keeps_the_sum_goes_downhill_and_fixes_a_weight():
    rng, weights = np.random.default_rng(0), np.full(12, 7 / 12)
    while free := count_free(weights):
        before, gradient = weights.copy(), rng.normal(5, 1, 12)
        step_to_boundary(weights, gradient.copy())
        assert weights.sum() == pytest.approx(7)
        assert gradient @ (weights - before) < 0
        assert count_free(weights) < free
    assert sorted(weights) == [0] * 5 + [1] * 7


def test_a_flat_gradient_still_leads_to_a_vertex():
    weights = np.full(6, 0.5)
    for _ in range(6):
        if count_free(weights):
            step_to_boundary(weights, np.full(6, 0.1))
    assert weights.tolist() == [1, 1, 1, 0, 0, 0]


def test_swaps_exchange_the_extreme_pair_or_every_favoured_pair():
    vertex, gradient, proposal = (
        np.array([1.0, 1, 1, 0, 0]),
        np.array([5.0, 4, 0, 1, 2]),
        np.empty(5),
    )
    assert propose(vertex, gradient, 3, False, proposal)
    assert proposal.tolist() == [0, 1, 1, 1, 0]
    assert propose(vertex, gradient, 3, True, proposal)
    assert proposal.tolist() == [0, 0, 1, 1, 1]
    assert not propose(proposal.copy(), gradient, 3, True, proposal)


@pytest.mark.parametrize("name", ["lts", "mcd"])
def test_the_gradient_matches_finite_differences(name):
    rng = np.random.default_rng(0)
    data, weights = rng.normal(size=(12, 3)), rng.uniform(0.2, 0.9, 12)
    design = np.column_stack([np.ones(12), data[:, :2]])

    def energy(w):
        if name == "lts":
            return np.log(w @ (data[:, 2] - design @ weighted_fit(design, data[:, 2], w)) ** 2)
        return np.linalg.slogdet(w.sum() * np.cov(data.T, aweights=w, bias=True))[1]

    problem = posing.scatter(data, 8)
    if name == "lts":
        problem = posing.regression("lts", data[:, :2], data[:, 2], 8)
    gradient = gradient_at(problem, weights)
    assert gradient == pytest.approx(differences(energy, weights), abs=1e-7)


@pytest.mark.parametrize("swaps", ["lmax", "one"])
@pytest.mark.parametrize("descent", [True, False])
def test_every_minimum_listed_keeps_the_rows_nearest_its_own_fit(swaps, descent):
    table = rm.datasets.load("salinity")
    fit = rm.lts(table.X, table.y, method=Relax(300, swaps, descent, all_minima=True))
    minima, design = fit.details["minima"], np.column_stack([np.ones(28), table.X])
    assert minima[0].objective == pytest.approx(fit.objective) == pytest.approx(0.6980104021)
    assert len({minimum.support.tobytes() for minimum in minima}) == len(minima) > 10
    assert sum(minimum.hits for minimum in minima) == fit.certificate.work
    for objective, kept, candidate, _ in minima:
        squares = (table.y - design @ weighted_fit(design, table.y, 1.0 * kept)) ** 2
        assert candidate
        assert squares[kept].max() <= squares[~kept].min() + 1e-9
        assert objective == pytest.approx(squares[kept].sum())


def test_without_random_starts_the_seed_does_not_matter():
    table = rm.datasets.load("hbk")
    one, two = (rm.lts(table.X, table.y, method=Relax(0), random_state=seed) for seed in (1, 2))
    assert one.objective == two.objective
    assert not one.support[:10].any()


def test_a_cluster_of_leverage_points_stays_out_of_the_support():
    fits = [rm.lts(*leverage_cluster(seed), method=Relax(starts=140)) for seed in range(20)]
    assert sum(not fit.support[:40].any() for fit in fits) >= 16


def test_a_swap_that_goes_uphill_is_not_made():
    values = np.arange(10.0)

    def gradient(weights):
        return 2 * (weights @ values - 12.25) * values

    method = Relax(starts=30, all_minima=True)
    best = rm.minimize_subset(
        lambda rows: (values[rows].sum() - 12.25) ** 2, 10, 3, gradient=gradient, method=method
    )
    assert best.objective == 0.25**2
    assert not any(minimum.candidate for minimum in best.details["minima"])
