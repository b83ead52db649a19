"""The user's own numbers, which settle whatever the working rows leave in doubt.

Standardising rounds every value, and a search rounds again. So a problem keeps its source, and goes
back to it for residuals that cancel, for ranks, and for exact fits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import Self

import numpy as np

from robustmp.core import compensated, rational
from robustmp.core.rational import Matrix
from robustmp.core.types import Floats, Ints

# An intercept whose rounding is under this share of the response's scale is left as it is.
_FINE = 1e-11

# Slopes are moved by up to this many floats, to find an intercept that a float can hold.
_NUDGES = np.arange(-512, 513)


@dataclass(frozen=True, eq=False)
class Source:
    """Working row i is ``embedding.T @ ((1, *values of row i) - centre) / scale``.

    A line holds coefficients in the user's units: the intercept, if there is one, then the slopes.

    Attributes
    ----------
    columns : the fitted columns, the response last. Without an ``intercept`` there is no leading 1.
    embedding : from a working direction to one over all columns
    equalities, inequalities : rows (a, b) for which a line has a·line = b, or a·line ≤ b
    roots : the square root of each row's weight, which multiplies the row; or None
    """

    columns: tuple[Floats, ...]
    intercept: bool
    centre: Floats
    scale: Floats
    embedding: Floats
    equalities: Floats
    inequalities: Floats
    roots: Floats | None = None

    @staticmethod
    def of(
        columns: Sequence[Floats], centre: Floats, scale: Floats, roots: Floats | None = None
    ) -> "Source":
        """There is an intercept if ``centre`` has an entry for it."""
        none, intercept = np.empty((0, len(centre))), len(columns) < len(centre)
        frozen = tuple(map(_read_only, columns))
        return Source(frozen, intercept, centre, scale, np.eye(len(centre)), none, none, roots)

    @property
    def constrained(self) -> bool:
        return bool(len(self.equalities) or len(self.inequalities))

    def take(self, chosen: Ints) -> Self:
        columns = tuple(_read_only(each.take(chosen)) for each in self.columns)
        roots = None if self.roots is None else self.roots.take(chosen)
        return replace(self, columns=columns, roots=roots)

    def unweighted(self) -> Self:
        return self if self.roots is None else replace(self, roots=None)

    def leading(self, count: int) -> "Source":
        """The first columns alone, the ones counted, so that the last of them is the response."""
        columns = self.columns[: count - self.intercept]
        return Source.of(columns, self.centre[:count], self.scale[:count])

    def values(self, chosen: Ints) -> Floats:
        """The chosen rows as columns, unweighted, with the ones if there is an intercept."""
        ones = [np.ones(len(chosen))] * self.intercept
        return np.array([*ones, *(column.take(chosen) for column in self.columns)])

    def project(self, directions: Floats) -> Floats:
        """θ·z of every working row, for each column θ, and accurate to its last bit."""
        weights, first = self._per_unit(directions), int(self.intercept)
        constants = weights[0] if first else np.zeros(weights.shape[1])
        sums = compensated.combinations(
            self.columns, self.centre[first:], weights[first:], constants
        )
        with np.errstate(over="ignore"):
            return self._weighted(np.divide(sums, self.scale[-1], out=sums))

    def residuals(self, line: Floats, response: float = 1.0) -> Floats:
        """``response * y`` less the line's value, weighted, and accurate to its last bit."""
        first = int(self.intercept)
        weights = np.concatenate((-line[first:], (response,)))[:, None]
        constant = -line[:1] if first else np.zeros(1)
        sums = compensated.combinations(self.columns, np.zeros(len(weights)), weights, constant)
        return self._weighted(sums[0])

    def line(self, theta: Floats) -> Floats:
        """The line of a working direction whose last entry is 1."""
        line = 0.0 - self._per_unit(theta[:, None])[:-1, 0]
        if self.intercept and all(map(math.isfinite, line.tolist())):
            line = self._through(self.centre[1:-1], (self.centre[-1], line[0]), line[1:])
        return self.within_bounds(line)

    def rounded(self, exact: Sequence[Fraction], subset: Ints, on_plane: bool) -> Floats:
        """A line of floats whose values on these rows are near those of the exact line.

        If they are ``on_plane``, it is nearest at the smallest row, which allows the least error.
        """
        line = np.array([rational.to_float(each) for each in exact]) + 0.0
        if self.intercept and not self._intercept_is_constrained:
            x = self.values(subset)[1:-1]
            with np.errstate(over="ignore"):
                smallest = x[:, (np.abs(line[1:]) @ np.abs(x)).argmin()]
            anchor = smallest if on_plane else np.sort(x, axis=1)[:, (len(subset) - 1) // 2]
            terms = (slope * Fraction(x) for slope, x in zip(exact[1:], anchor, strict=True))
            line = self._through(anchor, (sum(terms, exact[0]),), line[1:])
        return self.within_bounds(line)

    def params(self, line: Floats) -> Floats:
        """The working coefficients nearest a line."""
        first = int(self.intercept)
        with np.errstate(over="ignore", invalid="ignore"):
            theta = np.append(-line * self.scale[:-1] / self.scale[-1], 1.0)
            if first:
                at_centre = [np.array([value]) for value in self.centre[1:]]
                centre = replace(self, columns=tuple(map(_read_only, at_centre)), roots=None)
                theta[0] = centre.residuals(line)[0] * self.scale[0] / self.scale[-1]
        theta = np.nan_to_num(theta).clip(-1e100, 1e100)
        return -(self.embedding[:, :-1].T @ (theta - self.embedding[:, -1]))

    def integers(self, chosen: Ints, decimal: bool = False) -> tuple[Matrix, list[int]]:
        """The chosen rows as columns of integers, and what each column was multiplied by."""
        parts = [rational.as_integers(column, decimal) for column in self.values(chosen).tolist()]
        if self.roots is not None:
            roots, unit = rational.as_integers(self.roots.take(chosen).tolist())
            parts = [(list(map(mul, integers, roots)), common * unit) for integers, common in parts]
        return [integers for integers, _ in parts], [common for _, common in parts]

    def has_relations(self, chosen: Ints, directions: Floats) -> bool:
        """Whether the chosen rows' predictors obey as many exact relations as these rough ones.

        They may do so as floats, or as the decimals that they were typed as.
        """
        rough = np.abs(self.embedding @ directions.T)[:-1]
        involved = (rough > 1e-9 * rough.max(axis=0)).any(axis=1)
        involved[0] |= self.intercept
        table = np.hstack([self.values(chosen)[:-1], self.equalities[:, :-1].T])[involved]
        distinct = list(zip(*set(zip(*table.tolist(), strict=True)), strict=True))
        return any(
            rational.rank([rational.as_integers(column, decimal)[0] for column in distinct])
            <= len(table) - len(directions)
            for decimal in (False, True)
        )

    def obeys(self, line: Floats) -> bool:
        """Whether a line meets every constraint, to nine digits of the terms in it."""
        if not self.constrained:
            return True
        rows = np.vstack([self.equalities, -self.equalities, self.inequalities])
        terms = rows * np.append(line, -1.0)
        return bool((terms.sum(axis=1) <= 1e-9 * np.abs(terms).sum(axis=1)).all())

    @cached_property
    def _intercept_is_constrained(self) -> bool:
        return bool(self.equalities[:, 0].any() or self.inequalities[:, 0].any())

    def _weighted(self, values: Floats) -> Floats:
        if self.roots is None:
            return values
        with np.errstate(over="ignore"):
            return values * self.roots

    def _per_unit(self, directions: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return (self.embedding @ directions) * (self.scale[-1] / self.scale)[:, None]

    def _through(
        self, anchor: Floats, height: Sequence[float | Fraction], slopes: Floats
    ) -> Floats:
        """The line with these slopes whose value at the anchor is the sum of ``height``.

        Far from the origin the intercept is huge, and floats are too coarse for it. The last bits
        of a slope move it by odd amounts, and change next to nothing else.
        """
        with np.errstate(over="ignore", invalid="ignore"):
            terms = slopes * anchor
            size = np.abs(terms).sum() + abs(float(height[0]))
        fine = _FINE * self.scale[-1] / self.scale[0]
        if not 1e-3 * fine < math.ulp(size) < math.inf:
            return np.concatenate(((float(sum(height)) - terms.sum(),), slopes))
        ideal = sum((Fraction(part) for part in height), _exact_product(-slopes, anchor))
        line = np.concatenate(((rational.to_float(ideal),), slopes))
        if len(slopes) and np.spacing(abs(line[0])) > fine and not self.constrained:
            j = int(np.abs(terms).argmax())
            tried = slopes[j] + _NUDGES * np.spacing(slopes[j])
            needed = float(ideal - Fraction(line[0])) - (tried - slopes[j]) * anchor[j]
            intercepts = line[0] + needed
            # A slope that turns by this much moves a row at the usual distance.
            turn = np.abs(tried - slopes[j]) * self.scale[j + 1] / self.scale[0]
            best = (np.abs(needed - (intercepts - line[0])) + turn).argmin()
            line[0], line[j + 1] = intercepts[best], tried[best]
        return line

    def within_bounds(self, line: Floats) -> Floats:
        """Undo the last-digit errors of mapping back, so that a bound of 0 never gives -1e-17."""
        if not self.constrained:
            return line
        for row in (*self.inequalities, *self.equalities, *-self.equalities):
            if len(named := np.flatnonzero(row[:-1])) == 1 and row[:-1] @ line > row[-1]:
                line[named] = row[-1] / row[named] + 0.0
        return line


def _exact_product(left: Floats, right: Floats) -> Fraction:
    """Every denominator is a power of two, so the largest is a common one."""
    factors = (map(float.as_integer_ratio, each.tolist()) for each in (left, right))
    terms = [(a * c, b * d) for (a, b), (c, d) in zip(*factors, strict=True)]
    common = max((below for _, below in terms), default=1)
    return Fraction(sum(above * (common // below) for above, below in terms), common)


def _read_only(column: Floats) -> Floats:
    if (flags := column.flags).c_contiguous and not flags.writeable:
        return column
    view = np.ascontiguousarray(column).view()
    view.flags.writeable = False
    return view
