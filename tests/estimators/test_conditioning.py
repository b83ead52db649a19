import math
from itertools import combinations

import numpy as np
import pytest

import robustmp as rm
from tests import oracles


@pytest.mark.parametrize(
    ("data", "h", "gamma", "fits"),
    [
        (rm.datasets.hyp_uniform(p=2), 100, 4.08, 7369),
        (rm.datasets.hyp_uniform(p=3), 500, 9.18, 1179),
        (rm.datasets.hyp_half_uniform(p=3), 500, 9.25, 1179),
        (rm.datasets.flat_sphere(), 500, 33.99, 1179),
    ],
)
def test_the_generators_have_the_conditioning_that_mount_reports(data, h, gamma, fits):
    found = rm.conditioning(*data, h=h, method="fast")
    assert found.gamma == pytest.approx(gamma, rel=0.15)
    assert found.elemental_fits == fits
    assert found.lambda_ > 500 if gamma > 30 else found.lambda_ == pytest.approx(1.05, abs=0.1)


@pytest.mark.parametrize("intercept", [True, False])
def test_few_rows_are_enumerated(intercept):
    X, y = oracles.regression("gaussian", 0, 14, 2)
    X[3, 0] = np.nan
    fit = rm.lts(X, y, fit_intercept=intercept, missing="drop")
    rows = oracles.design(X, intercept)[fit.support]
    sets = map(np.array, combinations(rows, rows.shape[1]))
    gamma = np.median([np.linalg.norm(s) * np.linalg.norm(np.linalg.inv(s)) for s in sets])
    norms = (rows**2).sum(axis=1)
    lambda_ = math.sqrt(norms.sum() / (fit.h * np.median(norms)))
    found = rm.conditioning(fit, failure=0.05)
    assert (found.gamma, found.lambda_) == pytest.approx((gamma, lambda_))
    assert found.factor == pytest.approx(1 + math.sqrt(2) * gamma * lambda_)
    assert found.elemental_fits == math.ceil(4 * (26 / fit.h) ** rows.shape[1] * math.log(20))


def test_a_rare_dummy_makes_most_elemental_sets_singular():
    X, y = oracles.regression("gaussian", 0, 60, 2)
    X[:, 1] = np.arange(60) == 30
    assert rm.conditioning(X, y, method="fast").gamma > 1e12


@pytest.mark.parametrize(
    ("options", "message"),
    [({"failure": 0}, "failure"), ({"samples": 0.5}, "samples"), ({"h": 8}, "pass it alone")],
)
def test_bad_options_are_named(options, message):
    fit = rm.lts(*oracles.regression("gaussian", 0, 12, 2))
    with pytest.raises(ValueError, match=message):
        rm.conditioning(fit, **options)
