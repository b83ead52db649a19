"""``method="fast"`` beside other packages, and on a million rows."""

from functools import partial

import numpy as np

import robustmp as rm
from benchmarks import peers
from benchmarks.harness import Table, isolated, peak_megabytes, timed

SIZES = ((1000, 5), (10_000, 10), (100_000, 10))
TURNS = 7
LABELS = {"lts": "LTS", "mcd": "MCD", "s_estimate": "S"}


def run() -> list[Table]:
    return [beside_peers(), many_rows()]


def take_turns(name: str, data: np.ndarray) -> list[peers.Measured]:
    """Ours on one core and on two, then R's: close in time, so that drift affects them alike."""
    ours = [peers.ours(name, data, 3, jobs) for jobs in (1, 2)]
    return [*ours, peers.robustbase(name, data, 3)]


def beside_peers() -> Table:
    rows = []
    for name, label in LABELS.items():
        for n, p in SIZES:
            data = np.column_stack(rm.datasets.contaminated(n, p)[:2])
            turns = [take_turns(name, data) for _ in range(TURNS)]
            one, two, in_r = map(peers.Measured.of, zip(*turns, strict=True))
            others = {"robustbase": in_r}
            for peer, (_, most) in peers.PYTHON[name].items():
                if n <= most:
                    others[peer] = peers.python_peer(name, peer, data)
            for peer, found in others.items():
                excess = (found.objective - two.objective) / (1 if name == "mcd" else two.objective)
                times = one.seconds, two.seconds, peer, found.seconds, found.seconds / two.seconds
                rows.append([label, n, p, *times, f"{round(excess, 9) + 0:+.1e}"])
    return Table(
        'The whole call with `method="fast"` on `datasets.contaminated` (20% leverage outliers), '
        f"in seconds. We and robustbase take {TURNS} turns of three seeds, and medians are given; "
        "the Python peers run once. The last column is how far the peer's objective lies above "
        "ours, relative (for MCD, on the determinant); a negative number is a loss.",
        ["", "n", "p", "1 core", "2 cores", "peer", "its time", "its time / ours", "its excess"],
        rows,
    )


def fit_once(n: int) -> float:
    """Returns the memory in use before the data existed."""
    rm.lts(*rm.datasets.contaminated(5000, 5)[:2], method="fast", n_jobs=1)
    before = peak_megabytes()
    rm.lts(*rm.datasets.contaminated(n, 5)[:2], method="fast", n_jobs=1)
    return before


def many_rows() -> Table:
    sizes, rows = (100_000, 1_000_000), []
    fits = [partial(rm.lts, *rm.datasets.contaminated(n, 5)[:2], method="fast") for n in sizes]
    turns = [
        [[timed(partial(fit, n_jobs=jobs, random_state=s))[0] for jobs in (1, 2)] for fit in fits]
        for s in range(15)
    ]
    for n, times in zip(sizes, np.median(turns, axis=0).tolist(), strict=True):
        before, peak = isolated(fit_once, n)
        rows.append([n, *times, peak - before, (peak - before) / (n * 5 * 8 / 2**20)])
    return Table(
        'LTS with p = 5 and `method="fast"`, the median of 15 seeds. Memory is the peak beyond the '
        "warm interpreter's, the data included.",
        ["n", "1 core, s", "2 cores, s", "MB", "MB / data"],
        rows,
    )
