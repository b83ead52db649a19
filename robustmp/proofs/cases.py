"""The open cases of a walk over cells or boxes, kept as the checker will derive them.

``table`` has a column for each row of the data: its coordinates, then ID, TWIN, ROLE and STAMP. A
case looks at the first ACTIVE of them only, as the others no longer matter in its region.
"""

from typing import Any, NamedTuple

import numpy as np

from robustmp.checker.problem import IN, OPEN, OUT
from robustmp.checker.tree import ROLE_BYTES
from robustmp.core.jit import Generic, kernel
from robustmp.core.types import Floats, Ints
from robustmp.proofs import text
from robustmp.proofs.text import DONE, DOUBT, FULL, PAUSE, Text

# From the end of ``table``. Copies have one TWIN, and STAMP is the level that set the role.
ID, TWIN, ROLE, STAMP = -4, -3, -2, -1

# A case: its level in the tree, the row that it keeps or puts out, and notes that it inherits. Its
# region follows, as two corners or as a middle and half widths.
LEVEL, ACTIVE, ROW, ROW_ROLE, SPLITS, CAP, SHARE, LIVE, REGION = range(9)

# The tally. KEPT and FREE count the roles of all rows, active or not.
TOP, DEEPEST_STAMP, KEPT, FREE, WORK = range(5)

_MOST_CASES = 8192

_KEEP, _EMPTY = text.word("keep"), text.word("empty")


class Cases(NamedTuple):
    """``goal`` has one entry, which a walk lowers if it meets a fit that is below it."""

    table: Floats
    stack: Floats
    tally: Ints
    h: int
    goal: Floats
    text: Text

    @staticmethod
    def of(rows: Floats, ids: Ints, twins: Ints, roles: Ints, h: int, regions: Floats) -> "Cases":
        """The cases of ``regions``, the first of them on top."""
        table = np.vstack([rows.T, ids, twins[ids], roles[ids], np.zeros(len(ids))])
        room = min(_MOST_CASES, ROLE_BYTES // (4 * len(roles)))
        stack = np.zeros((room + len(regions), REGION + regions.shape[1]))
        stack[: len(regions), :REGION] = 1, len(ids), -1, 0, 0, np.inf, 1, len(ids)
        stack[: len(regions), REGION:] = regions[::-1]
        tally = np.array([len(regions) - 1, 1, 0, 0, 0])
        out = Text.for_steps_of(4 * rows.shape[1])
        return Cases(np.ascontiguousarray(table), stack, tally, h, np.zeros(1), out)

    def roles(self, n: int) -> Ints:
        """The roles in the case on top, by position in the file."""
        roles = np.full(n, OUT, dtype=np.uint8)
        roles[self.table[ID].astype(int)] = self.table[ROLE]
        return roles


def examine(walk: Any) -> int:
    """In a kernel: write a step for the case on top of ``walk.cases``, or say why there is none."""
    raise TypeError("only kernels can call this")


EXAMINE = Generic(examine)


@kernel
def advance(walk: Any, until: int) -> int:
    """Write steps until the cases, the buffer or the work run out, or one needs the caller."""
    tally = walk.cases.tally
    while tally[TOP] >= 0:
        if walk.cases.text.length[0] > FULL or tally[WORK] > until:
            return PAUSE
        if tally[TOP] + 1 == len(walk.cases.stack):
            return DOUBT
        event = examine(walk) if _enter(walk.cases) else DONE
        if event != DONE:
            return event
    return DONE


@kernel
def _enter(cases: Cases) -> bool:
    """Give the rows the roles of the case on top. If it is empty, close it and return False."""
    case, table, tally = cases.stack[cases.tally[TOP]], cases.table, cases.tally
    if tally[DEEPEST_STAMP] >= case[LEVEL] or case[ROW] >= 0:
        twin = -1.0
        for i in range(table.shape[1]):
            if table[STAMP, i] >= case[LEVEL]:
                table[ROLE, i], table[STAMP, i] = OPEN, 0.0
            if table[ID, i] == case[ROW]:
                table[ROLE, i], table[STAMP, i] = case[ROW_ROLE], case[LEVEL]
                twin = table[TWIN, i] if case[ROW_ROLE] == OUT else -1.0
        tally[KEPT] = tally[FREE] = tally[DEEPEST_STAMP] = 0
        for i in range(table.shape[1]):
            if table[TWIN, i] == twin and table[ROLE, i] == OPEN:
                table[ROLE, i], table[STAMP, i] = OUT, case[LEVEL]
            tally[KEPT] += table[ROLE, i] == IN
            tally[FREE] += table[ROLE, i] == OPEN
            tally[DEEPEST_STAMP] = max(tally[DEEPEST_STAMP], int(table[STAMP, i]))
    tally[WORK] += 100 + int(case[ACTIVE])
    if tally[KEPT] <= cases.h <= tally[KEPT] + tally[FREE]:
        return True
    text.begin(cases.text, _EMPTY)
    close(cases)
    return False


@kernel
def current_roles(cases: Cases, roles: Floats) -> int:
    """Fill in the active rows' roles, with no row open if there is no choice. Returns the count
    that are still to be chosen."""
    needed = cases.h - cases.tally[KEPT]
    settled = OUT if needed == 0 else IN if needed == cases.tally[FREE] else OPEN
    given = cases.table[ROLE]
    for i in range(len(roles)):
        roles[i] = settled if given[i] == OPEN else given[i]
    return int(needed) if settled == OPEN else 0


@kernel
def close(cases: Cases) -> None:
    """End the step that closes the case on top."""
    text.end(cases.text)
    cases.tally[TOP] -= 1


@kernel
def fork(cases: Cases) -> tuple[Floats, Floats]:
    """End a step that replaces the case on top by two copies; returns the first and the second."""
    text.end(cases.text)
    second, first = cases.stack[cases.tally[TOP]], cases.stack[cases.tally[TOP] + 1]
    second[LEVEL], second[ROW] = second[LEVEL] + 1, -1.0
    for a in range(len(first)):
        first[a] = second[a]
    cases.tally[TOP] += 1
    return first, second


@kernel
def keep(cases: Cases, row: float) -> None:
    """Branch on the row with this ID."""
    text.begin(cases.text, _KEEP)
    text.integer(cases.text, int(row))
    first, second = fork(cases)
    first[ROW], first[ROW_ROLE], second[ROW], second[ROW_ROLE] = row, IN, row, OUT


@kernel
def reactivate(cases: Cases) -> None:
    """Make all rows active in every open case, as a change of roles may call for others."""
    for top in range(cases.tally[TOP] + 1):
        cases.stack[top, ACTIVE], cases.stack[top, CAP] = cases.table.shape[1], np.inf


@kernel
def retire(cases: Cases, roles: Floats, least: Floats, limit: float) -> None:
    """Move the open rows whose ``least`` reaches the limit out of the active ones."""
    case, table = cases.stack[cases.tally[TOP]], cases.table
    count = int(case[ACTIVE])
    for i in range(count - 1, -1, -1):
        if least[i] >= limit and roles[i] == OPEN:
            count -= 1
            for a in range(len(table)):
                table[a, i], table[a, count] = table[a, count], table[a, i]
    case[ACTIVE] = count
