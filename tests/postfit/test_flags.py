"""False flags on fresh clean data, known outliers, and the options that set the cutoff."""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import robustmp as rm
from robustmp.cli import main

QUICK = rm.methods.Fast(starts=100, restarts=0)
REGRESSIONS = ("lts", "lms", "lta", "s_estimate", "tau", "mm")
EVERY = (*REGRESSIONS, "mcd", "ltad", "tr_median")
STARS = rm.datasets.load("starsCYG")

pytestmark = pytest.mark.filterwarnings("ignore::robustmp.FitWarning")


def fit_to(name, table, **options):
    """For a regression the last column is the response."""
    given = (table[:, :-1], table[:, -1]) if name in REGRESSIONS else (table,)
    return getattr(rm, name)(*given, n_jobs=1, **options)


def clean_fits(name, n, p, count, **options):
    rng, method = np.random.default_rng(n + p), QUICK
    if name in ("s_estimate", "tau", "mm"):
        method = rm.methods.Resample(starts=40, finalists=2)
    return [fit_to(name, rng.normal(size=(n, p)), method=method, **options) for _ in range(count)]


@pytest.mark.parametrize(
    ("name", "n", "p", "h", "count"),
    [
        ("mcd", 20, 2, None, 250),
        ("mcd", 50, 4, None, 120),
        ("mcd", 40, 10, 33, 120),
        ("mcd", 40, 3, 12, 200),
        ("mcd", 30, 3, 30, 100),
        ("mcd", 300, 30, None, 15),
        ("mcd", 120, 30, 119, 30),
        ("ltad", 40, 3, None, 150),
        ("ltad", 30, 60, None, 60),
    ],
)
def test_between_1_and_4_percent_of_clean_rows_are_flagged(name, n, p, h, count):
    assert 0.01 < np.mean([fit.outliers for fit in clean_fits(name, n, p, count, h=h)]) < 0.04


@pytest.mark.parametrize(
    ("n", "p", "h", "shared"), [(20, 5, 10, 3), (40, 10, 10, 10), (16, 2, 8, 3)]
)
def test_ltad_holds_its_rate_and_its_power_with_correlated_columns(n, p, h, shared):
    rng, method = np.random.default_rng(n), rm.methods.Fast(starts=4, restarts=0)
    tables = rng.normal(size=(150, n, p)) + shared * rng.normal(size=(150, n, 1))
    assert 0.01 < np.mean([rm.ltad(x, h=h, method=method).outliers for x in tables]) < 0.04
    tables[:, :2] += 7 * np.hypot(shared, 1)
    assert np.mean([rm.ltad(x, h=h, method=method).outliers[:2] for x in tables[:40]]) > 0.9


def test_ltad_warns_if_it_keeps_fewer_rows_than_were_calibrated():
    table = np.random.default_rng(0).normal(size=(60, 2))
    assert "use at least h=6" in rm.ltad(table, h=5, method=QUICK).warnings[0]
    assert not rm.ltad(table, h=6, method=QUICK).warnings


@pytest.mark.parametrize("name", REGRESSIONS)
def test_a_regression_flags_the_normal_share_and_has_uniform_p_values(name):
    fits = clean_fits(name, 20, 2, 250)
    assert 0.006 < np.mean([fit.outliers for fit in fits]) < 0.021
    p_values = np.array([fit.outlier_p_values for fit in fits])
    for tail in (0.1, 0.3, 0.7):
        assert np.mean(p_values < tail) == pytest.approx(tail, abs=0.03)


@pytest.mark.parametrize("name", ["lts", "mcd", "ltad"])
def test_familywise_flags_leave_most_clean_tables_alone(name):
    fits = clean_fits(name, 60, 2, 200, level=0.9, familywise=True)
    assert 0.03 < np.mean([fit.outliers.any() for fit in fits]) < 0.15


def test_with_many_rows_the_cutoffs_are_those_of_normal_theory():
    table = np.random.default_rng(0).normal(size=(50000, 2))
    assert fit_to("lts", table, method=QUICK).cutoff == pytest.approx(2.5, rel=0.01)
    for name in ("mcd", "ltad"):
        assert fit_to(name, table, method=QUICK).cutoff == pytest.approx(2.716, rel=0.015)


@pytest.mark.parametrize("name", [*REGRESSIONS, "mcd"])
@pytest.mark.parametrize(
    ("table", "known"),
    [("hbk", range(10)), ("wood", [3, 5, 7, 18]), ("starsCYG", [10, 19, 29, 33])],
)
def test_known_outliers_stay_flagged(name, table, known):
    if (name, table) == ("tau", "hbk"):
        known = range(10, 14)  # Its optimum passes through the ten; see docs/tau-s-mm.md.
    fit = fit_to(name, rm.datasets.load(table).data, method="fast")
    assert fit.outliers[list(known)].all()
    assert fit.outliers.sum() <= len(known) + 4


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize(("level", "familywise"), [(None, False), (0.6, False), (0.99, True)])
def test_flags_p_values_and_cutoff_agree_and_the_level_changes_nothing_else(
    name, level, familywise
):
    usual = fit_to(name, STARS.data, method="fast")
    fit = fit_to(name, STARS.data, method="fast", level=level, familywise=familywise)
    tail = 1 - fit.level ** (1 / fit.n if familywise else 1)
    sizes = abs(fit.studentized_residuals) if name in REGRESSIONS else fit.reweighted.distances
    assert np.array_equal(fit.outliers, fit.outlier_p_values < tail)
    assert np.array_equal(fit.outliers, sizes > fit.cutoff)
    assert np.array_equal(fit.outliers, usual.with_flags(level, familywise).outliers)
    assert np.sign(fit.cutoff - usual.cutoff) == np.sign(fit.level - usual.level)
    assert fit.to_dict()["reweighted"] == usual.to_dict()["reweighted"]
    assert fit.warnings == usual.warnings and fit.to_dict()["familywise"] is familywise


def test_a_studentized_residual_comes_from_the_refit_without_its_row():
    fit = rm.lts(STARS.X, STARS.y)
    x, refit = np.column_stack([np.ones(fit.n), STARS.X]), fit.reweighted
    expected = []
    for row in range(fit.n):
        others = refit.support & (np.arange(fit.n) != row)
        coef, (rss,), *_ = np.linalg.lstsq(x[others], STARS.y[others])
        variance = 1 + x[row] @ np.linalg.solve(x[others].T @ x[others], x[row])
        expected.append(
            (STARS.y[row] - x[row] @ coef) / np.sqrt(variance * rss / (others.sum() - 2))
        )
    plain_scale = np.sqrt(np.square(refit.residuals[refit.support]).sum() / refit.df_residual)
    assert fit.studentized_residuals * refit.scale / plain_scale == pytest.approx(expected)


@pytest.mark.parametrize(
    "options", [{"level": 0.05}, {"level": 1}, {"level": "x"}, {"familywise": 1}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        rm.mcd(STARS.data, **options)


def test_the_command_takes_the_options(capsys):
    main(["mcd", str(STARS.path), "--level", "0.99", "--familywise", "--json"])
    record = json.loads(capsys.readouterr().out)
    expected = rm.mcd(STARS.data, level=0.99, familywise=True)
    assert record["outliers"] == expected.outliers.tolist() and record["level"] == 0.99


def test_a_stored_fit_has_p_values_that_give_its_own_flags():
    stored = (Path(__file__).parents[1] / "compatibility/v1/pickles.gz").read_bytes()
    things = [pickle.loads(each) for each in pickle.loads(gzip.decompress(stored)).values()]
    fits = [thing for thing in things if hasattr(thing, "with_flags")]
    assert len(fits) > 15
    for fit in fits:
        assert np.array_equal(fit.outlier_p_values < 1 - fit.level, fit.outliers)
        assert np.array_equal(fit.with_flags().outliers, fit.outliers)
