"""Converts arrays, lists and frames to `Observations`, or says what is wrong with them."""

from typing import Any

import numpy as np

from robustmp.core.types import Floats
from robustmp.inputs.blocks import Block, assemble
from robustmp.inputs.dataset import Observations
from robustmp.inputs.frames import Frame, as_frame, check_aligned, is_series
from robustmp.inputs.rows import read_rows

# A table is transposed this many entries at a time, to stay in the cache.
_BLOCK = 2**15


def regression_data(
    X: Any,
    y: Any,
    data: Any = None,
    missing: str = "raise",
    weights: Any = None,
    subset: Any = None,
) -> Observations:
    """The data of a regression. With ``X`` alone, one variable is fitted by an intercept."""
    if isinstance(X, Observations):
        if weights is not None or subset is not None:
            raise ValueError("a fit's own data bring their weights and subset; pass them alone")
        return X
    if isinstance(X, str):
        from robustmp.inputs.formulas import formula_data

        frame = as_frame(y if data is None else data, "data")
        if frame is None or (y is not None and data is not None):
            raise ValueError("a formula takes its columns from a frame: pass data=frame, and no y")
        rows = read_rows(weights, subset, frame.n_rows, frame.labels, frame)
        others = [name for name in frame.names if not isinstance(weights, str) or name != weights]
        return formula_data(X, frame, missing, rows, others)
    if data is not None:
        raise ValueError("data= needs a formula such as 'y ~ x' in place of X and y")
    if y is None:
        response = as_block(X, "X")
        if response.values.shape[1] != 1:
            raise ValueError("y is missing: pass X and y, or a formula and data=")
        predictors = Block(np.empty((len(response.values), 0)), None, response.labels)
    else:
        predictors, response = as_block(X, "X"), as_block(y, "y")
    if response.values.shape[1] != 1:
        raise ValueError(f"y must be one column; got shape {response.values.shape}")
    if len(response.values) != len(predictors.values):
        raise ValueError(f"X has {len(predictors.values)} rows but y has {len(response.values)}")
    check_aligned(X, y)
    labels = response.labels if predictors.labels is None else predictors.labels
    rows = read_rows(weights, subset, len(response.values), labels)
    return assemble(predictors, response, missing, rows)


def point_data(X: Any, missing: str = "raise") -> Observations:
    """The data of a location or scatter problem."""
    if isinstance(X, Observations):
        return X
    block = as_block(X, "X")
    if block.values.shape[1] == 0:
        raise ValueError("X has no columns")
    return assemble(block, None, missing)


def new_rows(fitted: Observations, X: Any) -> Floats:
    """New observations, as the columns that were fitted. Named columns are matched by name."""
    if fitted.encoder is not None:
        return fitted.encoder(_for_formula(fitted, X))
    k = len(fitted.columns)
    if is_series(X):
        X = dict(X) if fitted.named and _is_one_row(X, fitted.columns) else X.to_numpy()
    frame = as_frame(X, "X")
    if frame is not None and fitted.named:
        return frame.numbers(fitted.columns)
    values = as_block([X] if np.isscalar(X) else X, "X").values
    if frame is None and np.ndim(X) == 1 and k > 1 and len(values) == k:
        values = values.T
    if k and values.shape[1] != k:
        raise ValueError(f"X has {values.shape[1]} columns but the fit has {k}")
    return values[:, :k]


def offset_of(fitted: Observations, X: Any = None) -> Floats | float:
    """What a formula's offsets add to the fitted values of new rows, or else of the rows given."""
    if fitted.offset is None or fitted.encoder is None:
        return 0.0
    if X is None:
        return fitted.spread(fitted.offset)
    return fitted.encoder.offset(_for_formula(fitted, X))


def _for_formula(fitted: Observations, X: Any) -> Frame:
    assert fitted.encoder is not None
    frame = as_frame(dict(X) if is_series(X) and _is_one_row(X, fitted.encoder.columns) else X, "X")
    if frame is None:
        raise ValueError("this fit has a formula, so X must be a frame or a dict of columns")
    return frame


def _is_one_row(series: Any, needed: tuple[str, ...]) -> bool:
    """Whether a series is a row of a pandas frame, and not a column."""
    return bool(needed) and all(name in getattr(series, "index", ()) for name in needed)


def as_block(given: Any, name: str) -> Block:
    """A column-major float64 copy. A flat array is one column."""
    if (frame := as_frame(given, name)) is not None:
        is_unnamed = is_series(given) and given.name in (None, "")
        return Block(frame.numbers(frame.names), None if is_unnamed else frame.names, frame.labels)
    if isinstance(given, str):
        raise ValueError(
            f"{name} must be data, not the text {given!r}: pass the columns themselves. "
            "A regression also takes a formula first, as in lts('y ~ x', data=frame)"
        )
    if np.ma.isMaskedArray(given):
        given = np.ma.filled(given.astype(float), np.nan)
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if array.ndim not in (1, 2):
        found = f"shape {array.shape}" if array.ndim else type(given).__name__
        raise ValueError(f"{name} must be a dense array of 1 or 2 dimensions; got {found}")
    if array.dtype.kind in "cmM":
        raise ValueError(f"{name} must hold real numbers; got {array.dtype}")
    array = array[:, None] if array.ndim == 1 else array
    try:
        return Block(_column_major(array), None, None)
    except (TypeError, ValueError):
        raise ValueError(_name_the_text(array, name)) from None


def _column_major(array: Any) -> Floats:
    if array.flags.f_contiguous or array.size <= _BLOCK:
        return np.array(array, dtype=np.float64, order="F")
    values, step = np.empty(array.shape, order="F"), max(_BLOCK // array.shape[1], 64)
    for start in range(0, len(array), step):
        values[start : start + step] = array[start : start + step]
    return values


def _name_the_text(array: Any, name: str) -> str:
    for (row, column), value in np.ndenumerate(array):
        try:
            float(np.nan if value is None else value)
        except (TypeError, ValueError):
            return f"column {column} of {name} is not a number in row {row} ({str(value)!r})"
    return f"{name} must hold numbers"
