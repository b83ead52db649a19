"""Choose 12 of 60 possible runs for a quadratic response surface: a D-optimal design."""

import numpy as np

import robustmp as rm

a, b = np.random.default_rng(0).uniform(-1, 1, (2, 60))
runs = np.column_stack([np.ones(60), a, b, a * b, a**2, b**2])


def objective(rows):
    """Minus the log determinant of the information in these runs."""
    return -np.linalg.slogdet(runs[rows].T @ runs[rows])[1]


def gradient(weights):
    """The gradient of that, when every run has a weight from 0 to 1."""
    information = runs.T @ (weights[:, None] * runs)
    return -(runs * np.linalg.solve(information, runs.T).T).sum(axis=1)


for method in (rm.methods.Relax(starts=100), "fsa", "gibbs", "metropolis"):
    best = rm.minimize_subset(objective, n=60, size=12, gradient=gradient, method=method)
    print(f"{best.certificate.method:>10}  {best.objective:8.4f}  {best.subset}")
