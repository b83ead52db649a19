"""Measures, on the stored samples, the factors that flags and intervals need, and smooths them.

Each function runs the package's own steps with the factors still to be found set to 1.
"""

import math
import warnings

import numpy as np
from scipy.special import stdtrit

import robustmp as rm
from benchmarks.calibration import smoothing
from benchmarks.calibration.samples import Sample
from robustmp.core.calibration import LEAST_FOR_LTAD, EuclideanShape, Shape, tables
from robustmp.core.outcome import Candidate
from robustmp.inputs.arrays import regression_data
from robustmp.postfit import cutoffs
from robustmp.postfit.consistency import trimmed_variance
from robustmp.postfit.location import reweight
from robustmp.postfit.regression import regression_fields
from robustmp.problems.preprocess.design import pose
from robustmp.problems.s_tau import tuning
from robustmp.results.flags import DISTANCE_LEVEL, reference_quantiles
from robustmp.results.widening import KEPT_VARIANCE, for_many_rows

# Of the default tau and MM, which the samples come from.
_EFFICIENCY = 0.95
_NEW_ROWS = 40


def _reset(kind: str, **counts: int) -> dict[str, np.ndarray]:
    size = len((EuclideanShape(10, 1, 5, 1) if kind == "ltad" else Shape(kind, 10, 1, 6)).terms())
    tables()[kind] = {name: np.zeros((count, size)) for name, count in counts.items()}
    return tables()[kind]


def _flag_factors(shapes, statistics, quantiles, tails) -> np.ndarray:
    """A factor for each tail. ``quantiles`` holds each sample's own, before any factor."""
    samples = list(zip(statistics, quantiles, strict=True))
    return np.array(
        [
            smoothing.quantile(shapes, [each / own[k] for each, own in samples], tail)
            for k, tail in enumerate(tails)
        ]
    )


def _efficiency(shape: Shape) -> float | None:
    if shape.kind == "s":
        rho = tuning.for_breakdown(tuning.family("bisquare"), min(round(shape.trimming, 2), 0.5))
        return tuning.m_efficiency(rho)
    return _EFFICIENCY if shape.kind in ("tau", "mm") else None


def regression(kind: str, samples: list[Sample]) -> None:
    table, rng = _reset(kind, flags=5, intervals=2), np.random.default_rng(0)
    shapes = [Shape(kind, sample.n, sample.p, sample.h) for sample in samples]
    if kind == "tau":
        scales = np.array([sample.found[kind][1] for sample in samples])
        table["kept"] = -smoothing.mean(shapes, scales)[None]
    statistics, quantiles, on_errors, for_predictions = [], [], [], []
    for sample, shape in zip(samples, shapes, strict=True):
        data, (raw, scale) = sample.data, sample.found[kind]
        design = pose(regression_data(data[:, 1:], data[:, 0]), True)
        to_user = design.to_user()
        params = np.linalg.solve(to_user[:, :-1], to_user[:, -1] - raw)
        support = np.argsort(np.abs(design.residuals(params))).argsort() < sample.h
        best = Candidate(scale, params, support)
        fields = regression_fields(design, best, support, scale, shape, _efficiency(shape))
        refit, test = fields["reweighted"], fields["_test"]
        t = stdtrit(refit.df_residual, 0.975)
        new = np.column_stack([np.ones(_NEW_ROWS), rng.normal(size=(_NEW_ROWS, sample.p - 1))])
        errors = (rng.normal(size=_NEW_ROWS) - new @ refit.params) / (t * refit.scale)
        # The package puts floors under its factors, which must not enter their fit.
        inflation = for_many_rows(shape, _efficiency(shape)) / math.sqrt(KEPT_VARIANCE)
        covariance = refit.covariance * (inflation / refit.inflation) ** 2
        variances = ((new @ covariance) * new).sum(axis=1) / refit.scale**2
        statistics.append(np.abs(test.statistics))
        quantiles.append(test.nominal)
        on_errors.append(np.abs(refit.params) / (t * np.sqrt(covariance.diagonal())))
        for_predictions.append((errors, variances))
    table["flags"] = _flag_factors(shapes, statistics, quantiles, cutoffs.RESIDUAL_TAILS)
    table["intervals"][0] = smoothing.quantile(shapes, on_errors, 0.05)
    # What the error's own part of a prediction interval must be, beside that of the fitted value.
    needed = [
        np.sqrt(np.maximum(errors**2 - variances * shape.factors("intervals")[0] ** 2, 0.5))
        for shape, (errors, variances) in zip(shapes, for_predictions, strict=True)
    ]
    table["intervals"][1] = smoothing.quantile(shapes, needed, 0.05)


def _distances(data: np.ndarray, rows: np.ndarray, share: float) -> tuple[np.ndarray, float]:
    """From the rows' covariance, made consistent for that share, and its mean variance."""
    centred = data - data[rows].mean(axis=0)
    root = np.linalg.qr(centred[rows], mode="r")
    root /= math.sqrt((rows.sum() - 1) * trimmed_variance(share, data.shape[1]))
    whitened = np.linalg.solve(root.T, centred.T)
    return np.linalg.norm(whitened, axis=0), float(np.square(root).sum() / len(root))


def scatter(samples: list[Sample]) -> None:
    table = _reset("mcd", kept=1, covariance=1, flags=5)
    shapes = [Shape("mcd", sample.n, sample.p, sample.h) for sample in samples]
    raw = [_distances(each.data, each.found["mcd"], each.h / each.n)[0] for each in samples]
    tails = np.array([cutoffs.first_tail(shape) for shape in shapes])
    nominal = reference_quantiles(tails, np.array([shape.p for shape in shapes]), math.inf)
    table["kept"][0] = smoothing.quantile(shapes, list(map(np.divide, raw, nominal)), tails)
    statistics, quantiles, variances = [], [], []
    for sample, shape, distances in zip(samples, shapes, raw, strict=True):
        kept = distances <= cutoffs.first_cutoff(shape)
        if kept.sum() <= shape.p:
            kept |= sample.found["mcd"]
        distances, variance = _distances(sample.data, kept, DISTANCE_LEVEL)
        statistics.append(distances)
        variances.append(variance)
        quantiles.append(cutoffs.distance_quantiles(kept.sum(), shape.p))
    table["covariance"][0] = -smoothing.mean(shapes, np.array(variances))
    table["flags"] = _flag_factors(shapes, statistics, quantiles, cutoffs.DISTANCE_TAILS)


def location(count: int) -> None:
    """LTAD is quick, and not affine equivariant, so it is fitted here to varied covariances."""
    table, rng = _reset("ltad", flags=5), np.random.default_rng(0)
    shapes, tests = [], []
    for _ in range(count):
        n, p = (int(np.exp(rng.uniform(*np.log(ends)))) for ends in ((8, 300), (1, 80)))
        h = max(math.ceil(n * (0.5 if rng.random() < 0.6 else rng.uniform(LEAST_FOR_LTAD, 1))), 3)
        data = rng.normal(size=(n, p)) * np.exp(rng.choice([0, 0, 0.3, 0.7]) * rng.normal(size=p))
        data += rng.choice([0, 0, 0.5, 1, 3, 10]) * rng.normal(size=(n, 1))
        with warnings.catch_warnings(action="ignore", category=rm.FitWarning):
            fit = rm.ltad(data, h=h, method=rm.methods.Fast(starts=4, restarts=0), n_jobs=1)
        tests.append(fit._test)
        shapes.append(reweight(data - fit.location, min(h, (n + 1) // 2)).shape)
    table["flags"] = _flag_factors(
        shapes,
        [test.statistics for test in tests],
        [test.observed for test in tests],
        cutoffs.DISTANCE_TAILS,
    )
