"""The syntax tree of a function, if its file still says what was imported."""

import ast
import linecache
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import Any

from robustmp.core.translation.values import Unsupported


class NoSource(Unsupported):
    """There is no file, as in a frozen program."""


def definition(function: Any) -> ast.FunctionDef:
    code = function.__code__
    text = "".join(linecache.getlines(code.co_filename, function.__globals__))
    found = _definitions(text).get((code.co_name, code.co_firstlineno))
    if not text:
        raise NoSource(f"the missing source of {function.__name__}")
    if found is None or _content(found[1]) != _content(code):
        raise Unsupported(f"a change to {code.co_filename} since it was imported")
    return found[0]


def has_loop(node: ast.AST) -> bool:
    return any(isinstance(each, ast.For | ast.While) for each in ast.walk(node))


def _content(code: CodeType) -> Any:
    return code.co_code, repr(code.co_consts), code.co_names, code.co_varnames, code.co_freevars


@cache
def _definitions(text: str) -> dict[tuple[str, int], tuple[ast.FunctionDef, CodeType]]:
    try:
        tree = ast.parse(text)
        module = compile(tree, "", "exec", dont_inherit=True)
    except SyntaxError:
        return {}
    codes = {(code.co_name, code.co_firstlineno): code for code in _codes(module)}
    nodes = {
        (node.name, min([node.lineno, *(each.lineno for each in node.decorator_list)])): node
        for node in _functions(tree)
    }
    return {key: (node, codes[key]) for key, node in nodes.items() if key in codes}


def _functions(parent: Any) -> Iterator[ast.FunctionDef]:
    for node in (*getattr(parent, "body", ()), *getattr(parent, "orelse", ())):
        if isinstance(node, ast.FunctionDef):
            yield node
        yield from _functions(node)


def _codes(parent: CodeType) -> Iterator[CodeType]:
    for code in parent.co_consts:
        if isinstance(code, CodeType):
            yield code
            yield from _codes(code)
