import numpy as np
import pytest

import robustmp as rm
from robustmp.inputs.arrays import point_data

STACKLOSS = rm.datasets.load("stackloss")
X, Y = STACKLOSS.X, STACKLOSS.y


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


FORMS = {
    "integer": lambda a: a.astype(np.int64),
    "unsigned": lambda a: a.astype(np.uint8),
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
    "objects": lambda a: a.astype(object),
    "read-only": read_only,
    "column-major": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=0)[::2],
    "reversed view": lambda a: a[::-1].copy()[::-1],
    "masked": np.ma.array,
    "lists": lambda a: a.tolist(),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_array_gives_the_float64_fit_and_is_unchanged(form):
    given = form(X), form(Y)
    was_writeable = [np.asarray(each).flags.writeable for each in given]
    assert rm.lts(*given).to_dict() == rm.lts(X, Y).to_dict()
    assert rm.mcd(given[0], method="fast").to_dict() == rm.mcd(X, method="fast").to_dict()
    assert np.array_equal(given[0], X)
    assert np.array_equal(given[1], Y)
    assert [np.asarray(each).flags.writeable for each in given] == was_writeable


@pytest.mark.parametrize(("value", "words"), [(np.nan, "missing value"), (np.inf, "infinite")])
def test_a_value_that_is_not_finite_is_named_by_row_and_column(value, words):
    x, y = X.copy(), Y.copy()
    x[7, 2] = y[3] = value
    with pytest.raises(ValueError, match=f"column 2 of X .*{words}.* row 7"):
        rm.mcd(x)
    with pytest.raises(ValueError, match=f"y .*{words}.* row 3"):
        rm.lts(X, y)


def test_dropped_rows_are_counted_and_keep_their_positions():
    y = np.ma.array(Y, mask=np.arange(21) == 7)
    fit = rm.lts(X, y, missing="drop")
    assert (fit.n, fit.n_dropped, len(fit.support)) == (20, 1, 21)
    assert not fit.support[7]
    assert np.isnan(fit.predict()[7])
    assert "left out for missing values: 1" in fit.summary()


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (X, Y[:-1], "21 rows but y has 20"),
        (X, X, "y must be one column"),
        (X, "stack.loss", "not the text 'stack.loss'"),
        (X, None, "y is missing"),
        (X[None], Y, r"shape \(1, 21, 3\)"),
        ([[1, 2], [3]], [1, 2], "differ in length"),
        ([[1, 2], [3, "x"]], [1, 2], r"column 1 of X is not a number in row 1 \('x'\)"),
        (X * 1j, Y, "real numbers"),
        (X[:0], Y[:0], "no rows"),
        ({"a": [1, 2], "b": [1]}, [1, 2], "columns of one length"),
    ],
)
def test_a_wrong_shape_or_type_is_named(x, y, message):
    with pytest.raises(ValueError, match=message):
        rm.lts(x, y)


def test_one_predictor_takes_a_scalar_or_a_flat_array():
    fit = rm.lts(X[:, 0], Y)
    assert fit.predict(80) == pytest.approx([fit.intercept + 80 * fit.coef[0]])
    assert fit.predict(X[:, 0]) == pytest.approx(fit.predict())
    with pytest.raises(ValueError, match="3 columns but the fit has 1"):
        fit.predict(X)


def test_a_table_that_is_copied_in_blocks_keeps_every_entry():
    table = np.arange(70_007 * 3).reshape(-1, 3)[:, :2]
    copied = point_data(table).x
    assert copied.flags.f_contiguous and np.array_equal(copied, table)
