"""The function that Python calls: it unpacks the arguments, lets go of the GIL and runs the kernel.

Numba's dispatcher has checked the types of the arguments by then.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from robustmp.core.translation import records
from robustmp.core.translation.operators import call
from robustmp.core.translation.program import Program
from robustmp.core.translation.values import (
    BYTE,
    DOUBLE,
    INDEX,
    NUMBERS,
    WORD,
    Record,
    Unsupported,
    Value,
    as_number,
    integer,
    part_types,
)

_OBJECT, _VOID = BYTE.as_pointer(), ir.VoidType()


def translate(name: str, function: Any, flags: Sequence[str], arguments: Record) -> str:
    """LLVM's text for a module whose function ``name`` has Python's calling convention."""
    program = Program()
    run, result_kind = _runner(program, f"{name}.run", function, flags, arguments)
    wrapper = ir.Function(program.module, ir.FunctionType(_OBJECT, [_OBJECT] * 3), name)
    builder = ir.IRBuilder(wrapper.append_basic_block())
    table = builder.alloca(WORD, records.words(arguments))
    room = builder.alloca(ir.LiteralStructType(part_types(result_kind)))
    _unpack(builder, wrapper.args[1], arguments, table)
    with builder.if_then(cgutils.is_not_null(builder, call(builder, "PyErr_Occurred", _OBJECT))):
        builder.ret(_OBJECT(None))
    thread = call(builder, "PyEval_SaveThread", _OBJECT)
    builder.call(run, [table, builder.bitcast(room, _OBJECT)])
    call(builder, "PyEval_RestoreThread", _VOID, thread)
    parts = cgutils.unpack_tuple(builder, builder.load(room))
    builder.ret(_packed(builder, Value(result_kind, tuple(parts))))
    return str(program.module)


def _runner(
    program: Program, name: str, function: Any, flags: Sequence[str], arguments: Record
) -> tuple[Any, Any]:
    """It is kept apart from the wrapper, so that for all of its code the table is constant."""
    run = ir.Function(program.module, ir.FunctionType(_VOID, [WORD.as_pointer(), _OBJECT]), name)
    run.attributes.add("noinline")
    table, room = run.args
    builder = ir.IRBuilder(run.append_basic_block())
    values = records.items(builder, Value(arguments, (table,)))
    result = program.link(builder, function, flags, values)
    whole = cgutils.make_anonymous_struct(builder, result.parts)
    builder.store(whole, builder.bitcast(room, whole.type.as_pointer()))
    builder.ret_void()
    return run, result.kind


def _unpack(builder: Any, thing: Any, kind: Any, place: Any) -> None:
    if isinstance(kind, Record):
        start = 0
        for position, field in enumerate(kind.fields):
            item = call(builder, "PyTuple_GetItem", _OBJECT, thing, WORD(position))
            _unpack(builder, item, field, builder.gep(place, [WORD(start)]))
            start += records.words(field)
    elif isinstance(kind, types.Array):
        call(builder, "numba_adapt_ndarray", INDEX, thing, builder.bitcast(place, _OBJECT))
    elif kind != types.none:
        part = as_number(builder, _number(builder, thing, kind), kind)
        builder.store(part, builder.bitcast(place, part.type.as_pointer()))


def _number(builder: Any, thing: Any, kind: Any) -> Value:
    if isinstance(kind, types.Float):
        return Value(types.float64, (call(builder, "PyFloat_AsDouble", DOUBLE, thing),))
    if kind == types.boolean:
        return Value(types.int32, (call(builder, "PyObject_IsTrue", INDEX, thing),))
    name = "PyLong_AsLongLong" if kind.signed else "PyLong_AsUnsignedLongLongMask"
    return integer(call(builder, name, WORD, thing))


def _packed(builder: Any, value: Value) -> Any:
    """A new Python object for the result."""
    arguments: list[Any] = []
    pattern = _text(builder, _pattern(builder, value, arguments))
    signature = ir.FunctionType(_OBJECT, [_OBJECT], var_arg=True)
    build = cgutils.get_or_insert_function(builder.module, signature, "Py_BuildValue")
    return builder.call(build, [pattern, *arguments])


def _pattern(builder: Any, value: Value, arguments: list[Any]) -> str:
    """The format of ``Py_BuildValue`` for the value. Adds what goes with it to ``arguments``."""
    kind = value.kind
    if isinstance(kind, Record) and kind.cls is tuple and not kind.stored:
        items = records.items(builder, value)
        return f"({''.join(_pattern(builder, item, arguments) for item in items)})"
    if isinstance(kind, Record) and not kind.stored and kind.cls.__name__ == kind.cls.__qualname__:
        arguments.append(_named(builder, value))
        return "N"
    if kind == types.none:
        arguments.append(_OBJECT(None))
        return "z"
    if kind == types.boolean:
        bit = as_number(builder, value, types.int64)
        arguments.append(call(builder, "PyBool_FromLong", _OBJECT, bit))
        return "N"
    if not isinstance(kind, NUMBERS):
        raise Unsupported(f"a result of type {kind}")
    wide = types.float64 if isinstance(kind, types.Float) else types.int64
    arguments.append(as_number(builder, value, wide))
    return "d" if wide == types.float64 else "K" if kind == types.uint64 else "L"


def _named(builder: Any, value: Value) -> Any:
    """An instance of a ``NamedTuple``, whose class is looked up in its module."""

    def checked(name: str, *arguments: Any) -> Any:
        thing = call(builder, name, _OBJECT, *arguments)
        with builder.if_then(cgutils.is_null(builder, thing), likely=False):
            builder.ret(_OBJECT(None))
        return thing

    cls = value.kind.cls
    module = checked("PyImport_ImportModule", _text(builder, cls.__module__))
    maker = checked("PyObject_GetAttrString", module, _text(builder, cls.__name__))
    fields = _packed(builder, value._replace(kind=value.kind._replace(cls=tuple)))
    made = checked("PyObject_CallObject", maker, fields)
    for thing in (module, maker, fields):
        call(builder, "Py_DecRef", _VOID, thing)
    return made


def _text(builder: Any, text: str) -> Any:
    content = cgutils.make_bytearray(text.encode() + b"\0")
    name = builder.module.get_unique_name("text")
    return builder.bitcast(cgutils.global_constant(builder.module, name, content), _OBJECT)
