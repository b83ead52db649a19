"""The expressions of a kernel. Each method is named for the node of `ast` that it translates."""

import ast
import builtins
import inspect
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.extending import _Intrinsic

from robustmp.core.translation import arrays, library, operators, records
from robustmp.core.translation.merging import meet, merged, picked
from robustmp.core.translation.values import (
    WORD,
    Record,
    Unsupported,
    Value,
    boolean,
    constant,
    known,
    record,
)

_LOCAL = object()
_BRANCHING = (ast.BoolOp, ast.IfExp, ast.Compare)


class Unset(NamedTuple):
    """A variable that some paths leave without a value, or without one common ``kind``."""

    kind: Any


class ReadUnset(Exception):
    """Carries the name and the kind of such a variable, when it is read after all."""


class Expressions:
    """``names`` holds the current value of each variable. ``link`` emits a call of a kernel."""

    def __init__(self, function: Any, builder: Any, link: Callable[..., Value]) -> None:
        code, cells = function.__code__, function.__closure__ or ()
        self.builder, self._link = builder, link
        self.names: dict[str, Value | Unset] = {}
        self._scopes = (
            dict.fromkeys(code.co_varnames, _LOCAL),
            {name: cell.cell_contents for name, cell in zip(code.co_freevars, cells, strict=True)},
            function.__globals__,
            vars(builtins),
        )

    def translate(self, node: ast.AST) -> Any:
        method = getattr(self, f"_{type(node).__name__}", None)
        if method is None or (isinstance(node, _BRANCHING) and _may_skip_assignment(node)):
            raise Unsupported(f"`{ast.unparse(node)}`")
        return method(node)

    def outer(self, node: ast.expr) -> Any:
        """The Python object that a global name, or a module's attribute, stands for."""
        if isinstance(node, ast.Name):
            for scope in self._scopes:
                if node.id in scope:
                    return scope[node.id]
            raise Unsupported(f"the undefined name {node.id}")
        if isinstance(node, ast.Attribute):
            module = self.outer(node.value)
            if isinstance(module, ModuleType) and hasattr(module, node.attr):
                return getattr(module, node.attr)
        return _LOCAL

    def condition(self, node: ast.expr) -> Any:
        if isinstance(node, ast.BoolOp) and not _may_skip_assignment(node):
            steps = [lambda each=each: boolean(self.condition(each)) for each in node.values]
            return self._short_circuit(steps, isinstance(node.op, ast.And)).parts[0]
        return operators.truth(self.builder, self.translate(node))

    def fork(self, condition: Any) -> tuple[Any, Any]:
        """New blocks for the runs in which the condition holds, and for the others."""
        blocks = self.builder.append_basic_block(), self.builder.append_basic_block()
        self.builder.cbranch(condition, *blocks)
        return blocks

    def place(self, node: ast.Subscript) -> Value | arrays.Entry:
        value = self.translate(node.value)
        if isinstance(value.kind, Record) and isinstance(node.ctx, ast.Load):
            return self._item(value, self.translate(node.slice))
        if not isinstance(value.kind, types.Array):
            raise Unsupported(f"`{ast.unparse(node)}`")
        nodes = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        return arrays.locate(self.builder, value, [self._index(each) for each in nodes])

    def _index(self, node: ast.expr) -> Value | arrays.Span:
        if isinstance(node, ast.Slice) and node.step is None:
            ends = node.lower, node.upper
            return arrays.Span(*(None if end is None else self.translate(end) for end in ends))
        index: Value = self.translate(node)
        return index

    def _item(self, value: Value, index: Value) -> Value:
        count, position = len(value.kind.fields), known(index)
        if isinstance(index.kind, types.Integer) and position in range(-count, count):
            return records.field(self.builder, value, position % count)
        if position is not None:
            raise Unsupported(f"index {position} of a tuple of {count}")
        part = arrays.wrapped(self.builder, index, WORD(count))
        return picked(self.builder, records.items(self.builder, value), part)

    def _short_circuit(self, steps: Sequence[Callable[[], Value]], while_true: bool) -> Value:
        blocks, values = [], []
        for step in steps[:-1]:
            values.append(step())
            true, false = self.fork(operators.truth(self.builder, values[-1]))
            blocks.append(false if while_true else true)
            self.builder.position_at_end(true if while_true else false)
        values.append(steps[-1]())
        if not blocks:
            return values[0]
        blocks.append(self.builder.block)
        meet(self.builder, blocks)
        return merged(self.builder, blocks, values)

    def _several(self, nodes: Sequence[ast.expr]) -> list[Value]:
        values = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                values += records.items(self.builder, self.translate(node.value))
            else:
                values.append(self.translate(node))
        return values

    def _global(self, thing: Any) -> Value:
        is_array = isinstance(thing, np.ndarray) and thing.ndim
        return arrays.frozen(self.builder, thing) if is_array else constant(thing)

    def _Constant(self, node: ast.Constant) -> Value:
        return constant(node.value)

    def _Name(self, node: ast.Name) -> Value:
        value = self.names.get(node.id)
        if isinstance(value, Unset):
            raise ReadUnset(node.id, value.kind)
        if value is None and self.outer(node) is _LOCAL:
            raise Unsupported(f"{node.id}, which is read before it is set")
        return value or self._global(self.outer(node))

    def _NamedExpr(self, node: ast.NamedExpr) -> Value:
        value: Value = self.translate(node.value)
        self.names[node.target.id] = value
        return value

    def _Attribute(self, node: ast.Attribute) -> Value:
        if (thing := self.outer(node)) is not _LOCAL:
            return self._global(thing)
        value = self.translate(node.value)
        if isinstance(value.kind, types.Array):
            return library.attribute(self.builder, value, node.attr)
        names = getattr(value.kind.cls, "_fields", ()) if isinstance(value.kind, Record) else ()
        if node.attr not in names:
            raise Unsupported(f"`{ast.unparse(node)}`")
        return records.field(self.builder, value, names.index(node.attr))

    def _Subscript(self, node: ast.Subscript) -> Value:
        return arrays.read(self.builder, self.place(node))

    def _Tuple(self, node: ast.Tuple) -> Value:
        return record(self._several(node.elts))

    def _UnaryOp(self, node: ast.UnaryOp) -> Value:
        if not isinstance(node.op, ast.Not):
            return operators.unary(self.builder, type(node.op), self.translate(node.operand))
        part = self.condition(node.operand)
        is_fixed = isinstance(part, ir.Constant)
        return constant(not part.constant) if is_fixed else boolean(self.builder.not_(part))

    def _BinOp(self, node: ast.BinOp) -> Value:
        left, right = self.translate(node.left), self.translate(node.right)
        return operators.binary(self.builder, type(node.op), left, right)

    def _BoolOp(self, node: ast.BoolOp) -> Value:
        steps = [lambda each=each: self.translate(each) for each in node.values]
        return self._short_circuit(steps, isinstance(node.op, ast.And))

    def _Compare(self, node: ast.Compare) -> Value:
        operands, builder = [self.translate(node.left)], self.builder

        def step() -> Value:
            operator = type(node.ops[len(operands) - 1])
            operands.append(self.translate(node.comparators[len(operands) - 1]))
            if operator is not ast.In:
                return operators.compare(builder, operator, *operands[-2:])
            found = constant(False)
            for item in records.items(builder, operands[-1]):
                equal = operators.compare(builder, ast.Eq, operands[-2], item)
                found = operators.binary(builder, ast.BitOr, found, equal)
            return found

        return self._short_circuit([step] * len(node.ops), while_true=True)

    def _IfExp(self, node: ast.IfExp) -> Value:
        blocks, values = [], []
        starts = self.fork(self.condition(node.test))
        for start, branch in zip(starts, (node.body, node.orelse), strict=True):
            self.builder.position_at_end(start)
            values.append(self.translate(branch))
            blocks.append(self.builder.block)
        meet(self.builder, blocks)
        return merged(self.builder, blocks, values)

    def _Call(self, node: ast.Call) -> Value:
        callee, values = self.outer(node.func), self._several(node.args)
        named = {str(each.arg): self.translate(each.value) for each in node.keywords}
        if hasattr(callee, "body_for"):
            function, flags = callee.body_for(*(getattr(v.kind, "cls", None) for v in values[:1]))
            if named or len(values) != function.__code__.co_argcount:
                values = _bound(function, values, named)
            return self._link(self.builder, function, flags, values)
        if isinstance(callee, type) and hasattr(callee, "_fields"):
            return record(_bound(callee, values, named), callee)
        if isinstance(callee, _Intrinsic) and not named:
            return library.intrinsic(callee._defn, self.builder, *values)
        if callable(callee) and callee in library.FUNCTIONS and not named:
            try:
                return library.FUNCTIONS[callee](self.builder, *values)
            except TypeError:
                pass
        raise Unsupported(f"`{ast.unparse(node)}`")


def _may_skip_assignment(node: ast.BoolOp | ast.IfExp | ast.Compare) -> bool:
    if isinstance(node, ast.IfExp):
        parts = [node.body, node.orelse]
    else:
        parts = (node.values if isinstance(node, ast.BoolOp) else node.comparators)[1:]
    return any(isinstance(each, ast.NamedExpr) for part in parts for each in ast.walk(part))


def _bound(callee: Any, values: list[Value], named: dict[str, Value]) -> list[Value]:
    """All arguments in order, with the defaults filled in."""
    try:
        given = inspect.signature(callee).bind(*values, **named)
    except TypeError as error:
        raise Unsupported(str(error)) from None
    given.apply_defaults()
    return [each if isinstance(each, Value) else constant(each) for each in given.args]
