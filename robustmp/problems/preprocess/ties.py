"""Values that differ only in their last bits, such as 0.3 and 0.1 + 0.2, count as one."""

from collections.abc import Sequence

import numpy as np

from robustmp.core.tolerances import TIED, TIED_SHARE_OF_GAP
from robustmp.core.types import Floats

# A longer column is searched only if this many of its values show a tie of some kind.
_SAMPLE = 2000


def merge_ties(columns: Sequence[Floats]) -> list[Floats]:
    """The columns, with each group of tied values replaced by its shortest decimal.

    Values are tied if they lie within a few floats of one another, and that is nothing beside the
    other small gaps. Whole numbers that differ are never tied. Only a column with ties is copied.
    """
    stride = -(-len(columns[0]) // _SAMPLE)
    ordered = np.array([column[::stride] for column in columns])
    ordered.sort(axis=1)
    with np.errstate(over="ignore"):
        gaps = ordered[:, 1:] - ordered[:, :-1]
    close = gaps <= TIED * np.abs(ordered[:, 1:])
    if stride == 1:
        close &= gaps > 0
    if not close.any():
        return list(columns)
    suspects = close.any(axis=1)
    return [_merged(each) if odd else each for each, odd in zip(columns, suspects, strict=True)]


def _merged(column: Floats) -> Floats:
    values = np.unique(column)
    with np.errstate(over="ignore"):
        gaps = np.diff(values)
    whole = values == np.rint(values)
    close = (gaps <= TIED * np.abs(values[1:])) & ~(whole[1:] & whole[:-1])
    if not close.all():
        small = np.sort(gaps[~close])[np.count_nonzero(~close) // 100]
        close &= gaps <= TIED_SHARE_OF_GAP * small
    if not close.any():
        return column
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False)).reshape(-1, 2)
    replacements = values.copy()
    for first, last in edges:
        group = values[first : last + 1]
        if group[-1] - group[0] <= 2 * TIED * abs(group[0]):
            replacements[first : last + 1] = min(group.tolist(), key=lambda each: len(repr(each)))
    return replacements[np.searchsorted(values, column)]
