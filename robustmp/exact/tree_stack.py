"""The stack of a walk through the subset tree, and how its levels and nodes become each other."""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.tolerances import BOUNDING_RANK
from robustmp.core.triangular import clear, load_row, rotate_in
from robustmp.core.types import Floats, Ints
from robustmp.exact.frontier import BOUND, DEPTH
from robustmp.exact.rounds import NEXT, TALLY_SIZE, TOP, WORK
from robustmp.problems.common.rounding import Rounding
from robustmp.problems.protocols.subset_tree import EXTRA_ROWS, INDEX

# After its bound and depth, a node has one of these for each row. Rows left out have 0.
FIRST_ROW = 2
CANDIDATE, INCLUDED = 1.0, 2.0

# The column of a slack that says whether the levels above inherit it.
INHERITED = 1

# A sampling walk records the work and visits below each node, and the nodes that it set aside.
ITS_WORK, ITS_VISITS, ITS_CHILDREN, _MARKS = range(4)


class Stack(NamedTuple):
    """O(n·h·p) numbers, however long the walk. Levels under ``base[0]`` hold only factors.

    ``twins`` gives equal rows the same number, and is empty if all differ. ``rank`` breaks ties
    in priority. A sampling walk has ``marks``, and moves a node to ``waiting`` after ``span``
    branchings. ``slacks`` holds what rounding can add to each level's bound, and whether that
    serves the levels above it too.
    """

    rows: Floats
    rounding: Rounding
    slacks: Floats
    twins: Ints
    rank: Floats
    nodes: Floats
    tally: Ints
    base: Ints
    included: Ints
    counts: Ints
    fresh: Ints
    bounds: Floats
    factors: Floats
    tables: Floats
    row: Floats
    span: int
    branchings: Ints
    marks: Ints
    waiting: Floats
    filled: Ints


def stack(
    rows: Floats,
    rounding: Rounding,
    twins: Ints,
    rank: Floats,
    h: int,
    nodes: Floats,
    span: int = 0,
) -> Stack:
    (d, n), marks = rows.shape, len(nodes) if span else 0
    tally = np.zeros(TALLY_SIZE, dtype=np.int64)
    tally[TOP] = -1
    return Stack(
        rows=rows,
        rounding=rounding,
        slacks=np.zeros((h + 1, 2)),
        twins=twins,
        rank=rank,
        nodes=nodes,
        tally=tally,
        base=np.zeros(1, dtype=np.int64),
        included=np.zeros(h, dtype=np.int64),
        counts=np.zeros(h + 1, dtype=np.int64),
        fresh=np.zeros(h + 1, dtype=np.int64),
        bounds=np.zeros(h + 1),
        factors=np.zeros((h + 1, d, d)),
        tables=np.empty((h + 1, d + EXTRA_ROWS, n)),
        row=np.zeros(d),
        span=span,
        branchings=np.zeros(h + 1, dtype=np.int64),
        marks=np.zeros((marks, _MARKS), dtype=np.int64),
        waiting=np.empty((marks << span, nodes.shape[1])),
        filled=np.zeros(1, dtype=np.int64),
    )


@kernel
def take_up(node: Floats, s: Stack) -> int:
    level, m, d = int(node[DEPTH]), 0, len(s.row)
    table, found = s.tables[level], 0
    clear(s.factors[level])
    s.slacks[level, INHERITED] = 0.0
    for i in range(len(node) - FIRST_ROW):
        if node[FIRST_ROW + i] == INCLUDED:
            load_row(s.rows, i, s.row)
            rotate_in(s.factors[level], s.row, BOUNDING_RANK)
            s.included[found] = i
            found += 1
        elif node[FIRST_ROW + i] == CANDIDATE:
            for a in range(d):
                table[a, m] = s.rows[a, i]
            table[d + INDEX, m] = i
            m += 1
    s.counts[level], s.fresh[level], s.bounds[level], s.base[0] = m, 1, node[BOUND], level
    s.tally[WORK] += 25 * d * level + d * m
    s.branchings[level] = 0
    return level


@kernel
def write_node(level: int, s: Stack, node: Floats) -> None:
    """What remains of a level, as a node."""
    for a in range(len(node)):
        node[a] = 0.0
    node[BOUND], node[DEPTH] = s.bounds[level], level
    for j in range(s.counts[level]):
        node[FIRST_ROW + int(s.tables[level, len(s.row) + INDEX, j])] = CANDIDATE
    for j in range(level):
        node[FIRST_ROW + s.included[j]] = INCLUDED


def open_nodes(s: Stack) -> Floats:
    """The nodes not yet taken up, and one for each level that has enough rows left."""
    levels = np.arange(s.base[0], s.tally[TOP] + 1)
    levels = levels[levels + s.counts[levels] >= len(s.included)]
    nodes = np.empty((len(levels), s.nodes.shape[1]))
    _write_levels(levels, s, nodes)
    return np.concatenate([s.nodes[s.tally[NEXT] :], nodes])


@kernel
def _write_levels(levels: Ints, s: Stack, nodes: Floats) -> None:
    for i in range(len(nodes)):
        write_node(levels[i], s, nodes[i])
