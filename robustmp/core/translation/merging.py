"""One value from several, where branches meet or an index picks from a tuple."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from numba import types

from robustmp.core.translation import arrays, records
from robustmp.core.translation.values import (
    WORD,
    Record,
    Unsupported,
    Value,
    as_number,
    common_kind,
    part_types,
    record,
)


def converted(builder: Any, value: Value, kind: Any) -> Value:
    """The value as a kind that `common_kind` gave for it."""
    if value.kind == kind:
        return value
    if isinstance(kind, Record):
        pairs = zip(records.items(builder, value), kind.fields, strict=True)
        return record([converted(builder, *pair) for pair in pairs], kind.cls)
    if isinstance(kind, types.Array):
        return Value(kind, (*value.parts, *arrays.strides(builder, value)))
    return Value(kind, (as_number(builder, value, kind),))


def kind_of_all(values: Sequence[Any]) -> Any:
    return reduce(common_kind, (value.kind for value in values))


def arriving(builder: Any, block: Any, value: Value, kind: Any) -> tuple[Any, ...]:
    """The parts of the value as ``kind``, converted at the end of the block that it comes from."""
    if value.kind == kind:
        return value.parts
    with builder.goto_block(block):
        return converted(builder, value, kind).parts


def meet(builder: Any, blocks: Sequence[Any]) -> None:
    """Lead unfinished blocks to a new one, and go on there."""
    meeting = builder.append_basic_block()
    for block in blocks:
        builder.position_at_end(block)
        builder.branch(meeting)
    builder.position_at_end(meeting)


def merged(builder: Any, blocks: Sequence[Any], values: Sequence[Value]) -> Value:
    """Just after `meet`: the value that belongs to the block from which the run came."""
    if (kind := kind_of_all(values)) is None:
        raise Unsupported(f"one value of the types {[value.kind for value in values]}")
    rows = [arriving(builder, *pair, kind) for pair in zip(blocks, values, strict=True)]
    parts = []
    for part_type, *choices in zip(part_types(kind), *rows, strict=True):
        if all(each is choices[0] for each in choices):
            parts.append(choices[0])
            continue
        parts.append(builder.phi(part_type))
        for choice, block in zip(choices, blocks, strict=True):
            parts[-1].add_incoming(choice, block)
    return Value(kind, tuple(parts))


def picked(builder: Any, values: Sequence[Value], index: Any) -> Value:
    """``values[index]``, for an index from 0 that is known only at run time."""
    if len({value.kind for value in values}) != 1:
        raise Unsupported("a varying index into a tuple of mixed types")
    parts = values[0].parts
    for position, value in enumerate(values[1:], 1):
        here = builder.icmp_signed("==", index, WORD(position))
        parts = tuple(builder.select(here, *pair) for pair in zip(value.parts, parts, strict=True))
    return Value(values[0].kind, parts)
