"""Poses a regression in working coordinates, and maps a fit back to the user's."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from robustmp.core.outcome import Candidate
from robustmp.core.ranks import smallest
from robustmp.core.tolerances import CONSTRAINT_SPAN
from robustmp.core.types import Floats, Ints, Mask
from robustmp.core.warn import warn
from robustmp.inputs.constraints import Constraints, Resolved, resolve
from robustmp.inputs.coverage import coverage
from robustmp.inputs.dataset import Observations
from robustmp.problems.preprocess.exact_subsets import feasible
from robustmp.problems.preprocess.linear_constraints import LinearConstraints, reduce_constraints
from robustmp.problems.preprocess.source import Source
from robustmp.problems.preprocess.standardise import Standardised, independent_columns, standardise


@dataclass(frozen=True, eq=False)
class Design:
    """The link between the user's regression and the one that is searched.

    Attributes
    ----------
    used : the columns of ``data.x`` that are fitted; the others depend on them
    scaled : rows (1, x, y) or (x, y) of those columns, standardised
    source : the same rows as the user gave them, with the constraints on coefficients
    linear : the working coefficients left by equality constraints, and the inequalities on them
    order : the data's rows as the problem holds them, or None if all are there in order
    """

    data: Observations
    intercept: bool
    used: list[int]
    scaled: Standardised
    source: Source
    linear: LinearConstraints
    constraints: Resolved | None = None
    order: Ints | None = None
    _lines: dict[bytes, Floats] = field(default_factory=dict, init=False)
    _last_residuals: dict[bytes, Floats] = field(default_factory=dict, init=False)

    @property
    def p(self) -> int:
        """The number of coefficients fitted, the intercept included."""
        return len(self.scaled.rows) - 1

    @property
    def y_scale(self) -> float:
        """A working residual times this is the user's."""
        return float(self.scaled.scale[-1])

    @cached_property
    def dropped(self) -> tuple[str, ...]:
        used = set(self.used)
        return tuple(name for j, name in enumerate(self.data.columns) if j not in used)

    def coverage(self, h: float | None) -> int:
        """The count of rows to keep."""
        n = len(self.data.x)
        count = coverage(h, n, self.p, least=self.p + 1, default=(n + self.p + 1) // 2)
        if self.constraints is not None:
            least, most = self.constraints.include.sum(), n - self.constraints.exclude.sum()
            if not least <= count <= most:
                raise ValueError(
                    f"the constraints are infeasible: h = {count}, but {least} rows are forced "
                    f"in and only {most} are not forced out"
                )
        return count

    def problem_fields(self) -> dict[str, Any]:
        """The arguments of a `RegressionProblem`, but for ``h`` and ``units``."""
        unweighted = self.scaled.roots is None
        rows = self.scaled.rows if self.order is None else self.scaled.rows.take(self.order, axis=1)
        return {
            "rows": self.linear.reduce_rows(rows),
            "noise": np.abs(self.linear.embedding.T) @ self.scaled.noise,
            "forced": 0 if self.constraints is None else int(self.constraints.include.sum()),
            "intercept": self.intercept and self.linear.leaves_first_free and unweighted,
            "inequalities": self.linear.inequalities,
            "doubtful": self.linear.doubtful,
            "source": self.source if self.order is None else self.source.take(self.order),
        }

    def to_user(self) -> Floats:
        """The matrix from a scaled direction θ to (intercept, *slopes) of the used columns."""
        first, scale, centre = int(self.intercept), self.scaled.scale, self.scaled.centre
        matrix = np.zeros((len(self.used) + 1, self.p + 1))
        matrix[1:, first:-1] = np.diag(-self.y_scale / scale[first:-1])
        if self.intercept:
            matrix[0] = -centre[1:-1] @ matrix[1:]
            matrix[0, 0], matrix[0, -1] = -self.y_scale / scale[0], centre[-1]
        return matrix

    def line(self, fit: Candidate | Floats) -> Floats:
        """The user's intercept, if there is one, and the slopes of the used columns."""
        if isinstance(fit, Candidate) and fit.line is not None:
            return fit.line
        params = fit.params if isinstance(fit, Candidate) else fit
        if (key := params.tobytes()) not in self._lines:
            theta = np.concatenate((-params, (1.0,)))
            self._lines[key] = feasible(self.source.line(theta), self.source)
        return self._lines[key]

    def coefficients(self, fit: Candidate | Floats) -> tuple[Floats, float]:
        """The user's slopes, with 0 for a column left out, and intercept."""
        line, coef = self.line(fit), np.zeros(len(self.data.columns))
        coef[self.used] = line[self.intercept :]
        return coef, float(line[0]) if self.intercept else 0.0

    def residuals(self, fit: Candidate | Floats) -> Floats:
        """The residuals of those very coefficients on the user's data, times the weights' roots."""
        line = self.line(fit)
        if (key := line.tobytes()) not in self._last_residuals:
            self._last_residuals.clear()
            self._last_residuals[key] = self.source.residuals(line)
            self._last_residuals[key].flags.writeable = False
        return self._last_residuals[key]

    def finish(self, best: Candidate, h: int) -> tuple[Floats, Mask]:
        """The residuals of the h rows that a fit's own coefficients keep, and the mask of those.

        The residuals of an exact fit are 0.
        """
        support = self.in_data_order(best.support)
        if not best.objective:
            return np.zeros(h), support
        residuals = self.residuals(best)
        sizes, given = np.abs(residuals), self.constraints
        if given is not None:
            sizes[given.include], sizes[given.exclude] = -1.0, np.nan
        rows = support.nonzero()[0]
        if ((sizes < sizes.take(rows).max() * (1 - 1e-12)) & ~support).any():
            support = smallest(sizes, h)
            rows = support.nonzero()[0]
        return residuals.take(rows), support

    def in_data_order(self, support: Mask) -> Mask:
        """A mask over the problem's rows, as one over the data's."""
        if self.order is None:
            return support
        mask = np.zeros(len(self.data.x), dtype=bool)
        mask[self.order] = support
        return mask


def pose(data: Observations, fit_intercept: bool, constraints: Constraints | None = None) -> Design:
    """Standardise the data, leave out dependent columns with a warning, and apply constraints."""
    assert data.y is not None
    intercept = bool(fit_intercept) and data.intercept
    first, n = int(intercept), len(data.y)
    p = first + len(data.columns)
    coverage(None, n, p, least=p + 1, default=n)
    scaled = standardise([*data.x.T, data.y], intercept, data.weights)
    kept = independent_columns(scaled.rows[:-1], scaled.noise) if p else []
    if not kept:
        raise ValueError("there is nothing to fit: no intercept, and no predictor other than zero")
    used = [a - first for a in kept[first:]]
    scaled = scaled.select([*kept, p])
    design = Design(data, intercept, used, scaled, scaled.source, LinearConstraints.none(len(kept)))
    if design.dropped:
        cause = dependent_columns(design.dropped)
        if constraints is not None and (len(constraints.bounds) or len(constraints.linear)):
            raise ValueError(f"{cause}; constraints on coefficients need independent columns")
        warn(f"{cause}; left out, with coefficient 0")
    return design if constraints is None else _constrain(design, constraints)


def dependent_columns(names: tuple[str, ...]) -> str:
    """The start of a message about columns that cannot be fitted."""
    listed = ", ".join(map(repr, names))
    subject = f"column {listed} is" if len(names) == 1 else f"columns {listed} are each"
    return f"{subject} constant or a linear combination of earlier columns"


def _constrain(design: Design, constraints: Constraints) -> Design:
    given = resolve(constraints, design.data, design.intercept)
    given = given._replace(weights=given.weights[:, [0, *(j + 1 for j in design.used)]])
    weights, equal = given.weights[:, 1 - design.intercept :], given.lower == given.upper
    above, under = (np.column_stack([weights, side]) for side in (given.upper, given.lower))
    inequalities = np.vstack([above[~equal], -under[~equal]])
    source = replace(
        design.source,
        equalities=above[equal],
        inequalities=inequalities[np.isfinite(inequalities[:, -1])],
    )
    # This raises if no coefficients obey the constraints.
    feasible(np.zeros(design.p), source)
    linear = reduce_constraints(given.weights @ design.to_user(), given.lower, given.upper)
    if linear.has_equalities and np.abs(design.scaled.rows[:-1]).max() > CONSTRAINT_SPAN:
        linear = linear._replace(doubtful=True)
    free = ~(given.include | given.exclude)
    order = np.concatenate([np.flatnonzero(given.include), np.flatnonzero(free)])
    source = replace(source, embedding=linear.embedding)
    return replace(design, source=source, linear=linear, constraints=given, order=order)
