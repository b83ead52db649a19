"""Both kinds of chains against plain NumPy."""

import numpy as np
import pytest

from robustmp.problems.common.scatter.chains import LaneChains
from robustmp.problems.common.scatter.wide import WideChains

NO_ROWS = np.arange(0)
KINDS = pytest.mark.parametrize("kind", [LaneChains, WideChains])
# The columns of (1, x) that are regressed out: all but the last for LTS, and the ones for the MCD.
SHAPES = pytest.mark.parametrize(("d", "given"), [(2, 1), (4, 3), (4, 1), (11, 10), (11, 1)])


def seed():
    return np.array([7], dtype=np.uint64)


def table(d, n):
    return np.vstack([np.ones(n), np.random.default_rng(d).standard_normal((d - 1, n))])


def objective(gram, given):
    return np.linalg.slogdet(gram)[1] - np.linalg.slogdet(gram[:given, :given])[1]


def unpacked(chain, d):
    gram = np.zeros((d, d))
    gram[np.tril_indices(d)] = chain
    return gram + np.tril(gram, -1).T


@KINDS
@SHAPES
@pytest.mark.parametrize("forced", [0, 3])
def test_a_plain_step_refits_the_nearest_rows(kind, d, given, forced):
    rows, h = table(d, 53), 33
    chains = kind(rows, h, given, forced)
    subsets = [np.random.default_rng(k).permutation(53)[:h] for k in range(8)]
    held = np.array([chains.of_state(rows[:, each].T) for each in subsets])
    chains.advance(held, 1, False, NO_ROWS, 0, seed())
    agree = 0
    for subset, chain in zip(subsets, held, strict=True):
        white = np.linalg.solve(np.linalg.cholesky(rows[:, subset] @ rows[:, subset].T), rows)
        distances = (white[given:] ** 2).sum(axis=0)
        distances[:forced] = 0
        nearest = rows[:, distances.argsort()[:h]]
        assert chain[0] == pytest.approx(h)
        agree += np.allclose(unpacked(chain, d), nearest @ nearest.T)
    # Rows that lie very close together may share a place in a lane.
    assert agree >= (7 if kind is LaneChains else 8)


@KINDS
@SHAPES
def test_chains_are_ranked_by_the_objective_of_their_rows(kind, d, given):
    rows = table(d, 61)
    chains = kind(rows, 40, given)
    held = np.zeros((16, chains.size))
    values = chains.advance(held, 6, True, np.arange(61), d, seed())
    assert np.ptp(values - [objective(unpacked(each, d), given) for each in held]) < 1e-8

    found = chains.settle(held, values, 16, True)
    kept = rows[:, found.kept]
    assert kept.shape[1] == 40 and 1 <= found.reached <= 16
    assert found.value == pytest.approx(objective(kept @ kept.T, given))
    assert found.value <= min(objective(unpacked(each, d), given) for each in held) + 1e-8


@KINDS
@pytest.mark.parametrize("given", [1, 3])
def test_ties_and_singular_starts_leave_h_rows(kind, given):
    rows = np.vstack([np.ones(40), np.arange(40) < 2, np.arange(40) % 2, np.arange(40) % 3])
    chains = kind(rows, 22, given)
    held = np.zeros((8, chains.size))
    values = chains.advance(held, 6, True, np.arange(40), 3, seed())
    assert np.isfinite(values).all() and held[:, 0] == pytest.approx(22)
    assert chains.settle(held, values, 8, True).kept.sum() == 22
