"""Robust statistics by mathematical programming: fits that come with a proven bound."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from robustmp import datasets, diagnostics, formulations, methods
    from robustmp.estimators.compare import compare
    from robustmp.estimators.conditioning import conditioning
    from robustmp.estimators.depth import depth
    from robustmp.estimators.lms import lms
    from robustmp.estimators.ltad import ltad
    from robustmp.estimators.lts import lts
    from robustmp.estimators.mcd import mcd
    from robustmp.estimators.minimize_subset import minimize_subset
    from robustmp.estimators.mm import mm
    from robustmp.estimators.s_estimate import s_estimate
    from robustmp.estimators.tau import tau
    from robustmp.estimators.tr_median import tr_median
    from robustmp.inputs.constraints import Constraints
    from robustmp.results.certificate import Status

__all__ = [
    "Constraints",
    "Status",
    "compare",
    "conditioning",
    "datasets",
    "depth",
    "diagnostics",
    "formulations",
    "lms",
    "ltad",
    "lts",
    "mcd",
    "methods",
    "minimize_subset",
    "mm",
    "s_estimate",
    "tau",
    "tr_median",
]

_MODULES = {"datasets", "diagnostics", "formulations", "methods", "sklearn"}
_CLASSES = {"Constraints": "inputs.constraints", "Status": "results.certificate"}


def __getattr__(name: str) -> Any:
    """Load a public name on first use, so that importing the package loads no dependency."""
    if name in _MODULES:
        return import_module(f"robustmp.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'robustmp' has no attribute {name!r}")
    home = _CLASSES.get(name, f"estimators.{name}")
    return getattr(import_module(f"robustmp.{home}"), name)


def __dir__() -> list[str]:
    return list(__all__)
