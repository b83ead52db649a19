"""The objectives of LTS, the MCD and S, computed from any package's fit by their definitions.

A fit is the coefficients, intercept first, or for the MCD the rows of the support. The response is
the last column of the data.
"""

import numpy as np
from scipy.optimize import brentq

# The bisquare's constant for a breakdown point of a half, as robustbase rounds it.
BISQUARE = 1.54764


def default_h(data: np.ndarray) -> int:
    return (sum(data.shape) + 1) // 2


def objective(name: str, data: np.ndarray, fit: np.ndarray) -> float:
    if name == "mcd":
        assert len(fit) == default_h(data)
        return np.linalg.slogdet(np.cov(data[fit].T))[1]
    residuals = data[:, -1] - fit[0] - data[:, :-1] @ fit[1:]
    if name == "lts":
        return np.sort(residuals**2)[: default_h(data)].sum()

    def excess(scale):
        losses = 1 - (1 - np.minimum((residuals / (BISQUARE * scale)) ** 2, 1)) ** 3
        return losses.sum() / (len(data) - data.shape[1]) - 0.5

    return brentq(excess, 1e-9, 1e9, xtol=1e-14)
