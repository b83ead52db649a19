import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import robustmp as rm
from tests.ltad_cases import KINDS, l1_by_subsets, least_euclidean_sum, sample, trimmed

L1_METHODS = ["auto", "exact", "fast", "cells", "enumerate", "milp", "lp", "subgradient"]
EVERY_WAY = [
    *(pytest.param({"method": name}, id=name) for name in L1_METHODS),
    *(
        pytest.param({"method": name, "norm": "euclidean"}, id=f"lted-{name}")
        for name in L1_METHODS[:5]
    ),
]
NORMS = ["l1", "euclidean"]


@pytest.mark.parametrize("kind", KINDS)
def test_one_column_is_solved_in_closed_form(kind):
    x = sample(kind, 0, 11, 1)
    for h in range(1, 12):
        fit = rm.ltad(x[:, 0], h=h)
        assert (fit.status, fit.certificate.method) == ("optimal", "closed form")
        assert fit.objective == pytest.approx(l1_by_subsets(x, h), rel=1e-12)


def test_the_last_window_of_one_column_counts():
    assert rm.ltad([0, 10, 20, 21, 22], h=3).location.tolist() == [21]


@pytest.mark.parametrize("way", EVERY_WAY)
def test_the_result_describes_its_own_location(way):
    x = sample("clusters", 1, 13, 3)
    fit = rm.ltad(x, **way)
    order = 2 if "norm" in way else 1
    assert fit.h == fit.support.sum() == 7
    assert fit.objective == pytest.approx(trimmed(x, fit.location, 7, order)[0])
    assert fit.distances == pytest.approx(np.linalg.norm(x - fit.location, order, axis=1))
    assert fit.distances[fit.support].max() <= fit.distances[~fit.support].min()
    assert fit.predict(x) == pytest.approx(fit.predict())
    assert np.array_equal(fit.reweighted.predict(x) > fit.cutoff, fit.outliers)


@pytest.mark.parametrize("way", EVERY_WAY)
@pytest.mark.parametrize(("factor", "origin"), [(1, 1e9), (-1e-150, 0), (1e150, 3e152)])
def test_every_method_is_equivariant_to_origin_and_unit(way, factor, origin):
    x = sample("normal", 2, 14, 2)
    offset = origin * np.array([1, -0.5])
    fit, moved = rm.ltad(x, **way), rm.ltad(factor * x + offset, **way)
    assert (moved.location - offset) / factor == pytest.approx(fit.location, abs=1e-5)
    assert moved.objective / abs(factor) == pytest.approx(fit.objective, rel=1e-5)
    assert moved.status == fit.status
    assert np.array_equal(moved.support, fit.support)
    assert np.array_equal(moved.outliers, fit.outliers)


@pytest.mark.parametrize("way", EVERY_WAY)
def test_outliers_of_any_size_change_nothing(way):
    x = sample("normal", 3, 13, 2)
    fits = [rm.ltad(np.vstack([x[:9], size * (3 + x[9:])]), **way) for size in (1e4, 1e30, 1e300)]
    for fit in fits:
        assert fit.location == pytest.approx(fits[0].location, abs=1e-3)
        assert fit.status == fits[0].status
        assert fit.outliers[9:].all()


@pytest.mark.parametrize("way", EVERY_WAY)
@pytest.mark.parametrize("standardize", [False, True])
@pytest.mark.parametrize("p", [1, 3])
def test_most_rows_equal_is_an_exact_fit(way, standardize, p):
    x = np.vstack([sample("normal", 0, 3, p), np.full((7, p), 0.1)])
    fit = rm.ltad(x, standardize=standardize, **way)
    assert (fit.exact_fit, fit.objective, fit.status) == (True, 0, "optimal")
    assert fit.location.tolist() == fit.reweighted.location.tolist() == [0.1] * p
    assert not fit.scale.any()
    assert np.flatnonzero(fit.outliers).tolist() == [0, 1, 2]
    assert np.flatnonzero(fit.support).tolist() == [3, 4, 5, 6, 7]
    assert "Exact fit" in fit.summary()
    assert not rm.ltad(np.zeros((6, p)), standardize=standardize, **way).outliers.any()


@pytest.mark.parametrize("way", EVERY_WAY)
def test_a_constant_column_changes_nothing(way):
    x = sample("normal", 4, 12, 2)
    fit, wider = rm.ltad(x, **way), rm.ltad(np.column_stack([x, np.full(12, 7.0)]), **way)
    assert wider.location == pytest.approx([*fit.location, 7], abs=1e-6)
    assert wider.status == fit.status


@pytest.mark.parametrize("kind", KINDS)
def test_keeping_every_row_gives_the_median_at_once(kind):
    x = sample(kind, 0, 30, 3)
    fit, spatial = rm.ltad(x, h=30, method="milp"), rm.ltad(x, h=1.0, norm="euclidean")
    assert np.array_equal(fit.location, np.median(x, axis=0))
    assert spatial.objective == pytest.approx(least_euclidean_sum(x), rel=1e-9)
    for each in (fit, spatial):
        assert (each.status, each.certificate.method) == ("optimal", "closed form")


@pytest.mark.parametrize("norm", NORMS)
def test_low_coverage_finds_a_tight_minority_however_far_away(norm):
    x = 5 * sample("normal", 0, 200, 3)
    x[:50] = 1e9 + x[:50] / 50
    fit = rm.ltad(x, h=0.2, norm=norm)
    assert fit.status == "optimal"
    assert fit.location - 1e9 == pytest.approx([0, 0, 0], abs=0.1)
    assert fit.outliers[50:].all()


@pytest.mark.parametrize("norm", NORMS)
def test_standardizing_makes_each_columns_unit_irrelevant(norm):
    x, units = sample("dummy", 0, 41, 3), np.array([1e-6, -1, 1e8])
    fit, scaled = (rm.ltad(z, norm=norm, standardize=True) for z in (x, (x + 5) * units))
    assert scaled.location / units - 5 == pytest.approx(fit.location, abs=1e-6)
    assert scaled.objective == pytest.approx(fit.objective)
    assert scaled.objective == pytest.approx(rm.ltad(x / fit.divisors, norm=norm).objective)
    assert scaled.scale / np.abs(units) == pytest.approx(fit.scale, abs=1e-6)
    assert scaled.status == "optimal"


def test_the_euclidean_variant_is_rotation_equivariant():
    x, rotation = sample("normal", 0, 60, 3), np.linalg.qr(sample("normal", 1, 3, 3))[0]
    fit, turned = rm.ltad(x, norm="euclidean"), rm.ltad(x @ rotation, norm="euclidean")
    assert turned.location == pytest.approx(fit.location @ rotation, abs=1e-6)
    assert turned.estimator == "LTED"


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_fast_reaches_the_optimum_and_claims_no_bound(norm, kind):
    x = sample(kind, 5, 80, 3)
    fast, exact = (rm.ltad(x, norm=norm, method=name, n_jobs=1) for name in ("fast", "exact"))
    assert (fast.status, exact.status) == ("heuristic", "optimal")
    assert fast.objective == pytest.approx(exact.objective, rel=1e-7)


def test_the_answer_does_not_depend_on_the_workers():
    x = sample("ties", 0, 3000, 4) + sample("normal", 0, 3000, 4) / 4
    assert rm.ltad(x, n_jobs=1).to_dict() == rm.ltad(x, n_jobs=2).to_dict()


@pytest.mark.parametrize(("n", "p", "correlation"), [(250, 2, 0), (100, 25, 0), (250, 5, 0.7)])
def test_clean_normal_data_give_unbiased_scales_and_few_flags(n, p, correlation):
    rng, fits = np.random.default_rng(0), []
    for _ in range(25):
        x = rng.normal(0, (1 - correlation) ** 0.5, (n, p)) + rng.normal(
            0, correlation**0.5, (n, 1)
        )
        fits.append(rm.ltad(x, method=rm.methods.Fast(starts=0)))
    assert 0.005 < np.mean([fit.outliers for fit in fits]) < 0.05
    assert np.mean([fit.scale for fit in fits]) == pytest.approx(1, abs=0.05)
    assert np.mean([fit.reweighted.scale for fit in fits]) == pytest.approx(1, abs=0.05)


def test_the_planted_outliers_of_hbk_are_flagged():
    assert rm.ltad(rm.datasets.load("hbk").X).outlier_labels == list(range(14))


def test_other_array_types_give_the_same_fit_and_stay_unchanged():
    x = np.round(10 * sample("normal", 0, 20, 2))
    frozen, expected = x.copy(), rm.ltad(x).to_dict()
    frozen.flags.writeable = False
    for given in (x.astype(int), x.astype("f4"), x.tolist(), np.repeat(x, 2, 1)[:, ::2], frozen):
        assert rm.ltad(given).to_dict() == expected
        assert np.array_equal(given, frozen)


def test_missing_rows_are_dropped_on_request_and_labels_are_kept():
    frame = pd.DataFrame(sample("normal", 0, 12, 2), index=list("abcdefghijkl"), columns=["u", "v"])
    frame.loc["c", "v"], frame.loc["k"] = np.nan, 99
    with pytest.raises(ValueError, match=r"'v'.* row"):
        rm.ltad(frame)
    fit = rm.ltad(frame, missing="drop", method="subgradient")
    assert (fit.n, fit.n_dropped, fit.h) == (11, 1, 6)
    assert "k" in fit.outlier_labels
    assert np.isnan(fit.distances[2]) and np.isnan(fit.details["weights"][:, 2]).all()
    assert fit.predict(frame[["v", "u"]].iloc[:2]) == pytest.approx(fit.distances[:2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"h": 0}, "from 1 to 10"),
        ({"h": 11}, "n = 10 and p = 2"),
        ({"norm": "l3"}, "'l1', 'euclidean'"),
        ({"standardize": "mad"}, "True or False"),
        ({"method": "tree"}, "has no method 'tree'"),
        ({"method": "lp", "norm": "euclidean"}, "norm='euclidean' has no method 'lp'"),
        ({"method": "lp", "solver": "no-such-solver"}, "no-such-solver"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        rm.ltad(sample("normal", 0, 10, 2), **options)


def test_an_objective_too_large_for_a_float_is_refused():
    with pytest.raises(ValueError, match="overflows"):
        rm.ltad([[1e308, 0], [-1e308, 1], [0, 0], [1, 1], [2, 1]], h=5)


@pytest.mark.parametrize("way", EVERY_WAY)
def test_no_time_still_gives_a_fit_and_no_claim(way):
    x = sample("normal", 0, 20, 2)
    fit = rm.ltad(x, time_limit=0, **way)
    assert (fit.status, fit.certificate.stop, fit.support.sum()) == ("heuristic", "time limit", 10)


@pytest.mark.parametrize("p", [1, 2, 4])
def test_the_result_can_be_shown_saved_and_drawn(p):
    fit = rm.ltad(rm.datasets.shifted_normal(30, p))
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["location"] == list(fit.location)
    assert pickle.loads(pickle.dumps(fit)).summary() == fit.summary()
    assert not fit.location.flags.writeable
    ax = Figure().subplots()
    assert fit.plot(ax) is ax
    assert sum(len(points.get_offsets()) for points in ax.collections) == 30
