"""The depth-first walk of the subset tree, in a kernel.

Level i of the stack has i rows included. It branches on its worst candidate: the level above
includes that row, and this level goes on without it.
"""

from typing import Any

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.tolerances import BOUNDING_RANK
from robustmp.core.triangular import copy, copy_columns, load_row, rotate_in
from robustmp.core.types import Floats
from robustmp.exact.rounds import NEXT, TOP, VISITED, WORK
from robustmp.exact.tree_stack import (
    INHERITED,
    ITS_CHILDREN,
    ITS_VISITS,
    ITS_WORK,
    Stack,
    take_up,
    write_node,
)
from robustmp.problems.common.rounding import HOPELESS, Rounding, error_of, raised
from robustmp.problems.protocols.subset_tree import INDEX, PRIORITY, bound_node

# A slack is inherited if it is under this share of the cutoff, well inside the cutoff's own margin.
_SMALL = 4e-9


@kernel
def _remove(table: Floats, j: int, m: int) -> int:
    for a in range(len(table)):
        table[a, j] = table[a, m - 1]
    return m - 1


@kernel
def _drop_and_choose(table: Floats, m: int, s: Stack) -> tuple[int, int]:
    """Remove the candidates of infinite priority. Returns the count left, and the one to try."""
    priority, index = table[len(s.row) + PRIORITY], table[len(s.row) + INDEX]
    j, worst, highest = 0, 0, -1.0
    while j < m:
        if priority[j] == np.inf:
            m = _remove(table, j, m)
            continue
        if priority[j] > highest:
            worst, highest = j, priority[j]
        j += 1
    if highest == 0.0:
        for j in range(m):
            if s.rank[int(index[j])] > s.rank[int(index[worst])]:
                worst = j
    return m, worst


@kernel
def _branch(level: int, m: int, j: int, s: Stack) -> None:
    table, above, d = s.tables[level], s.tables[level + 1], len(s.row)
    chosen = int(table[d + INDEX, j])
    load_row(table, j, s.row)
    copy(s.factors[level], s.factors[level + 1])
    rotate_in(s.factors[level + 1], s.row, BOUNDING_RANK)
    s.slacks[level + 1, 0], s.slacks[level + 1, INHERITED] = (
        s.slacks[level, 0],
        s.slacks[level, INHERITED],
    )
    m = _remove(table, j, m)
    copy_columns(table, above, d + INDEX + 1, m)
    s.included[level], s.counts[level + 1], s.fresh[level + 1] = chosen, m, 1
    s.bounds[level + 1] = s.bounds[level]
    s.branchings[level] += 1
    s.branchings[level + 1] = s.branchings[level]
    if len(s.twins):
        # A subset with this row's twin in its place is as good as one that was just covered.
        for i in range(m - 1, -1, -1):
            if s.twins[int(table[d + INDEX, i])] == s.twins[chosen]:
                m = _remove(table, i, m)
    s.counts[level] = m


@kernel
def _measure_slack(factor: Floats, cutoff: float, rounding: Rounding, slack: Floats) -> None:
    """How much rounding can add to a bound of at most the cutoff, and if that holds below too."""
    relative, absolute = error_of(factor, rounding)
    slack[0] = raised(cutoff, relative, absolute, rounding) - cutoff
    slack[0] = slack[0] if relative < HOPELESS else np.inf
    # More rows make a factor of full rank no worse, so a small slack serves all below it.
    is_small = slack[0] <= _SMALL * (1.0 if rounding.columns == len(factor) else cutoff)
    for a in range(rounding.columns):
        is_small &= factor[a, a] != 0.0
    slack[INHERITED] = is_small


@kernel
def advance(state: Any, s: Stack, cutoff: float, until: int) -> float:
    """Walk on. Stops at a full subset under the cutoff, left in ``included``, and gives its value.

    Otherwise it returns infinity, once the nodes or the work run out.
    """
    h, level, found = len(s.included), s.tally[TOP], np.inf
    while s.tally[WORK] < until and found == np.inf:
        if level < s.base[0]:
            if s.tally[NEXT] == len(s.nodes):
                break
            level = take_up(s.nodes[s.tally[NEXT]], s)
            s.tally[NEXT] += 1
        table, m, k = s.tables[level], s.counts[level], h - level
        if m < k or s.bounds[level] >= cutoff:
            level -= 1
            continue
        factor, slack, fresh = s.factors[level], s.slacks[level], s.fresh[level] != 0
        determined = level >= s.rounding.columns or k == 0
        if determined and fresh and not slack[INHERITED]:
            _measure_slack(factor, cutoff, s.rounding, slack)
        if determined and slack[0] < np.inf:
            bound, work = bound_node(state, factor, table, m, k, cutoff + slack[0], fresh)
            bound = cutoff if bound >= cutoff + slack[0] else bound - slack[0]
        else:
            table[len(factor) + PRIORITY, :m] = 0.0
            bound, work = -np.inf, 70 + 2 * m
        s.tally[WORK] += work
        s.tally[VISITED] += s.fresh[level]
        # A sampled node was bounded before it was set aside, and was charged for it then.
        if s.span and s.branchings[level]:
            s.marks[s.tally[NEXT] - 1, ITS_WORK] += work
            s.marks[s.tally[NEXT] - 1, ITS_VISITS] += s.fresh[level]
        s.fresh[level] = 0
        if bound > s.bounds[level]:  # Never for NaN, which proves nothing.
            s.bounds[level] = bound
        if bound >= cutoff or k == 0:
            found = bound if bound < cutoff else np.inf
            level -= 1
            continue
        left, worst = _drop_and_choose(table, m, s)
        s.counts[level] = left
        if left == m and s.span and s.branchings[level] == s.span:
            write_node(level, s, s.waiting[s.filled[0]])
            s.filled[0] += 1
            s.marks[s.tally[NEXT] - 1, ITS_CHILDREN] += 1
            level -= 1
        elif left == m:
            _branch(level, m, worst, s)
            level += 1
    s.tally[TOP] = level
    return found
