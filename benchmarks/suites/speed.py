"""``method="fast"`` beside other packages, and on a million rows."""

import numpy as np

import robustmp as rm
from benchmarks import peers
from benchmarks.harness import Table, isolated, peak_megabytes, timed

SIZES = ((1000, 5), (10_000, 10), (100_000, 10))
LABELS = {"lts": "LTS", "mcd": "MCD", "s_estimate": "S"}


def run() -> list[Table]:
    return [beside_peers(), many_rows()]


def beside_peers() -> Table:
    rows = []
    for name, label in LABELS.items():
        for n, p in SIZES:
            data, runs = np.column_stack(rm.datasets.contaminated(n, p)[:2]), 9 if n < 1e5 else 3
            one, two = (peers.ours(name, data, 9, jobs) for jobs in (1, 2))
            others = {"robustbase": peers.robustbase(name, data, runs)}
            for peer, (_, most) in peers.PYTHON[name].items():
                if n <= most:
                    others[peer] = peers.python_peer(name, peer, data)
            for peer, found in others.items():
                excess = (found.objective - two.objective) / (1 if name == "mcd" else two.objective)
                times = one.seconds, two.seconds, peer, found.seconds, found.seconds / two.seconds
                rows.append([label, n, p, *times, f"{round(excess, 9) + 0:+.1e}"])
    return Table(
        'The whole call with `method="fast"` on `datasets.contaminated` (20% leverage outliers), '
        "in seconds. Ours and robustbase's are medians over seeds; the Python peers run once. The "
        "last column is how far the peer's objective lies above ours, relative (for MCD, on the "
        "determinant); a negative number is a loss.",
        ["", "n", "p", "1 core", "2 cores", "peer", "its time", "its time / ours", "its excess"],
        rows,
    )


def fit_many_rows(n: int) -> tuple[float, float, float]:
    """Seconds on two cores and on one, and the memory in use before the data existed."""
    rm.lts(*rm.datasets.contaminated(5000, 5)[:2], method="fast")
    before = peak_megabytes()
    X, y = rm.datasets.contaminated(n, 5)[:2]
    two, one = (
        timed(lambda jobs=jobs: rm.lts(X, y, method="fast", n_jobs=jobs).h, 9)[0] for jobs in (2, 1)
    )
    return one, two, before


def many_rows() -> Table:
    rows = []
    for n in (100_000, 1_000_000):
        (one, two, before), peak = isolated(fit_many_rows, n)
        rows.append([n, one, two, peak - before, (peak - before) / (n * 5 * 8 / 2**20)])
    return Table(
        'LTS with p = 5 and `method="fast"`. Memory is the peak beyond the warm interpreter\'s, '
        "the data included.",
        ["n", "1 core, s", "2 cores, s", "MB", "MB / data"],
        rows,
    )
