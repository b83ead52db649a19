"""Small fits that between them call every kernel, with every type that a public call gives it.

``make test`` compiles by these, and then fails any public call that has to compile something more.
"""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import robustmp as rm
from robustmp.core.types import Floats
from robustmp.registry import ESTIMATORS

# The options that change which kernels an estimator runs, each with the methods that it rules out.
_LOSSES = [({"rho": "bisquare"}, ()), ({"rho": "lqq"}, ("cells",))]
_VARIANTS: dict[str, Sequence[tuple[dict[str, Any], tuple[str, ...]]]] = {
    "tau": _LOSSES,
    "s_estimate": _LOSSES,
    "mm": [*_LOSSES, ({"setting": "KS2014"}, ("cells",))],
    "ltad": [({"norm": "l1"}, ()), ({"norm": "euclidean"}, ("milp", "lp", "subgradient"))],
    "tr_median": [({"kind": "spatial"}, ()), ({"kind": "coordinatewise"}, ())],
}

# A search that has begun has called its kernels. The clock stands still while they compile.
_SECONDS = 0.5


def rehearsals() -> list[Callable[[], None]]:
    """The long ones come first, so that the processes end together."""
    proofs = [
        partial(_proofs, each.name) for each in ESTIMATORS.values() if "proof" in each.options
    ]
    methods = [
        partial(_methods, name, *variant)
        for name in ESTIMATORS
        for variant in _VARIANTS.get(name, [({}, ())])
    ]
    return [
        *proofs,
        *methods,
        *(partial(_shapes, name) for name in ESTIMATORS),
        _ties,
        _diagnoses,
        _own_objective,
    ]


def _table(n: int, columns: int) -> Floats:
    table = np.random.default_rng(0).normal(size=(n, columns))
    table[: n // 5] += 5.0
    return table


def _fit(name: str, table: Floats, **options: Any) -> None:
    estimator = ESTIMATORS[name]
    arguments = (table[:, 1:], table[:, 0]) if estimator.is_regression else (table,)
    if estimator.takes_points:
        arguments = (table.mean(axis=0), table)
    estimator.load()(*arguments, n_jobs=1, progress=False, **options)


def _methods(name: str, options: dict[str, Any], ruled_out: tuple[str, ...]) -> None:
    names = [each for each in ESTIMATORS[name].methods if each not in (*ruled_out, "miqp")]
    for method in ("fast", "auto", *names):
        table = _table(9 if method in ("milp", "enumerate") else 24, 3)
        _fit(name, table, method=method, time_limit=_SECONDS, **options)
    if "gibbs" in names:
        _fit(name, table, method=rm.methods.Gibbs.published(), time_limit=_SECONDS, **options)


def _proofs(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for shape in ((7, 3), (100, 2)):
            _fit(name, _table(*shape), method="exact", proof=Path(folder, "proof"))
        if ESTIMATORS[name].takes_constraints:
            forced = rm.Constraints(include=[8])
            _fit(name, _table(9, 3), constraints=forced, proof=Path(folder, "proof"))


def _shapes(name: str) -> None:
    """Tables of one or two columns have closed forms, and wide or long ones their own searches."""
    for columns in (1, 2, 5):
        _fit(name, _table(40, columns), time_limit=_SECONDS)
    if "h" in ESTIMATORS[name].keywords:
        _fit(name, _table(24, 3), h=24)
    if ESTIMATORS[name].takes_constraints:
        bounded = rm.Constraints(bounds={1: (0.0, 0.1)}, include=[20], exclude=[21])
        _fit(name, _table(24, 3), constraints=bounded, method="exact", time_limit=_SECONDS)
    if name in ("lts", "mcd", "s_estimate", "tau"):
        for shape in ((100, 40), (25_000, 3)):
            _fit(name, _table(*shape), method="fast", time_limit=2 * _SECONDS)
    if name == "lms":
        _fit(name, _table(150, 3), method="fast")


def _ties() -> None:
    """Cells that splitting would never close: of a dummy column, and of rows all but on a line."""
    table = _table(40, 3)
    table[:, 2] = np.arange(40) < 8
    _fit(
        "lts",
        table,
        constraints=rm.Constraints(bounds={1: (-9.0, None)}),
        method="cells",
        time_limit=_SECONDS,
    )
    table = _table(40, 2)
    table[15:, 1] = table[15:, 0] + 1e-7 * table[15:, 1]
    _fit("mcd", table, method="cells", time_limit=_SECONDS)


def _diagnoses() -> None:
    table = _table(16, 3)
    rm.conditioning(table[:, 1:], table[:, 0], samples=100, n_jobs=1)
    for method in ("relax", "fsa", "enumerate", "gibbs", rm.methods.Gibbs.published()):
        options: dict[str, Any] = {"m": 3, "method": method, "n_jobs": 1, "progress": False}
        rm.diagnostics.trace(table, **options)
        rm.diagnostics.normal_mean(table[:, 0], **options)
        rm.diagnostics.exponential_mean(np.abs(table[:, 0]), **options)
        rm.diagnostics.regression(table[:, 1:], table[:, 0], **options)


def _own_objective() -> None:
    """The searches run in Python for a user's objective, but still call some kernels."""
    costs = _table(10, 1)[:, 0]
    for method in ("relax", "fsa", "gibbs", "metropolis", "random", rm.methods.Gibbs.published()):
        options: dict[str, Any] = {"method": method, "time_limit": _SECONDS, "progress": False}
        rm.minimize_subset(
            lambda rows: costs[rows].sum(), 10, 4, gradient=lambda _: costs, **options
        )
