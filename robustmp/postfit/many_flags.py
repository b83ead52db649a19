"""The warning that so many rows are flagged that the model is likely at fault."""

import math

import numpy as np

from robustmp.core.triangular import direction_of, factor_of, projection
from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Observations
from robustmp.postfit.consistency import chi2_quantile
from robustmp.postfit.whitening import whiten
from robustmp.problems.preprocess.standardise import sampled
from robustmp.results.values import listed

# This share of flags is near a half. The second is too many if logarithms would remove most.
_NEAR_HALF, _MANY, _FEWEST_FLAGS = 0.35, 0.1, 5

# A column has a long tail if this share of it lies three robust deviations above its median.
_LONG_TAIL = 0.03

_SAMPLE, _STEPS = 2000, 8


def many_flags_warning(data: Observations, flagged: Mask) -> str | None:
    n, count = len(flagged), int(np.count_nonzero(flagged))
    if count < max(_FEWEST_FLAGS, _MANY * n):
        return None
    names, table = list(data.columns), sampled(data.x.T, _SAMPLE)
    flagged, fault = sampled(flagged, _SAMPLE), "are not one elliptical cloud"
    if data.y is not None:
        names = [*names, str(data.response)]
        table = np.concatenate((table, sampled(data.y, _SAMPLE)[None]))
        fault = "do not follow one linear model with errors of one size"
    cause = f"{count} of {n} rows ({count / n:.0%}) are flagged"
    with np.errstate(all="ignore"):
        skewed = _long_tailed(table)
        if skewed and _logarithms_help(table, skewed, flagged, data.y is not None):
            which = f"{listed(names[j] for j in skewed)} {'are' if skewed[1:] else 'is'}"
            return f"{cause}, as the data {fault}: {which} skewed to the right; take logarithms"
    if count < _NEAR_HALF * n:
        return None
    apart = names[np.argmax([_separation(column, flagged) for column in table])]
    return (
        f"{cause}, which suggests that the data {fault}; plot the fit and {apart!r}, where the "
        "flagged rows stand apart most, and if they are a second group fit them by themselves"
    )


def _long_tailed(columns: Floats) -> list[int]:
    """Those of the positive columns that have a long tail."""
    positive = (columns.min(axis=1) > 0).nonzero()[0]
    if not len(positive):
        return []
    deviations = np.sort(columns.take(positive, axis=0))
    deviations -= _medians(deviations)
    edges = 3 * 1.4826 * _medians(np.sort(np.abs(deviations)))[:, 0]
    in_tail = deviations[:, -math.ceil(round(_LONG_TAIL * columns.shape[1], 6))]
    return list(positive[(edges > 0) & (in_tail > edges)].tolist())


def _medians(ordered: Floats) -> Floats:
    n = ordered.shape[1]
    return (ordered[:, (n - 1) // 2, None] + ordered[:, n // 2, None]) / 2


def _logarithms_help(table: Floats, columns: list[int], flagged: Mask, regression: bool) -> bool:
    """Whether, in logarithms, reweighting from the unflagged rows takes most of the others in."""
    kept, rows = ~flagged, np.ones((len(table) + 1, len(flagged)))
    if (count := np.count_nonzero(kept)) <= len(rows):
        return False
    body, allowed = rows[1:], (len(kept) - count) / 4
    body[:] = table
    for j in columns:
        np.log(body[j], out=body[j])
    body -= body[:, kept.argmax(), None].copy()
    sizes = np.abs(body.compress(kept, axis=1)).max(axis=1, keepdims=True)
    body /= sizes + (sizes == 0)
    edge = chi2_quantile(0.995, 1 if regression else len(body))
    for _ in range(_STEPS):
        kept |= _squares(rows, factor_of(rows, kept), regression) <= edge / (count - 1)
        before, count = count, np.count_nonzero(kept)
        if count == before:
            break
    return bool(len(kept) - count <= allowed)


def _squares(rows: Floats, factor: Floats, regression: bool) -> Floats:
    """Of the residual, or of the distance, in the directions in which the factor has spread."""
    if regression:
        residuals = projection(rows, direction_of(factor, len(rows) - 1))
        return np.square(residuals / (factor[-1, -1] or np.inf))
    used = factor.diagonal().nonzero()[0]
    return whiten(rows[used], factor.take(used, axis=0).take(used, axis=1), 1)[1]


def _separation(values: Floats, flagged: Mask) -> float:
    """The largest difference between the distribution functions of flagged and other rows."""
    shares = [
        np.searchsorted(np.sort(values[rows]), values) / max(rows.sum(), 1)
        for rows in (flagged, ~flagged)
    ]
    return float(np.abs(shares[0] - shares[1]).max())
