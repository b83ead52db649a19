"""A kernel and all that it calls, as one LLVM module."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from robustmp.core.translation import records
from robustmp.core.translation.expressions import ReadUnset
from robustmp.core.translation.source import definition, has_loop
from robustmp.core.translation.statements import Statements, Widened
from robustmp.core.translation.values import (
    DOUBLE,
    Record,
    Unsupported,
    Value,
    part_types,
    zero,
)

# LLVM would inline a function that is called once, and optimise its loops again at each level. So
# one with a loop and more instructions than this stays apart, which halves the time to compile.
_MOST_INLINED = 30

_TAKE_FLAGS = {"fadd", "fsub", "fmul", "fdiv", "fneg", "fcmp"}


class Program:
    """Holds one LLVM function for each kernel and kinds of arguments that were met."""

    def __init__(self) -> None:
        self.module = ir.Module()
        self._functions: dict[Any, tuple[Any, Any] | None] = {}

    def link(
        self, builder: Any, function: Any, flags: Sequence[str], values: Sequence[Value]
    ) -> Value:
        """Emit a call of the Python ``function``, whose floats follow the fast-math ``flags``."""
        key = function, flags, tuple(value.kind for value in values)
        if key not in self._functions:
            self._functions[key] = None
            self._functions[key] = self._define(*key)
        if (defined := self._functions[key]) is None:
            raise Unsupported(f"{function.__name__}, which calls itself")
        callee, kind = defined
        result = builder.call(callee, [part for value in values for part in value.parts])
        count = len(part_types(kind))
        parts = [result] if count == 1 else [builder.extract_value(result, k) for k in range(count)]
        return Value(kind, tuple(parts))

    def _define(self, function: Any, flags: Sequence[str], kinds: tuple[Any, ...]) -> Any:
        """The LLVM function and the kind of its result."""
        zeroed: dict[str, Any] = {}
        widened: dict[Any, Any] = {}
        while True:
            draft = self._declare("draft", ir.VoidType(), kinds)
            try:
                builder, result = self._fill(draft, function, kinds, zeroed, widened)
                break
            except Widened:
                continue
            except ReadUnset as error:
                # As in Numba, a variable is 0 until it is set.
                name, kind = error.args
                if kind is None or name in zeroed:
                    raise Unsupported(f"{name} in {function.__name__}, of varying type") from None
                zeroed[name] = kind
            finally:
                del self.module.globals[draft.name]
        finished = self._declare(function.__name__, _return(builder, result.parts), kinds)
        finished.args, finished.blocks, finished.linkage = draft.args, draft.blocks, "internal"
        _allow(flags, finished)
        size = sum(len(block.instructions) for block in draft.blocks)
        if size > _MOST_INLINED and has_loop(definition(function)):
            finished.attributes.add("noinline")
        return finished, result.kind

    def _declare(self, name: str, returns: Any, kinds: tuple[Any, ...]) -> Any:
        signature = ir.FunctionType(returns, part_types(Record(tuple, kinds)))
        return ir.Function(self.module, signature, self.module.get_unique_name(f"kernel.{name}"))

    def _fill(
        self,
        draft: Any,
        function: Any,
        kinds: tuple[Any, ...],
        zeroed: dict[str, Any],
        widened: dict[Any, Any],
    ) -> tuple[Any, Value]:
        node, builder = definition(function), ir.IRBuilder(draft.append_basic_block())
        if len(node.args.args) != len(kinds) or node.args.vararg or node.args.posonlyargs:
            raise Unsupported(f"the parameters of {function.__name__}")
        builder.branch(start := draft.append_basic_block())
        builder.position_at_end(start)
        body = Statements(function, builder, self.link, widened)
        body.names = {name: zero(kind) for name, kind in zeroed.items()}
        arguments = records.items(builder, Value(Record(tuple, kinds), draft.args))
        for parameter, value in zip(node.args.args, arguments, strict=True):
            body.names[parameter.arg] = value
            if isinstance(value.kind, Record) and value.kind.stored and value.kind.fields:
                value.parts[0].attributes.dereferenceable = 8 * records.words(value.kind)
                value.parts[0].attributes.align = 8
        return builder, body.result(node.body)


def _return(builder: Any, parts: tuple[Any, ...]) -> Any:
    """End the function, and give its LLVM type of result."""
    if not parts:
        builder.ret_void()
        return ir.VoidType()
    result = parts[0]
    if len(parts) > 1:
        result = ir.LiteralStructType([part.type for part in parts])(ir.Undefined)
        for position, part in enumerate(parts):
            result = builder.insert_value(result, part, position)
    builder.ret(result)
    return result.type


def _allow(flags: Sequence[str], function: Any) -> None:
    """Put the fast-math flags where Numba does. A kernel that is called keeps its own."""
    for block in function.blocks if flags else ():
        for each in block.instructions:
            if each.opname in _TAKE_FLAGS:
                each.flags = each.flags or list(flags)
            elif each.opname == "call" and each.type == DOUBLE and each.callee.is_declaration:
                for flag in flags:
                    each.fastmath.add(flag)
