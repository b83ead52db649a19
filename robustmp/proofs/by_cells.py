"""Closes a case of LTS or LMS: by cells if floats can, and else by its rows."""

from fractions import Fraction

import numpy as np

from robustmp.checker import Refused, cells, tree
from robustmp.checker.arithmetic import border, factor, gram
from robustmp.checker.problem import IN, OPEN, OUT, Problem
from robustmp.core.types import Ints
from robustmp.proofs import cell_walk
from robustmp.proofs.axes import MOST_BITS, null_space
from robustmp.proofs.by_subsets import prove_by_subsets
from robustmp.proofs.cases import ACTIVE, ID, TOP, WORK, Cases, advance
from robustmp.proofs.closing import CellWalk
from robustmp.proofs.draft import MARGIN, Draft, as_case, as_roles
from robustmp.proofs.layout import lay_out, rows_of
from robustmp.proofs.text import DONE, DOUBT, MOVE, SLICE

# With no more subsets than these, their tree is surely short.
_FEW_SUBSETS = 3000

# Rows are scaled down to this, which no cell that the walk makes can tell.
_LARGEST = 1e100

# A row whose residual is this many times its predictors is fitted only by a nearly vertical plane.
_FAR = 1e5


def prove_regression(draft: Draft, roles: Ints) -> None:
    """Where cells fail, a row is mostly so far out that no one chart serves with it and without."""
    problem, cases, gap = draft.problem, [as_case(roles)], MARGIN
    has_tree = problem.estimator == "lts" and not (problem.equalities or problem.inequalities)
    while cases:
        case = cases.pop()
        roles, mark = as_roles(case), draft.mark()
        if draft.closes(case, "empty") or draft.use_lemma(roles):
            continue
        count = draft.count_subsets(roles)
        if has_tree and (count <= _FEW_SUBSETS or (draft.engine == "tree" and problem.size > 5)):
            prove_by_subsets(draft, roles)
            continue
        if _prove_by_cells(draft, roles, count):
            continue
        draft.take_back(mark)
        if problem.choice(case)[2]:
            row = _farthest_row(problem, roles)
            draft.steps.add("keep", row)
            cases += reversed(tree.keep(problem, case, row))
        else:
            gap = min(4 * gap, Fraction(1, 4))
            draft.lower(problem.goal * (1 - gap), "floats could not settle one subset")
            draft.watch_the_time()
            cases.append(case)


def _prove_by_cells(draft: Draft, roles: Ints, count: float) -> bool:
    problem = draft.problem
    axes, used, limits = lay_out(problem, roles)
    if max(abs(x) for axis in (*axes.vectors, [axes.unit]) for x in axis) >> MOST_BITS:
        return False
    try:
        if problem.equalities or problem.inequalities:
            cells.chart(problem, as_case(roles), axes.texts(), used)
    except Refused:
        return False
    draft.steps.add("chart", axes.texts(), used)
    rows, ids = axes.coordinates(rows_of(problem, roles), problem.scale), np.flatnonzero(roles)
    if not np.isfinite(rows).all():
        return False
    rows *= _LARGEST / np.maximum(np.abs(rows).max(axis=1, keepdims=True), _LARGEST)
    d, is_far = rows.shape[1], np.abs(rows[:, -1]) > _FAR * (1 + np.abs(rows[:, :-1]).sum(axis=1))
    start = Cases.of(rows, ids, draft.twins, roles, problem.h, cell_walk.faces(d))
    patience = -np.inf if count * d <= 8 * 4.0**d else 6.0
    walk = CellWalk.of(start, limits, problem.n, problem.estimator == "lts", patience)
    cases, units, event = walk.cases, Fraction(axes.vectors[-1][-1], axes.unit) ** 2, None
    # Cells that cost far more than trying every subset would are going nowhere.
    most_work = (100 + len(ids)) * (5000 + 30 * d * count)
    while event != DONE:
        draft.watch_the_time()
        cases.goal[0] = goal = float(problem.goal * units) * (1 + 1e-14) + 1e-200
        event = advance(walk, int(min(cases.tally[WORK] + SLICE, most_work)))
        draft.steps.extend(cases.text.drain())
        if cases.goal[0] < goal:
            draft.meet(Fraction(cases.goal[0]) / units)
        if event == MOVE:
            live = _live_roles(walk, problem.n)
            if _closes_by_lemma(draft, roles, live):
                cases.tally[TOP] -= 1
            elif (live[ids][is_far] == OPEN).any():
                return False
        if event == DOUBT or (event != DONE and cases.tally[WORK] > most_work):
            return False
    return True


def _live_roles(walk: CellWalk, n: int) -> Ints:
    """The roles in the cell just examined, without the open rows that no better fit there keeps."""
    cases, cell = walk.cases, walk.cell
    m = int(cases.stack[cases.tally[TOP], ACTIVE])
    reach = np.sqrt(cases.goal[0]) * (cell.middle[-1] + cell.half[-1]) * (1 + 1e-12)
    roles, live = cases.roles(n), np.zeros(n, dtype=bool)
    live[cases.table[ID, :m].astype(int)] = cell.low[:m] < reach
    roles[~live & (roles == OPEN)] = OUT
    return roles


def _closes_by_lemma(draft: Draft, roles: Ints, live: Ints) -> bool:
    """If the live rows lie in a vertical hyperplane, prove the claim once for all rows in it.

    Near that hyperplane cells never close. On its rows alone, a chart needs an axis fewer.
    """
    if draft.use_lemma(live):
        return True
    problem = draft.problem
    response = [0] * (problem.size - 1) + [1]
    normals = null_space([*rows_of(problem, live), *problem.equalities, response], problem.size)
    if not normals:
        return False
    products = np.array(problem.rows, dtype=object) @ np.array(normals, dtype=object).T
    inside = np.where((products == 0).all(axis=1), roles, OUT).astype(np.uint8)
    if (inside == roles).all() or (inside[roles == IN] != IN).any():
        return False
    slot = draft.begin_lemma(inside)
    prove_regression(draft, inside)
    draft.end_lemma(slot, inside)
    return draft.use_lemma(live)


def _farthest_row(problem: Problem, roles: Ints) -> int:
    tops = factor(gram(rows_of(problem, roles), problem.size))
    free = np.flatnonzero(roles == OPEN).tolist()
    return int(max(free, key=lambda i: border(tops, problem.rows[i]) or (0, [])))
