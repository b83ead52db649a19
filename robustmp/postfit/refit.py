"""Least squares on the rows that a robust regression keeps, with its covariance."""

import math
from typing import Any

import numpy as np

from robustmp.core.calibration import Shape
from robustmp.core.outcome import Candidate
from robustmp.core.tolerances import EPS, FAR_ROW, HUGE_ROW
from robustmp.core.triangular import direction_of, factor_of, projection
from robustmp.core.types import Floats, Ints, Mask
from robustmp.postfit.consistency import correction
from robustmp.postfit.whitening import whiten
from robustmp.problems.preprocess.design import Design
from robustmp.problems.preprocess.linear_constraints import least_squares_within
from robustmp.results.refit import Refit
from robustmp.results.widening import KEPT_VARIANCE, widenings

# A working variance below this is rounding, as is a leverage within the second of 1.
_NO_VARIANCE, FULL_LEVERAGE = 1e-24, 1 - 1e-8

# Without one row, the scale counts as at least this share of itself: the other rows may be ties.
_LEAST_SHARE = 0.3

# Residuals are computed in plain floats if that is sure to be within this share of their spread.
_FINE = 1e-11


def refit_of(
    design: Design,
    kept: Mask,
    start: Candidate,
    scale: float,
    shape: Shape,
    efficiency: float | None,
) -> Refit:
    """The refit after the raw fit ``start``. An exact fit, of ``scale`` 0, is its own refit."""
    rows, chosen = design.linear.reduce_rows(design.scaled.rows), kept.nonzero()[0]
    factor, limits = factor_of(rows, kept), design.linear.inequalities
    found = least_squares_within(factor, limits) if scale else None
    fit, count = start if found is None else found, len(chosen)
    freedom = max(count - len(start.params), 1)
    residuals = design.residuals(fit) if found is None else _residuals(design, found, factor, count)
    unexplained = _sum_of_squares(residuals.take(chosen) / design.y_scale) if scale else 0.0
    consistent = math.sqrt(unexplained / freedom / KEPT_VARIANCE)

    widening, on_predictions = widenings(shape, efficiency)
    if consistent**2 < _NO_VARIANCE:
        # Rounded data can put all of the rows kept on one hyperplane.
        consistent = scale / design.y_scale
    else:
        scale = design.y_scale * consistent * _scale_correction(shape)
    root, leverages = _root_and_leverages(rows, factor)
    covariance = (widening * consistent) ** 2 * (root @ root.T)
    binds = len(limits) and (limits @ direction_of(factor, len(start.params)) > 0).any()
    if scale and (binds or not factor.diagonal()[:-1].all()):
        covariance[:] = np.nan
    free = design.linear.embedding[:-1, :-1]
    r_squared = _r_squared(design, factor, chosen, unexplained)
    return Refit(
        **linear_fields(design, fit, residuals, scale),
        **covariance_fields(design, free @ covariance @ free.T),
        support=design.data.spread(kept),
        leverage=design.data.spread(leverages),
        df_residual=freedom,
        r_squared=r_squared,
        adjusted_r_squared=1 - (1 - r_squared) * (count - design.intercept) / freedom,
        inflation=widening / math.sqrt(KEPT_VARIANCE),
        prediction_scale=float(on_predictions * scale),
    )


def studentized(refit: Refit) -> Floats:
    """Each row's residual from the refit without that row, over its standard error."""
    variance = refit.leverage * (1 - 2 * refit.support.view(np.int8))
    variance += 1.0
    variance[variance <= 1 - FULL_LEVERAGE] = np.inf
    rows = refit.support.nonzero()[0]
    with np.errstate(over="ignore"):
        ratios = _weighted_residuals(refit) / refit.scale
        total = _sum_of_squares(ratios.take(rows))
        ratios /= np.sqrt(variance, out=variance)
    if (freedom := refit.df_residual) > 1 and total > _NO_VARIANCE:
        own = ratios.take(rows)
        left = (1 - np.square(own) / total) * (freedom / (freedom - 1))
        own /= np.sqrt(np.maximum(left, _LEAST_SHARE**2, out=left), out=left)
        ratios[rows] = own
    return ratios


def has_no_spread(refit: Refit) -> bool:
    """Whether the rows kept lie on one hyperplane, so that the scale is not their own."""
    off = np.abs(_weighted_residuals(refit)) >= 1e-9 * refit.scale
    return not (refit.scale and (off & refit.support).any())


def linear_fields(
    design: Design, fit: Candidate | Floats, residuals: Floats, scale: float
) -> dict[str, Any]:
    (coef, intercept), data = design.coefficients(fit), design.data
    residuals = data.spread(residuals)
    return {
        "data": data,
        "coef": coef,
        "intercept": intercept,
        "scale": scale,
        "residuals": residuals if data.weights is None else residuals / data.roots,
        "fit_intercept": design.intercept,
        "dropped_columns": design.dropped,
    }


def covariance_fields(design: Design, covariance: Floats) -> dict[str, Any]:
    """The fields of an `Inference` that hold the covariance of the standardised coefficients."""
    first = int(design.intercept)
    places = np.array([0] * first + [j + 1 for j in design.used])
    stretch = design.y_scale / design.scaled.scale[:-1]
    centre = np.zeros(len(design.data.columns))
    centre[design.used] = design.scaled.centre[first:-1]
    centred = np.zeros((len(centre) + 1,) * 2)
    with np.errstate(over="ignore", invalid="ignore"):
        centred[places[:, None], places] = covariance * (stretch[:, None] * stretch)
    return {"centre": centre, "centred_covariance": centred}


def _residuals(design: Design, params: Floats, factor: Floats, count: int) -> Floats:
    """From the working rows if their rounding is nothing beside the spread of the rows kept."""
    scaled, theta = design.scaled, np.concatenate((-params, (1.0,)))
    if design.source.constrained or scaled.sizes.max() > FAR_ROW or design.y_scale > HUGE_ROW:
        return design.residuals(params)
    error = len(theta) * np.abs(theta) @ (EPS * scaled.sizes + scaled.noise)
    if not error * math.sqrt(count) < _FINE * factor[-1, -1]:
        return design.residuals(params)
    return projection(scaled.rows, theta * design.y_scale)


def _weighted_residuals(refit: Refit) -> Floats:
    return refit.residuals if refit.data.weights is None else refit.weighted_residuals


def _sum_of_squares(values: Floats) -> float:
    """Not by BLAS, whose threads take longer to wake than the sum takes."""
    return float(np.einsum("i,i->", values, values))


def _scale_correction(shape: Shape) -> float:
    kind, n, p, h = shape
    return correction(f"{kind} refit", n, p, int(h)) if kind in ("lts", "lms") else 1.0


def _root_and_leverages(rows: Floats, factor: Floats) -> tuple[Floats, Floats]:
    """The inverse of the predictors' factor, without the directions that its rows leave open."""
    square, used = factor[:-1, :-1], factor.diagonal()[:-1].nonzero()[0]
    if len(used) == len(square):
        inverse, leverages = whiten(rows[:-1], square.copy())
    else:
        inverse, block = np.zeros(square.shape), np.ix_(used, used)
        inverse[block], leverages = whiten(rows[used], square[block])
    return inverse.T, leverages


def _r_squared(design: Design, factor: Floats, chosen: Ints, unexplained: float) -> float:
    """Among the rows kept, about the response's mean if there is an intercept."""
    if design.intercept and design.p == 1:
        return 0.0
    if design.linear.has_equalities:
        factor = factor_of(design.scaled.rows, chosen)
    total = _sum_of_squares(factor[int(design.intercept) :, -1])
    return 1 - unexplained / total if total else 1.0
