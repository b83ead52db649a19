import inspect

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.covariance import MinCovDet
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import RobustScaler
from sklearn.utils.estimator_checks import check_estimator

import robustmp as rm
from robustmp.sklearn import LTAD, MCD, LMSRegressor, LTSRegressor, MMRegressor, TauRegressor

STARS, STACKLOSS = rm.datasets.load("starsCYG"), rm.datasets.load("stackloss")
REGRESSORS = {LTSRegressor: rm.lts, LMSRegressor: rm.lms, TauRegressor: rm.tau, MMRegressor: rm.mm}
FUNCTIONS = {**REGRESSORS, MCD: rm.mcd, LTAD: rm.ltad}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", FUNCTIONS)
def test_the_estimator_passes_scikit_learns_checks(kind):
    results = check_estimator(kind(method="fast", n_jobs=1), on_fail=None)
    assert len(results) > 30
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}


@pytest.mark.parametrize(("kind", "function"), FUNCTIONS.items())
def test_the_defaults_are_those_of_the_function(kind, function):
    defaults = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    assert kind().get_params().items() <= {**defaults, "reweighted": False}.items()


@pytest.mark.parametrize(("kind", "function"), REGRESSORS.items())
def test_a_regressor_gives_the_functions_fit_and_certificate(kind, function):
    model = kind(method="fast").fit(STARS.X, STARS.y)
    fit = function(STARS.X, STARS.y, method="fast")
    assert model.predict(STARS.X) == pytest.approx(fit.predict())
    assert model.certificate_ == fit.certificate
    assert np.array_equal(model.outliers_, fit.outliers)


def test_reweighted_predicts_with_the_refit_and_keeps_the_certificate():
    model = LTSRegressor(reweighted=True).fit(STARS.X, STARS.y)
    assert model.predict(STARS.X) == pytest.approx(model.result_.reweighted.predict())
    assert (model.status_, model.lower_bound_) == ("optimal", pytest.approx(0.8368928504))


def test_constraints_go_by_feature_name_and_survive_cloning():
    frame = STACKLOSS.to_frame()
    model = LTSRegressor(method="fast", constraints=rm.Constraints(bounds={"Air.Flow": (0, 0.5)}))
    assert clone(model).fit(frame.iloc[:, :3], frame.iloc[:, 3]).coef_[0] == pytest.approx(0.5)


def test_a_grid_search_over_a_pipeline_finds_that_trimming_helps():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(60, 2))
    y = X @ [2, -1] + rng.normal(0, 0.1, 60) + 50 * (np.arange(60) < 10)
    search = GridSearchCV(
        make_pipeline(RobustScaler(), LTSRegressor(method="fast")),
        {"ltsregressor__h": [1.0, 0.7]},
        scoring="neg_median_absolute_error",
        cv=KFold(3, shuffle=True, random_state=0),
    ).fit(X, y)
    assert search.best_params_ == {"ltsregressor__h": 0.7}
    assert search.best_estimator_[-1].outliers_[:10].all()


@pytest.mark.parametrize("kind", [MCD, LTAD])
def test_location_estimators_can_be_scored_in_a_grid_search(kind):
    pipeline = make_pipeline(RobustScaler(), kind(method="fast"))
    search = GridSearchCV(pipeline, {f"{kind.__name__.lower()}__h": [0.6, 0.9]}, cv=2)
    scores = search.fit(STARS.data).cv_results_["mean_test_score"]
    assert np.isfinite(scores).all()
    assert scores[0] != scores[1]


def test_mcd_has_the_fitted_attributes_of_mincovdet_with_their_meanings():
    ours = MCD(method="fast").fit(STARS.data)
    theirs = MinCovDet(support_fraction=25.5 / 47, random_state=0).fit(STARS.data)
    for name in filter(lambda name: name.endswith("_"), vars(theirs)):
        assert np.shape(getattr(ours, name)) == np.shape(getattr(theirs, name))
    for model in (ours, theirs):
        raw = STARS.data[model.raw_support_]
        assert len(raw) == 25
        assert model.raw_location_ == pytest.approx(raw.mean(axis=0))
        assert model.raw_covariance_ == pytest.approx(np.cov(raw.T, bias=True))
        assert model.location_ == pytest.approx(STARS.data[model.support_].mean(axis=0))
    assert ours.get_precision() @ ours.covariance_ == pytest.approx(np.eye(2))
    centred = STARS.data - ours.location_
    squared = np.sum(centred @ ours.precision_ * centred, axis=1)
    assert ours.mahalanobis(STARS.data) == pytest.approx(squared)
    assert ours.dist_ == pytest.approx(squared)
