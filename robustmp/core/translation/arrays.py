"""Indexing, with Python's meaning for negative indices and for slices that stick out."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import typeof, types
from numba.core import cgutils

from robustmp.core.caching import digest
from robustmp.core.translation.values import (
    BYTE,
    WORD,
    Unsupported,
    Value,
    as_number,
    boolean,
    integer,
    is_natural,
    kind_of,
    natural,
    part_types,
)


class Span(NamedTuple):
    """A slice without a step."""

    start: Value | None = None
    stop: Value | None = None


class Entry(NamedTuple):
    """Where one number of an array lies."""

    dtype: Any
    address: Any


def frozen(builder: Any, array: Any) -> Value:
    """A global array, which becomes part of the code."""
    content = np.ascontiguousarray(array)
    kind, name = kind_of(typeof(content)), f"array.{digest(content.tobytes())}"
    if name not in builder.module.globals:
        data = cgutils.make_bytearray(content.tobytes())
        cgutils.global_constant(builder.module, name, data).align = 64
    address = builder.bitcast(builder.module.globals[name], part_types(kind)[0])
    return Value(kind, (address, *map(WORD, content.shape)))


def shape(array: Value) -> list[Any]:
    return [natural(size) for size in array.parts[1 : 1 + array.kind.ndim]]


def strides(builder: Any, array: Value) -> list[Any]:
    """In bytes."""
    if array.kind.layout != "C":
        return list(array.parts[1 + array.kind.ndim :])
    steps = [WORD(getattr(array.kind.dtype, "bitwidth", 8) // 8)]
    for size in shape(array)[:0:-1]:
        steps.insert(0, builder.mul(steps[0], size, flags=["nsw"]))
    return steps


def locate(builder: Any, array: Value, indices: Sequence[Value | Span]) -> Value | Entry:
    """The view or the single entry that the indices pick."""
    kind, sizes = array.kind, shape(array)
    if len(indices) > kind.ndim:
        raise Unsupported("more indices than axes")
    starts, kept = [], {}
    for axis, size in enumerate(sizes):
        index = indices[axis] if axis < len(indices) else Span()
        if isinstance(index, Span):
            start, kept[axis] = _span(builder, index, size)
        else:
            start = wrapped(builder, index, size)
        starts.append(start)
    address = _address(builder, array, starts)
    if not kept:
        return Entry(kind.dtype, address)
    if kind.layout == "C" and len(indices) <= min(kept) + 1:
        return Value(types.Array(kind.dtype, len(kept), "C"), (address, *kept.values()))
    steps = [step for axis, step in enumerate(strides(builder, array)) if axis in kept]
    return Value(types.Array(kind.dtype, len(kept), "A"), (address, *kept.values(), *steps))


def read(builder: Any, place: Value | Entry) -> Value:
    if isinstance(place, Value):
        return place
    part = builder.load(place.address)
    if place.dtype == types.boolean:
        return boolean(builder.icmp_unsigned("!=", part, BYTE(0)))
    return Value(place.dtype, (part,))


def write(builder: Any, place: Value | Entry, number: Value) -> None:
    """Store a number in an entry, or in every entry of a view."""
    if isinstance(place, Value):
        with cgutils.for_range(builder, shape(place)[0]) as loop:
            write(builder, locate(builder, place, [integer(natural(loop.index))]), number)
        return
    part = as_number(builder, number, place.dtype)
    builder.store(builder.zext(part, BYTE) if place.dtype == types.boolean else part, place.address)


def _address(builder: Any, array: Value, starts: list[Any]) -> Any:
    """A start of None is 0."""
    data, offset = array.parts[0], None

    def add(term: Any) -> Any:
        return term if offset is None else builder.add(offset, term)

    if array.kind.layout == "C":
        for start, size in zip(starts, shape(array), strict=True):
            offset = None if offset is None else builder.mul(offset, size)
            offset = offset if start is None else add(start)
        return data if offset is None else builder.gep(data, [offset])
    for start, step in zip(starts, strides(builder, array), strict=True):
        offset = offset if start is None else add(builder.mul(start, step))
    if offset is None:
        return data
    moved = builder.gep(builder.bitcast(data, BYTE.as_pointer()), [offset])
    return builder.bitcast(moved, data.type)


def wrapped(builder: Any, index: Value, size: Any) -> Any:
    if not isinstance(index.kind, types.Integer):
        raise Unsupported(f"an index of type {index.kind}")
    part = as_number(builder, index, types.int64)
    if is_natural(part) or not index.kind.signed:
        return part
    return builder.select(builder.icmp_signed("<", part, WORD(0)), builder.add(part, size), part)


def _span(builder: Any, span: Span, size: Any) -> tuple[Any, Any]:
    """The start, or None for 0, and the length."""

    def extreme(name: str) -> Callable[[Any, Any], Any]:
        return lambda a, b: builder.select(builder.icmp_signed(name, a, b), a, b)

    least, most = extreme("<"), extreme(">")

    def inside(end: Value) -> Any:
        part = wrapped(builder, end, size)
        return least(part if is_natural(part) else most(part, WORD(0)), size)

    stop = size if span.stop is None else inside(span.stop)
    if span.start is None:
        return None, stop
    start = inside(span.start)
    return start, most(builder.sub(stop, start, flags=["nsw"]), WORD(0))
