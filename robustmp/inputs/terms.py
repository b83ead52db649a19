"""Parses a formula and finds the columns that it uses, before anything is evaluated.

Only the user's own text is ever run as code. The names that "." stands for reach formulaic as a
list, and become factors that it looks up.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from formulaic import Formula, SimpleFormula
from formulaic.errors import FormulaicError

_TOKEN = re.compile(r"""`[^`]*`|'[^']*'|"[^"]*"|[\w.]+""")
_MODULES = {"np", "contr"}


class Terms(NamedTuple):
    """The two sides of a formula, and the columns that each uses."""

    response: Any
    predictors: Any
    response_columns: list[str]
    predictor_columns: list[str]


def parse(formula: str, names: Sequence[str], others: Sequence[str] | None = None) -> Terms:
    """Parse a formula over columns ``names``. "." stands for ``others``, or else for them all."""
    text = _TOKEN.sub(lambda token: _quoted_if_dotted(token[0], names), formula)
    try:
        response = _sides(text, names)[0]
        response_columns = columns_of(response, names)
        rest = [
            name for name in (names if others is None else others) if name not in response_columns
        ]
        if "`1`" in text or (has_dot(text) and "1" in rest):
            raise ValueError("in a formula 1 is the intercept, so rename the column '1'")
        predictors = _sides(text, rest)[1]
        return Terms(response, predictors, response_columns, columns_of(predictors, names))
    except (FormulaicError, SyntaxError) as error:
        raise ValueError(f"cannot read the formula {formula!r}: {first_line(error)}") from None


def has_dot(formula: str) -> bool:
    return "." in _TOKEN.findall(formula)


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]


def _quoted_if_dotted(token: str, names: Sequence[str]) -> str:
    """Python would read the R-style name in ``log(Air.Flow)`` as an attribute."""
    return f"`{token}`" if "." in token and token[0].isalpha() and token in names else token


def _sides(text: str, others: Sequence[str]) -> tuple[Any, Any]:
    parsed = Formula(text, _context={"__formulaic_variables_available__": list(others)})
    sides: tuple[Any, Any] = getattr(parsed, "lhs", None), getattr(parsed, "rhs", None)
    if not all(isinstance(side, SimpleFormula) for side in sides) or len(sides[0]) != 1:
        raise ValueError(f"a formula is one response, ~, and terms, as in 'y ~ x'; got {text!r}")
    return sides


def columns_of(terms: Iterable[Any], names: Sequence[str]) -> list[str]:
    found: list[str] = []
    for term in terms:
        for factor in term.factors:
            if factor.eval_method.value == "lookup":
                found.append(factor.expr)
            elif factor.eval_method.value == "python":
                found += variables(factor.expr, names)
    return list(dict.fromkeys(found))


def variables(expression: str, names: Sequence[str]) -> Iterator[str]:
    """The columns in Python code: quoted by backticks or ``Q``, or bare names."""
    code = _TOKEN.sub(lambda t: f"Q({t[0][1:-1]!r})" if t[0][0] == "`" else t[0], expression)
    nodes = list(ast.walk(ast.parse(code.strip(), mode="eval")))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    modules = {
        node.value
        for node in nodes
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in _MODULES
    }
    for node in nodes:
        match node:
            case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))]):
                yield name
            case ast.Name(id=name) if name in names and node not in called | modules:
                yield name
