"""What the cell search needs of a problem: boxes that cover its fits, and a bound on each."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, Protocol, Self

from robustmp.core.jit import Generic
from robustmp.core.outcome import Candidate
from robustmp.core.types import Floats, Ints
from robustmp.problems.protocols.searches import Problem

# What `examine_cell` can report beside its bound.
NOTHING, FOUND, DEGENERATE = range(3)


class CellBound(NamedTuple):
    """A bound on a cell, where to split it, the work spent, and any event.

    The bound need only hold for fits under the cutoff; it is the cutoff or more to close the cell.
    ``FOUND``: the workspace holds a fit that seems to beat the cutoff.
    ``DEGENERATE``: splitting would never close it, and `CellSpace.smaller_problem` will bound it.
    """

    bound: float
    axis: int
    cut: float
    work: int
    event: int


class Smaller(NamedTuple):
    """A problem whose optimum bounds a degenerate cell. Cells with the same ``key`` share it."""

    key: Hashable
    problem: "CellProblem"
    start: Callable[[Candidate], Candidate]
    lift: Callable[[Candidate], Candidate]


class CellSpace(Protocol):
    """A problem's fits as points in boxes, in coordinates that suit an incumbent.

    If the first entries of a memo hold whatever the order of the rows, an attribute ``carried`` may
    give their count. They then stay with a cell while it waits in the frontier.

    A forecast samples most densely around the incumbent. It takes that to lie in the middle of the
    first root, unless an attribute ``focus`` gives its place. If the count of cells grows as a
    power of n, an attribute ``growth`` gives the power, for forecasts from a subset of the rows.
    """

    @property
    def cell_work(self) -> float:
        """The work of examining a cell with nothing inherited."""

    @property
    def layout(self) -> Floats:
        """All the numbers that depend on the incumbent and fix what a corner means."""

    def adopt(self, layout: Floats) -> None:
        """Take these coordinates, which a checkpoint held, and derive all else from them again."""

    def roots(self) -> tuple[Floats, Floats]:
        """The lower and upper corners of boxes that together hold an optimal fit."""

    def root_memo(self) -> Floats:
        """The memo of a cell about which nothing is known."""

    def workspace(self) -> Any:
        """A new state for `examine_cell`."""

    def candidate(self, workspace: Any) -> Candidate:
        """The fit that was ``FOUND``, evaluated to full accuracy."""

    def smaller_problem(self, lower: Floats, upper: Floats) -> Smaller | float | None:
        """For a ``DEGENERATE`` cell. With None, the cell keeps the bound that it has.

        A number is the cell's bound itself: infinity if another cell holds a fit that is as good.
        """


class CellProblem(Problem, Protocol):
    def cell_space(self, best: Candidate) -> CellSpace: ...

    def restricted(self, chosen: Ints) -> Self:
        """The same problem on these rows, at the same coverage, with all that a bound needs."""


def examine_cell(
    state: Any, lower: Floats, upper: Floats, memo: Floats, depth: int, cutoff: float
) -> CellBound:
    """In a kernel: bound the objective on a box, which may be shrunk in place.

    ``memo`` comes from the parent, and both children get it as it is left. The search is depth
    first, so a state may keep a cell's open rows as a prefix that descendants only reorder.
    """
    raise TypeError("only kernels can call this")


EXAMINE_CELL = Generic(examine_cell)
