import numpy as np
import pytest

from robustmp import datasets


def residuals_from_first_rows(X, y, count):
    design = np.column_stack([np.ones(len(y)), X])
    return y - design @ np.linalg.lstsq(design[:count], y[:count])[0]


@pytest.mark.parametrize("p", [2, 4])
def test_hyp_uniform_has_550_rows_near_a_plane_and_the_rest_fill_the_cube(p):
    X, y = datasets.hyp_uniform(p=p)
    assert X.shape == (1000, p - 1)
    assert residuals_from_first_rows(X, y, 550)[:550].std() == pytest.approx(0.01, rel=0.15)
    assert y[550:].std() == pytest.approx(3**-0.5, rel=0.1)


def test_hyp_half_uniform_puts_every_outlier_above_the_plane():
    X, y = datasets.hyp_half_uniform(p=3, noise=0)
    assert residuals_from_first_rows(X, y, 550)[550:].min() > 0
    assert y.max() <= 1


def test_flat_sphere_has_a_segment_a_circle_in_its_plane_and_a_sphere():
    points = np.column_stack(datasets.flat_sphere(noise=0))
    norms = np.linalg.norm(points, axis=1)
    assert norms[:490].max() <= 1
    assert norms[490:] == pytest.approx(10_000)
    assert [np.linalg.matrix_rank(points[:end]) for end in (490, 500, 501)] == [1, 2, 3]


@pytest.mark.parametrize(("leverage", "x_shift", "y_shift"), [(True, 10, -10), (False, 0, 10)])
def test_contaminated_moves_only_the_first_rows(leverage, x_shift, y_shift):
    X, y = datasets.contaminated(5000, 3, leverage=leverage)
    errors = y - 1 - X.sum(axis=1)
    assert (X[:1000, 0].mean(), errors[:1000].mean()) == pytest.approx((x_shift, y_shift), abs=0.1)
    assert (errors[1000:].mean(), errors[1000:].std()) == pytest.approx((0, 1), abs=0.05)


def test_shifted_normal_moves_only_the_first_rows():
    moved = datasets.shifted_normal(10, 2, shift=4) - datasets.shifted_normal(10, 2, fraction=0)
    assert moved == pytest.approx(np.array([[4, 4]] * 2 + [[0, 0]] * 8))


def test_the_seed_decides_the_draw():
    first, again, other = (datasets.hyp_uniform(20, random_state=seed)[1] for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize("bad", [{"n": 0}, {"n": 2.5}, {"p": 1}, {"fraction": 20}])
def test_impossible_sizes_are_named(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} "):
        datasets.hyp_uniform(**bad)
