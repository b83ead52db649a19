"""The fields of tuples.

The arguments of a call from Python are copied into one table of 64-bit words, which never changes.
A state of fifty arrays then passes from kernel to kernel as one address.
"""

from functools import cache
from typing import Any

from llvmlite import ir
from numba import types

from robustmp.core.translation.values import (
    WORD,
    Record,
    Unsupported,
    Value,
    natural,
    part_types,
)

# Numba's description of an array has four words that are not needed here. Then come the address,
# the shape and the strides.
_UNUSED_WORDS = 4


@cache
def words(kind: Any) -> int:
    """The room that a value takes in the table."""
    if isinstance(kind, Record):
        return sum(map(words, kind.fields))
    return _UNUSED_WORDS + 1 + 2 * kind.ndim if isinstance(kind, types.Array) else 1


def field(builder: Any, value: Value, index: int) -> Value:
    kinds = value.kind.fields
    if not value.kind.stored:
        start = sum(len(part_types(each)) for each in kinds[:index])
        return Value(kinds[index], value.parts[start : start + len(part_types(kinds[index]))])
    table = value.parts[0]
    if not (isinstance(table, ir.Argument) or table.parent is builder.function.entry_basic_block):
        return _read(builder, table, kinds, index)
    # Each field is read once, where the function begins.
    fields = vars(table).setdefault("fields", {})
    if index not in fields:
        with builder.goto_entry_block():
            fields[index] = _read(builder, table, kinds, index)
    found: Value = fields[index]
    return found


def items(builder: Any, value: Value) -> list[Value]:
    if not isinstance(value.kind, Record):
        raise Unsupported(f"{value.kind} in place of a tuple")
    return [field(builder, value, index) for index in range(len(value.kind.fields))]


def _read(builder: Any, table: Any, kinds: tuple[Any, ...], index: int) -> Value:
    kind, start = kinds[index], sum(map(words, kinds[:index]))
    if isinstance(kind, Record):
        return Value(kind, (builder.gep(table, [WORD(start)], inbounds=True),))
    is_array, parts = isinstance(kind, types.Array), []
    for place, part_type in enumerate(part_types(kind), start + _UNUSED_WORDS * is_array):
        address = builder.gep(table, [WORD(place)], inbounds=True)
        parts.append(builder.load(builder.bitcast(address, part_type.as_pointer()), align=8))
        parts[-1].set_metadata("invariant.load", builder.module.add_metadata([]))
    for size in parts[1 : 1 + kind.ndim] if is_array else ():
        natural(size)
    return Value(kind, tuple(parts))
