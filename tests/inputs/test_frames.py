from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import robustmp as rm

STACKLOSS = rm.datasets.load("stackloss")
PREDICTORS, RESPONSE = list(STACKLOSS.columns[:-1]), STACKLOSS.columns[-1]
COLUMNS = dict(zip(STACKLOSS.columns, STACKLOSS.data.T, strict=True))
DAYS = [f"day {i}" for i in range(1, 22)]


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])
def make(request):
    return request.param


@pytest.fixture(scope="module")
def reference():
    return rm.lts(STACKLOSS.X, STACKLOSS.y)


def test_a_frame_gives_the_fit_of_its_values_under_its_names(make, reference):
    frame = make(COLUMNS)
    fit = rm.lts(frame[PREDICTORS], frame[RESPONSE])
    assert np.array_equal(fit.coef, reference.coef)
    assert (fit.columns, fit.data.response) == (tuple(PREDICTORS), RESPONSE)
    assert fit.outlier_labels == reference.outlier_labels


@pytest.mark.parametrize(
    "index", [DAYS, range(100, 121), pd.MultiIndex.from_product([range(3), list("abcdefg")])]
)
def test_flagged_rows_go_by_the_index(index, reference):
    frame = pd.DataFrame(COLUMNS, index=index)
    fit = rm.lts(frame[PREDICTORS], frame[RESPONSE])
    assert fit.outlier_labels == [frame.index[i] for i in reference.outlier_labels]
    assert "np." not in fit.summary()


def test_predict_matches_columns_by_name_and_ignores_others(make, reference):
    frame = make(COLUMNS)
    fit = rm.lts(frame[PREDICTORS], frame[RESPONSE])
    shuffled = make({"note": DAYS, **dict(reversed(COLUMNS.items()))})
    assert fit.predict(shuffled) == pytest.approx(reference.predict())
    with pytest.raises(ValueError, match=r"no column 'Air\.Flow'"):
        fit.predict(frame[PREDICTORS[1:]])


def test_predict_takes_one_row_as_a_series_a_dict_or_a_flat_array(reference):
    frame = pd.DataFrame(COLUMNS)
    fit = rm.lts(frame[PREDICTORS], frame[RESPONSE])
    for row in (frame.iloc[4, ::-1], frame.iloc[4].to_dict(), STACKLOSS.X[4]):
        assert fit.predict(row) == pytest.approx([reference.predict()[4]])


def test_a_series_without_a_name_is_matched_by_position():
    fit = rm.lts(pd.Series(STACKLOSS.X[:, 0]), pd.Series(STACKLOSS.y))
    assert fit.predict(pd.DataFrame(COLUMNS)[["Air.Flow"]]) == pytest.approx(fit.predict())


def test_distances_of_new_rows_match_columns_by_name(make):
    fit = rm.mcd(make(COLUMNS), method="fast")
    assert fit.predict(make(dict(reversed(COLUMNS.items())))) == pytest.approx(fit.distances)


def test_rows_are_not_paired_across_different_indexes():
    frame = pd.DataFrame(COLUMNS)
    with pytest.raises(ValueError, match="different row labels"):
        rm.lts(frame[PREDICTORS], frame[RESPONSE].sort_values())


@pytest.mark.parametrize("values", [DAYS, [f"{i:03}" for i in range(21)]])
def test_text_is_refused_with_its_column_and_row(make, values):
    with pytest.raises(ValueError, match=f"column 'day' must hold .* '{values[0]}' in row 0"):
        rm.mcd(make({**COLUMNS, "day": values}))


@pytest.mark.parametrize(
    "values", [pd.date_range("2020", periods=21), pd.Categorical([1, 2, 3] * 7), np.ones(21) * 1j]
)
def test_dates_categories_and_complex_numbers_are_not_taken_for_numbers(values):
    with pytest.raises(ValueError, match="column 'other' must hold numbers"):
        rm.mcd(pd.DataFrame({**COLUMNS, "other": values}))


def test_repeated_names_and_lazy_frames_are_refused():
    with pytest.raises(ValueError, match="2 columns are named 'a'"):
        rm.mcd(pd.DataFrame(STACKLOSS.data, columns=list("abca")))
    with pytest.raises(ValueError, match=r"collect\(\)"):
        rm.mcd(pl.LazyFrame(COLUMNS))


@pytest.mark.parametrize("dtype", ["float64", "Float32", "Int64", object])
def test_a_missing_value_is_named_by_label_or_dropped_and_counted(dtype):
    frame = pd.DataFrame(COLUMNS, index=DAYS).astype(dtype)
    frame.loc["day 6", "Water.Temp"] = None
    X, y = frame[PREDICTORS], frame[RESPONSE]
    with pytest.raises(ValueError, match=r"'Water\.Temp' has a missing value .* row 'day 6'"):
        rm.lts(X, y)
    fit = rm.lts(X, y, missing="drop")
    complete = rm.lts(np.delete(STACKLOSS.X, 5, axis=0), np.delete(STACKLOSS.y, 5))
    assert (fit.n, fit.n_dropped, fit.objective) == (20, 1, complete.objective)
    assert np.isnan(fit.residuals[5])
    assert fit.outlier_labels[-1] == "day 21"


def test_a_polars_null_is_missing():
    frame = pl.DataFrame({"a": [1, 2, None, 4, 9], "b": [True, False, True, None, True]})
    with pytest.raises(ValueError, match=r"'a' has a missing value .* row 2"):
        rm.mcd(frame)
    assert rm.lts(frame["b"], missing="drop").n_dropped == 1


@pytest.mark.parametrize("missing", ["raise", "drop"])
def test_infinity_is_always_refused(make, missing):
    with pytest.raises(ValueError, match=r"column 'z' is infinite \(-inf\) in row 20"):
        rm.mcd(make({**COLUMNS, "z": [*np.arange(20.0), -np.inf]}), missing=missing)


def test_decimals_are_numbers(make, reference):
    frame = make({name: [Decimal(int(v)) for v in values] for name, values in COLUMNS.items()})
    assert rm.lts(frame[PREDICTORS], frame[RESPONSE]).objective == reference.objective


def test_the_fit_keeps_its_own_copy_of_the_frame():
    frame = pd.DataFrame(COLUMNS, copy=True)
    fit = rm.lts(frame[PREDICTORS], frame[RESPONSE])
    assert frame.equals(pd.DataFrame(COLUMNS))
    frame.iloc[:, :] = 0.0
    assert np.array_equal(fit.data.x, STACKLOSS.X)
