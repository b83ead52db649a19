"""The values of a kernel, each held as a flat row of LLVM values.

A kind is one of Numba's types of numbers or arrays, or else a `Record`. An array's parts are its
address, its shape and, unless it is C-contiguous, its strides.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.datamodel import default_manager
from numba.np.numpy_support import as_dtype, from_dtype

BYTE, INDEX, WORD = (ir.IntType(bits) for bits in (8, 32, 64))
DOUBLE = ir.DoubleType()
NUMBERS = (types.Boolean, types.Integer, types.Float)


class Unsupported(Exception):
    """The kernel needs Numba's own front end, if only for its error message."""


class Record(NamedTuple):
    """The kind of a tuple. One that came from Python is ``stored``: its one part is its address."""

    cls: Any
    fields: tuple[Any, ...]
    stored: bool = False


class Value(NamedTuple):
    kind: Any
    parts: tuple[Any, ...]


NONE = Value(types.none, ())


def kind_of(numba_type: Any) -> Any:
    """Arrays that differ only in being read-only, or in the order of their strides, share code."""
    if isinstance(numba_type, types.BaseTuple):
        cls = getattr(numba_type, "instance_class", tuple)
        return Record(cls, tuple(map(kind_of, numba_type)), stored=True)
    if isinstance(numba_type, types.Array) and numba_type.aligned and numba_type.ndim:
        layout = "C" if numba_type.layout == "C" else "A"
        return types.Array(kind_of(numba_type.dtype), numba_type.ndim, layout)
    if isinstance(numba_type, (*NUMBERS, types.NoneType)) and numba_type != types.float16:
        return numba_type
    raise Unsupported(f"a value of type {numba_type}")


@cache
def part_types(kind: Any) -> tuple[Any, ...]:
    if isinstance(kind, Record):
        if kind.stored:
            return (WORD.as_pointer(),)
        return tuple(part for field in kind.fields for part in part_types(field))
    if isinstance(kind, types.Array):
        sizes = kind.ndim * (1 if kind.layout == "C" else 2)
        return (default_manager[kind.dtype].get_data_type().as_pointer(), *[WORD] * sizes)
    return () if kind == types.none else (default_manager[kind].get_value_type(),)


def integer(part: Any) -> Value:
    return Value(types.int64, (part,))


def boolean(part: Any) -> Value:
    return Value(types.boolean, (part,))


def zero(kind: Any) -> Value:
    return Value(kind, tuple(each(None) for each in part_types(kind)))


def record(items: Sequence[Value], cls: Any = tuple) -> Value:
    parts = tuple(part for item in items for part in item.parts)
    return Value(Record(cls, tuple(item.kind for item in items)), parts)


def constant(thing: Any) -> Value:
    if thing is None:
        return NONE
    if isinstance(thing, tuple):
        return record([constant(each) for each in thing], type(thing))
    if isinstance(thing, int | float | np.bool_ | np.integer | np.floating):
        number = np.asarray(thing)
        if number.dtype.char not in "Oeg":
            kind = from_dtype(number.dtype)
            return Value(kind, (part_types(kind)[0](number.item()),))
    raise Unsupported(f"the constant {thing!r}")


def known(value: Value) -> Any:
    """The Python number that a value is, or None if that is decided at run time."""
    is_constant = isinstance(value.kind, NUMBERS) and isinstance(value.parts[0], ir.Constant)
    return (value.parts[0].constant or 0) if is_constant else None


def natural(part: Any) -> Any:
    """Note that an integer is never negative, so that as an index it needs no wrapping."""
    part.is_natural = True
    return part


def is_natural(part: Any) -> bool:
    if isinstance(part, ir.Constant):
        return bool((part.constant or 0) >= 0)
    return hasattr(part, "is_natural")


@cache
def common_kind(left: Any, right: Any) -> Any:
    """The kind of a variable that is given both; None if there is none."""
    if left == right:
        return left
    if isinstance(left, NUMBERS) and isinstance(right, NUMBERS):
        return from_dtype(np.promote_types(as_dtype(left), as_dtype(right)))
    if isinstance(left, types.Array) and isinstance(right, types.Array):
        return left.copy(layout="A") if left.copy(layout=right.layout) == right else None
    if isinstance(left, Record) and isinstance(right, Record):
        fields = tuple(map(common_kind, left.fields, right.fields))
        alike = left.cls is right.cls and len(left.fields) == len(right.fields)
        return Record(left.cls, fields) if alike and None not in fields else None
    return None


def as_number(builder: Any, value: Value, kind: Any) -> Any:
    """The LLVM value of a number, cast to another kind of number."""
    source = value.kind
    if not (isinstance(source, NUMBERS) and isinstance(kind, NUMBERS)):
        raise Unsupported(f"{source} in place of {kind}")
    part, target = value.parts[0], part_types(kind)[0]
    if source == kind:
        return part
    if isinstance(source, types.Float):
        if isinstance(kind, types.Float):
            return (builder.fpext if kind.bitwidth == 64 else builder.fptrunc)(part, target)
        if kind == types.boolean:
            return builder.fcmp_unordered("!=", part, part.type(0))
        return (builder.fptosi if kind.signed else builder.fptoui)(part, target)
    signed = source != types.boolean and source.signed
    if isinstance(kind, types.Float):
        return (builder.sitofp if signed else builder.uitofp)(part, target)
    if kind == types.boolean:
        return builder.icmp_unsigned("!=", part, part.type(0))
    if target.width <= part.type.width:
        return builder.trunc(part, target)
    return builder.sext(part, target) if signed else natural(builder.zext(part, target))
