"""Converts arrays, lists and frames to a `Dataset`, or says what is wrong with them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from robustmp.core.types import Floats
from robustmp.inputs.dataset import Dataset


class Block(NamedTuple):
    """One argument as a float matrix that may still hold NaN, with its names if it had any."""

    values: Floats
    columns: tuple[str, ...] | None
    labels: Sequence[Any] | None


def regression_data(X: Any, y: Any, data: Any = None, missing: str = "raise") -> Dataset:
    """The data of a regression. With ``X`` alone, one variable is fitted by an intercept."""
    if isinstance(X, Dataset):
        return X
    if isinstance(X, str) or data is not None:
        raise ValueError("a formula needs data=, and data= needs a formula such as 'y ~ x'")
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
    return assemble(predictors, response, missing)


def point_data(X: Any, missing: str = "raise") -> Dataset:
    """The data of a location or scatter problem."""
    if isinstance(X, Dataset):
        return X
    block = as_block(X, "X")
    if block.values.shape[1] == 0:
        raise ValueError("X has no columns")
    return assemble(block, None, missing)


def new_rows(fitted: Dataset, X: Any) -> Floats:
    """New observations, as the columns that were fitted."""
    values, k = as_block(X, "X").values, len(fitted.columns)
    if np.ndim(X) == 1 and k > 1 and len(values) == k:
        values = values.T
    if k and values.shape[1] != k:
        raise ValueError(f"X has {values.shape[1]} columns but the fit has {k}")
    return values[:, :k]


def as_block(given: Any, name: str) -> Block:
    """A column-major float64 copy. A flat array is one column."""
    if np.ma.isMaskedArray(given):
        given = given.astype(float).filled(np.nan)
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
        return Block(np.array(array, dtype=np.float64, order="F"), None, None)
    except (TypeError, ValueError):
        raise ValueError(_name_the_text(array, name)) from None


def assemble(predictors: Block, response: Block | None, missing: str) -> Dataset:
    """Join the blocks, and refuse or drop the rows with missing values."""
    if missing not in ("raise", "drop"):
        raise ValueError(f"missing must be 'raise' or 'drop'; got {missing!r}")
    x = predictors.values
    if len(x) == 0:
        raise ValueError("the data have no rows")
    data = Dataset(
        x=x,
        y=None if response is None else response.values[:, 0],
        columns=predictors.columns or tuple(f"x{j}" for j in range(x.shape[1])),
        response=None if response is None else (response.columns or ("y",))[0],
        labels=predictors.labels,
        named=predictors.columns is not None,
    )
    data = _without_missing(data, drop=missing == "drop")
    for array in (data.x, data.y):
        if array is not None:
            array.flags.writeable = False
    return data


def _without_missing(data: Dataset, drop: bool) -> Dataset:
    named = [(name, j, data.x[:, j]) for j, name in enumerate(data.columns)]
    if data.y is not None:
        named.append((str(data.response), -1, data.y))
    present = np.ones(len(data.x), dtype=bool)
    for name, j, column in named:
        if (finite := np.isfinite(column)).all():
            continue
        refused = np.isinf(column) if drop else ~finite
        if refused.any():
            row = int(refused.argmax())
            where = f"column {name!r}" if data.named else "y" if j < 0 else f"column {j} of X"
            if np.isinf(column[row]):
                raise ValueError(f"{where} is infinite ({column[row]}) in {data.place(row)}")
            raise ValueError(
                f"{where} has a missing value (NaN) in {data.place(row)}; "
                "fill it in, or pass missing='drop' to leave such rows out"
            )
        present &= finite
    if present.all():
        return data
    if not present.any():
        raise ValueError("every row has a missing value")
    y = None if data.y is None else data.y[present]
    return replace(data, x=np.asfortranarray(data.x[present]), y=y, present=present)


def _name_the_text(array: Any, name: str) -> str:
    for (row, column), value in np.ndenumerate(array):
        try:
            float(np.nan if value is None else value)
        except (TypeError, ValueError):
            return f"column {column} of {name} is not a number in row {row} ({str(value)!r})"
    return f"{name} must hold numbers"
