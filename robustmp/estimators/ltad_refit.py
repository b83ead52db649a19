"""The reweighted mean that follows LTAD, and the distance beyond which rows are flagged.

LTAD estimates no covariance, so rows are judged by their distance in its own norm. For normal data
a squared distance is close to a multiple of a chi-square variable (Satterthwaite), whose degrees of
freedom fall from p towards 1 as columns are correlated or differ in scale.
"""

import math
from typing import Any

import numpy as np
from scipy.special import chdtr, chdtri, ndtri

from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Dataset
from robustmp.problems.ltad.frame import lengths
from robustmp.results.location import LocationRefit

_FLAGGED_SHARE = 0.025

# An L1 distance in many independent columns varies as a chi with this share of their number.
_L1_FREEDOM = 1 / (math.pi - 2)


def location_fields(
    data: Dataset, location: Floats, support: Mask, norm: str, divisors: Floats
) -> dict[str, Any]:
    """The fields of a `LocationFit` that follow from its centre."""
    euclidean, n, h = norm == "euclidean", len(data.x), int(support.sum())
    with np.errstate(over="ignore"):
        deviations = (data.x - location) / divisors
    distances = lengths(deviations, euclidean)
    # Scales are read at the median, or at the last kept row if fewer are kept.
    rank = min(h, (n + 1) // 2)
    sizes = np.partition(np.abs(deviations), rank - 1, axis=0)[rank - 1]
    scale = sizes * divisors / ndtri(0.5 + 0.5 * rank / (n + 1))

    rank = rank if np.count_nonzero(distances == 0) < rank else h
    reach = float(np.partition(distances, rank - 1)[rank - 1])
    if exact := reach == 0:
        kept, mean, spread, cutoff = distances == 0, np.zeros(len(location)), scale, 0.0
    else:
        freedom = _freedom(deviations[distances <= reach] / reach, euclidean)
        stretch = chdtri(freedom, _FLAGGED_SHARE) / chdtri(freedom, 1 - rank / (n + 1))
        kept = distances / reach <= max(math.sqrt(stretch), 1.0)
        mean, spread, cutoff = (
            reach * part for part in _refit(deviations[kept] / reach, euclidean)
        )
        spread = spread * divisors
    shared: dict[str, Any] = {"data": data, "norm": norm, "divisors": divisors}
    refit = LocationRefit(
        location=location + mean * divisors,
        scale=spread,
        distances=data.spread(lengths(deviations - mean, euclidean)),
        support=data.spread(kept),
        **shared,
    )
    return {
        "location": location,
        "scale": scale,
        "distances": data.spread(distances),
        "support": data.spread(support),
        "outliers": refit.distances > cutoff,
        "exact_fit": exact,
        "reweighted": refit,
        "cutoff": float(cutoff),
        **shared,
    }


def _refit(kept: Floats, euclidean: bool) -> tuple[Any, Any, Any]:
    """The mean, the column scales and the cutoff, allowing for the tail that was cut off."""
    mean = kept.mean(axis=0)
    centred = kept - mean
    freedom = _freedom(centred, euclidean)
    edge = chdtri(freedom, _FLAGGED_SHARE)
    count = max(len(kept) - 1, 1) * chdtr(freedom + 2, edge) / (1 - _FLAGGED_SHARE)
    mean_square = np.square(lengths(centred, euclidean)).sum() / count
    return (
        mean,
        np.sqrt(np.square(centred).sum(axis=0) / count),
        (mean_square * edge / freedom) ** 0.5,
    )


def _freedom(deviations: Floats, euclidean: bool) -> float:
    """(tr S)² / tr S² of the rows' scatter S. In L1 a column counts by its scale, not its variance."""
    if not euclidean:
        sizes = np.square(deviations).sum(axis=0) ** 0.25
        deviations = deviations / np.where(sizes > 0, sizes, 1.0)
    wide = deviations.shape[1] > len(deviations)
    scatter = deviations @ deviations.T if wide else deviations.T @ deviations
    if not scatter.any():
        return 1.0
    freedom = float(np.trace(scatter) ** 2 / np.square(scatter).sum())
    return freedom if euclidean else 1 + _L1_FREEDOM * (freedom - 1)
