"""The refit's inference, against numbers that robustbase.R stored, and the labelled frames."""

import gzip
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import robustmp as rm
from tests.compatibility import recording

HERE = Path(__file__).parent
FROM_R = json.loads((HERE / "robustbase.json").read_text())
QUICK = {"method": rm.methods.Fast(starts=100, restarts=0), "n_jobs": 1}
STARS = rm.datasets.load("starsCYG")

pytestmark = pytest.mark.filterwarnings("ignore::robustmp.FitWarning")


@pytest.mark.parametrize("case", [case for case in FROM_R if "~" in case])
@pytest.mark.parametrize("estimator", [rm.lts, rm.lms])
def test_the_refit_is_that_of_r_with_wider_errors(estimator, case):
    name, _, formula = case.partition(" ")
    frame, expected = rm.datasets.load(name).to_frame(), FROM_R[case]
    rejected = np.flatnonzero(np.array(expected["kept"]) == 0).tolist()
    # R's LMS has no refit, so ours is made to keep the rows that R's LTS keeps.
    same_rows = {"h": len(frame) - len(rejected), "constraints": rm.Constraints(exclude=rejected)}
    options = same_rows if estimator is rm.lms else {}
    refit = estimator(formula, data=frame, method="fast", **options).reweighted
    assert refit.support.tolist() == expected["kept"]
    assert refit.params == pytest.approx(expected["params"])
    assert refit.df_residual == expected["df_residual"]
    assert [refit.r_squared, refit.adjusted_r_squared] == pytest.approx(expected["r_squared"])
    assert 1 < refit.inflation < 2.5
    assert refit.std_errors == pytest.approx(refit.inflation * np.array(expected["std_errors"]))
    t = stats.t(refit.df_residual)
    plain = 2 * t.sf(refit.inflation * t.isf(refit.p_values / 2))
    assert plain == pytest.approx(expected["p_values"], rel=1e-5)
    intervals = {
        "conf_int": refit.conf_int(),
        "confidence": refit.predict_interval(frame.head(3), kind="confidence"),
    }
    for key, ours in intervals.items():
        theirs = np.reshape(expected[key], (-1, 2))
        assert ours.mean(axis=1) == pytest.approx(theirs.mean(axis=1))
        assert np.diff(ours) == pytest.approx(refit.inflation * np.diff(theirs))


@pytest.mark.parametrize(("estimator", "n", "p"), [(rm.lts, 50, 5), (rm.lms, 50, 2)])
def test_intervals_cover_where_those_of_a_plain_sample_do_not(estimator, n, p):
    rng, ratios, new = np.random.default_rng(11), [], []
    for _ in range(500):
        table = rng.normal(size=(n + 20, p))
        refit = estimator(table[:n, 1:], table[:n, 0], **QUICK).reweighted
        reach = np.abs(refit.params) / (np.diff(refit.conf_int())[:, 0] / 2)
        ratios.append([reach, reach * refit.inflation])
        lower, upper = refit.predict_interval(table[n:, 1:]).T
        new.append((lower <= table[n:, 0]) & (table[n:, 0] <= upper))
    ours, plain = (np.array(ratios) <= 1).mean(axis=(0, 2))
    assert 0.93 <= ours <= 0.97 and plain < 0.9
    assert 0.93 <= np.mean(new) <= 0.97


def test_inference_follows_units_and_origin():
    plain = rm.lts(STARS.X, STARS.y).reweighted
    moved = rm.lts(1e3 * STARS.X + 1e9, 7 * STARS.y).reweighted
    assert moved.p_values[1] == pytest.approx(plain.p_values[1])
    assert moved.predict_interval() == pytest.approx(7 * plain.predict_interval(), rel=1e-6)


def test_dropped_columns_and_missing_rows_get_nan():
    X = np.column_stack([STARS.X, 2 * STARS.X])
    fit = rm.lts(np.vstack([[np.nan, 0], X]), np.append(0, STARS.y), missing="drop")
    refit, plain = fit.reweighted, rm.lts(STARS.X, STARS.y).reweighted
    assert refit.std_errors == pytest.approx([*plain.std_errors, np.nan], nan_ok=True)
    assert np.isnan(refit.predict_interval()[0]).all() and np.isnan(fit.outlier_p_values[0])
    assert "missing values: 1" in refit.summary()


def test_an_equality_removes_a_degree_of_freedom_and_a_binding_bound_the_errors():
    heart = rm.datasets.load("heart")
    fixed = rm.lts(heart.X, heart.y, constraints=rm.Constraints(bounds={0: (0, 0)})).reweighted
    assert fixed.std_errors[1] == pytest.approx(0, abs=1e-12) and fixed.std_errors[2] > 0
    assert fixed.df_residual == fixed.support.sum() - 2
    slack, binding = (
        rm.lts(STARS.X, STARS.y, constraints=rm.Constraints(bounds={0: (None, most)})).reweighted
        for most in (50, 1)
    )
    assert slack.std_errors == pytest.approx(rm.lts(STARS.X, STARS.y).reweighted.std_errors)
    assert np.isnan(binding.std_errors).all() and "constraint binds" in binding.summary()


def test_an_exact_fit_has_no_tests():
    refit = rm.lts(range(16), [*range(15), 1000]).reweighted
    assert not refit.std_errors.any() and np.isnan(refit.p_values).all() and refit.r_squared == 1
    json.dumps(refit.to_dict(), allow_nan=False)


@pytest.mark.parametrize("name", ["lts", "lms formula", "lts missing", "s_estimate", "mm formula"])
def test_a_stored_refit_gets_the_inference_of_a_new_one(name):
    stored = (HERE.parent / "compatibility/v1/pickles.gz").read_bytes()
    old = pickle.loads(pickle.loads(gzip.decompress(stored))[name]).reweighted
    new = recording.calls()[name]().reweighted
    assert np.array_equal(old.support, new.support)
    for field in ("covariance", "p_values", "r_squared", "leverage", "prediction_scale"):
        assert getattr(old, field) == pytest.approx(getattr(new, field), rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("make", [rm.mm, lambda *args, **kw: rm.lts(*args, **kw).reweighted])
def test_frames_carry_the_terms(make):
    fit = make("log.light ~ log.Te", data=STARS.to_frame())
    table = fit.coef_frame(level=0.9)
    assert list(table.index) == ["(intercept)", "log.Te"]
    assert table.loc["log.Te", "estimate"] == fit.coef[0]
    assert np.array_equal(table[["lower", "upper"]], fit.conf_int(0.9))
    assert np.array_equal(table["statistic"], table["estimate"] / table["std_error"])
    assert fit.covariance_frame().loc["log.Te", "log.Te"] == pytest.approx(fit.std_errors[1] ** 2)
    assert f"{fit.std_errors[1]:.6g}" in fit.summary()


def test_a_raw_fit_lists_both_sets_of_coefficients():
    fit = rm.lts("log.light ~ log.Te - 1", data=STARS.to_frame())
    assert fit.coef_frame().to_dict() == {
        "estimate": {"log.Te": fit.coef[0]},
        "reweighted": {"log.Te": fit.reweighted.coef[0]},
    }


def test_the_correlation_of_the_mcd_is_that_of_r_and_is_in_its_summary():
    expected, frame = FROM_R["hbk mcd"], rm.datasets.load("hbk").to_frame().iloc[:, :3]
    fit = rm.mcd(frame, method="fast")
    assert fit.reweighted.support.tolist() == expected["kept"]
    assert fit.reweighted.location_frame()["location"].tolist() == pytest.approx(
        expected["location"]
    )
    assert fit.reweighted.correlation.ravel() == pytest.approx(expected["correlation"])
    assert fit.correlation_frame().to_numpy() == pytest.approx(frame[fit.support].corr().to_numpy())
    assert list(fit.covariance_frame()) == list(frame)
    assert ["X3", "0.11", "0.13", "1.00"] in [line.split() for line in fit.summary().splitlines()]
    assert fit._repr_html_().count("<table>") == 2


@pytest.mark.parametrize(("origin", "noise"), [(0, 1), (1e9, 1), (0, 1e-7)])
def test_the_residuals_of_the_refit_are_those_of_its_coefficients(origin, noise):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 2))
    y = x @ [1, 2] + noise * rng.normal(size=60)
    refit = rm.lts(x + origin, y, method="fast").reweighted
    slopes = [Fraction(each) for each in refit.coef]
    exact = [
        Fraction(b) - Fraction(refit.intercept) - np.dot(slopes, [Fraction(each) for each in a])
        for a, b in zip(x + origin, y, strict=True)
    ]
    assert np.abs(refit.residuals - np.array(exact, float)).max() < 1e-11 * refit.scale
