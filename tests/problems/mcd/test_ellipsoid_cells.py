"""The MCD's cell bound against dense sampling, and its search against brute force and the tree."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

import robustmp as rm
from robustmp.core.jit import kernel
from robustmp.core.outcome import Stop
from robustmp.core.run import Run
from robustmp.exact.cells import Cells
from robustmp.problems.mcd import corners
from robustmp.problems.protocols.cell_search import examine_cell
from tests import oracles, posing


@kernel
def examine(state, lower, upper, memo, cutoff):
    return examine_cell(state, lower, upper, memo, 1, cutoff)


def ellipsoids(points, p):
    """Shapes and pulls at these coordinates, written out afresh from the theory page."""
    b0, a, a01, b1, tilt, a02, a12, b2 = np.pad(points, ((0, 0), (0, 8 - points.shape[1]))).T
    rest = (p - a) / max(p - 1, 1)
    shapes = np.array([[a + (p == 1), a01, a02], [a01, rest + tilt, a12], [a02, a12, rest - tilt]])
    return shapes.T[:, :p, :p], np.array([b0, b1, b2]).T[:, :p]


def sampled_values(space, points):
    """p·log(trimmed sum / p), with the shape scaled to determinant 1; inf if not definite."""
    p, values = space.problem.p, np.full(len(points), np.inf)
    shapes, pulls = ellipsoids(points, p)
    definite = np.linalg.eigvalsh(shapes)[:, 0] > 1e-9
    shapes, pulls = shapes[definite], pulls[definite]
    offsets = -space.rows[[1, 4, 8][:p]].T / 2 - np.linalg.solve(shapes, pulls[..., None]).swapaxes(
        1, 2
    )
    costs = np.sort(((offsets @ shapes) * offsets).sum(axis=2))[:, : space.problem.h].sum(axis=1)
    values[definite] = (
        p * np.log(costs / p) - np.linalg.slogdet(shapes)[1] + space.workspace().objective.shift
    )
    return values


def posed(p, seed, n=60, far=5.0):
    data = np.random.default_rng(seed).standard_t(4, (n, p))
    data[: n // 5] += far
    problem = posing.scatter(data, (n + p + 1) // 2)
    best = problem.finish(problem.fixed_starts()[4])
    return problem.cell_space(best), best


def cell_and_sample(rng, p, width):
    """A box about the incumbent's coordinates, which are 1 for A₀₀ and otherwise 0."""
    d = p * (p + 3) // 2 - 1
    middle = np.eye(8)[1, :d] + rng.normal(size=d) * rng.choice([0.05, 0.3, 0.6])
    half = width * rng.uniform(0.3, 1, d)
    return (
        middle - half,
        middle + half,
        middle + half * rng.uniform(-1.3, 1.3, (800, d)).clip(-1, 1),
    )


@pytest.mark.parametrize("far", [5.0, 1e3, 1e9])
@pytest.mark.parametrize("p", [1, 2, 3])
def test_no_sampled_ellipsoid_is_under_the_bound_or_cut_off_wrongly(p, far):
    rng, (space, best), finite = np.random.default_rng(p), posed(p, 0, far=far), 0
    state = space.workspace()._replace(most_pull=np.inf, core=np.inf)
    for width in np.geomspace(1e-3, 1, 60):
        lower, upper, points = cell_and_sample(rng, p, width)
        values = sampled_values(space, points)
        cutoff = min(values.min(), best.objective + 5) + rng.choice([1e-6, 0.05, 0.5])
        bound = examine(state, lower, upper, space.root_memo(), cutoff).bound
        finite += bound > -np.inf
        assert min(bound, cutoff) <= values.min() + 1e-9
        assert ((points >= lower) & (points <= upper))[values < cutoff].all()
    assert finite >= 10


@pytest.mark.parametrize("p", [2, 3])
def test_the_bound_closes_in_with_the_square_of_the_width(p):
    rng, (space, _) = np.random.default_rng(0), posed(p, 1, n=3000)
    d = p * (p + 3) // 2 - 1
    for width in (0.03, 0.01, 0.003):
        middle = np.eye(8)[1, :d]
        least = sampled_values(space, middle + width * rng.uniform(-1, 1, (50, d)) ** 5).min()
        lower, upper = middle - width, middle + width
        cutoff = least - 4 * d * width**2
        assert examine(space.workspace(), lower, upper, space.root_memo(), cutoff).bound == cutoff


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("axes", [1, 4, 8])
def test_corner_sums_are_the_sorted_sums(axes, tied):
    table = np.random.default_rng(axes).normal(size=(axes + 1, 21))
    c = corners.workspace(axes, 21)
    c.table[: axes + 1, :21] = np.round(table) if tied else table
    exact = np.sort(c.table[0, :21] + c.signs.T @ c.table[1:, :21])[:, :9].sum(axis=1)
    for tolerance, miss in ((np.inf, np.inf), (0.0, 0.05)):
        corners.trimmed_sums(21, 9, 0.3, tolerance, c)
        assert (c.values <= exact + 1e-12).all()
        assert (c.values > exact - miss).all()


def assert_proves(data, h, optimum, seed=0):
    problem = posing.scatter(data, h)
    subset = np.sort(np.random.default_rng(seed).permutation(len(data))[:h])
    start = problem.from_subset(subset)
    if optimum == -np.inf:
        assert posing.prove(Cells(), problem, start) == (-np.inf, -np.inf)
    else:
        posing.assert_closed(posing.prove(Cells(), problem, start), optimum, logarithmic=True)
        beaten = posing.barely_beaten(start, problem, optimum)
        posing.assert_closed(posing.prove(Cells(), problem, beaten), optimum, logarithmic=True)


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize(("p", "h"), [(1, 2), (1, 7), (2, 3), (2, 5), (2, 7), (2, 11)])
def test_a_bad_start_ends_at_the_enumerated_optimum(kind, p, h):
    data = oracles.points(kind, h, 12, p)
    assert_proves(data, h, oracles.mcd(data, h))


@pytest.mark.parametrize("kind", ["gaussian", "ties", "leverage"])
def test_three_columns_end_at_the_enumerated_optimum(kind):
    data = oracles.points(kind, 0, 13, 3)
    assert_proves(data, 11, oracles.mcd(data, 11))


@pytest.mark.parametrize("kind", ["gaussian", "ties", "duplicates", "leverage"])
def test_a_bad_start_ends_at_the_optimum_of_the_tree(kind):
    data = oracles.points(kind, 3, 45, 2)
    tree = rm.mcd(data, method="tree", n_jobs=1)
    assert tree.status == "optimal"
    assert_proves(data, tree.h, tree.objective)


@pytest.mark.parametrize(("distance", "closes"), [(20, True), (1e5, False), (1e8, False)])
def test_a_far_cluster_that_is_tighter_is_found(distance, closes):
    data = np.random.default_rng(0).normal(size=(14, 2))
    data[7:] = 0.3 * data[7:] + distance
    problem = posing.scatter(data, 6)
    near = rm.mcd(data[:7], h=6, method="enumerate").support
    start, optimum = problem.from_subset(np.flatnonzero(near)), oracles.mcd(data[7:], 6)
    objective, bound = posing.prove(Cells(), problem, start, work_limit=1e9 if closes else 1e8)
    assert objective == pytest.approx(optimum, abs=1e-6)
    assert bound == pytest.approx(optimum, abs=1e-6) or not closes


@pytest.mark.parametrize("size", [1e3, 1e8, 1e30, 1e200])
def test_far_rows_that_are_trimmed_change_nothing(size):
    data = np.random.default_rng(1).normal(size=(200, 2))
    expected = rm.mcd(data[40:], h=101, method="cells", n_jobs=1)
    data[:20] *= size
    data[20:40] += size
    fit = rm.mcd(data, method="cells", n_jobs=1)
    assert (fit.status, fit.objective) == ("optimal", pytest.approx(expected.objective, abs=1e-9))


@pytest.mark.parametrize(("n", "p"), [(40, 2), (600, 2), (60, 3)])
def test_an_exact_fit_that_the_start_missed_is_found(n, p):
    rng, h = np.random.default_rng(n), (n + p + 1) // 2
    data = rng.integers(-999, 999, size=(n, p)).astype(float)
    data[-h:, -1] = 300 + data[-h:, :-1].sum(axis=1)
    assert_proves(data, h, -np.inf)


def test_a_thin_ellipsoid_that_nearly_wins_is_ruled_out():
    data = np.random.default_rng(2).normal(size=(16, 2))
    data[9:] = [600, 800] + 1e-4 * data[9:]
    assert_proves(data, 9, oracles.mcd(data, 9))


def test_an_affine_map_keeps_the_subset():
    data = rm.datasets.shifted_normal(500, 2, fraction=0.2)
    matrix = np.array([[1e3, 1e3], [1.0, 1.001]])
    fit, mapped = (rm.mcd(x, method="cells", n_jobs=1) for x in (data, data @ matrix.T + 1e4))
    assert fit.status == mapped.status == "optimal"
    assert np.array_equal(fit.support, mapped.support)
    assert mapped.objective - fit.objective == pytest.approx(
        2 * math.log(np.linalg.det(matrix)), abs=1e-6
    )


def test_many_ties_close_and_keep_exactly_h_rows():
    data = np.round(2 * np.random.default_rng(0).normal(size=(2000, 2)))
    fit = rm.mcd(data, method="cells", n_jobs=1)
    assert (fit.status, fit.support.sum()) == ("optimal", fit.h)
    nudged = data * (1 + 2e-16 * np.random.default_rng(1).integers(-1, 2, data.shape))
    again = rm.mcd(nudged, method="cells", n_jobs=1)
    assert (again.status, again.objective) == ("optimal", pytest.approx(fit.objective, abs=1e-9))


def test_a_search_without_the_digits_to_close_ends_with_a_true_bound(monkeypatch):
    space, best = posed(2, 0, n=200)
    optimum = Cells().prove(space.problem, best, Run(n_jobs=1)).best
    monkeypatch.setattr("robustmp.problems.mcd.cell_space._LEAST_ROUNDINGS", 1e11)
    run = Run(n_jobs=1)
    run.work_limit = 2e9
    outcome = Cells().prove(space.problem, optimum, run)
    assert outcome.stop in (Stop.PRECISION, Stop.FINISHED)
    assert optimum.objective - 0.1 < outcome.bound < optimum.objective


def test_a_layout_fixes_the_coordinates():
    space, best = posed(3, 0)
    other = space.problem.cell_space(replace(best, support=np.roll(best.support, 7)))
    other.adopt(space.layout)
    assert np.array_equal(other.rows, space.rows)
    assert np.array_equal(other.roots(), space.roots())


def test_the_default_call_proves_a_thousand_rows():
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        fit = rm.mcd(rm.datasets.shifted_normal(1000, 2, fraction=0.2), n_jobs=1)
    assert (fit.status, fit.certificate.method) == ("optimal", "cells")


def test_more_than_three_columns_are_refused_with_a_remedy():
    with pytest.raises(ValueError, match=r"at most 3 columns.*have 4.*tree"):
        rm.mcd(np.random.default_rng(0).normal(size=(20, 4)), method="cells")
