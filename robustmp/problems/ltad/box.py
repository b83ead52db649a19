"""A box that is proven to hold an optimal centre."""

import numpy as np

from robustmp.core.types import Floats


def median_box(rows: Floats, h: int, objective: float = np.inf) -> tuple[Floats, Floats]:
    """Data values that enclose the column medians of any h rows that cost at most ``objective``.

    A median has half of the h rows on each side. Those rows span at most ``objective`` in any
    column, so a median lies between the middles of the first and last window that is so narrow.
    """
    ordered = np.sort(rows, axis=1)
    windows = rows.shape[1] - h + 1
    narrow = ordered[:, h - 1 :] - ordered[:, :windows] <= objective * (1 + 1e-9)
    first, last = narrow.argmax(axis=1), windows - 1 - narrow[:, ::-1].argmax(axis=1)
    columns = np.arange(len(rows))
    return ordered[columns, first + (h - 1) // 2], ordered[columns, last + h // 2]
