import numpy as np
import pytest

import robustmp as rm

pytestmark = pytest.mark.filterwarnings("ignore:with only")

LTS = {
    "heart": 2.929317873,
    "phosphor": 138.0773707,
    "wood": 0.0001167912423,
    "coleman": 0.6662200314,
    "stackloss": 2.932391246,
    "aircraft": 36.03357315,
    "telef": 0.03431334424,
    "delivery": 4.719417917,
    "salinity": 0.6980104021,
    "starsCYG": 0.8368928504,
    "hbk": 2.9473024,
}
MCD = {
    "heart": 7.185349,
    "phosphor": 11.918853,
    "wood": -46.489206,
    "coleman": 1.558241,
    "stackloss": 6.397633,
    "aircraft": 32.740857,
    "telef": -2.313562,
    "delivery": 11.081512,
    "salinity": 0.301306,
    "starsCYG": -8.031215,
}
LMS = {"stackloss": 0.702381, "starsCYG": 0.262059, "hbk": 0.423332}


@pytest.mark.parametrize("name", LTS)
def test_the_default_call_proves_the_lts_optimum(name):
    data = rm.datasets.load(name)
    fit = rm.lts(data.X, data.y)
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(LTS[name], rel=1e-7)
    squares = (data.y - fit.predict(data.X)) ** 2
    assert fit.objective == pytest.approx(np.sort(squares)[: fit.h].sum())
    assert fit.objective == pytest.approx(squares[fit.support].sum())


@pytest.mark.parametrize("name", MCD)
def test_the_default_call_proves_the_mcd_optimum(name):
    data = rm.datasets.load(name).data
    fit = rm.mcd(data)
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(MCD[name], abs=1e-6)
    assert fit.objective == pytest.approx(np.linalg.slogdet(np.cov(data[fit.support].T))[1])
    assert np.allclose(fit.location, data[fit.support].mean(axis=0))


@pytest.mark.parametrize("name", LMS)
def test_the_default_call_proves_the_lms_optimum(name):
    data = rm.datasets.load(name)
    fit = rm.lms(data.X, data.y)
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(LMS[name], abs=1e-6)


@pytest.mark.parametrize("name", LTS)
def test_fast_alone_reaches_the_optimum_but_claims_nothing(name):
    data = rm.datasets.load(name)
    for seed in range(3):
        fit = rm.lts(data.X, data.y, method="fast", random_state=seed)
        assert fit.objective == pytest.approx(LTS[name], rel=1e-7)
        assert (fit.status, fit.lower_bound) == ("heuristic", 0)
        scatter = rm.mcd(data.data, method="fast", random_state=seed)
        assert scatter.objective == pytest.approx(MCD.get(name, -2.436154), abs=1e-6)
        kept = data.data[scatter.support]
        assert scatter.objective == pytest.approx(np.linalg.slogdet(np.cov(kept.T))[1], abs=1e-10)
        assert (scatter.status, scatter.lower_bound) == ("heuristic", -np.inf)


def test_the_giant_stars_are_flagged():
    stars = rm.datasets.load("starsCYG")
    assert (
        {10, 19, 29, 33} <= set(rm.lts(stars.X, stars.y).outlier_labels) <= {6, 8, 10, 19, 29, 33}
    )


@pytest.mark.parametrize("estimator", [rm.lts, rm.lms])
def test_good_leverage_points_are_not_flagged(estimator):
    hbk = rm.datasets.load("hbk")
    outliers = estimator(hbk.X, hbk.y).outliers
    assert outliers[:10].all() and not outliers[10:14].any()
