"""The warning that so many rows are flagged that the model is likely at fault."""

import numpy as np

from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Observations
from robustmp.postfit.consistency import chi2_quantile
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
        if skewed and _logarithms_help(table.T, skewed, flagged, data.y is not None):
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
    deviations = columns[positive]
    deviations -= _medians(deviations)
    spread = 1.4826 * _medians(np.abs(deviations))
    shares = (deviations > 3 * spread).sum(axis=1) / columns.shape[1]
    return list(positive[(spread[:, 0] > 0) & (shares >= _LONG_TAIL)].tolist())


def _medians(columns: Floats) -> Floats:
    ordered, n = np.sort(columns), columns.shape[1]
    return (ordered[:, (n - 1) // 2, None] + ordered[:, n // 2, None]) / 2


def _logarithms_help(table: Floats, columns: list[int], flagged: Mask, regression: bool) -> bool:
    """Whether, in logarithms, reweighting from the unflagged rows takes most of the others in."""
    table = table.copy()
    table[:, columns] = np.log(table[:, columns])
    kept = ~flagged
    if kept.sum() <= table.shape[1] + 1:
        return False
    table -= _medians(table[kept].T).T
    sizes = np.abs(table[kept]).max(axis=0)
    table = (table / sizes.clip(1e-300)).clip(-1e6, 1e6)
    edge = chi2_quantile(0.995, 1 if regression else table.shape[1])
    for _ in range(_STEPS):
        inner = table[kept]
        mean = inner.sum(axis=0) / len(inner)
        centred, inner = table - mean, inner - mean
        if regression:
            slopes = np.linalg.lstsq(inner[:, :-1], inner[:, -1:])[0]
            centred = centred[:, -1:] - centred[:, :-1] @ slopes
            inner = centred[kept]
        variances, axes = np.linalg.eigh(inner.T @ inner / (len(inner) - 1))
        spanned = variances > 1e-15 * variances[-1]
        squares = np.square(centred @ axes[:, spanned]) @ (1 / variances[spanned])
        taken_in = ~kept & (squares <= edge)
        if not taken_in.any():
            break
        kept |= taken_in
    return bool(np.count_nonzero(~kept) <= np.count_nonzero(flagged) / 4)


def _separation(values: Floats, flagged: Mask) -> float:
    """The largest difference between the distribution functions of flagged and other rows."""
    shares = [
        np.searchsorted(np.sort(values[rows]), values) / max(rows.sum(), 1)
        for rows in (flagged, ~flagged)
    ]
    return float(np.abs(shares[0] - shares[1]).max())
