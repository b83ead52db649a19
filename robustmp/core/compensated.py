"""Sums of products in twice the working precision, for sums whose terms cancel.

Each product and each addition is split into its rounded result and its exact error, and the errors
are summed on the side. The rare sum in which those errors cancel too is done again in fractions.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from robustmp.core.jit import strict_kernel
from robustmp.core.types import Floats

# Rows are summed this many at a time, to stay in the cache.
_BLOCK = 8192

# A sum under this share of its errors would keep fewer than twelve digits.
_CANCELLED = 1e-4


@intrinsic
def _fused(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """``left * right + addend``, rounded once."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fma", [double], kind), arguments)

    return types.float64(types.float64, types.float64, types.float64), emit


@strict_kernel
def _accumulate(column: Floats, centre: float, weights: Floats, parts: Floats) -> None:
    for a in range(len(weights)):
        weight, sums, errors, sizes = weights[a], parts[0, a], parts[1, a], parts[2, a]
        for i in range(len(column) if weight else 0):
            offset = column[i] - centre
            back = offset - column[i]
            offset_error = (column[i] - (offset - back)) - (centre + back)
            product = weight * offset
            total = sums[i] + product
            back = total - sums[i]
            sum_error = (sums[i] - (total - back)) + (product - back)
            product_error, carried = _fused(weight, offset, -product), weight * offset_error
            errors[i] += sum_error + product_error + carried
            sizes[i] += _CANCELLED * (abs(sum_error) + abs(product_error) + abs(carried))
            sums[i] = total


def combinations(
    columns: Sequence[Floats], centres: Floats, weights: Floats, constants: Floats
) -> Floats:
    """Row a of the result is ``constants[a] + Σ weights[j, a] * (columns[j] - centres[j])``.

    The columns are contiguous and read-only. A sum that overflows is infinite.
    """
    n, weights = len(columns[0]), np.ascontiguousarray(weights)
    sums, listed = np.empty((len(constants), n)), centres.tolist()
    for start in range(0, n, _BLOCK):
        stop = min(start + _BLOCK, n)
        high, low, least = parts = np.zeros((3, len(constants), stop - start))
        high += constants[:, None]
        for column, centre, row in zip(columns, listed, weights, strict=True):
            _accumulate(column[start:stop], centre, row, parts)
        with np.errstate(over="ignore", invalid="ignore"):
            total = np.add(high, low, out=sums[:, start:stop])
        if (np.abs(total) >= least).all():
            continue
        lost = np.isnan(total)
        total[lost] = np.where(np.isnan(high), np.inf, high)[lost]
        for a, i in np.argwhere((np.abs(total) < least) & (least < np.inf)):
            terms = zip(weights[:, a], columns, listed, strict=True)
            exact = sum(
                Fraction(w) * (Fraction(x[start + i]) - Fraction(c)) for w, x, c in terms if w
            )
            total[a, i] = exact + Fraction(constants[a])
    return sums
