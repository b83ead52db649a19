"""Small LTAD problems, and their optima by brute force that shares no code with the package."""

import itertools

import numpy as np
from scipy.optimize import minimize

KINDS = ("normal", "ties", "duplicates", "dummy", "line", "far", "units", "clusters")


def sample(kind, seed, n, p):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    x = rng.standard_normal((n, p))
    if kind == "ties":
        x = np.round(1.5 * x)
    elif kind == "duplicates":
        x = x[rng.integers(max(2 * n // 3, 1), size=n)]
    elif kind == "dummy":
        x[:, 0] = x[:, 0] > 0.5
    elif kind == "line":
        x = x[:, :1] * np.arange(1, p + 1)
    elif kind == "far":
        x[: n // 3] *= 10.0 ** rng.integers(3, 30, size=(n // 3, 1))
    elif kind == "units":
        x *= 30.0 ** np.arange(p)
    elif kind == "clusters":
        x[: n // 2] += 50
    return x


def trimmed(x, centres, h, order=1):
    """The objective at each centre."""
    distances = np.linalg.norm(x - np.atleast_2d(centres)[:, None], order, axis=2)
    return np.sort(distances, axis=1)[:, :h].sum(axis=1)


def l1_by_subsets(x, h):
    kept = x[list(itertools.combinations(range(len(x)), h))]
    return np.abs(kept - np.median(kept, axis=1, keepdims=True)).sum(axis=(1, 2)).min()


def l1_by_grid(x, h):
    grid = np.array(list(itertools.product(*map(np.unique, x.T))))
    return min(trimmed(x, part, h).min() for part in np.array_split(grid, len(grid) // 2000 + 1))


def least_euclidean_sum(points):
    def total(centre):
        return np.linalg.norm(points - centre, axis=1).sum()

    options = {"xatol": 1e-9, "fatol": 1e-13, "maxfev": 3000}
    found = minimize(total, np.median(points, axis=0), method="Nelder-Mead", options=options)
    return min(found.fun, *map(total, points))


def euclidean_by_subsets(x, h):
    """A subset costs at least its pairwise distances over h - 1, which rules most of them out."""
    kept = x[list(itertools.combinations(range(len(x)), h))]
    floors = np.linalg.norm(kept[:, None] - kept[:, :, None], axis=3).sum(axis=(1, 2)) / (2 * h - 2)
    least = np.inf
    for index in floors.argsort():
        if floors[index] >= least:
            break
        least = min(least, least_euclidean_sum(kept[index]))
    return least


def optimum(x, h, norm):
    return l1_by_subsets(x, h) if norm == "l1" else euclidean_by_subsets(x, h)
