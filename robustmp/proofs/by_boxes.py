"""Closes the case of an LTAD problem. Integers decide where floats are in doubt."""

from fractions import Fraction

import numpy as np

from robustmp.checker import boxes
from robustmp.checker.problem import Case, Problem
from robustmp.checker.reading import rational
from robustmp.core.types import Floats, Ints
from robustmp.proofs.axes import quotients
from robustmp.proofs.box_walk import LARGEST, BoxWalk
from robustmp.proofs.cases import REGION, TOP, WORK, Cases, advance
from robustmp.proofs.draft import Draft, as_case
from robustmp.proofs.text import DONE, DOUBT, MOVE, SLICE


def prove_by_boxes(draft: Draft, roles: Ints, box: boxes.Box | None = None) -> None:
    problem, p = draft.problem, draft.problem.size
    box = box or boxes.Box([0] * p, [len(each.distinct) - 1 for each in boxes.columns(problem)])
    grid, ranks = _grid(problem, box)
    rows = np.vstack([np.take_along_axis(grid, ranks, axis=1), ranks]).T
    region, event = np.array([[*box.first, *box.last]], dtype=float), None
    cases = Cases.of(rows, np.arange(problem.n), draft.twins, roles, problem.h, region)
    walk = BoxWalk.of(cases, grid, bool(draft.count_subsets(roles) < 4.0 ** min(p, 100)))
    while event != DONE:
        draft.watch_the_time()
        cases.goal[0] = float(problem.goal / problem.value) * (1 + 1e-14) + 1e-200
        event = advance(walk, cases.tally[WORK] + SLICE)
        draft.steps.extend(cases.text.drain())
        if event in (DOUBT, MOVE):
            corners = cases.stack[cases.tally[TOP], REGION:].astype(int).tolist()
            part = boxes.Box(corners[:p], corners[p:])
            if event == MOVE:
                prove_by_boxes(draft, roles, part)
            else:
                _close(draft, as_case(cases.roles(problem.n), part))
            cases.tally[TOP] -= 1


def _grid(problem: Problem, box: boxes.Box) -> tuple[Floats, Ints]:
    """Each column's distinct values, from the point of the box nearest the fit; and rows' ranks."""
    unit, shape = problem.value * problem.scale, (problem.size, problem.n)
    grid, ranks = np.zeros(shape), np.zeros(shape, dtype=int)
    for j, column in enumerate(boxes.columns(problem)):
        origin = round(rational(problem.header["fit"][j]) / problem.divisors[j] * problem.scale)
        origin = min(max(origin, column.distinct[box.first[j]]), column.distinct[box.last[j]])
        moved = (np.array(column.distinct, dtype=object) - origin) * unit.denominator
        grid[j, : len(moved)] = quotients(moved, unit.numerator).clip(-LARGEST, LARGEST)
        places = {value: rank for rank, value in enumerate(column.distinct)}
        ranks[j] = [places[value] for value in column.values]
    return grid, ranks


def _close(draft: Draft, case: Case) -> None:
    """On a single centre, or a single subset, the rule is exact for the right edge."""
    value, edge = _best(draft.problem, case)
    if value < draft.problem.goal * (1 + Fraction(1, 10**9)):
        draft.meet(value)
    if not draft.closes(case, "chords", float(min(edge / draft.problem.value, Fraction(2)))):
        draft.lower(Fraction(0), "floats could not settle one centre")


def _best(problem: Problem, case: Case) -> tuple[Fraction, Fraction]:
    """The objective at the kept rows' medians, moved into the box, and its largest distance."""
    kept, free, needed = problem.choice(case)
    centre = []
    for column, first, last in zip(boxes.columns(problem), *case.region, strict=True):
        values = sorted(column.values[i] for i in kept or free)
        low, high = column.distinct[first], column.distinct[last]
        centre.append(min(max(values[len(values) // 2], low), high))
    distances = [sum(abs(x - c) for x, c in zip(z, centre, strict=True)) for z in problem.rows]
    edge = sorted(distances[i] for i in free)[needed - 1] if needed else 0
    return Fraction(problem.trimmed(case, distances), problem.scale), Fraction(edge, problem.scale)
