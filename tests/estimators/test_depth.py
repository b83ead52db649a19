import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import robustmp as rm
from robustmp.core.outcome import Candidate
from robustmp.core.run import Run
from robustmp.methods import Enumerate, Gibbs, Metropolis, Milp, Random
from robustmp.problems.depth.problem import DepthProblem
from tests.halfspaces import exact_count


def gridded(seed):
    """Few distinct values, so that rows coincide, align and fall on the point."""
    rng, d = np.random.default_rng(seed), 1 + seed % 4
    X = rng.integers(-1 - seed % 3, 2 + seed % 3, (rng.integers(1, [15, 25, 15, 10][d - 1]), d))
    return rng.integers(-1, 2, d) * (seed % 5 == 0), X


def witnessed(result, X):
    return np.count_nonzero((X - result.point) @ result.direction >= 0)


@pytest.mark.parametrize(("name", "count"), [("stackloss", 4), ("starsCYG", 9), ("hbk", 10)])
def test_the_depth_of_the_mean_is_the_reference_count(name, count):
    X = rm.datasets.load(name).data
    result = rm.depth(X.mean(axis=0), X)
    assert (result.count, result.depth, result.status) == (count, count / len(X), "optimal")
    assert witnessed(result, X) == result.support.sum() == count
    assert np.linalg.norm(result.direction) == pytest.approx(1)


@pytest.mark.parametrize("method", ["auto", "enumerate", "milp"])
def test_gridded_data_in_any_units_agree_with_exact_arithmetic(method):
    for point, X in map(gridded, range(40)):
        count = exact_count(point.tolist(), X.tolist())
        for scale, origin in [(1, 0), (0.1, 7.3), (1, 1e9), (1e-200, 0)]:
            result = rm.depth(point * scale + origin, X * scale + origin, method=method)
            assert (result.count, result.lower_bound) == (count, count)
            assert witnessed(result, X * scale + origin) == count


@pytest.mark.parametrize("method", [Enumerate(), Milp()], ids=repr)
@pytest.mark.parametrize("seed", range(6))
def test_a_proof_from_the_worst_start_finds_the_depth(method, seed):
    half = np.random.default_rng(seed).integers(-2, 3, (9, 3))
    X = np.vstack([half, -half[:4]])
    problem = DepthProblem.of(np.zeros(3), 1.0 * X)
    start = Candidate(problem.n, np.ones(3), np.ones(problem.n, dtype=bool))
    outcome = method.prove(problem, start, Run())
    assert outcome.best.objective == outcome.bound
    assert problem.units.to_user(outcome.bound) == exact_count([0, 0, 0], X.tolist())


@pytest.mark.parametrize("method", [Gibbs(3000), Metropolis(3000), Random(1000)], ids=repr)
def test_a_search_finds_the_depth_but_claims_only_an_upper_bound(method):
    for point, X in map(gridded, range(24)):
        assert rm.depth(point, X, method=method).count == exact_count(point.tolist(), X.tolist())
    X = rm.datasets.load("stackloss").data
    result = rm.depth(X.mean(axis=0), X, method=method)
    assert (result.count, result.lower_bound, result.status) == (4, 0, "heuristic")
    assert "upper bound" in result.summary()


def test_a_large_plane_is_swept_exactly():
    X = np.random.default_rng(0).normal(size=(50_000, 2))
    angles = np.sort(np.arctan2(X[:, 1] - 0.2, X[:, 0] - 0.5))
    ahead = np.searchsorted(np.append(angles, angles + 2 * np.pi), angles + np.pi)
    result = rm.depth([0.5, 0.2], X)
    assert (result.count, result.status) == ((ahead - np.arange(50_000) - 1).min(), "optimal")


def test_depth_is_affine_invariant_and_ignores_how_far_a_row_lies():
    rng = np.random.default_rng(0)
    X, A = rng.normal(size=(40, 3)), rng.normal(size=(3, 3)) * [1e-6, 1, 1e6]
    count = rm.depth(np.zeros(3), X).count
    assert rm.depth(np.full(3, 5.0), X @ A + 5).count == count
    assert rm.depth(np.zeros(3), X * 10.0 ** rng.integers(-3, 300, (40, 1))).count == count


def test_dependent_columns_change_nothing_unless_the_point_breaks_their_rule():
    X = rm.datasets.load("starsCYG").data
    wide = np.column_stack([X, X.sum(axis=1), np.full(47, 0.3)])
    centre = np.append(wide.mean(axis=0)[:3], 0.1 + 0.2)
    result = rm.depth(centre, wide)
    assert (result.count, result.status) == (9, "optimal")
    assert rm.depth(centre + np.array([0, 0, 1e-6, 0]), wide).count == 0
    assert rm.depth(wide.mean(axis=0), wide).count == 9


def test_a_column_with_few_digits_left_does_not_blur_the_others():
    X = np.random.default_rng(0).integers(-1000, 1000, (20, 3)) // [1, 1, 100]
    origin = np.array([0, 0, 1e15])
    result = rm.depth(origin, X + origin)
    assert result.count == result.lower_bound == exact_count([0, 0, 0], X.tolist())


def test_degenerate_data_have_their_obvious_depths():
    assert rm.depth([0, 0], np.zeros((5, 2))).depth == 1
    assert rm.depth([1, 0], np.zeros((5, 2))).count == 0
    assert rm.depth(np.zeros(6), np.eye(6)[:3]).count == 0
    assert rm.depth(4, [4] * 7 + [1, 2, 9]).count == 8
    assert rm.depth([1, 2, 3], [1, 2, 3, 4]).count.tolist() == [1, 2, 2]


def test_beyond_a_quick_enumeration_auto_searches_and_exact_proves():
    X = np.random.default_rng(0).normal(size=(45, 9))
    point = 0.2 * X[0] + 0.2 * X[1]
    quick, proven = rm.depth(point, X), rm.depth(point, X, method="exact")
    assert (quick.status, proven.status) == ("heuristic", "optimal")
    assert quick.count >= proven.count == witnessed(proven, X) > 0


def test_many_points_keep_their_labels_and_are_matched_by_name():
    frame = rm.datasets.load("starsCYG").to_frame().set_axis([f"s{i}" for i in range(47)])
    many = rm.depth(frame.iloc[:5, ::-1], frame)
    assert many.count.tolist() == [rm.depth(frame.iloc[i], frame).count for i in range(5)]
    assert (many.status, many.direction.shape, many[0].count) == ("optimal", (5, 2), many.count[0])
    assert json.loads(json.dumps(many.to_dict()))["labels"] == ["s0", "s1", "s2", "s3", "s4"]
    assert "s4" in pickle.loads(pickle.dumps(many)).summary()


def test_missing_rows_are_dropped_only_on_request():
    frame = pd.DataFrame({"a": [0, 1, np.nan, -1, 0], "b": [1, -1, 0, -1, 0]})
    with pytest.raises(ValueError, match="'a' has a missing value"):
        rm.depth([0, 0], frame)
    result = rm.depth([0, 0], frame, missing="drop")
    assert (result.count, result.n, len(result.support)) == (2, 4, 5)
    assert result.to_dict()["n_dropped"] == 1


@pytest.mark.parametrize(
    ("point", "options", "message"),
    [
        ([0, 0], {}, r"point must have shape \(12,\)"),
        ([np.nan] * 12, {}, "the point has nan in column"),
        (np.zeros((0, 12)), {}, "no rows"),
        (np.zeros(12), {"method": "relax"}, "depth has no method 'relax'"),
        (np.zeros(12), {"method": "enumerate"}, "too many"),
    ],
)
def test_bad_requests_are_refused(point, options, message):
    with pytest.raises(ValueError, match=message):
        rm.depth(point, np.random.default_rng(0).normal(size=(300, 12)), **options)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_plots_show_the_counted_rows_and_every_point(d):
    X = np.random.default_rng(0).normal(size=(20, d))
    one, many = rm.depth(np.zeros(d), X), rm.depth(X[:6], X)
    assert len(one.plot(Figure().subplots()).collections[-1].get_offsets()) == one.count
    assert len(many.plot(Figure().subplots()).collections[-1].get_offsets()) == 6
