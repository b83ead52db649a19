"""Tell the measurements from the columns that only label the rows."""

import re
from typing import NamedTuple

import numpy as np

from robustmp.cli.tables.columns import Column
from robustmp.cli.tables.wording import quote, tidy

_ID = re.compile(r"(?i:(.*[ _.-])?id|id[ _.-].*|#|row[ _.]?names?|unnamed: 0|\.\.\.1)|.*[a-z]I[dD]")
# These also name measurements: NO is a gas, an index a price level, obs an observed value.
_COUNTER = re.compile(
    r"(.*[ _.-])?(no|nr)\.?|№|obs\.?|observation|row|(row)?[ _.]?num(ber)?|index|idx|case|record"
    r"|subject|patient|sample",
    re.IGNORECASE,
)
# The years 2000 to 2039, as a spreadsheet saves a date that has lost its format.
_DAYS = (36526, 51136)


class Roles(NamedTuple):
    default: tuple[str, ...]
    row_names: list[str] | None
    notes: dict[str, str]


def assign_roles(columns: list[Column], headings: list[str] | None) -> Roles:
    """Choose the columns that are fitted by default, and the one that names the rows."""
    default: list[str] = []
    labels: list[Column] = []
    notes: dict[str, str] = {}
    has_others = sum(column.is_numeric for column in columns) > 1
    for position, column in enumerate(columns):
        heading = None if headings is None else headings[position]
        if column.is_empty:
            notes[column.name] = f"left out column {column.name!r}, which has no values"
        elif not column.is_numeric:
            example = quote(column.cells[column.fault.row if column.fault else 0])
            notes[column.name] = (
                f"left out column {column.name!r}, which holds text such as {example}"
            )
            labels.append(column)
        elif has_others and _is_identifier(column, heading, is_first=position == 0):
            notes[column.name] = (
                f"left out column {column.name!r}, which identifies the rows; "
                "list it in --columns to use it"
            )
            labels.append(column)
        else:
            default.append(column.name)
            _note_doubt(column, heading, position == 0 and has_others, notes)
    labels.sort(key=lambda column: column.is_numeric)
    return Roles(tuple(default), next(filter(None, map(_as_row_names, labels)), None), notes)


def _is_identifier(column: Column, heading: str | None, *, is_first: bool) -> bool:
    """Both the heading and the values must say so: a year or x = 1..n is a predictor."""
    if heading is None:
        return False
    is_id = bool(_ID.fullmatch(heading)) or (is_first and not heading)
    if not is_id and not _COUNTER.fullmatch(heading):
        return False
    values = column.values[np.isfinite(column.values)]
    if not len(values) or (values % 1).any() or len(set(column.cells)) < len(values):
        return False
    is_consecutive = np.ptp(values) == len(values) - 1
    return bool(is_id or is_consecutive or (is_first and (np.diff(values) > 0).all()))


def _note_doubt(
    column: Column, heading: str | None, may_count: bool, notes: dict[str, str]
) -> None:
    counts = may_count and np.array_equal(column.values, np.arange(1, len(column.values) + 1))
    if (counts and heading in (None, "X")) or _ID.fullmatch(heading or ""):
        notes[column.name] = (
            f"column {column.name!r} is used as data; if it is a label, leave it out with --columns"
        )
    elif _may_be_dates(column.values):
        notes[column.name] = (
            f"column {column.name!r} is used as data; if it holds a spreadsheet's day numbers, "
            "and you do not mean to fit them, leave it out with --columns"
        )
    elif heading == "":
        notes[column.name] = f"a column without a heading is named {column.name!r}"


def _may_be_dates(values: np.ndarray) -> bool:
    days = values[np.isfinite(values)]
    return bool(len(days) and ((days % 1 == 0) & (days >= _DAYS[0]) & (days < _DAYS[1])).all())


def _as_row_names(column: Column) -> list[str] | None:
    if len(set(column.cells)) < len(column.cells):
        return None
    return [tidy(cell) for cell in column.cells]
