"""Values as reports and JSON show them."""

import math
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """``value`` in the types of strict JSON."""
    if isinstance(value, np.ndarray) and (value.dtype.kind in "biu" or np.isfinite(value).all()):
        return value.tolist()
    if isinstance(value, np.ndarray | np.number | np.bool_):
        value = value.tolist()
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, bool | int | str) else str(value)


def number(value: float) -> str:
    """A number as reports show it."""
    return f"{value:.6g}"


def equation(weights: Sequence[float], names: Sequence[str]) -> str:
    """A linear combination in words, without the terms that are rounding."""
    largest = max(map(abs, weights))
    terms = [
        f"{'-' if weight < 0 else '+'} {number(abs(weight))} {name}".replace(" 1 ", " ", 1)
        for weight, name in zip(weights, names, strict=True)
        if abs(weight) > 1e-12 * largest
    ]
    return " ".join(terms).removeprefix("+ ")
