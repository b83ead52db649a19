"""A bound on the log determinant over a cell of ellipsoids; see docs/theory/mcd-cells.md."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES
from robustmp.core.ranks import count_at_most
from robustmp.core.types import Floats
from robustmp.problems.mcd import corners, open_rows, row_table, shapes, slack, subsets, tangent
from robustmp.problems.mcd.corners import Corners
from robustmp.problems.mcd.open_rows import INNERMOST, KEPT, NEEDED, NORMS, OPEN, OpenRows
from robustmp.problems.mcd.shapes import COORDINATES, PULL_AXES
from robustmp.problems.mcd.tangent import Tangent, value
from robustmp.problems.protocols.cell_search import (
    DEGENERATE,
    EXAMINE_CELL,
    FOUND,
    NOTHING,
    CellBound,
)

# The corners' sums may miss this share of what the size of the cell costs the bound anyway.
_TOLERANCE = 0.15

# A cell is split untried if the slack at its middle is under this share of that cost.
_HOPELESS = 0.6

# Cells at every this many depths are searched for a better subset.
_PROBE_EVERY = 4

# Boxes follow shapes with a smaller determinant badly. So such a cell is handed over after this
# many halvings an axis, if no more than this share of the rows is left in it.
_THIN, _THIN_HALVINGS, _MOST_LIVE = 0.02, 13, 0.8

# After this many, only rounding can be keeping a cell open.
_LAST_HALVINGS = 26

# Nanoseconds: of a cell that is dropped at once; for each coordinate, of any other cell, of each of
# its open rows and of a tangent; of a row in a pass over sixteen corners; of a subset listed.
_EMPTY_WORK, FIXED_WORK, ROW_WORK, _TANGENT_WORK = 300, 200.0, 1.5, 60.0
PASS_WORK, _SUBSET_WORK = 2.0, 40.0


class McdCells(NamedTuple):
    """No better subset has |b| over ``most_pull``, unless all its rows have |x|² over ``core``."""

    objective: subsets.Objective
    most_pull: float
    core: float
    cell: Tangent
    rows: OpenRows
    corners: Corners
    linear: Floats
    losses: Floats
    found: Floats
    spare: Floats


@kernel
def _relaxation(m: int, k: int, memo: Floats, target: float, state: McdCells) -> slack.Relaxation:
    """Tabulate the open rows, and gather the rest of what the bound sums."""
    cell = state.cell
    tangent.touch(cell)
    lost, norms = row_table.tabulate(
        m, memo, target / state.objective.h, cell, state.rows, state.corners.table
    )
    lost = min(lost, k)
    per_norm, fixed = open_rows.term_sizes(cell)
    terms = per_norm * (memo[NORMS] + norms) + (state.objective.h + m) * fixed
    for j in range(COORDINATES):
        state.linear[j] = memo[KEPT + j] + k * memo[j] + lost * cell.offset[j]
        terms += 4 * m * (abs(memo[j]) + abs(cell.offset[j])) * (abs(cell.middle[j]) + cell.half[j])
    return slack.Relaxation(
        state.linear, state.objective.h - lost, target, terms, state.objective.error
    )


@kernel
def _is_hopeless(m: int, f: slack.Relaxation, state: McdCells) -> bool:
    """Whether a cell with many corners is so far from closing that they are not worth a visit."""
    cell, loss = state.cell, state.losses[0]
    if cell.p < 3 or loss < 1e-3 * f.target:
        return False
    estimate = value(f.linear, cell.middle) + f.pull_weight * value(cell.offset, cell.middle)
    estimate -= f.target * value(cell.volume, cell.middle)
    for i in range(m):
        estimate += min(state.corners.table[0, i], 0.0)
    return estimate < _HOPELESS * loss


@kernel
def _split_axis(lower: Floats, upper: Floats, target: float, state: McdCells) -> int:
    """The axis on which the bound loses most, on what is left of the cell."""
    axis, most = 0, -1.0
    for j in range(len(lower)):
        curvature = state.losses[j + 1] / state.cell.half[j + 1] ** 2 + 0.1 * target
        if curvature * (upper[j] - lower[j]) ** 2 > most:
            axis, most = j, curvature * (upper[j] - lower[j]) ** 2
    return axis


@kernel
def is_thin(theta: Floats, p: int) -> bool:
    return shapes.invert(shapes.shape_of(theta, p))[1] < _THIN


@EXAMINE_CELL.register(McdCells)
def _examine(
    state: McdCells, lower: Floats, upper: Floats, memo: Floats, depth: int, cutoff: float
) -> CellBound:
    cell, p, width, pull = state.cell, state.cell.p, state.cell.width, 0.0
    if lower[0] > 2.0 * state.most_pull:
        return CellBound(-np.inf, 0, 0.0, _EMPTY_WORK, DEGENERATE)
    for j in PULL_AXES:
        pull += max(lower[j - 1], -upper[j - 1], 0.0) ** 2 if j < width else 0.0
    if pull > state.most_pull**2 or not tangent.enter(lower, upper, cell):
        return CellBound(cutoff, 0, 0.0, _EMPTY_WORK, NOTHING)

    work = width * (FIXED_WORK + ROW_WORK * memo[OPEN])
    open_rows.settle(memo, cell, state.rows)
    is_decided = open_rows.is_decided(memo, width, state.rows.rows)
    m, k = int(memo[OPEN]), int(memo[NEEDED])
    if memo[INNERMOST] > state.core and not count_at_most(state.rows.rows[width, :m], state.core):
        return CellBound(cutoff, 0, 0.0, int(work), NOTHING)
    if subsets.are_few(m, k, (1 << width) + 32):
        bound, tried = subsets.least_listed(memo, cutoff, cell, state.rows.rows, state.objective)
        work += tried * (_SUBSET_WORK + width * k)
        if bound >= cutoff:
            return CellBound(cutoff, 0, 0.0, int(work), NOTHING)
        if is_decided:
            return CellBound(bound, 0, 0.0, int(work), DEGENERATE)

    h, target = state.objective.h, p * math.exp((cutoff - state.objective.shift) / p)
    f = _relaxation(m, k, memo, target, state)
    if memo[INNERMOST] > state.core and row_table.misses_core(
        m, state.core, target, cell, state.rows.rows
    ):
        return CellBound(cutoff, 0, 0.0, int(work), NOTHING)
    spacing = row_table.estimate_losses(m, width, state.rows, state.corners.table, state.losses)
    bound, at_rounding = -np.inf, False
    if not _is_hopeless(m, f, state):
        passes = corners.trimmed_sums(m, k, spacing, _TOLERANCE * state.losses[0], state.corners)
        found = slack.least_on_cell(f, lower, upper, cell, state.corners, state.spare)
        work += PASS_WORK * passes * (m + LANES) + _TANGENT_WORK * width * found.tangents
        if found.least >= 0.0:
            return CellBound(cutoff, 0, 0.0, int(work), NOTHING)
        if -found.least < target * found.volume:
            bound = cutoff + p * math.log1p(found.least / (target * found.volume))
            bound = min(bound, np.nextafter(cutoff, -np.inf))
            at_rounding = max(state.losses[0], -0.25 * found.least) <= found.margin

    event, halvings = NOTHING, _LAST_HALVINGS
    if h - k + m <= _MOST_LIVE * len(state.rows.low) and is_thin(cell.middle, p):
        halvings = _THIN_HALVINGS
    if (
        depth % _PROBE_EVERY == 0
        and subsets.at_point(memo, cell, state.rows, state.objective) < cutoff
    ):
        event = FOUND
        for j in range(COORDINATES):
            state.found[j] = cell.point[j]
    elif at_rounding or depth >= halvings * (width - 1):
        event = DEGENERATE
    axis = _split_axis(lower, upper, target, state)
    return CellBound(bound, axis, 0.5 * (lower[axis] + upper[axis]), int(work), event)
