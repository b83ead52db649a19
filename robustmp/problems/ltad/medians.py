"""The best centre of a fixed set of points, in either norm. Points are columns."""

import math

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import quickselect
from robustmp.core.types import Floats

# A spatial median is final when its sum of distances is proven to within this share.
SETTLED = 1e-10

_WEISZFELD_STEPS, _NEWTON_STEPS, _HALVINGS = 200, 50, 40


@kernel
def median(values: Floats) -> float:
    """The middle value, or the midpoint of the middle two. It reorders ``values``."""
    half = len(values) // 2
    upper = quickselect(values, half + 1)
    if len(values) % 2:
        return upper
    lower = values[0]
    for i in range(half):
        lower = max(lower, values[i])
    return lower + 0.5 * (upper - lower)


@kernel
def measure(points: Floats, centre: Floats, euclidean: bool, distances: Floats) -> None:
    """The distances from ``centre`` of as many points as ``distances`` holds."""
    count = len(distances)
    for i in range(count):
        distances[i] = 0.0
    for j in range(len(centre)):
        column, middle = points[j], centre[j]
        if euclidean:
            for i in range(count):
                distances[i] += (column[i] - middle) * (column[i] - middle)
        else:
            for i in range(count):
                distances[i] += abs(column[i] - middle)
    if euclidean:
        for i in range(count):
            distances[i] = math.sqrt(distances[i])


@kernel
def weiszfeld_step(points: Floats, centre: Floats, pulls: Floats) -> tuple[float, float]:
    """Move towards the spatial median. Returns the old sum of distances and a bound on the least.

    The distance to the nearest point is kept exact and the others are majorised, so the step can
    land on a point and leave one. The bound is the tangent plane's: a better centre lies within
    twice the mean distance.
    """
    measure(points, centre, True, pulls)
    nearest, total = 0, 0.0
    for i in range(len(pulls)):
        total += pulls[i]
        if pulls[i] < pulls[nearest]:
            nearest = i
    gap, copies, stiffness = pulls[nearest], 0, 0.0
    for i in range(len(pulls)):
        same = pulls[i] == gap
        if same and gap > 0:
            for j in range(len(centre)):
                same &= points[j, i] == points[j, nearest]
        copies += same
        pulls[i] = 0.0 if same else 1.0 / pulls[i]
        stiffness += pulls[i]
    slope = reach = 0.0
    for j in range(len(centre)):
        column, middle, force = points[j], centre[j], 0.0
        for i in range(len(pulls)):
            force += pulls[i] * (column[i] - middle)
        offset = column[nearest] - middle
        slope += (force + copies * offset / gap if gap > 0 else force) ** 2
        centre[j] = force - stiffness * offset
        reach += centre[j] ** 2
    slope = math.sqrt(slope) if gap > 0 else max(math.sqrt(slope) - copies, 0.0)
    share = (1.0 - copies / math.sqrt(reach)) / stiffness if reach > copies**2 else 0.0
    for j in range(len(centre)):
        centre[j] = points[j, nearest] + share * centre[j]
    return total, total * (1.0 - 2.0 * slope / len(pulls))


def spatial_median(points: Floats) -> tuple[Floats, bool]:
    """The point with the least sum of Euclidean distances, and whether that is proven."""
    origin = np.median(points, axis=1)
    local = np.ascontiguousarray(points - origin[:, None])
    centre, pulls, settled = np.zeros(len(points)), np.empty(points.shape[1]), False
    for step in range(_WEISZFELD_STEPS + _NEWTON_STEPS):
        if step >= _WEISZFELD_STEPS:
            centre = _newton_step(local, centre)
        total, bound = weiszfeld_step(local, centre, pulls)
        if settled := bound >= total * (1 - SETTLED):
            break
    on_point = (local == centre[:, None]).all(axis=0)
    return points[:, on_point.argmax()].copy() if on_point.any() else origin + centre, settled


def _newton_step(points: Floats, centre: Floats) -> Floats:
    """Weiszfeld's steps crawl when the points lie near a line. This one does not."""
    deviations = points - centre[:, None]
    distances = np.linalg.norm(deviations, axis=0)
    if not distances.all():
        return centre
    units = deviations / distances
    hessian = np.eye(len(centre)) * (1 / distances).sum() - (units / distances) @ units.T
    move = np.linalg.lstsq(hessian, units.sum(axis=1))[0]
    for _ in range(_HALVINGS):
        if np.linalg.norm(deviations - move[:, None], axis=0).sum() <= distances.sum():
            return centre + move
        move /= 2
    return centre
