"""The functions of Python, `math` and NumPy that a kernel may call, and Numba's intrinsics."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from types import SimpleNamespace
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.np.numpy_support import from_dtype

from robustmp.core.translation import arrays
from robustmp.core.translation.merging import converted, kind_of_all
from robustmp.core.translation.operators import binary, call, compare, unary
from robustmp.core.translation.values import (
    DOUBLE,
    NONE,
    Record,
    Unsupported,
    Value,
    as_number,
    constant,
    integer,
    is_natural,
    natural,
    record,
)


def _length(builder: Any, value: Value) -> Value:
    if isinstance(value.kind, Record):
        return constant(len(value.kind.fields))
    if not isinstance(value.kind, types.Array):
        raise Unsupported(f"the length of {value.kind}")
    return integer(arrays.shape(value)[0])


def _cast(kind: Any, builder: Any, value: Value) -> Value:
    return Value(kind, (as_number(builder, value, kind),))


def _int(builder: Any, value: Value) -> Value:
    return value if isinstance(value.kind, types.Integer) else _cast(types.int64, builder, value)


def _float(builder: Any, value: Value) -> Value:
    return value if isinstance(value.kind, types.Float) else _cast(types.float64, builder, value)


def _of_floats(name: str, count: int, builder: Any, *values: Value) -> Value:
    if len(values) != count or not {each.kind for each in values} <= {types.int64, types.float64}:
        raise Unsupported(f"{name} of {[each.kind for each in values]}")
    parts = (as_number(builder, value, types.float64) for value in values)
    return Value(types.float64, (call(builder, name, DOUBLE, *parts),))


def _rounded(name: str, builder: Any, value: Value) -> Value:
    if value.kind == types.int64:
        return value
    return _int(builder, _of_floats(name, 1, builder, value))


def _abs(builder: Any, value: Value) -> Value:
    if isinstance(value.kind, types.Float):
        name = f"llvm.fabs.f{value.kind.bitwidth}"
        return Value(value.kind, (call(builder, name, value.parts[0].type, *value.parts),))
    return _extreme(ast.Gt, builder, value, unary(builder, ast.USub, value))


def _extreme(better: Any, builder: Any, *values: Value) -> Value:
    """As in Python, the earlier of two is kept if either is NaN."""

    def choose(best: Value, other: Value) -> Value:
        kind = kind_of_all([best, other])
        best, other = _cast(kind, builder, best), _cast(kind, builder, other)
        (wins,) = compare(builder, better, other, best).parts
        part = builder.select(wins, *other.parts, *best.parts)
        if kind == types.int64:
            enough = any if better is ast.Gt else all
            part = natural(part) if enough(map(is_natural, best.parts + other.parts)) else part
        return Value(kind, (part,))

    if len(values) < 2:
        raise Unsupported("min or max of a sequence")
    return reduce(choose, values)


def _sign(builder: Any, value: Value) -> Value:
    (part,) = _cast(types.float64, builder, value).parts
    if value.kind != types.float64:
        raise Unsupported(f"the sign of {value.kind}")
    for order, sign in ((">", 1.0), ("<", -1.0), ("==", 0.0)):
        part = builder.select(
            builder.fcmp_ordered(order, *value.parts, DOUBLE(0)), DOUBLE(sign), part
        )
    return Value(types.float64, (part,))


def _is_nan(builder: Any, value: Value) -> Value:
    return compare(builder, ast.NotEq, value, value)


def _size_is(order: Any, builder: Any, value: Value) -> Value:
    return compare(builder, order, _abs(builder, value), constant(math.inf))


_OF_FLOATS = {
    **{name: (f"llvm.{name}.f64", 1) for name in ("sqrt", "exp", "log", "log2", "log10", "fabs")},
    **{name: (f"llvm.{name}.f64", 1) for name in ("sin", "cos")},
    **{name: (name, 1) for name in ("log1p", "expm1", "cbrt")},
    **{name: (name, 2) for name in ("hypot", "nextafter")},
    "copysign": ("llvm.copysign.f64", 2),
}
_CASTS = (np.bool_, np.int8, np.uint8, np.int32, np.uint32, np.int64, np.uint64, np.float32)

FUNCTIONS: dict[Any, Callable[..., Value]] = {
    len: _length,
    int: _int,
    float: _float,
    bool: partial(_cast, types.boolean),
    abs: _abs,
    min: partial(_extreme, ast.Lt),
    max: partial(_extreme, ast.Gt),
    round: partial(_rounded, "llvm.rint.f64"),
    math.floor: partial(_rounded, "llvm.floor.f64"),
    math.ceil: partial(_rounded, "llvm.ceil.f64"),
    np.sign: _sign,
    **{each: partial(_cast, from_dtype(np.dtype(each))) for each in (*_CASTS, np.float64)},
}
for _module in (math, np):
    FUNCTIONS[_module.isnan] = _is_nan
    FUNCTIONS[_module.isinf] = partial(_size_is, ast.Eq)
    FUNCTIONS[_module.isfinite] = partial(_size_is, ast.Lt)
    for _name, _how in _OF_FLOATS.items():
        FUNCTIONS[getattr(_module, _name)] = partial(_of_floats, *_how)


def attribute(builder: Any, array: Value, name: str) -> Value:
    sizes = [integer(size) for size in arrays.shape(array)]
    if name == "shape":
        return record(sizes)
    if name == "size":
        return reduce(partial(binary, builder, ast.Mult), sizes)
    raise Unsupported(f"the attribute {name} of an array")


class _Context:
    """Stands in for Numba's context in an intrinsic, which may only look into arrays."""

    def make_array(self, kind: Any) -> Callable[..., Any]:
        def view(_: Any, builder: Any, array: Value) -> Any:
            sizes = cgutils.pack_array(builder, arrays.shape(array))
            steps = cgutils.pack_array(builder, arrays.strides(builder, array))
            return SimpleNamespace(data=array.parts[0], shape=sizes, strides=steps)

        return view

    def __getattr__(self, name: str) -> Any:
        raise Unsupported(f"context.{name} in an intrinsic")


def intrinsic(definition: Callable[..., Any], builder: Any, *values: Value) -> Value:
    """Emit a function that was decorated with Numba's ``intrinsic``."""
    kinds = [value.kind for value in values]
    typed = None if any(isinstance(each, Record) for each in kinds) else definition(None, *kinds)
    if typed is None or isinstance(typed[0].return_type, types.BaseTuple | types.Array):
        raise Unsupported(f"{definition.__name__} of {kinds}")
    signature, emit = typed
    given = [converted(builder, *pair) for pair in zip(values, signature.args, strict=True)]
    arguments = [each if isinstance(each.kind, types.Array) else each.parts[0] for each in given]
    part = emit(_Context(), builder, signature, arguments)
    return NONE if signature.return_type == types.none else Value(signature.return_type, (part,))
