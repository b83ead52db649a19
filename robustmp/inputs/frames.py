"""Reads pandas and polars frames, and mappings of columns, without importing either library."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import place_of


@dataclass(frozen=True)
class Frame:
    """Named columns that are converted only when asked for, so an unused one cannot be at fault.

    Attributes
    ----------
    column : gives a column by name: floats with NaN, or else objects with None, where missing
    labels : a label for each row, or None where rows go by position
    levels : the order of the levels of each column that is declared categorical
    """

    names: tuple[str, ...]
    column: Callable[[str], NDArray[Any]]
    n_rows: int
    labels: Sequence[Any] | None = None
    levels: Callable[[str], Sequence[Any] | None] = lambda name: None

    def require(self, names: Sequence[str]) -> None:
        """Check that each of these names stands for exactly one column."""
        counts = Counter(self.names)
        for name in names:
            if counts[name] > 1:
                raise ValueError(f"{counts[name]} columns are named {name!r}; rename them")
            if not counts[name]:
                known = ", ".join(map(repr, self.names[:30])) + ", ..." * (len(self.names) > 30)
                raise ValueError(f"there is no column {name!r}; the columns are {known}")

    def numbers(self, names: Sequence[str]) -> Floats:
        """These columns as a new column-major matrix."""
        self.require(names)
        values = np.empty((self.n_rows, len(names)), order="F")
        for j, name in enumerate(names):
            column = self.column(name)
            if column.dtype == object:
                row = next((i for i, v in enumerate(column) if not _is_real(v)), None)
                found = "categories"
                if row is not None:
                    found = f"{str(column[row])!r} in {place_of(self.labels, row)}"
                raise ValueError(
                    f"column {name!r} must hold numbers, but has {found}; convert it, leave it "
                    "out, or use it as a category in a regression formula"
                )
            values[:, j] = column
        return values


def as_frame(given: Any, name: str) -> Frame | None:
    """A frame, a series or a mapping of columns as a `Frame`; None for anything else."""
    if isinstance(given, Frame):
        return given
    if type(given) is np.ndarray:
        return None
    if is_series(given):
        given = given.to_frame(name if given.name in (None, "") else given.name)
    if _is_a(given, "pandas", "DataFrame"):
        return _from_pandas(given)
    if _is_a(given, "polars", "DataFrame"):
        return _from_polars(given)
    if _is_a(given, "polars", "LazyFrame"):
        raise ValueError(f"{name} is a lazy frame; pass {name}.collect()")
    if isinstance(given, np.ndarray) and given.dtype.names:
        given = {field: given[field] for field in given.dtype.names}
    return _from_mapping(given, name) if isinstance(given, Mapping) else None


def is_series(given: Any) -> bool:
    return _is_a(given, "pandas", "Series") or _is_a(given, "polars", "Series")


def check_aligned(X: Any, y: Any) -> None:
    """Rows are paired by position, so two pandas indexes must not say otherwise."""
    indexed = all(_is_a(v, "pandas", "DataFrame") or _is_a(v, "pandas", "Series") for v in (X, y))
    if indexed and not X.index.equals(y.index):
        raise ValueError(
            "X and y have different row labels; pass y.loc[X.index] to pair the rows by label, "
            "or y.to_numpy() to pair them by position"
        )


def _is_a(given: Any, library: str, kind: str) -> bool:
    return library in sys.modules and isinstance(given, getattr(sys.modules[library], kind))


def _is_real(value: Any) -> bool:
    return value is None or (isinstance(value, Real | Decimal | np.bool_))


def _typed(values: NDArray[Any]) -> NDArray[Any]:
    """Floats if every value is a number or missing. Text is never parsed: "007" is a code."""
    if values.dtype.kind in "mM":
        return values.astype(f"{values.dtype.kind}8[us]").astype(object)
    if values.dtype.kind in "biuf" or all(map(_is_real, values)):
        return values.astype(np.float64)
    return _blanked(values, values != values)


def _blanked(values: NDArray[Any], is_missing: Mask) -> NDArray[Any]:
    objects = values.astype(object)
    objects[is_missing] = None
    return objects


def _from_pandas(frame: Any) -> Frame:
    names = tuple(map(str, frame.columns))

    def levels(name: str) -> list[Any] | None:
        dtype = frame.dtypes.iloc[names.index(name)]
        return list(dtype.categories) if dtype == "category" else None

    def column(name: str) -> NDArray[Any]:
        series = frame.iloc[:, names.index(name)]
        if series.dtype.kind in "biuf":
            return series.to_numpy(dtype=np.float64, na_value=np.nan)
        values = _blanked(series.to_numpy(dtype=object), series.isna().to_numpy())
        return _typed(values) if levels(name) is None else values

    index = frame.index
    by_position = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    return Frame(names, column, len(frame), None if by_position else index.copy(), levels)


def _from_polars(frame: Any) -> Frame:
    def levels(name: str) -> list[Any] | None:
        series = frame[name]
        return (
            series.dtype.categories.to_list()
            if series.dtype == sys.modules["polars"].Enum
            else None
        )

    def column(name: str) -> NDArray[Any]:
        series = frame[name]
        if series.dtype.is_numeric():
            return series.cast(float).to_numpy()
        return _typed(np.fromiter(series.to_list(), dtype=object, count=len(series)))

    return Frame(tuple(frame.columns), column, len(frame), None, levels)


def _from_mapping(given: Mapping[Any, Any], name: str) -> Frame:
    columns = {
        str(key): np.atleast_1d(np.asarray(values, None if hasattr(values, "dtype") else object))
        for key, values in given.items()
    }
    shapes = {column.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
        raise ValueError(f"{name} must map names to flat columns of one length")
    return Frame(tuple(columns), lambda key: _typed(columns[key]), shape[0])
