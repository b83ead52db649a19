"""What searches over elemental subsets remember: their best fits, and the rows that fit badly."""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import kth_smallest
from robustmp.core.types import Floats, Ints
from robustmp.problems.common.weighted_steps import Steps


class Shortlist(NamedTuple):
    """The best directions so far, and for each row the count of fits with it in their worse half.

    Places not yet taken have an infinite value.
    """

    values: Floats
    thetas: Floats
    misses: Floats

    @staticmethod
    def empty(size: int, rows: Floats) -> "Shortlist":
        d, n = rows.shape
        return Shortlist(np.full(size, np.inf), np.zeros((size, d)), np.zeros(n))

    def ranked(self) -> tuple[Floats, Floats]:
        """The directions found and their values, best first."""
        taken = self.values < np.inf
        return self.thetas[taken], self.values[taken]


def worst_half(misses: Floats) -> Ints:
    """The half of the rows that the fits so far have missed most often."""
    return (-misses).argsort(kind="stable")[: (len(misses) + 1) // 2]


@kernel
def consider(theta: Floats, value: float, best: Shortlist) -> None:
    """Insert a fit in order, unless it is too poor or its value shows that it is there already."""
    place = last = len(best.values) - 1
    if not value < best.values[last]:
        return
    while place > 0 and value < best.values[place - 1]:
        place -= 1
    for neighbour in range(max(place - 1, 0), place + 1):
        if abs(best.values[neighbour] - value) <= 1e-11 * value:
            return
    for k in range(last, place - 1, -1):
        moved = k > place
        best.values[k] = best.values[k - 1] if moved else value
        for a in range(len(theta)):
            best.thetas[k, a] = best.thetas[k - 1, a] if moved else theta[a]


@kernel
def count_misses(work: Steps, best: Shortlist) -> None:
    """Note the rows in the worse half of the fit in ``work``."""
    squares = work.squares
    median = kth_smallest(squares, (len(squares) + 1) // 2, 0.3, work.scratch)
    for i in range(len(squares)):
        best.misses[i] += 1.0 if squares[i] > median else 0.0
