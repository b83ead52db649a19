"""The groups of rows that the levels of factors and of two-valued columns mark out."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Observations
from robustmp.results.values import number

# A formula's main effect, such as "site[T.north]" or "C(dose)[2]", and the column inside the C().
_CODED = re.compile(r"(?P<factor>[^\[\]]+)\[(?:[A-Z]\.)?(?P<level>(?:(?!\]:).)*)\]")
_INNER = re.compile(r"(?:C|factor)\(`?(?P<column>[^,`]+?)`?\s*[,)].*")

# A column with more than two values in its first rows is passed over without a look at the rest.
_HEAD = 12


class Level(NamedTuple):
    """``name`` reads as "level 'north' of 'site'", and ``rows`` is over the rows fitted."""

    name: str
    rows: Mask


def levels(data: Observations) -> Iterator[Level]:
    factors: dict[str, dict[int, str]] = {}
    varied = [len(set(head)) > 2 for head in data.x[:_HEAD].T.tolist()]
    for j, name in enumerate(data.columns):
        if data.encoder is not None and (coded := _CODED.fullmatch(name)):
            factors.setdefault(coded["factor"], {})[j] = coded["level"]
        elif not varied[j]:
            yield from _of_two_values(name, data.x[:, j])
    for factor, columns in factors.items():
        yield from _of_factor(data, factor, columns)


def _of_two_values(name: str, column: Floats) -> Iterator[Level]:
    ends = column.min(), column.max()
    low, high = (column == end for end in ends)
    if (low != high).all():
        for end, rows in zip(ends, (low, high), strict=True):
            yield Level(f"level {number(end)} of {name!r}", rows)


def _of_factor(data: Observations, factor: str, columns: dict[int, str]) -> Iterator[Level]:
    """Whatever the contrasts, the rows of one level are equal in the factor's columns."""
    column = inner["column"] if (inner := _INNER.fullmatch(factor)) else factor
    known = getattr(data.encoder, "levels", {}).get(column)
    if known is None and not inner:
        return  # The columns of a spline or a polynomial.
    names = [number(each) if isinstance(each, float) else str(each) for each in known or ()]
    baseline = [name for name in names if name not in columns.values()]
    block = data.x[:, list(columns)]
    codes = block @ np.sqrt(np.arange(2.0, len(columns) + 2))
    for code in np.unique(codes):
        rows = np.isclose(codes, code, rtol=1e-12, atol=1e-12)
        pattern = block[rows.argmax()]
        if np.count_nonzero(pattern) == 1 and pattern.sum() == 1:
            which = f"level {list(columns.values())[pattern.argmax()]!r}"
        elif len(baseline) == 1:
            which = f"level {baseline[0]!r}"
        else:
            which = f"{place(data, int(rows.argmax()))}'s level"
        yield Level(f"{which} of {column!r}", rows)


def place(data: Observations, row: int) -> str:
    """A row of ``data.x`` as a message names it."""
    return data.place(row if data.present is None else int(np.flatnonzero(data.present)[row]))
