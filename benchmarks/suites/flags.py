"""False flags and power beside R's robustbase."""

import io
import tempfile
import warnings
from pathlib import Path

import numpy as np

import robustmp as rm
from benchmarks.harness import Table
from benchmarks.reference import rscript

SAMPLES = 600
SHAPES = ((20, 2), (50, 4), (100, 20), (250, 5))

# The rows that R flags. lmrob's are those beyond 2.5 scales, as summary.lmrob names far fewer.
_IN_R = {
    "mcd": "covMcd(d)$mcd.wt == 0",
    "lts": "ltsReg(d[, -1], d[, 1], mcd=FALSE)$lts.wt == 0",
    "mm": "with(lmrob(d[, 1] ~ d[, -1]), abs(residuals) > 2.5 * scale)",
}
_LABELS = {"s_estimate": "S", "tau": "τ"}


def run(samples: int = SAMPLES) -> list[Table]:
    return [false_flags(samples), power(samples)]


def clean(n: int, p: int, samples: int) -> np.ndarray:
    """Fewer of the larger tables, which vary less. For a regression the response comes first."""
    return np.random.default_rng([2026, n, p]).normal(size=(samples // (1 + p // 7), n, p))


def fits(name: str, tables: np.ndarray) -> list:
    options = {"method": "fast", "n_jobs": 1, "progress": False}
    with warnings.catch_warnings(action="ignore", category=rm.FitWarning):
        if name in ("mcd", "ltad"):
            return [getattr(rm, name)(table, **options) for table in tables]
        return [getattr(rm, name)(table[:, 1:], table[:, 0], **options) for table in tables]


def in_r(call: str, tables: np.ndarray) -> np.ndarray:
    """The logical vector that the call gives for each table ``d``."""
    count, n, p = tables.shape
    with tempfile.TemporaryDirectory() as folder:
        tables.tofile(path := Path(folder) / "tables")
        text = rscript(
            f'library(robustbase); set.seed(1); all <- readBin("{path}", "double", {tables.size}); '
            f"for (i in 1:{count}) {{ d <- matrix(all[(i - 1) * {n * p} + 1:{n * p}], {n}, "
            f'byrow=TRUE); cat(as.integer(suppressWarnings({call})), "\\n") }}'
        )
    return np.loadtxt(io.StringIO(text))


def percent(values) -> str:
    """The mean of one share for each table, with its standard error."""
    shares = np.reshape(values, (len(values), -1)).mean(axis=1)
    return f"{100 * shares.mean():.1f} ± {100 * shares.std() / len(shares) ** 0.5:.1f}"


def false_flags(samples: int) -> Table:
    rows = []
    for name in ("mcd", "ltad", "lts", "lms", "lta", "s_estimate", "tau", "mm"):
        label, cells, theirs, any_flag = _LABELS.get(name, name.upper()), [], [], []
        for n, p in SHAPES:
            tables = clean(n, p, samples)
            found = fits(name, tables[: samples // 8] if name == "lms" and p > 10 else tables)
            cells.append(percent([fit.outliers for fit in found]))
            any_flag += [fit.with_flags(0.95, familywise=True).outliers.any() for fit in found]
            theirs += [percent(in_r(_IN_R[name], tables))] if name in _IN_R else []
        rows.append([label, f"{100 * (1 - found[0].level):.2f}", *cells, percent(any_flag)])
        if name == "ltad":
            rows += [_correlated(each, samples) for each in (0.5, 0.9, 0.99)]
        if theirs:
            aim = "1.24" if name == "mm" else "2.50"
            rows.append([f"{label} in robustbase", aim, *theirs, ""])
    return Table(
        f"The percentage of clean normal rows that are flagged, with its standard error, in up to "
        f"{samples} tables of each size n × p. The last column is the percentage of all these "
        "tables with any flag under `level=0.95, familywise=True`, which aims at 5.",
        ["", "aim", *(f"{n} × {p}" for n, p in SHAPES), "familywise"],
        rows,
    )


def _correlated(correlation: float, samples: int) -> list[str]:
    """LTAD alone depends on the correlation between the columns."""
    cells, any_flag = [], []
    for n, p in SHAPES:
        root = np.linalg.cholesky(correlation + (1 - correlation) * np.eye(p))
        found = fits("ltad", clean(n, p, samples) @ root.T)
        cells.append(percent([fit.outliers for fit in found]))
        any_flag += [fit.with_flags(0.95, familywise=True).outliers.any() for fit in found]
    return [f"LTAD, correlations of {correlation}", "2.50", *cells, percent(any_flag)]


def power(samples: int) -> Table:
    rows = []
    for name in ("mcd", "lts"):
        ours, theirs = [], []
        for n, p in SHAPES:
            tables = clean(n, p, samples // 4)
            tables[:, : n // 10, 0] += 5 if name == "lts" else 3 + 1.5 * p**0.5
            ours.append(percent([fit.outliers[: n // 10] for fit in fits(name, tables)]))
            theirs.append(percent(in_r(_IN_R[name], tables)[:, : n // 10]))
        rows += [[name.upper(), *ours], [f"{name.upper()} in robustbase", *theirs]]
    return Table(
        "The percentage of planted outliers that are flagged. A tenth of the rows is moved by 5 "
        "standard deviations in the response, or for the MCD by 3 + 1.5√p in one column.",
        ["", *(f"{n} × {p}" for n, p in SHAPES)],
        rows,
    )
