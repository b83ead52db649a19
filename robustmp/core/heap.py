"""Keeps the C library from returning a fit's working memory to the system after every step.

glibc hands back free memory beyond twice the largest block that it has seen freed, up to 32 MB, and
touching it again costs a page fault for each 4 kB. That can double the time outside a search.
"""

from functools import cache

import numpy as np

_LEAST, _MOST = 2**17, 31 * 2**20


def expect(size: int) -> None:
    """Prepare for working arrays of a few times ``size`` bytes."""
    if _LEAST <= size <= _MOST:
        _free_a_block(min(4 << size.bit_length(), _MOST))


@cache
def _free_a_block(size: int) -> None:
    """It is never written to, so it takes no memory. Other allocators ignore it."""
    np.empty(size, dtype=np.uint8)
