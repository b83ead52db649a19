import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from robustmp.problems.common import weighted_steps
from robustmp.problems.s_tau import tuning
from robustmp.problems.s_tau.loss import scales, set_weights
from robustmp.problems.s_tau.rho import FAMILIES, Rho, admits_bounds, derivatives
from tests import scale_cases as cases

NAMES = (*FAMILIES, "lqq")
every_loss = pytest.mark.parametrize(
    ("name", "family"), [(name, family) for name in ("S", "tau") for family in NAMES]
)


@pytest.mark.parametrize("family", NAMES)
def test_rho_and_its_derivatives_match_the_formula(family):
    t, step = np.linspace(-3, 3, 200), 1e-4
    value, weight, curvature = derivatives(tuning.family(family)._replace(c=2.3), t)
    below, at, above = (cases.rho(family, t + shift, 2.3) for shift in (-step, 0, step))
    assert value == pytest.approx(at, abs=1e-13)
    assert weight * t == pytest.approx((above - below) / (2 * step), abs=1e-6)
    assert curvature == pytest.approx((above - 2 * at + below) / step**2, abs=1e-4)


def test_constants_are_the_published_ones():
    optimal, bisquare, lqq = (tuning.for_breakdown(tuning.family(name), 0.5) for name in NAMES)
    second = tuning.for_efficiency(optimal, 0.95, tau=True)
    assert [optimal.c, second.c, tuning.expected(second)] == pytest.approx(
        [1.214, 3.270, 0.128], abs=5e-4
    )
    efficient = tuning.for_efficiency(bisquare, 0.95, tau=False)
    assert [bisquare.c, efficient.c] == pytest.approx([1.54764, 4.685061], rel=5e-6)
    assert tuning.m_efficiency(bisquare) == pytest.approx(0.287, abs=5e-4)
    # R's constants are where the linear part ends. Its first gives a mean loss of 0.50004.
    ends = [lqq.c / 8, tuning.for_efficiency(lqq, 0.95, tau=False).c / 8]
    assert ends == pytest.approx([0.2676971, 0.9822707], rel=2e-4)


@pytest.mark.parametrize("family", NAMES)
@pytest.mark.parametrize("share", [0.01, 0.25, 0.5])
def test_the_mean_loss_is_the_breakdown_point(family, share):
    c = tuning.for_breakdown(tuning.family(family), share).c
    joints = [c / 8, 5 * c / 16, 2 * c / 3]
    inside = quad(lambda t: cases.rho(family, t, c) * norm.pdf(t), 0, c, points=joints)[0]
    assert 2 * (inside + norm.sf(c)) == pytest.approx(share, rel=1e-8)


def test_only_a_concave_shape_admits_bounds():
    assert all(map(admits_bounds, FAMILIES.values()))
    assert not admits_bounds(Rho(0.0, 0.3, 2.4, -1.7, 0.0))
    assert not admits_bounds(tuning.family("lqq"))


@every_loss
def test_scales_match_their_definition_from_any_guess(name, family):
    problem, definition = cases.posed(name, family, *cases.sample("normal", 0, n=31))
    rng = np.random.default_rng(0)
    for spread in (0, 1, 8):
        r = rng.normal(size=31) * np.exp(spread * rng.normal(size=31))
        r[:5], r[5:8] = 0, 1e60
        for guess in (0.0, 1e-200, 1.0, 1e200):
            assert scales(problem.loss, r**2, guess)[0] == pytest.approx(definition(r)[0], rel=1e-9)


def test_the_lqq_scale_is_found_where_far_rows_use_up_just_the_budget():
    problem, _ = cases.posed("tau", "lqq", *cases.sample("normal", 0, n=20))
    r = np.repeat([1e-12, 1.0], 10)
    # In u = r / (c·s), a near row's loss of u²/2 equals what a far row lacks, 4/33·(1 - u)³.
    lacking = (1e-24 / 2 * 33 / 4) ** (1 / 3)
    variance = scales(problem.loss, r**2, 1.0)[1]
    assert np.sqrt(variance) * problem.first.c - 1 == pytest.approx(lacking, rel=1e-3)


@every_loss
def test_the_objective_grows_with_each_absolute_residual(name, family):
    loss = cases.posed(name, family, *cases.sample("normal", 0))[0].loss
    rng = np.random.default_rng(1)
    for _ in range(200):
        squares = rng.standard_cauchy(15) ** 2
        grown = squares * np.where(np.arange(15) == 0, 1 + rng.exponential(), 1)
        assert scales(loss, grown, 1.0)[0] >= scales(loss, squares, 1.0)[0] * (1 - 1e-12)


@every_loss
def test_a_reweighting_step_never_goes_uphill(name, family):
    problem, _ = cases.posed(name, family, *cases.sample("leverage", 0, n=40))
    work = weighted_steps.workspace(problem.rows)
    for theta in np.random.default_rng(3).normal(size=(30, 4)):
        theta[-1] = 1
        weighted_steps.set_residuals(theta, work)
        before, variance = scales(problem.loss, work.squares, 1.0)
        set_weights(problem.loss, work.squares, variance, work.weights, work.curvatures)
        weighted_steps.solve_move(work.weights, work)
        assert problem.evaluate(-(theta + work.move)[:-1]).objective < before
