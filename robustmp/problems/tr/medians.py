"""The spatial median: the point with the least sum of Euclidean distances."""

import numpy as np

from robustmp.core.types import Floats
from robustmp.core.warn import warn

_MOST_STEPS = 1000

# The iteration ends when the pull of all rows is below this share of their number.
_BALANCED = 1e-13

# Rows nearer than this to a point coincide with it. Coordinates are of order 1.
_COINCIDE = 1e-12


def spatial_median(points: Floats) -> Floats:
    """Newton's method, or Weiszfeld's step where that leaves the smaller sum of distances.

    The minimum may be at a row, where neither converges well, so the nearest row is always tested.
    """
    centre = np.median(points, axis=0)
    for _ in range(_MOST_STEPS):
        units, weights, excess = _pull(points, centre)
        if excess <= _BALANCED * len(points):
            return centre
        nearest = points[np.linalg.norm(points - centre, axis=1).argmin()]
        if _pull(points, nearest)[2] <= _BALANCED * len(points):
            return nearest
        pull = units.sum(axis=0)
        step = pull * (excess / np.linalg.norm(pull)) / weights.sum()
        hessian = weights.sum() * np.eye(len(centre)) - (units.T * weights) @ units
        newton = np.linalg.lstsq(hessian, pull)[0]
        for share in (1.0, 0.25, 0.05):
            if _change(points - centre, share * newton) < _change(points - centre, step):
                step = share * newton
                break
        if np.abs(step).max() <= 1e-15 * (1 + np.abs(centre).max()):
            return centre
        centre = centre + step
    warn(f"the spatial median did not converge in {_MOST_STEPS} steps")
    return centre


def _pull(points: Floats, centre: Floats) -> tuple[Floats, Floats, float]:
    """Unit vectors to the other rows, one over their distances, and the pull left unbalanced."""
    distances = np.linalg.norm(points - centre, axis=1)
    apart = distances > _COINCIDE
    units = (points[apart] - centre) / distances[apart, None]
    excess = np.linalg.norm(units.sum(axis=0)) - np.count_nonzero(~apart)
    return units, 1 / distances[apart], float(excess)


def _change(offsets: Floats, step: Floats) -> float:
    """What a step adds to the sum of distances, in a form in which far rows cancel no digits."""
    both = np.linalg.norm(offsets - step, axis=1) + np.linalg.norm(offsets, axis=1)
    return float(((step - 2 * offsets) @ step / np.maximum(both, _COINCIDE)).sum())
