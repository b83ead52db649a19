"""Options classes, to tune a method: ``rm.lts(X, y, method=rm.methods.Fast(starts=2000))``."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from robustmp.exact.adaptive import Adaptive
    from robustmp.exact.cells import Cells
    from robustmp.exact.enumerate import Enumerate
    from robustmp.exact.tree import Tree
    from robustmp.formulations.lp import Lp
    from robustmp.formulations.milp import Milp
    from robustmp.formulations.miqp import Miqp
    from robustmp.heuristics.anneal import Anneal
    from robustmp.heuristics.fast import Fast
    from robustmp.heuristics.fsa import Fsa
    from robustmp.heuristics.markov import Gibbs, Metropolis, Random
    from robustmp.heuristics.relax import Relax
    from robustmp.heuristics.resample import Resample
    from robustmp.heuristics.subgradient import Subgradient
    from robustmp.heuristics.tabu import Tabu

_HOMES = {
    "Adaptive": "exact.adaptive",
    "Anneal": "heuristics.anneal",
    "Cells": "exact.cells",
    "Enumerate": "exact.enumerate",
    "Fast": "heuristics.fast",
    "Fsa": "heuristics.fsa",
    "Gibbs": "heuristics.markov",
    "Lp": "formulations.lp",
    "Metropolis": "heuristics.markov",
    "Milp": "formulations.milp",
    "Miqp": "formulations.miqp",
    "Random": "heuristics.markov",
    "Relax": "heuristics.relax",
    "Resample": "heuristics.resample",
    "Subgradient": "heuristics.subgradient",
    "Tabu": "heuristics.tabu",
    "Tree": "exact.tree",
}

__all__ = [
    "Adaptive",
    "Anneal",
    "Cells",
    "Enumerate",
    "Fast",
    "Fsa",
    "Gibbs",
    "Lp",
    "Metropolis",
    "Milp",
    "Miqp",
    "Random",
    "Relax",
    "Resample",
    "Subgradient",
    "Tabu",
    "Tree",
]


def __getattr__(name: str) -> Any:
    """Load a method on first use, so that a fit imports only the one that it runs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'robustmp.methods' has no attribute {name!r}")
    return getattr(import_module(f"robustmp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
