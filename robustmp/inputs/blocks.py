"""Joins blocks of numbers into `Observations`, refusing or dropping rows that are not finite."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from robustmp.core.types import Floats
from robustmp.inputs.dataset import Observations
from robustmp.inputs.rows import EVERY_ROW, Rows


class Block(NamedTuple):
    """One argument as a float matrix that may still hold NaN, with its names if it had any."""

    values: Floats
    columns: tuple[str, ...] | None
    labels: Sequence[Any] | None


def assemble(
    predictors: Block, response: Block | None, missing: str, rows: Rows = EVERY_ROW
) -> Observations:
    """Join the blocks, and refuse or drop the rows with missing values."""
    if missing not in ("raise", "drop"):
        raise ValueError(f"missing must be 'raise' or 'drop'; got {missing!r}")
    x = predictors.values
    if len(x) == 0:
        raise ValueError("the data have no rows")
    data = Observations(
        x=x,
        y=None if response is None else response.values[:, 0],
        columns=predictors.columns or tuple(f"x{j}" for j in range(x.shape[1])),
        response=None if response is None else (response.columns or ("y",))[0],
        labels=response.labels if response and predictors.labels is None else predictors.labels,
        named=predictors.columns is not None,
    )
    data = _without_missing(data, missing == "drop", rows)
    for array in (data.x, data.y, data.weights):
        if array is not None:
            array.flags.writeable = False
    return data


def _without_missing(data: Observations, drop: bool, rows: Rows) -> Observations:
    """A row that the subset or its weight leaves out may hold anything."""
    n, given = len(data.x), (data.x,) if data.y is None else (data.x, data.y)
    if rows.weights is None and rows.inside is None and all(np.isfinite(a).all() for a in given):
        return data
    outside, weightless = rows.outside(n), rows.weightless(n)
    wanted = ~(outside | weightless)
    if not wanted.any():
        raise ValueError("the subset has no rows" if outside.all() else "every weight is 0")
    present = wanted.copy()
    for where, column in _columns(data, rows):
        if (finite := np.isfinite(column)).all():
            continue
        refused = (np.isinf(column) if drop else ~finite) & wanted
        if refused.any():
            row = int(refused.argmax())
            if np.isinf(column[row]):
                raise ValueError(f"{where} is infinite ({column[row]}) in {data.place(row)}")
            raise ValueError(
                f"{where} has a missing value (NaN) in {data.place(row)}; "
                "fill it in, or pass missing='drop' to leave such rows out"
            )
        present &= finite
    if not present.any():
        raise ValueError("every row has a missing value")
    if rows.weights is not None:
        data = replace(data, weights=rows.weights[present])
    if present.all():
        return data
    return replace(
        data,
        x=np.asfortranarray(data.x[present]),
        y=None if data.y is None else data.y[present],
        present=present,
        n_outside_subset=int(outside.sum()),
        n_zero_weight=int(weightless.sum()),
    )


def _columns(data: Observations, rows: Rows) -> Iterator[tuple[str, Floats]]:
    """All that a row needs to be fitted, as messages name it."""
    if rows.inside is not None:
        yield "the subset", rows.inside
    for j, name in enumerate(data.columns):
        yield f"column {name!r}" if data.named else f"column {j} of X", data.x[:, j]
    if data.y is not None:
        yield f"column {data.response!r}" if data.named else "y", data.y
    if rows.weights is not None:
        yield "the column of weights", rows.weights
