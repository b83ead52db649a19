"""Closes the case of an MCD problem: by the rule that suits its columns, or else by subsets."""

import numpy as np

from robustmp.checker import ellipses
from robustmp.core.types import Ints
from robustmp.proofs.axes import MOST_BITS, Axes, null_space, quotients, shortened, whitened
from robustmp.proofs.by_subsets import prove_by_subsets
from robustmp.proofs.cases import WORK, Cases, advance
from robustmp.proofs.draft import Draft, as_case
from robustmp.proofs.ellipse_walk import EllipseWalk
from robustmp.proofs.layout import centre_of
from robustmp.proofs.text import DONE, DOUBT, SLICE

# With fewer subsets than these, which is about 70 rows, their tree is the shorter proof.
_MANY_SUBSETS = 1e20

_LARGEST = 1e60


def prove_mcd(draft: Draft, roles: Ints) -> None:
    mark, columns = draft.mark(), draft.problem.size - 1
    if columns == 1 and draft.closes(as_case(roles), "windows"):
        return
    if columns == 2 and draft.count_subsets(roles) > _MANY_SUBSETS and _by_ellipses(draft, roles):
        return
    draft.take_back(mark)
    prove_by_subsets(draft, roles)


def _by_ellipses(draft: Draft, roles: Ints) -> bool:
    problem, basis = draft.problem, null_space([], 3)
    spread = round(problem.h**0.5)
    axes = whitened(basis, [centre_of(problem, roles)[0]], problem.scale * spread)
    vectors, unit = shortened(axes[1:], basis, problem)
    # In the checker's rule a constant is not multiplied by the scale of the data.
    axes_of_data = Axes([[a, b * problem.scale, c * problem.scale] for a, b, c in vectors], unit)
    short = axes_of_data._replace(unit=unit * problem.scale)
    if max(abs(x) for axis in (*short.vectors, [short.unit]) for x in axis) >> MOST_BITS:
        return False
    cell = ellipses.plane(problem, as_case(roles), short.texts())[0].region
    if cell.half[-1] > _LARGEST:
        return False
    draft.steps.add("plane", short.texts())
    rows = quotients(np.array(cell.chart.rows, dtype=object), cell.chart.scale)
    box = np.array([[*cell.middle[1:], *cell.half[1:]]], dtype=float)
    cases = Cases.of(rows, np.arange(problem.n), draft.twins, roles, problem.h, box)
    walk, event = EllipseWalk.of(cases), None
    while event not in (DONE, DOUBT):
        draft.watch_the_time()
        cases.goal[0] = float(problem.goal * cell.chart.volume) * (1 + 1e-14) + 1e-200
        event = advance(walk, cases.tally[WORK] + SLICE)
        draft.steps.extend(cases.text.drain())
    return event == DONE
