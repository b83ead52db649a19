"""Eight floats at a time, for kernels.

The compiler vectorises a plain loop well only when it is long and innermost. With these, a sum over
columns stays in a register, and a loop over a few dozen rows needs no scalar tail. They become
whatever vector instructions the processor has. A float stands for eight copies of itself, and the
four operators of arithmetic work lane by lane.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from robustmp.core.lane_type import (
    INDEX,
    LANES_TYPE,
    VECTOR,
    access,
    call,
    contiguous,
    lanewise,
    operand,
    row_address,
    spread,
)
from robustmp.core.lane_type import LANES as LANES
from robustmp.core.types import Floats

# What `at_most` gives if it holds in every lane.
ALL_LANES = 2**LANES - 1


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, as a load that straddles two lines takes twice as long."""
    count = math.prod(shape)
    room = np.zeros(count + LANES)
    start = -(room.ctypes.data // room.itemsize) % LANES
    return room[start : start + count].reshape(shape)


@intrinsic
def load(_: Any, array: Any, row: Any, start: Any, stop: Any) -> Any:
    """``array[row, start : start + 8]``, with zeros from ``stop`` on. A vector has only row 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, whole, mask = access(context, builder, signature.args[0], *arguments)
        result = cgutils.alloca_once(builder, VECTOR)
        with builder.if_else(whole, likely=True) as (inside, at_the_end):
            with inside:
                builder.store(builder.load(address, align=8), result)
            with at_the_end:
                masked = (address, INDEX(8), mask, VECTOR(None))
                builder.store(call(builder, "llvm.masked.load.v8f64.p0", VECTOR, *masked), result)
        return builder.load(result)

    return (
        (LANES_TYPE(array, types.intp, types.intp, types.intp), emit) if contiguous(array) else None
    )


@intrinsic
def store(_: Any, array: Any, row: Any, start: Any, stop: Any, value: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, whole, mask = access(context, builder, signature.args[0], *arguments[:-1])
        vector = spread(builder, arguments[-1])
        with builder.if_else(whole, likely=True) as (inside, at_the_end):
            with inside:
                builder.store(vector, address, align=8)
            with at_the_end:
                masked = (vector, address, INDEX(8), mask)
                call(builder, "llvm.masked.store.v8f64.p0", ir.VoidType(), *masked)

    signature = types.none(array, types.intp, types.intp, types.intp, operand(value))
    return (signature, emit) if contiguous(array) else None


@intrinsic
def times(_: Any, left: Any, right: Any) -> Any:
    return lanewise(LANES_TYPE, (left, right), lambda builder, a, b: builder.fmul(a, b))


@intrinsic
def add_product(_: Any, start: Any, left: Any, right: Any) -> Any:
    """``start + left * right``."""
    return lanewise(
        LANES_TYPE,
        (start, left, right),
        lambda builder, c, a, b: call(builder, "llvm.fmuladd.v8f64", VECTOR, a, b, c),
    )


@intrinsic
def size(_: Any, value: Any) -> Any:
    """Absolute values."""
    return lanewise(LANES_TYPE, (value,), lambda b, a: call(b, "llvm.fabs.v8f64", VECTOR, a))


@intrinsic
def nonzero(_: Any, value: Any) -> Any:
    """1 in the lanes that are not 0."""

    def build(builder: Any, vector: Any) -> Any:
        return builder.uitofp(builder.fcmp_unordered("!=", vector, VECTOR(None)), VECTOR)

    return lanewise(LANES_TYPE, (value,), build)


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def build(builder: Any, vector: Any) -> Any:
        double, name = ir.DoubleType(), "llvm.vector.reduce.fadd.v8f64"
        return call(builder, name, double, double(0.0), vector, fastmath=("reassoc", "nsz"))

    return lanewise(types.float64, (value,), build)


@intrinsic
def at_most(_: Any, left: Any, right: Any) -> Any:
    """An integer whose bit i tells whether ``left <= right`` in lane i."""

    def build(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", a, b), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return lanewise(types.int64, (left, right), build)


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


@intrinsic
def copies(_: Any, value: Any) -> Any:
    """The number in every lane."""
    return lanewise(LANES_TYPE, (value,), lambda builder, a: a)


@intrinsic
def root(_: Any, value: Any) -> Any:
    """Square roots."""
    return lanewise(LANES_TYPE, (value,), lambda b, a: call(b, "llvm.sqrt.v8f64", VECTOR, a))


def _choose(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


@intrinsic
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """``then`` in the lanes where ``left < right``, and ``otherwise`` in the rest."""
    return lanewise(LANES_TYPE, (left, right, then, otherwise), _choose)


@intrinsic
def lesser(_: Any, left: Any, right: Any) -> Any:
    """The smaller of the two in each lane; ``right`` where either is NaN."""
    return lanewise(LANES_TYPE, (left, right), lambda builder, a, b: _choose(builder, a, b, a, b))


@intrinsic
def greater(_: Any, left: Any, right: Any) -> Any:
    """The larger of the two in each lane; ``right`` where either is NaN."""
    return lanewise(LANES_TYPE, (left, right), lambda builder, a, b: _choose(builder, b, a, a, b))


@intrinsic
def least(_: Any, value: Any) -> Any:
    """The smallest of the lanes, none of which may be NaN."""

    def build(builder: Any, vector: Any) -> Any:
        name = "llvm.vector.reduce.fmin.v8f64"
        return call(builder, name, ir.DoubleType(), vector, fastmath=("nnan", "nsz"))

    return lanewise(types.float64, (value,), build)


@intrinsic
def get_row(_: Any, array: Any, row: Any) -> Any:
    """``array[row]`` of an array with eight columns."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(row_address(context, builder, signature.args[0], *arguments), align=8)

    return (LANES_TYPE(array, types.intp), emit) if contiguous(array) else None


@intrinsic
def set_row(_: Any, array: Any, row: Any, value: Any) -> Any:
    """The reverse of `get_row`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = row_address(context, builder, signature.args[0], *arguments[:-1])
        builder.store(spread(builder, arguments[-1]), address, align=8)

    return (types.none(array, types.intp, operand(value)), emit) if contiguous(array) else None


@intrinsic
def multiply(_: Any, left: Any, first: Any, depth: Any, right: Any, out: Any) -> Any:
    """``out[k] = left[k, :depth] @ right[:depth]`` for the eight k from ``first`` on.

    ``left`` may have any strides, and the other two have eight columns.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds, (left, first, depth, right, out) = signature.args, arguments
        view = context.make_array(kinds[0])(context, builder, left)
        rows = [builder.add(first, first.type(k)) for k in range(LANES)]
        sums = [cgutils.alloca_once_value(builder, VECTOR(None)) for _ in rows]
        with cgutils.for_range(builder, depth) as loop:
            address = row_address(context, builder, kinds[3], right, loop.index)
            vector = builder.load(address, align=8)
            for row, each in zip(rows, sums, strict=True):
                entry = cgutils.get_item_pointer(
                    context, builder, kinds[0], view, [row, loop.index]
                )
                terms = spread(builder, builder.load(entry)), vector, builder.load(each)
                builder.store(call(builder, "llvm.fmuladd.v8f64", VECTOR, *terms), each)
        for row, each in zip(rows, sums, strict=True):
            address = row_address(context, builder, kinds[4], out, row)
            builder.store(builder.load(each), address, align=8)

    return types.none(left, types.intp, types.intp, right, out), emit
