"""Operators on numbers and on lanes, with Numba's types and NumPy's division by zero."""

import ast
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from robustmp.core.translation.values import (
    DOUBLE,
    INDEX,
    NUMBERS,
    WORD,
    Unsupported,
    Value,
    as_number,
    boolean,
    constant,
    is_natural,
    known,
    natural,
    part_types,
)

_ON_FLOATS = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_ON_INTEGERS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_ON_BITS = {ast.BitAnd: "and_", ast.BitOr: "or_", ast.BitXor: "xor"}
_ORDERS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}


def call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    """Call a function of LLVM, of the C library or of Python."""
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def truth(builder: Any, value: Value) -> Any:
    if known(value) is not None:
        return constant(bool(known(value))).parts[0]
    return as_number(builder, value, types.boolean)


def unary(builder: Any, operator: Any, value: Value) -> Value:
    kind = value.kind
    if operator is ast.USub and kind in (types.int64, types.float64) and known(value) is not None:
        return constant(-(float if kind == types.float64 else int)(known(value)))
    if operator is ast.USub and isinstance(kind, types.Float):
        return Value(kind, (builder.fneg(value.parts[0]),))
    if operator is ast.USub and kind == types.int64:
        return Value(kind, (builder.neg(value.parts[0]),))
    if operator is ast.Invert and kind in (types.boolean, types.int64, types.uint64):
        return Value(kind, (builder.not_(value.parts[0]),))
    raise Unsupported(f"{operator.__name__} of {kind}")


def binary(builder: Any, operator: Any, left: Value, right: Value) -> Value:
    if not (isinstance(left.kind, NUMBERS) and isinstance(right.kind, NUMBERS)):
        return _on_lanes(builder, operator, left, right)
    if operator is ast.Pow:
        return _power(builder, left, right)
    kind = _working_kind(left.kind, right.kind)
    if operator in _ON_BITS and left.kind == right.kind == types.boolean:
        kind = types.boolean
    elif operator is ast.Div and isinstance(kind, types.Integer):
        kind = types.float64
    elif operator in (ast.LShift, ast.RShift) and isinstance(kind, types.Integer):
        kind = _working_kind(left.kind, left.kind)
    a, b = as_number(builder, left, kind), as_number(builder, right, kind)
    if not isinstance(kind, types.Float):
        return Value(kind, (_on_integers(builder, operator, kind == types.int64, a, b),))
    if operator not in _ON_FLOATS:
        raise Unsupported(f"{operator.__name__} of floats")
    return Value(kind, (getattr(builder, _ON_FLOATS[operator])(a, b),))


def compare(builder: Any, operator: Any, left: Value, right: Value) -> Value:
    if operator in (ast.Is, ast.IsNot) and right.kind == types.none:
        return constant((left.kind == types.none) == (operator is ast.Is))
    if operator not in _ORDERS:
        raise Unsupported(operator.__name__)
    kind = _working_kind(left.kind, right.kind)
    if kind == types.int64 and types.uint64 in (left.kind, right.kind):
        raise Unsupported("a comparison of signed with unsigned integers")
    if isinstance(kind, types.Float):
        test = builder.fcmp_unordered if operator is ast.NotEq else builder.fcmp_ordered
    else:
        test = builder.icmp_signed if kind.signed else builder.icmp_unsigned
    a, b = as_number(builder, left, kind), as_number(builder, right, kind)
    return boolean(test(_ORDERS[operator], a, b))


def _working_kind(left: Any, right: Any) -> Any:
    """Integers are widened to 64 bits, and stay unsigned only if both are."""
    kinds = {left, right}
    if kinds == {types.float32}:
        return types.float32
    if all(isinstance(each, NUMBERS) for each in kinds):
        if types.float64 in kinds or kinds == {types.float32, types.int64}:
            return types.float64
        if all(isinstance(each, types.Integer) and not each.signed for each in kinds):
            return types.uint64
        if types.float32 not in kinds and (types.int64 in kinds or kinds == {types.boolean}):
            return types.int64
        if all(isinstance(each, types.Integer) and each.signed for each in kinds):
            return types.int64
    raise Unsupported(f"arithmetic on {left} and {right}")


def _on_integers(builder: Any, operator: Any, signed: bool, a: Any, b: Any) -> Any:
    if operator in _ON_INTEGERS:
        part = getattr(builder, _ON_INTEGERS[operator])(a, b, flags=["nsw"] if signed else [])
        stays_natural = signed and operator is not ast.Sub and is_natural(a) and is_natural(b)
        return natural(part) if stays_natural else part
    if operator in _ON_BITS:
        return getattr(builder, _ON_BITS[operator])(a, b)
    if operator is ast.LShift:
        return builder.shl(a, b)
    if operator is ast.RShift:
        return builder.ashr(a, b) if signed else builder.lshr(a, b)
    if operator in (ast.FloorDiv, ast.Mod):
        return _divided(builder, signed, a, b)[operator is ast.Mod]
    raise Unsupported(f"{operator.__name__} of integers")


def _divided(builder: Any, signed: bool, a: Any, b: Any) -> tuple[Any, Any]:
    """The quotient, rounded down, and the remainder. Both are 0 where a processor would trap."""
    traps = builder.icmp_signed("==", b, WORD(0))
    if signed:
        lowest = builder.icmp_signed("==", a, WORD(-(2**63)))
        traps = builder.or_(traps, builder.and_(lowest, builder.icmp_signed("==", b, WORD(-1))))
    a, b = builder.select(traps, WORD(0), a), builder.select(traps, WORD(1), b)
    if not signed:
        return builder.udiv(a, b), builder.urem(a, b)
    quotient, rest = builder.sdiv(a, b), builder.srem(a, b)
    opposed = builder.icmp_signed("<", builder.xor(rest, b), WORD(0))
    rounded_up = builder.and_(builder.icmp_signed("!=", rest, WORD(0)), opposed)
    return (
        builder.sub(quotient, builder.zext(rounded_up, WORD)),
        builder.add(rest, builder.select(rounded_up, b, WORD(0))),
    )


def _power(builder: Any, base: Value, exponent: Value) -> Value:
    """Numba takes whole powers by squaring. The C library's agree with that for powers of 2."""
    times = known(exponent) if exponent.kind == types.int64 else None
    if base.kind in (types.int64, types.float64) and times is not None and 0 < times <= 64:
        result = None
        for bit in bin(times)[:1:-1]:
            if bit == "1":
                result = base if result is None else binary(builder, ast.Mult, result, base)
            base = binary(builder, ast.Mult, base, base)
        return result or base
    of_two = base.kind == types.float64 and known(base) == 2 and exponent.kind == types.int64
    if not (
        of_two or (exponent.kind == types.float64 and base.kind in (types.int64, types.float64))
    ):
        raise Unsupported(f"a power of {base.kind} and {exponent.kind}")
    arguments = (as_number(builder, each, types.float64) for each in (base, exponent))
    part = call(builder, "llvm.pow.f64", DOUBLE, *arguments)
    if of_two:
        part = builder.select(
            builder.icmp_signed("<", *exponent.parts, WORD(-1023)), DOUBLE(0), part
        )
    return Value(types.float64, (part,))


def _on_lanes(builder: Any, operator: Any, left: Value, right: Value) -> Value:
    """A float stands for itself in every lane."""
    kinds = {each.kind for each in (left, right) if each.kind != types.float64}
    vector = next(iter(part_types(kind := kinds.pop())), None)
    is_lanes = isinstance(kind, types.Type) and isinstance(vector, ir.VectorType)
    if kinds or not is_lanes or operator not in _ON_FLOATS:
        raise Unsupported(f"{operator.__name__} of {left.kind} and {right.kind}")
    assert vector is not None

    def spread(value: Value) -> Any:
        if value.kind == kind:
            return value.parts[0]
        if vector.element != DOUBLE:
            raise Unsupported(f"a float beside {kind}")
        first = builder.insert_element(vector(None), value.parts[0], INDEX(0))
        return builder.shuffle_vector(first, vector(None), ir.VectorType(INDEX, vector.count)(None))

    return Value(kind, (getattr(builder, _ON_FLOATS[operator])(spread(left), spread(right)),))
