"""A robust, affine equivariant scatter matrix, for the procedures that take one as given."""

from dataclasses import fields
from typing import Any

import numpy as np

from robustmp.core.outcome import Outcome
from robustmp.core.run import Run
from robustmp.core.triangular import factor_of
from robustmp.core.types import Floats
from robustmp.estimators.mcd import mcd
from robustmp.heuristics.fast import Fast
from robustmp.inputs.dataset import Dataset
from robustmp.problems.mcd.problem import McdProblem
from robustmp.results.scatter import ScatterFit


def robust_shape(data: Dataset, n_jobs: int | None) -> ScatterFit:
    """The MCD by a search with a fixed seed, so that it depends on the data alone."""
    return mcd(data, method=_EquivariantFast(), n_jobs=n_jobs, progress=False)


class _EquivariantMcd(McdProblem):
    """Without the starts that work column by column, a search is affine equivariant."""

    def fixed_starts(self) -> Floats:
        return factor_of(self.bounding_rows, np.arange(self.n))[None]


class _EquivariantFast(Fast):
    def search(self, problem: Any, run: Run) -> Outcome:
        same = {each.name: getattr(problem, each.name) for each in fields(problem) if each.init}
        return super().search(_EquivariantMcd(**same), run)
