"""A proof whose claim is false is refused, however it was tampered with."""

import math
import random
from pathlib import Path

import numpy as np
import pytest

import robustmp as rm
from robustmp import checker
from robustmp.checker.problem import Problem
from robustmp.proofs import by_boxes, by_cells, by_ellipses, subset_walk
from robustmp.proofs.draft import claim_below
from tests.proof_cases import awkward, proven, read, write
from tests.soak import rational

SAMPLES = sorted((Path(__file__).parent / "v1").glob("*.proof"))
EACH_SAMPLE = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)


@pytest.fixture
def refusal(tmp_path):
    """Why a file with this content is refused; empty if it is valid."""

    def reason(header, steps):
        result = rm.verify(write(tmp_path / "forged.proof", header, steps))
        return "" if result.valid else result.reason

    return reason


def with_a_poor_fit(header):
    """So that it is the steps, and not the file's own fit, that have to expose a false claim."""
    if header["estimator"] == "mcd":
        return header | {"fit": list(range(header["h"]))}
    return header | {"fit": ["50"] * len(header["fit"])} if "constraints" not in header else header


def raised(claim, estimator, share):
    return repr(float(claim) + share if estimator == "mcd" else float(claim) * (1 + share))


@EACH_SAMPLE
@pytest.mark.parametrize("share", [2e-6, 1e-3, 0.2])
def test_a_raised_claim(sample, share, refusal):
    header, steps = read(sample)
    header["claim"] = raised(header["claim"], header["estimator"], share)
    assert "above the objective" in refusal(header, steps)
    assert refusal(with_a_poor_fit(header), steps)


@EACH_SAMPLE
def test_a_smaller_h(sample, refusal):
    header, steps = read(sample)
    assert refusal(with_a_poor_fit(header | {"h": header["h"] - 1}), steps)


@EACH_SAMPLE
def test_a_dropped_repeated_or_unknown_step(sample, refusal):
    header, steps = read(sample)
    assert "still open" in refusal(header, steps[:-1])
    assert "still open" in refusal(header, [])
    assert "after the end" in refusal(header, [*steps, steps[-1]])
    assert "no rule 'trust'" in refusal(header, [["trust"]])
    leaves = [i for i, step in enumerate(steps) if step[0] == steps[-1][0]]
    for i in random.Random(0).sample(leaves, min(4, len(leaves))):
        assert refusal(header, steps[:i] + steps[i + 1 :])
        assert refusal(header, steps[: i + 1] + steps[i:])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("estimator", ["lts", "lms", "mcd", "ltad"])
def test_a_changed_row_whenever_it_makes_the_claim_false(estimator, refusal, tmp_path):
    data, _ = awkward("plain", estimator, 4, 8, k=1 if estimator in ("lts", "lms") else 2)
    getattr(rm, estimator)(*data, proof=tmp_path / "p")
    header, steps = read(tmp_path / "p")
    rng, false = np.random.default_rng(0), 0
    for _ in range(20):
        rows = np.array(header["rows"], dtype=float)
        rows[rng.integers(8)] = (rows[rng.integers(8)] + 0.1 * rng.normal(size=2)).round(2)
        table = np.c_[np.ones(8), rows] if estimator in ("lts", "lms") else rows
        if getattr(rational, estimator)(table.tolist(), header["h"]) < float(header["claim"]):
            false += 1
            assert refusal(with_a_poor_fit(header | {"rows": rows.astype(str).tolist()}), steps)
    assert false >= 3


def numbers_in(step):
    for a, part in enumerate(step):
        if isinstance(part, list):
            yield from numbers_in(part)
        elif isinstance(part, int | float):
            yield step, a


@EACH_SAMPLE
def test_no_change_of_witnesses_gets_a_false_claim_past_the_step_that_fails(sample, refusal):
    """A changed witness may pass where its case is truly closed, but the whole never does."""
    header, steps = read(sample)
    header = with_a_poor_fit(header) | {"claim": raised(header["claim"], header["estimator"], 1e-3)}
    rng = random.Random(1)
    for _ in range(8):
        reason = refusal(header, steps)
        assert reason
        line = int(reason.split()[1].rstrip(":"))
        for holder, a in numbers_in(steps[max(line - 2, 0)]):
            if isinstance(holder[a], float):
                holder[a] *= rng.choice([0, 0.5, 0.99, 1.01, 2, 1e6, -1])


@pytest.mark.parametrize(
    "name, rule", [("lts-cells", "squares"), ("lms", "linear"), ("ltad", "chords")]
)
def test_a_wrong_witness(name, rule, refusal):
    header, steps = read(SAMPLES[0].with_stem(name))
    for step in steps:
        if step[0] == rule == "linear":
            step[2] = [-factor for factor in step[2]]
        elif step[0] == rule:
            step[1] = 0
    assert refusal(header, steps)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("estimator", ["lts", "lms", "mcd", "ltad"])
@pytest.mark.parametrize("n", [9, 18])
def test_a_prover_that_prunes_too_soon(estimator, n, tmp_path, monkeypatch):
    """The walks are told a goal 3% below the claim, which is 1% above the optimum."""

    def careless(advance):
        def planted(walk, until):
            goal = getattr(walk, "cases", walk).goal
            true = goal[0]
            goal[0] = true - 0.03 if estimator == "mcd" else true * 0.97
            event = advance(walk, until)
            goal[0] = true
            return event

        return planted

    path = tmp_path / "p"
    getattr(rm, estimator)(*awkward("plain", estimator, 0, n)[0], method="exact", proof=path)
    header = read(path)[0]
    header = with_a_poor_fit(header) | {"claim": raised(header["claim"], estimator, 0.01)}
    for module in (by_boxes, by_cells, by_ellipses, subset_walk):
        monkeypatch.setattr(module, "advance", careless(module.advance))
    assert read(proven(path, header))[0]["claim"] == header["claim"]
    with pytest.raises(checker.Refused, match=r"below the claim|may be needed|not positive"):
        checker.check(path)


def test_a_lemma_cannot_prove_itself_or_cover_other_rows(refusal):
    header, _ = read(SAMPLES[0].with_stem("lts-tree"))
    n = len(header["rows"])
    assert "not proven" in refusal(header, [["lemma", 0, "1" * n], ["use", 0], ["use", 0]])
    for roles in ("0" * n, "2" * n):
        assert "misses some" in refusal(header, [["lemma", 0, roles], ["empty"], ["use", 0]])


def test_a_chart_must_reach_every_fit(refusal):
    header, (chart, *steps) = read(SAMPLES[0].with_stem("lts-cells"))
    first, *others = chart[1]
    for axes in (others, [others[0], *others], [["0"] * len(first), *others]):
        assert "leaves out some fits" in refusal(header, [["chart", axes, []], *steps])
    flipped = [*chart[1][:-1], [*chart[1][-1][:-1], "-1"]]
    for axes in (flipped, chart[1][::-1]):
        assert "the last axis" in refusal(header, [["chart", axes, []], *steps])


def test_the_constraints_cannot_be_dropped_or_broken(refusal):
    header, steps = read(SAMPLES[0].with_stem("lts-constrained"))
    assert "breaks a constraint" in refusal(header | {"fit": ["9"] * len(header["fit"])}, steps)
    for key in ("constraints", "include"):
        assert refusal({name: value for name, value in header.items() if name != key}, steps)


def test_a_claim_is_rounded_down():
    header, _ = read(SAMPLES[0].with_stem("mcd"))
    problem = Problem(header)
    problem.set_claim(claim_below("mcd", problem.value))
    assert 1 - 1e-8 < problem.goal / problem.value < 1
    assert math.log(problem.goal) == pytest.approx(float(problem.claim), abs=1e-12)
