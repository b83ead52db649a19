"""Eight floats at a time, for kernels.

The compiler vectorises a plain loop well only when it is long and innermost. With these, a sum over
columns stays in a register, and a loop over a few dozen rows needs no scalar tail. They become
whatever vector instructions the processor has. A number stands for eight copies of itself.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="robustmp.lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _VECTOR)


_LANES = _Lanes()


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    blank = ir.Constant(ir.VectorType(value.type, LANES), None)
    first = builder.insert_element(blank, value, _INDEX(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(_INDEX, LANES), None))


def _call(builder: Any, name: str, returns: Any, *arguments: Any, **options: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    return builder.call(function, arguments, **options)


def _access(context: Any, builder: Any, kind: Any, array: Any, *place: Any) -> tuple[Any, Any, Any]:
    """The address of ``array[row, start]``, whether all lanes precede ``stop``, and which do."""
    row, start, stop = place
    view = context.make_array(kind)(context, builder, array)
    width = builder.extract_value(view.shape, kind.ndim - 1)
    address = builder.gep(view.data, [builder.add(builder.mul(row, width), start)])
    left = builder.sub(stop, start)
    counting = ir.Constant(ir.VectorType(left.type, LANES), list(range(LANES)))
    return (
        builder.bitcast(address, _VECTOR.as_pointer()),
        builder.icmp_signed(">=", left, left.type(LANES)),
        builder.icmp_signed("<", counting, _spread(builder, left)),
    )


def _contiguous(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == types.float64 and array.ndim <= 2)


@intrinsic
def load(_: Any, array: Any, row: Any, start: Any, stop: Any) -> Any:
    """``array[row, start : start + 8]``, with zeros from ``stop`` on. A vector has only row 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, whole, mask = _access(context, builder, signature.args[0], *arguments)
        result = cgutils.alloca_once(builder, _VECTOR)
        with builder.if_else(whole, likely=True) as (inside, at_the_end):
            with inside:
                builder.store(builder.load(address, align=8), result)
            with at_the_end:
                masked = (address, _INDEX(8), mask, _VECTOR(None))
                builder.store(_call(builder, "llvm.masked.load.v8f64.p0", _VECTOR, *masked), result)
        return builder.load(result)

    return (_LANES(array, types.intp, types.intp, types.intp), emit) if _contiguous(array) else None


@intrinsic
def store(_: Any, array: Any, row: Any, start: Any, stop: Any, value: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, whole, mask = _access(context, builder, signature.args[0], *arguments[:-1])
        vector = _spread(builder, arguments[-1])
        with builder.if_else(whole, likely=True) as (inside, at_the_end):
            with inside:
                builder.store(vector, address, align=8)
            with at_the_end:
                masked = (vector, address, _INDEX(8), mask)
                _call(builder, "llvm.masked.store.v8f64.p0", ir.VoidType(), *masked)

    signature = types.none(array, types.intp, types.intp, types.intp, _operand(value))
    return (signature, emit) if _contiguous(array) else None


def _operand(kind: Any) -> Any:
    return _LANES if kind == _LANES else types.float64


def _lanewise(returns: Any, operands: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(builder, *(_spread(builder, argument) for argument in arguments))

    return returns(*map(_operand, operands)), emit


@intrinsic
def times(_: Any, left: Any, right: Any) -> Any:
    return _lanewise(_LANES, (left, right), lambda builder, a, b: builder.fmul(a, b))


@intrinsic
def add_product(_: Any, start: Any, left: Any, right: Any) -> Any:
    """``start + left * right``."""
    return _lanewise(
        _LANES,
        (start, left, right),
        lambda builder, c, a, b: _call(builder, "llvm.fmuladd.v8f64", _VECTOR, a, b, c),
    )


@intrinsic
def size(_: Any, value: Any) -> Any:
    """Absolute values."""
    return _lanewise(_LANES, (value,), lambda b, a: _call(b, "llvm.fabs.v8f64", _VECTOR, a))


@intrinsic
def nonzero(_: Any, value: Any) -> Any:
    """1 in the lanes that are not 0."""

    def build(builder: Any, vector: Any) -> Any:
        return builder.uitofp(builder.fcmp_unordered("!=", vector, _VECTOR(None)), _VECTOR)

    return _lanewise(_LANES, (value,), build)


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def build(builder: Any, vector: Any) -> Any:
        double, name = ir.DoubleType(), "llvm.vector.reduce.fadd.v8f64"
        return _call(builder, name, double, double(0.0), vector, fastmath=("reassoc", "nsz"))

    return _lanewise(types.float64, (value,), build)


@intrinsic
def at_most(_: Any, left: Any, right: Any) -> Any:
    """An integer whose bit i tells whether ``left <= right`` in lane i."""

    def build(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", a, b), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return _lanewise(types.int64, (left, right), build)


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit
