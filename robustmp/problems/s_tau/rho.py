"""Bounded ρ functions, written as g(v) of v = (t / c)², which rises from 0 to 1 at v = 1."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from robustmp.core.jit import Generic, kernel
from robustmp.core.lanes import LANES, greater, lesser, load, root, store, where_less
from robustmp.core.types import Floats


class Rho(NamedTuple):
    """g is linear up to ``knee``, then a quartic in x = (v - knee) / (1 - knee).

    ``linear`` to ``quartic`` are the quartic's coefficients, and the line has its first slope.
    ``c`` is the tuning constant.
    """

    knee: float
    linear: float
    quadratic: float
    cubic: float
    quartic: float
    c: float = 1.0

    @property
    def joints(self) -> tuple[float, ...]:
        """The values of |t| between which ρ is smooth."""
        return self.c * math.sqrt(self.knee), self.c


class Lqq(NamedTuple):
    """Koller and Stahel's ψ is linear, then quadratic, then quadratic again, and 0 from ``c`` on.

    In u = |t| / c, ψ' is 1 up to u = 1/8, falls linearly to -1/2 at 5/16, and rises linearly to 0
    at 1. These are the proportions of R's default.
    """

    c: float = 1.0

    @property
    def joints(self) -> tuple[float, ...]:
        return _BEND * self.c, _TURN * self.c, self.c


# Kernels are compiled for each class apart, so neither slows the other.
AnyRho: TypeAlias = Rho | Lqq

# The families that the cell bounds are proven for.
FAMILIES = {
    # Yohai and Zamar's polynomial form: its weight falls from v = 4/9 to 1 as 1 - 3x² + 2x³.
    "optimal": Rho(4 / 9, 10 / 13, 0.0, -10 / 13, 5 / 13),
    "bisquare": Rho(0.0, 3.0, -3.0, 1.0, 0.0),
}

# Of the lqq: its joints in u, and the inverse of the integral of ψ.
_BEND, _TURN, _HEIGHT = 1 / 8, 5 / 16, 768 / 61


def shape(rho: AnyRho, v: Any) -> tuple[Any, Any, Any]:
    """In each lane: g(v), g'(v), and g' + 2v·g'', which is half the second derivative of g(e²)."""
    raise TypeError("only kernels can call this")


def shortfall(rho: AnyRho, v: float) -> float:
    """1 - g(v) for v from 0.9 on, to full precision however small it is."""
    raise TypeError("only kernels can call this")


_SHAPE, _SHORTFALL = Generic(shape), Generic(shortfall)


@_SHAPE.register(Rho)
def _quartic_shape(rho: Rho, v: Any) -> tuple[Any, Any, Any]:
    knee, linear, quadratic, cubic, quartic, _ = rho
    stretch = 1.0 / (1.0 - knee)
    x = greater((v - knee) * stretch, 0.0)
    value = linear * stretch * v + x * x * (quadratic + x * (cubic + x * quartic))
    slope = stretch * (linear + x * (2.0 * quadratic + x * (3.0 * cubic + x * (4.0 * quartic))))
    bend = where_less(knee, v, 2.0 * quadratic + x * (6.0 * cubic + x * (12.0 * quartic)), 0.0)
    return (
        where_less(v, 1.0, value, 1.0),
        where_less(v, 1.0, slope, 0.0),
        where_less(v, 1.0, slope + 2.0 * stretch * stretch * v * bend, 0.0),
    )


@_SHORTFALL.register(Rho)
def _quartic_shortfall(rho: Rho, v: float) -> float:
    rest = max(1.0 - v, 0.0) / (1.0 - rho.knee)
    return rest**3 * (rho.cubic + (4.0 - rest) * rho.quartic)


@_SHAPE.register(Lqq)
def _lqq_shape(rho: Lqq, v: Any) -> tuple[Any, Any, Any]:
    u = root(lesser(v, 1.0))
    past, rest = greater(u - _BEND, 0.0), 1.0 - u
    near = _HEIGHT * (0.5 * v - 4 / 3 * past * past * past)
    value = where_less(u, _TURN, near, 1.0 - _HEIGHT * 4 / 33 * rest * rest * rest)
    psi = where_less(u, _TURN, u - 4.0 * past * past, 4 / 11 * rest * rest)
    weight = where_less(_BEND, u, psi / u, 1.0)
    curvature = where_less(u, _TURN, 1.0 - 8.0 * past, -8 / 11 * rest)
    return value, 0.5 * _HEIGHT * weight, 0.5 * _HEIGHT * curvature


@_SHORTFALL.register(Lqq)
def _lqq_shortfall(rho: Lqq, v: float) -> float:
    return _HEIGHT * 4 / 33 * max(1.0 - math.sqrt(v), 0.0) ** 3


@kernel
def _tabulate(rho: AnyRho, v: Floats, table: Floats) -> None:
    n = len(v)
    for i in range(0, n, LANES):
        value, slope, curvature = shape(rho, load(v, 0, i, n))
        store(table, 0, i, n, value)
        store(table, 1, i, n, slope)
        store(table, 2, i, n, curvature)


def derivatives(rho: AnyRho, t: Floats) -> tuple[Floats, Floats, Floats]:
    """ρ(t), the weight ψ(t) / t, and ψ'(t)."""
    table = np.empty((3, len(t)))
    _tabulate(rho, np.square(np.minimum(np.abs(t) / rho.c, 1.0)), table)
    table[1:] *= 2 / rho.c**2
    return table[0], np.maximum(table[1], 0.0), table[2]


def admits_bounds(rho: AnyRho) -> bool:
    """Whether ρ has the shape that the cell bounds rest on.

    They are proven for the quartic form, in which g must rise and be concave. Then 2ρ(t) ≥ tψ(t),
    so s²ρ(r/s) grows with both |r| and s, and the τ-scale is monotone in the absolute residuals.
    And ψ' must fall and then rise, so that on any interval it is greatest at an end.
    """
    if not isinstance(rho, Rho):
        return False
    _, weight, curvature = derivatives(rho, np.linspace(0.0, rho.c, 4097))
    rounding, turn = 1e-12 * weight.max(), int(curvature.argmin())
    concave = (np.diff(weight) <= rounding).all()
    changes = np.diff(curvature)
    return bool(concave and (changes[:turn] <= rounding).all() and (changes[turn:] >= 0).all())
