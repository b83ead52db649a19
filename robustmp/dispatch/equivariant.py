"""An affine equivariant search for the MCD, for procedures that take its scatter as given."""

from dataclasses import fields
from typing import Any

import numpy as np

from robustmp.core.outcome import Outcome
from robustmp.core.run import Run
from robustmp.core.types import Mask
from robustmp.heuristics.fast import Fast
from robustmp.problems.mcd.problem import McdProblem


class _EquivariantMcd(McdProblem):
    """Without the starts that work column by column, a search is affine equivariant."""

    def fixed_subsets(self) -> Mask:
        return np.ones((1, self.n), dtype=bool)


class EquivariantFast(Fast):
    def search(self, problem: Any, run: Run) -> Outcome:
        same = {each.name: getattr(problem, each.name) for each in fields(problem) if each.init}
        return super().search(_EquivariantMcd(**same), run)
