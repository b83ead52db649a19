"""Brute-force optima for LTS, LMS and MCD, and small awkward cases. Nothing here uses robustmp."""

from itertools import combinations

import numpy as np
from scipy.optimize import linprog

KINDS = ("gaussian", "ties", "duplicates", "dummies", "leverage", "few values")


def points(kind, seed, n, k):
    """n rows of k columns."""
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(n, k))
    data[: n // 4, -1] += 5
    if kind == "ties":
        data = np.round(2 * data)
    elif kind == "duplicates":
        data[-n // 3 :] = data[rng.integers(0, n // 2, -(-n // 3))]
    elif kind == "dummies":
        data[:, 0] = rng.permutation(n) < rng.integers(1, n // 2)
    elif kind == "leverage":
        data[:2, 0] *= 10.0 ** rng.integers(1, 5)
    elif kind == "few values":
        data[:, :-1] = rng.integers(0, 3, size=(n, k - 1))
    independent = np.linalg.matrix_rank(np.column_stack([np.ones(n), data])) == k + 1
    return data if independent else points(kind, seed + 1000, n, k)


def regression(kind, seed, n, k):
    data = points(kind, seed, n, k + 1)
    return data[:, :-1], data[:, -1]


def subsets(n, h, include=(), exclude=()):
    free = [i for i in range(n) if i not in (*include, *exclude)]
    return np.array([(*include, *rest) for rest in combinations(free, h - len(include))])


def design(X, intercept):
    return np.column_stack([np.ones(len(X)), X]) if intercept else X


def lts(X, y, h, intercept=True, limits=None, **rows):
    """``limits`` is (A, b) for A @ coefficients <= b. Every set of active limits is tried."""
    chosen = subsets(len(y), h, **rows)
    Z, t = design(X, intercept)[chosen], y[chosen][..., None]
    A, b = limits or (np.empty((0, Z.shape[2])), np.empty(0))
    best = np.inf
    for count in range(len(b) + 1):
        for active in map(list, combinations(range(len(b)), count)):
            inverse = np.linalg.pinv(A[active])
            origin, free = inverse @ b[active], np.eye(Z.shape[2]) - inverse @ A[active]
            shifted = t - Z @ origin[:, None]
            beta = origin[:, None] + free @ np.linalg.pinv(Z @ free, rcond=1e-11) @ shifted
            feasible = (beta[..., 0] @ A.T <= b + 1e-9).all(axis=1)
            best = min(best, ((t - Z @ beta) ** 2).sum(axis=(1, 2))[feasible].min(initial=np.inf))
    return best


def lms(X, y, h, intercept=True, limits=None, **rows):
    """One Chebyshev fit for each subset, all as blocks of one linear programme."""
    from scipy.sparse import block_diag

    Z = design(X, intercept)
    A, b = limits or (np.empty((0, Z.shape[1])), np.empty(0))
    chosen, band = subsets(len(y), h, **rows), -np.ones((h, 1))
    blocks = [np.block([[Z[s], band], [-Z[s], band], [A, np.zeros((len(b), 1))]]) for s in chosen]
    sides = np.concatenate([np.concatenate([y[s], -y[s], b]) for s in chosen])
    cost = np.tile(np.eye(Z.shape[1] + 1)[-1], len(chosen))
    return linprog(cost, block_diag(blocks), sides, bounds=(None, None)).x[cost == 1].min()


def mcd(data, h):
    parts = data[subsets(len(data), h)]
    values = np.linalg.svd(parts - parts.mean(axis=1, keepdims=True), compute_uv=False)
    if (values[:, -1] < 1e-11).any():
        return -np.inf
    return np.log(values**2 / (h - 1)).sum(axis=1).min()
