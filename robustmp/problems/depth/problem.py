"""The depth of one point, posed on unit vectors that span their space."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from robustmp.core.outcome import Candidate, Outcome, Units, optimal
from robustmp.core.tolerances import EPS
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.depth import levels
from robustmp.problems.depth.moves import hyperplane_moves
from robustmp.problems.protocols.moves import Moves, moves_of

# A row's blur is this many times the rounding of its own and the point's coordinates.
_BLUR = 4.0

# But it is at most this over n, far below the usual angle between rows. Data whose rounding is
# coarser are taken exactly as given, since tying their rows would overstate the depth.
_MOST_BLUR = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class DepthProblem:
    """Find the direction u, a candidate's ``params``, with the fewest ``u · rows[:, i] >= 0``.

    Attributes
    ----------
    rows : the directions from the point to the data's rows, whitened; depth is affine invariant
    blur : how far rounding may have moved each. Within that, rows count as tied.
    apart : which of the data's rows these are. The others are at the point and always count.
    to_user : takes a direction to the data's coordinates
    """

    name: ClassVar[str] = "depth"
    rows: Floats
    blur: Floats
    apart: Mask
    to_user: Floats
    units: Units

    @staticmethod
    def of(point: Floats, x: Floats) -> "DepthProblem":
        offsets, noise = x / 2 - point / 2, EPS * (np.abs(x) / 2 + np.abs(point) / 2)
        # A point may be a computed mean, with a rounding for each row, even of a constant column.
        offsets[np.abs(offsets) <= noise * np.where((x == x[0]).all(axis=0), len(x), 1)] = 0.0
        noise *= offsets.any(axis=0)
        apart = np.asarray(offsets.any(axis=1))
        scale = np.array([_typical_size(column) for column in offsets.T])
        # Rows are scaled down first, so that a wild one cannot overflow in a column of small units.
        size = np.maximum(np.abs(offsets[apart]).max(axis=1, keepdims=True), 1.0)
        rows, noise = _unit(offsets[apart] / size / scale, noise[apart] / size / scale)
        noise = np.minimum(noise, _MOST_BLUR / len(x)) + EPS * len(scale)
        whitening = _whitening(rows, noise)
        rows, noise = _unit(rows @ whitening, noise @ np.abs(whitening))
        at_point = float(np.count_nonzero(~apart))
        return DepthProblem(
            rows=np.ascontiguousarray(rows.T),
            blur=np.minimum(_BLUR * np.linalg.norm(noise, axis=1), _MOST_BLUR / len(x)),
            apart=apart,
            to_user=whitening * (scale.min() / scale[:, None]),
            units=Units(shift=at_point, floor=at_point),
        )

    @property
    def n(self) -> int:
        return self.rows.shape[1]

    @property
    def rank(self) -> int:
        return len(self.rows)

    @property
    def subset_size(self) -> int:
        return max(self.rank - 2, 0)

    @property
    def subset_work(self) -> float:
        return 400.0 + 12 * self.n

    def subset_state(self) -> levels.Levels:
        return levels.workspace(self.rows, self.blur)

    def evaluate(self, direction: Floats) -> Candidate:
        margin = self.blur / _BLUR * np.linalg.norm(direction)
        counted = direction @ self.rows >= -margin
        return Candidate(float(counted.sum()), direction, counted)

    def from_subset(self, subset: Ints) -> Candidate:
        """The best direction orthogonal to the first d - 2 of these rows, tilted off them."""
        state = self.subset_state()
        if levels.least_count(state, subset[: self.subset_size], 0) == np.inf:
            return self._along_first_axis()
        return self.evaluate(levels.witness(state))

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if self.rank == 0:
            return optimal(self.evaluate(np.zeros(0)))
        if self.rank == 1:
            return optimal(self._along_first_axis())
        if self.rank == 2 and not trivial_only:
            return optimal(self.from_subset(np.arange(0)))
        return None

    def polish(self, best: Candidate) -> Candidate:
        return best

    def rounding(self, best: Candidate) -> float:
        return 0.0

    def in_user_terms(self, best: Candidate) -> tuple[Floats, Mask]:
        """The direction in the data's coordinates, of length 1, and the rows that it counts."""
        direction, counted = self.to_user @ best.params, ~self.apart
        counted[self.apart] = best.support
        if not direction.any():
            return np.eye(len(direction))[0], counted
        direction /= np.abs(direction).max()
        return direction / np.linalg.norm(direction), counted

    def _along_first_axis(self) -> Candidate:
        axis = np.eye(self.rank)[0]
        return self.evaluate(axis).or_better(self.evaluate(-axis))


@moves_of.register
def _moves(problem: DepthProblem) -> Moves:
    return hyperplane_moves(problem.rows)


def _typical_size(column: Floats) -> float:
    sizes = np.abs(column[column != 0])
    middle = (len(sizes) - 1) // 2
    return float(np.partition(sizes, middle)[middle]) if len(sizes) else 1.0


def _unit(rows: Floats, noise: Floats) -> tuple[Floats, Floats]:
    size = np.abs(rows).max(axis=1, keepdims=True, initial=0.0)
    size = size * np.linalg.norm(rows / size, axis=1, keepdims=True)
    return rows / size, noise / size


def _whitening(rows: Floats, noise: Floats) -> Floats:
    """The map to uncorrelated coordinates, without those in which every row is rounding."""
    if not len(rows):
        return np.zeros((rows.shape[1], 0))
    weighted = rows / np.linalg.norm(noise, axis=1, keepdims=True)
    axes = np.linalg.svd(weighted, full_matrices=False)[2].T
    spanned = np.abs(weighted @ axes).max(axis=0) > _BLUR * (1 + np.sqrt(len(rows)))
    spanned[0] = True
    axes = axes[:, spanned]
    _, spreads, turn = np.linalg.svd(rows @ axes, full_matrices=False)
    return axes @ turn.T / spreads
