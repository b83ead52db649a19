"""How often ``method="fast"`` finds the proven optimum, and how unbiased the scales are."""

import warnings
from functools import partial

import numpy as np

import robustmp as rm
from benchmarks import peers, reference
from benchmarks.calibration.scales import estimates
from benchmarks.harness import Table

SEEDS, PROOF_SECONDS = 20, 40
LABELS = {"lts": "LTS", "lms": "LMS", "mcd": "MCD", "s_estimate": "S", "ltad": "LTAD", "lta": "LTA"}

# Real sets beyond the small ones, and the shapes (n, p) of larger simulated ones, all within reach.
LARGER = {
    "lts": (("hbk", "nox", "milk", "pima"), ((200, 6), (1000, 5), (1000, 6), (10_000, 4))),
    "lms": (("hbk",), ((200, 5), (1000, 4), (3000, 3))),
    "mcd": ((), ((50, 5), (1000, 2), (10_000, 2))),
    "s_estimate": (("hbk", "nox"), ((200, 5), (1000, 4), (10_000, 3))),
    "ltad": (("hbk",), ((1000, 4), (10_000, 2))),
    "lta": (("hbk",), ((200, 4), (1000, 3), (3000, 3))),
}


def run() -> list[Table]:
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return [hit_rates(), beyond_proof(), bias()]


def hits(name: str, sets: list[np.ndarray], seeds: int, **options) -> list[object]:
    """Sets proven, runs on them, and the share of those that reach the optimum."""
    estimator, found = partial(getattr(rm, name), **options), []
    for data in sets:
        given = (data,) if name in ("mcd", "ltad") else (data[:, :-1], data[:, -1])
        proven = estimator(*given, method="exact", time_limit=PROOF_SECONDS)
        if proven.status == "optimal":
            level = proven.objective + 1e-6 * (1 if name == "mcd" else proven.objective)
            fits = (estimator(*given, method="fast", random_state=s + 1) for s in range(seeds))
            found += [fit.objective <= level for fit in fits]
    return [f"{len(found) // seeds} of {len(sets)}", len(found), f"{np.mean(found):.1%}"]


def random_set(rng: np.random.Generator, n: int, p: int) -> np.ndarray:
    options = {"fraction": rng.choice([0, 0.1, 0.2, 0.35]), "leverage": rng.random() < 0.5}
    return np.column_stack(rm.datasets.contaminated(n, p, random_state=rng, **options)[:2])


def hit_rates() -> Table:
    rng, rows = np.random.default_rng(2026), []
    for name, (more, shapes) in LARGER.items():
        label, most = LABELS[name], 45 if name == "mcd" else 100
        known = [reference.load(each) for each in (*reference.SMALL, *more)]
        rows.append([label, ", ".join(["ten small real sets", *more]), *hits(name, known, SEEDS)])
        sizes = rng.integers((20, 2), (most + 1, 6), (60, 2)).tolist()
        small = [random_set(rng, *size) for size in sizes]
        rows.append([label, f"random, n ≤ {most}, p ≤ 5", *hits(name, small, 5)])
        large = [random_set(rng, *shape) for shape in shapes for _ in range(4)]
        listed = ", ".join(f"{n:,} × {p}" for n, p in shapes)
        rows.append([label, f"random, {listed}", *hits(name, large, SEEDS)])
    spheres = [np.column_stack(rm.datasets.flat_sphere(random_state=seed)) for seed in range(10)]
    rows.append(["LTS", "`flat_sphere` with h = 500", *hits("lts", spheres, SEEDS, h=500)])
    return Table(
        'Runs of `method="fast"` that come within 1e-6 of the optimum, on the sets that '
        f'`"exact"` proves in {PROOF_SECONDS} s. The random sets have 0 to 35% outliers.',
        ["", "sets", "proven", "runs", "optimal"],
        rows,
    )


def beyond_proof() -> Table:
    rows = []
    for name, sets in (("lts", "boston ionosphere pima"), ("mcd", "ionosphere pima")):
        for each in sets.split():
            data = reference.load(each)
            ours, theirs = peers.ours(name, data, 9), peers.robustbase(name, data, 9)
            objectives = f"{ours.objective:.8g}", f"{theirs.objective:.8g}"
            rows.append([name.upper(), each, *objectives, ours.seconds, theirs.seconds])
    return Table(
        "Larger real sets: the median objective and seconds over nine seeds.",
        ["", "set", "ours", "robustbase", "our time", "its time"],
        rows,
    )


def bias() -> Table:
    rng, rows = np.random.default_rng(2026), []
    for name in ("lts", "lms", "mcd"):
        for n, p in ((20, 3), (50, 5), (250, 2)):
            found = estimates(name, n, p, (n + p + 1) // 2, rng, samples=200, method="fast")
            pairs = zip(found.mean(axis=0), found.std(axis=0) / len(found) ** 0.5, strict=True)
            rows.append(
                [name.upper(), n, p, *(f"{mean:.3f} ± {error:.3f}" for mean, error in pairs)]
            )
    return Table(
        "The mean scale (for MCD, variance) over 200 fresh standard normal samples, with its "
        "standard error. The truth is 1.",
        ["", "n", "p", "raw", "reweighted"],
        rows,
    )
