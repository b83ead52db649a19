"""S, τ and MM: proofs, speed, the comparison of Salibian-Barrera and others, and inference."""

import warnings
from functools import partial

import numpy as np

import robustmp as rm
from benchmarks import reference
from benchmarks.harness import Table, timed
from robustmp.methods import Anneal, Resample, Tabu

ESTIMATORS = {"S": rm.s_estimate, "τ": rm.tau}


def run() -> list[Table]:
    for method in ("exact", "anneal", "tabu"):
        rm.tau(*reference.regression("telef"), method=method)
    return [proofs(), hit_rates(), speed(), equal_time(), inference()]


def leverage_cluster(n: int, p: int, share: float, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The authors' design: normal rows, and a tight cluster at x₁ = 100 with y from 100 to 200."""
    rng, bad = np.random.default_rng(seed), round(share * n)
    rows = rng.standard_normal((n, p))
    rows[:bad] *= 0.1
    rows[:bad, [0, -1]] += 100, 100 + 20 * (seed % 6)
    return rows[:, :-1], rows[:, -1]


def proofs(time_limit: float = 10) -> Table:
    names = ("starsCYG", "telef", "stackloss", "hbk", "aircraft", "coleman")
    sets = {name: reference.regression(name) for name in names}
    shapes = [(100_000, 2), (10_000, 3), (1000, 4), (200, 5), (100, 6)]
    sets |= {f"contaminated, p = {p}": rm.datasets.contaminated(n, p) for n, p in shapes}
    rows = []
    for name, (X, y) in sets.items():
        row = [name, len(y), X.shape[1] + 1]
        for estimator in ESTIMATORS.values():
            seconds, fit = timed(partial(estimator, X, y, method="exact", time_limit=time_limit))
            row += [fit.gap, seconds]
        rows.append(row)
    caption = f'S and τ with `method="exact"` and a limit of {time_limit:g} s.'
    return Table(caption, ["data", "n", "p", "S gap", "S seconds", "τ gap", "τ seconds"], rows)


def hard_set(kind: str, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Five in six sets have 20 to 150 rows, and the others enough for subsamples."""
    n = int(rng.integers(20, 151) if rng.random() < 5 / 6 else rng.integers(600, 3000))
    p, share = int(rng.integers(2, 6)), rng.choice([0.2, 0.3, 0.4, 0.45])
    rows, bad = rng.standard_normal((n, p)), int(share * n)
    if kind == "leverage outliers":
        return rm.datasets.contaminated(n, p, fraction=share, random_state=rng)[:2]
    if kind == "a tight cluster":
        rows[:bad] *= 0.1
        rows[:bad, [0, -1]] += rng.choice([3, 10, 100]) * np.array([1, rng.uniform(1, 6)])
    elif kind == "a second plane":
        rows[:bad, -1] = rows[:bad] @ np.append(4 * rng.standard_normal(p - 1), rng.uniform(0.3, 1))
    else:
        rows = rng.standard_cauchy((n, p))
    return rows[:, :-1], rows[:, -1]


def hit_rates(count: int = 30, seeds: int = 10) -> Table:
    rng, rows = np.random.default_rng(18), []
    groups = {"reference": [reference.regression(name) for name in (*reference.SMALL, "hbk")]}
    for kind in ("leverage outliers", "a tight cluster", "a second plane", "Cauchy columns"):
        groups[kind] = [hard_set(kind, rng) for _ in range(count)]
    for kind, sets in groups.items():
        rows.append([kind, len(sets)])
        for estimator in ESTIMATORS.values():
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                hits = [_hits(partial(estimator, *given), seeds) for given in sets]
            rows[-1] += [sum(map(bool, hits)), f"{np.concatenate(hits).mean():.1%}"]
    caption = (
        f'Runs of `method="fast"` that come within 1e-6 of the optimum, with {seeds} seeds on each '
        'set that `"exact"` proves in 3 s. The simulated sets have p ≤ 5 and n < 3,000, and all '
        "but the Cauchy ones have 20% to 45% outliers."
    )
    return Table(caption, ["data", "sets", "S proven", "S optimal", "τ proven", "τ optimal"], rows)


def _hits(fit: partial, seeds: int) -> list[bool]:
    proven = fit(method="exact", time_limit=3)
    level, runs = proven.objective * (1 + 1e-6), seeds if proven.status == "optimal" else 0
    return [fit(method="fast", random_state=s + 1).objective <= level for s in range(runs)]


def speed() -> Table:
    rows = []
    for n, p in [(100, 10), (100, 20), (1000, 10), (1000, 20)]:
        X, y = leverage_cluster(n, p, 0.1, 0)
        methods = (Resample(1500), Resample.published(starts=1500))
        calls = [partial(f, X, y, method=m) for f in ESTIMATORS.values() for m in methods]
        calls += [partial(rm.tau, X, y, method=m) for m in ("fast", "auto")]
        rows.append([n, p, *(timed(call, 3)[0] for call in calls)])
    caption = (
        "Seconds for fast-S and fast-τ with N = 1500, k = 2 and t = 5, with our additions and as "
        "published, and for τ by default, where no proof is in reach. 10% leverage outliers."
    )
    header = ["n", "p", "S", "S, published", "τ", "τ, published", 'τ "fast"', 'τ "auto"']
    return Table(caption, header, rows)


def equal_time(samples: int = 24) -> Table:
    rows = []
    for share, p in [(0.1, 5), (0.1, 10), (0.1, 20), (0.2, 10), (0.2, 20)]:
        for steps, finalists in [(0, 0), (0, 1), (2, 5)]:
            trials = [
                _trial(*leverage_cluster(100, p, share, s), steps, finalists)
                for s in range(samples)
            ]
            means = np.mean(trials, axis=0)
            ratios = [f"{ratio:.4f}" for ratio in means[1:] / means[0]]
            rows.append([f"{share:.0%}", p, steps, finalists, *ratios, *["-"] * (4 - len(ratios))])
    caption = (
        f"Mean τ-scale over that of resampling with N = 1500, on {samples} samples of 100 rows "
        "with a cluster of leverage points. Each walk restarts until it has had the time that its "
        "own code needs for N fits of k steps, and then finishes its t best fits. (Resampling "
        "itself is quicker, as it improves eight fits at once.) Below 1, the walk is better. At "
        "k = 0 the variants within and out of the search are the same."
    )
    header = ["outliers", "p", "k", "t", "anneal", "tabu", "anneal, within", "tabu, within"]
    return Table(caption, header, rows)


def _trial(X: np.ndarray, y: np.ndarray, steps: int, finalists: int) -> list[float]:
    call = partial(rm.tau, X, y, n_jobs=1)
    fit = call(method=Resample(1500, steps, finalists, pena_yohai=False, semifinalists=0))
    walks = [
        walk(steps=steps, finalists=finalists, improve=improve, diversify=10**6)
        for improve in ("out", "within")[: 1 + bool(steps)]
        for walk in (Anneal, Tabu)
    ]
    paced = call(method=Tabu(steps=steps, finalists=0, improve="within", diversify=0)).certificate
    limit = fit.certificate.work * paced.seconds / paced.work
    return [fit.objective, *(call(method=walk, time_limit=limit).objective for walk in walks)]


def inference(samples: int = 1500) -> Table:
    rows, quick = [], Resample(starts=40, finalists=2)
    for n in (50, 200, 1000):
        rng, records = np.random.default_rng(n), []
        for _ in range(samples):
            X, y = rng.standard_normal((n + 1, 2)), rng.standard_normal(n + 1)
            mm, tau = (f(X[1:], y[1:], method=quick) for f in (rm.mm, rm.tau))
            classical = np.linalg.lstsq(np.column_stack([np.ones(n), X[1:]]), y[1:])[0]
            fits = (classical, np.append(tau.intercept, tau.coef), mm.params)
            covered = (mm.conf_int().prod(axis=1) < 0).mean()
            predicted = (mm.predict_interval(X[:1]) - y[0]).prod() < 0
            records.append([*(each @ each for each in fits), covered, predicted])
        classical, *robust, covered, predicted = np.transpose(records)
        ones = np.ones(samples)
        pairs = [(classical, robust[0]), (classical, robust[1]), (covered, ones), (predicted, ones)]
        rows.append([n, *(_ratio(*pair) for pair in pairs)])
    caption = (
        f"Efficiency and the coverage of MM's 95% intervals, on {samples} normal samples with "
        "p = 3, each with its standard error. All are 0.95 in the limit."
    )
    return Table(caption, ["n", "τ efficiency", "MM efficiency", "confidence", "prediction"], rows)


def _ratio(top: np.ndarray, bottom: np.ndarray) -> str:
    ratio = top.mean() / bottom.mean()
    error = np.std(top - ratio * bottom) / bottom.mean() / np.sqrt(len(top))
    return f"{ratio:.3f} ± {error:.3f}"
