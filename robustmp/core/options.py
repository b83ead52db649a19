"""Checks for the fields of a method's options class."""

import numbers
from collections.abc import Collection
from typing import Any


def check_count(options: Any, **least: int) -> None:
    """Each named field is None or an integer of at least the given value."""
    for field, bound in least.items():
        value = getattr(options, field)
        if value is not None and not (isinstance(value, numbers.Integral) and int(value) >= bound):
            raise ValueError(
                f"{type(options).__name__}.{field} must be an integer of at least {bound}; "
                f"got {value!r}"
            )


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
