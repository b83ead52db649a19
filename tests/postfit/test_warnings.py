"""Fits that would mislead say so, and the remedy that each warning names removes it."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import robustmp as rm

REGRESSIONS = (rm.lts, rm.lms, rm.lta, rm.s_estimate, rm.tau, rm.mm)
every_regression = pytest.mark.parametrize("estimator", REGRESSIONS)


def warned(estimator, *args, match, **options):
    """The fit, and the text of its one warning, which is in its summary and its JSON too."""
    with pytest.warns(rm.FitWarning, match=match) as caught:
        fit = estimator(*args, method="fast", **options)
    (text,) = fit.warnings
    assert [str(each.message) for each in caught] == fit.to_dict()["warnings"] == [text]
    assert caught[0].filename == __file__ and text in " ".join(fit.summary().split())
    return fit, text


def quiet(estimator, *args, **options):
    with warnings.catch_warnings(action="error", category=rm.FitWarning):
        return estimator(*args, method="fast", **options)


def advised(text):
    name, value = re.search(r"\b(h|breakdown)=([\d.]*\d)", text).groups()
    return {name: int(value) if name == "h" else float(value)}


def normal(n, names="abc", seed=0):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(n, len(names))), columns=[*names])


@every_regression
@pytest.mark.parametrize("ones", [36, 51])
def test_a_rating_that_is_mostly_one_value(estimator, ones):
    frame = normal(60, "x").assign(rating=[1] * ones + ([2, 3, 2, 4, 5, 3] * 4)[: 60 - ones])
    fit, text = warned(estimator, "rating ~ x", data=frame, match=f"'rating' equals 1 in {ones} of")
    assert fit.exact_fit
    better = quiet(
        rm.lts if "use lts" in text else estimator, "rating ~ x", data=frame, **advised(text)
    )
    assert better.scale > 0 and (better.reweighted.std_errors > 0).all()


@every_regression
def test_a_response_that_is_tied_within_each_group(estimator):
    frame = pd.DataFrame({"g": ["a", "b"] * 20, "y": [1, 4] * 14 + [2, 3, 3, 5, 2, 2] * 2})
    warned(estimator, "y ~ g", data=frame, match="'y' takes only 2 values in 28 of 40 rows")


@every_regression
def test_an_exact_law_is_no_cause_for_a_warning(estimator):
    assert quiet(estimator, range(16), [*range(15), 1000]).exact_fit


@pytest.mark.parametrize("estimator", [rm.mcd, rm.tr_median])
def test_a_yes_no_column_is_named_and_rows_are_judged_within_its_hyperplane(estimator):
    frame = normal(100).assign(smoker=np.arange(100) < 30)
    frame.loc[50, "a"] = 1000
    fit, _ = warned(estimator, frame, match="'smoker' equals 0 in 70 of 100 .* leave out 'smoker'")
    assert fit.outliers[:30].all() and fit.outliers[50] and fit.outliers.sum() <= 36
    assert not fit.reweighted.support[50] and not (estimator is rm.mcd and fit.support[50])
    assert abs(fit.reweighted.location).max() < 0.4 and fit.reweighted.scale.max() < 1.4
    assert fit.reweighted.predict(frame) == pytest.approx(fit.reweighted.distances)
    assert "70 rows lie on" in fit.summary()
    assert quiet(estimator, frame.drop(columns="smoker")).outliers[50]


@pytest.mark.parametrize("rare", [5, 35])
def test_every_column_of_ties_is_named_at_once(rare):
    frame = normal(100, "ab").assign(u=np.arange(100) < 30, v=np.arange(100) >= 100 - rare)
    frame.loc[50, "a"] = 1000
    fit, _ = warned(rm.mcd, frame, match="leave out 'u' and 'v',")
    assert fit.outliers[50] and fit.reweighted.scale[0] < 1.5


def test_an_exact_fit_in_two_columns_is_judged_along_its_line():
    x = np.append(np.arange(19.0), 500)
    fit = quiet(rm.mcd, np.column_stack([x, np.where(x < 2, 9, 2 * x)]))
    assert fit.exact_fit and fit.outlier_labels == [0, 1, 19]


def test_dummies_that_are_tied_only_together():
    group = np.arange(90) % 5
    frame = normal(90, "a").assign(u=group < 2, v=(group == 2) | (group == 3))
    warned(rm.mcd, frame, match="leave out")


@pytest.mark.parametrize(("estimator", "columns"), [(rm.mcd, 1), (rm.ltad, 1), (rm.ltad, 2)])
def test_mostly_equal_rows(estimator, columns):
    table = np.vstack([np.ones((18, columns)), 1 + normal(12).to_numpy()[:, :columns]])
    _, text = warned(estimator, table, match="'x0'.* in 18 of 30 rows")
    with warnings.catch_warnings(action="ignore", category=rm.FitWarning):
        assert estimator(table, **advised(text)).reweighted.scale.all()


@pytest.mark.parametrize("estimator", [rm.mcd, rm.ltad, rm.tr_median, *REGRESSIONS])
def test_log_normal_data_are_told_to_take_logarithms(estimator):
    logs = normal(200, ["size", "price"])
    logs = 1.2 * logs.assign(price=0.8 * logs["size"] + 0.6 * logs["price"])

    def given(frame):
        return (frame[["size"]], frame["price"]) if estimator in REGRESSIONS else (frame,)

    warned(estimator, *given(np.exp(logs)), match="'size' and 'price' are skewed.* logarithms")
    assert quiet(estimator, *given(logs)).outliers.mean() < 0.06


def test_logarithms_are_not_advised_where_they_would_leave_the_outliers():
    telef = rm.datasets.load("telef")
    assert quiet(rm.lts, telef.X, telef.y).outliers.sum() == 8


@pytest.mark.parametrize("estimator", [rm.mcd, rm.ltad, rm.lts, rm.mm])
def test_a_second_group_of_nearly_half_the_rows(estimator):
    frame = normal(100)
    frame.loc[:39, "c"] += 30

    def given(rows):
        return (rows[["a", "b"]], rows["c"]) if estimator in REGRESSIONS else (rows,)

    warned(estimator, *given(frame), match=r"4\d of 100 rows .* 'c', where .* second group")
    for part in (frame[:40], frame[40:]):
        quiet(estimator, *given(part))


@pytest.mark.parametrize("estimator", [rm.lts, rm.lms, rm.lta])
@pytest.mark.parametrize("level", "ac")
def test_a_level_that_is_wholly_rejected(estimator, level):
    frame = normal(80, "xy").assign(g=list("abcd") * 20)
    frame["y"] += 40 * (frame["g"] == level)
    rules = rm.Constraints(bounds={f"g[T.{each}]": (-1, 1) for each in "bcd"})
    match = f"every row of level '{level}' of 'g' .20 rows"
    warned(estimator, "y ~ x + g", data=frame, constraints=rules, match=match)


@every_regression
def test_a_level_whose_errors_are_so_large_that_few_of_its_rows_are_kept(estimator):
    frame = normal(80, "xy").assign(g=list("abcd") * 20)
    frame.loc[frame["g"] == "a", "y"] *= 60
    match = r"1\d of the 20 rows of level 'a' of 'g'|level 'a' of 'g' rests .* the other 19 rows"
    warned(estimator, "y ~ x + g", data=frame, match=match)
    for rows in (frame["g"] == "a", frame["g"] != "a"):
        quiet(estimator, "y ~ x", data=frame[rows])


def test_a_level_that_ltad_rejects():
    frame = normal(60).assign(night=np.arange(60) < 12)
    frame.loc[:11, "a"] += 20
    warned(rm.ltad, frame, match=r"every row of level 1 of 'night' \(12 rows\)")
    quiet(rm.ltad, frame[:12].drop(columns="night"))


@every_regression
@pytest.mark.parametrize(
    ("term", "lone", "name"),
    [("g", "a", "'a' of 'g'"), ("g", "z", "'z' of 'g'"), ("C(dose)", "a", "'0' of 'dose'")],
)
def test_a_level_of_one_row(estimator, term, lone, name):
    frame = normal(41, "xy").assign(g=["b", "c"] * 20 + [lone], dose=[1, 2] * 20 + [0])
    frame.index += 100
    warned(estimator, f"y ~ x + {term}", data=frame, match=f"level {name} rests on row 140 alone")
    quiet(estimator, f"y ~ x + {term}", data=frame.replace({"g": {lone: "b"}, "dose": {0: 1}}))


def test_a_level_of_which_one_row_is_kept():
    frame = normal(42, "xy").assign(g=["a"] * 40 + ["b"] * 2)
    frame.loc[41, "y"] = 50
    match = "level 'b' of 'g' rests on row 4. alone, as the refit rejects the other 1 row"
    fit, text = warned(rm.lts, "y ~ x + g", data=frame, match=match)
    assert text in " ".join(fit.reweighted.summary().split())


def test_a_coefficient_that_rests_on_one_row_without_any_level():
    frame = normal(40, "aby")
    frame["c"] = 2 * frame["a"] + (np.arange(40) == 7)
    warned(rm.lts, "y ~ b + a + c", data=frame, match="coefficient of '[ac]' rests on row 7 alone")
    quiet(rm.lts, "y ~ b + a", data=frame.drop(index=7))


@pytest.mark.parametrize("estimator", [rm.lts, rm.lms, rm.lta, rm.mcd])
def test_a_share_below_the_highest_breakdown_point_is_not_rs_alpha(estimator):
    wood = rm.datasets.load("wood")
    given = (wood.data,) if estimator is rm.mcd else (wood.X, wood.y)
    with pytest.warns(rm.FitWarning, match="keeps 10 of 20 rows, fewer than the 13 .* give h=13"):
        fit = estimator(*given, h=0.5, method="fast")
    assert fit.to_dict()["warnings"][0].startswith("h=0.5 keeps 10 of 20 rows")
    assert "Warning: h=0.5 keeps" in fit.summary()
    for h in (13, 0.75):
        quiet(estimator, *given, h=h)


@pytest.mark.parametrize("estimator", [rm.mcd, rm.lts, rm.mm])
def test_too_few_rows_for_the_calibration(estimator):
    table = normal(30, "abcdefghij").to_numpy()

    def given(rows):
        return (rows,) if estimator is rm.mcd else (rows[:, 1:], rows[:, 0])

    with pytest.warns(rm.FitWarning, match="not calibrated.* at least 30 rows, or no more .* 8"):
        estimator(*given(table[:25]), method="fast")
    quiet(estimator, *given(table))
