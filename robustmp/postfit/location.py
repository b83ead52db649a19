"""The reweighted mean that follows LTAD, and its flags.

LTAD estimates no covariance, so the refit keeps rows by their Euclidean distance. For normal data
its square is close to a multiple of a chi-square variable (Satterthwaite), whose degrees of freedom
fall from p towards 1 as columns are correlated or differ in scale.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtr, chdtri, ndtri

from robustmp.core.calibration import EuclideanShape
from robustmp.core.ranks import smallest
from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Observations
from robustmp.postfit.cutoffs import too_few_for_ltad
from robustmp.postfit.euclidean import euclidean_test
from robustmp.problems.ltad.coordinates import lengths
from robustmp.results.flags import (
    DISTANCE_LEVEL,
    OutlierTest,
    effective_dimension,
    reference_quantiles,
)
from robustmp.results.location import LocationRefit

_LEFT_OUT = 1 - DISTANCE_LEVEL

# Reweighting ends when the rows kept would grow by no more than this factor.
_SETTLED = 1.002
_MOST_STEPS = 30


class Reweighted(NamedTuple):
    """The rows kept, their mean and column scales, their cutoff, and what its factors go by."""

    kept: Mask
    mean: Floats
    spread: Floats
    cutoff: float = 0.0
    shape: EuclideanShape | None = None


def location_fields(
    data: Observations, location: Floats, distances: Floats, h: int, norm: str, divisors: Floats
) -> dict[str, Any]:
    """The fields of a `LocationFit` that follow from its centre."""
    n = len(data.x)
    with np.errstate(over="ignore"):
        deviations = (data.x - location) / divisors
    # Scales are read at the median, or at the last kept row if fewer are kept.
    rank = min(h, (n + 1) // 2)
    sizes = np.partition(np.abs(deviations), rank - 1, axis=0)[rank - 1]
    at_centre = distances == 0
    if exact := bool(np.count_nonzero(at_centre) >= h):
        found = Reweighted(at_centre, np.zeros(len(sizes)), np.zeros(len(sizes)))
    else:
        found = reweight(deviations, h if at_centre.sum() >= rank else rank)
    kept, mean, spread, cutoff, shape = found
    refit = LocationRefit(
        data=data,
        location=location + mean * divisors,
        scale=spread * divisors,
        distances=data.spread(lengths(deviations - mean, True)),
        support=data.spread(kept),
        norm="euclidean",
        divisors=divisors,
    )
    if shape is not None:
        test = euclidean_test(refit.distances, deviations[kept] - mean, cutoff, shape)
    else:
        test = OutlierTest.exact(refit.distances > 0, refit.distances)
    return {
        **test.fields(_LEFT_OUT),
        "data": data,
        "h": h,
        "norm": norm,
        "divisors": divisors,
        "location": location,
        "scale": sizes * divisors / ndtri(0.5 + 0.5 * rank / (n + 1)),
        "distances": data.spread(distances),
        "support": data.spread(smallest(distances, h)),
        "exact_fit": exact,
        "warnings": () if exact else too_few_for_ltad(n, h),
        "reweighted": refit,
    }


def reweight(deviations: Floats, rank: int) -> Reweighted:
    """Grows the refit from the ``rank`` nearest rows, by taking in those that pass its cutoff.

    Rows inside a ball look rounder than they are, which puts the cutoff too near for correlated
    columns. So their shape is also read from all rows, with the far ones pulled in.
    """
    distances = lengths(deviations, True)
    unit = float(np.partition(distances, rank - 1)[rank - 1])
    most = _dimension_within(deviations, distances, 0.0)
    freedom = min(effective_dimension(deviations[distances <= unit] / unit), most)
    stretch = chdtri(freedom, _LEFT_OUT) / chdtri(freedom, 1 - rank / (len(distances) + 1))
    passing = distances <= unit * max(math.sqrt(stretch), 1.0)
    for _ in range(_MOST_STEPS):
        kept, centred = passing, deviations[passing] / unit
        mean = centred.mean(axis=0)
        centred -= mean
        freedom, spare = min(effective_dimension(centred), most), max(len(centred) - 1, 1)
        # Dividing by this count allows for the tail that was cut off.
        count = spare * chdtr(freedom + 2, chdtri(freedom, _LEFT_OUT)) / (1 - _LEFT_OUT)
        variances = np.einsum("ij,ij->j", centred, centred) / count
        # The cutoff is that for a new row. A few rows lie close by chance too often to stop there.
        tail = _LEFT_OUT * min(2 * len(centred) / len(kept), 1) ** 2
        edge = float(reference_quantiles(tail, freedom, freedom * spare))
        cutoff = unit * edge * math.sqrt(variances.sum() * (1 + 1 / len(centred)) / freedom)
        distances = lengths(deviations - unit * mean, True)
        passing = kept | (distances <= cutoff)
        if np.count_nonzero(passing) <= _SETTLED * len(centred):
            break
    dimension = _dimension_within(deviations - unit * mean, distances, cutoff)
    shape = EuclideanShape(len(kept), len(mean), rank, dimension) if cutoff else None
    return Reweighted(kept, unit * mean, unit * np.sqrt(variances), cutoff, shape)


def _dimension_within(deviations: Floats, distances: Floats, radius: float) -> float:
    """The effective dimension with the rows beyond a radius moved onto it. At 0, of their signs."""
    with np.errstate(invalid="ignore"):
        pulled_in = deviations / np.maximum(distances, radius)[:, None]
    return effective_dimension(np.nan_to_num(pulled_in, copy=False))
