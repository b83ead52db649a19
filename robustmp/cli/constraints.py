"""Reads --constraint, --include and --exclude."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from robustmp.cli.selection import split_list
from robustmp.cli.tables import Table
from robustmp.inputs.constraints import Constraints

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_COMPARISON = re.compile(r"\s*(<=?|>=?|==?)")
_LINES = re.compile(r"(?:(?:line|row) )?(\d+)(?:-(\d+))?")
# The key of a side's constant, beside those of its coefficients.
_CONSTANT = ""

Linear = tuple[dict[str | int, float], float | None, float | None]


def read_constraints(
    given: argparse.Namespace, table: Table, columns: Sequence[str]
) -> Constraints | None:
    if not (given.constraint or given.include or given.exclude):
        return None
    return Constraints(
        linear=[each for text in given.constraint for each in parse_linear(text, columns)],
        include=find_rows(given.include, table),
        exclude=find_rows(given.exclude, table),
    )


def parse_linear(text: str, columns: Sequence[str]) -> Iterator[Linear]:
    """One constraint for each comparison in a chain of sums such as ``0 <= a + 2*b <= 1``.

    Names are matched as they are, longest first, so one may hold blanks or operators. A name
    that reads as a number needs backticks.
    """
    names = sorted({*columns, "intercept"}, key=len, reverse=True)
    bare = "|".join(re.escape(name) for name in names if not re.fullmatch(_NUMBER, name))
    quoted = "|".join(map(re.escape, names))
    term = re.compile(
        rf"\s*(?P<sign>[-+])?\s*(?:(?:(?P<weight>{_NUMBER})\s*\*?\s*)??"
        rf"(?:(?P<bare>{bare})|`(?P<quoted>{quoted})`)|(?P<constant>{_NUMBER}))(?=\s*(?:[-+<>=]|$))"
    )
    sides: list[defaultdict[str, float]] = [defaultdict(float)]
    comparisons, at = [], 0
    while (found := term.match(text, at)) is not None:
        value = float(found["weight"] or found["constant"] or 1)
        name = found["bare"] or found["quoted"] or _CONSTANT
        sides[-1][name] += -value if found["sign"] == "-" else value
        at = found.end()
        if comparison := _COMPARISON.match(text, at):
            comparisons.append(comparison[1][0])
            sides.append(defaultdict(float))
            at = comparison.end()
    if text[at:].strip() or not comparisons or not all(sides):
        where = f" at {text[at:].strip()!r}" if text[at:].strip() else ""
        raise ValueError(
            f"cannot read the constraint {text!r}{where}; compare sums of coefficients and numbers "
            f"by <=, >= or =. The coefficients are {', '.join(['intercept', *columns])}"
        )
    for (left, right), sign in zip(pairwise(sides), comparisons, strict=True):
        limit = right[_CONSTANT] - left[_CONSTANT]
        used = [name for name in {**left, **right} if name != _CONSTANT]
        if not used:
            raise ValueError(f"the constraint {text!r} compares two numbers")
        weights: dict[str | int, float] = {n: left.get(n, 0) - right.get(n, 0) for n in used}
        lower, upper = (None if sign == "<" else limit), (None if sign == ">" else limit)
        if max(weights.values()) <= 0:  # so that "0 <= x" is a plain bound on x
            weights = {name: -weight for name, weight in weights.items()}
            lower, upper = (None if upper is None else -upper), (None if lower is None else -lower)
        yield weights, lower, upper


def find_rows(texts: Sequence[str], table: Table) -> list[int]:
    """The positions of rows given by line number, by a range of those, or by name."""
    names = {name: row for row, name in enumerate(table.row_names or ())}
    rows: list[int] = []
    for item in split_list(texts, names):
        if lines := _LINES.fullmatch(item):
            first, last = int(lines[1]), int(lines[2] or lines[1])
            found = [row for row, line in enumerate(table.lines) if first <= line <= last]
        else:
            found = [names[item]] if item in names else []
        if not found:
            raise ValueError(
                f"there is no data row {item!r}; give a row's name or its {table.unit} in the "
                f"file, from {table.lines[0]} to {table.lines[-1]}"
            )
        rows += found
    return rows
