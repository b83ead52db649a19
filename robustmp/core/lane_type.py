"""The Numba type of eight floats, with its operators and the LLVM code behind `lanes`."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8

VECTOR = ir.VectorType(ir.DoubleType(), LANES)
INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="robustmp.lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, VECTOR)


LANES_TYPE = _Lanes()


def spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    blank = ir.Constant(ir.VectorType(value.type, LANES), None)
    first = builder.insert_element(blank, value, INDEX(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(INDEX, LANES), None))


def call(builder: Any, name: str, returns: Any, *arguments: Any, **options: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    return builder.call(function, arguments, **options)


def access(context: Any, builder: Any, kind: Any, array: Any, *place: Any) -> tuple[Any, Any, Any]:
    """The address of ``array[row, start]``, whether all lanes precede ``stop``, and which do."""
    row, start, stop = place
    view = context.make_array(kind)(context, builder, array)
    width = builder.extract_value(view.shape, kind.ndim - 1)
    address = builder.gep(view.data, [builder.add(builder.mul(row, width), start)])
    left = builder.sub(stop, start)
    counting = ir.Constant(ir.VectorType(left.type, LANES), list(range(LANES)))
    return (
        builder.bitcast(address, VECTOR.as_pointer()),
        builder.icmp_signed(">=", left, left.type(LANES)),
        builder.icmp_signed("<", counting, spread(builder, left)),
    )


def row_address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    """The address of ``array[row]``, where a row holds one float for each lane."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, VECTOR.as_pointer()), [row])


def contiguous(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == types.float64 and array.ndim <= 2)


def operand(kind: Any) -> Any:
    return LANES_TYPE if kind == LANES_TYPE else types.float64


def lanewise(returns: Any, operands: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(builder, *(spread(builder, argument) for argument in arguments))

    return returns(*map(operand, operands)), emit


def _register(operators: tuple[Any, ...], instruction: str) -> None:
    """Give the operators their meaning between lanes, and between lanes and a number."""

    def result(left: Any, right: Any) -> Any:
        known = all(each == LANES_TYPE or isinstance(each, types.Float) for each in (left, right))
        return LANES_TYPE if known and LANES_TYPE in (left, right) else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*(spread(builder, each) for each in arguments))

    for function in operators:
        type_callable(function)(lambda _: result)
        for kinds in ((_Lanes, _Lanes), (_Lanes, types.float64), (types.float64, _Lanes)):
            lower_builtin(function, *kinds)(emit)


_register((operator.add, operator.iadd), "fadd")
_register((operator.sub, operator.isub), "fsub")
_register((operator.mul, operator.imul), "fmul")
_register((operator.truediv,), "fdiv")
